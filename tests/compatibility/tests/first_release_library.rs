//! What a tool written against the first release of the generator and of `keller-build` relies on.

use keller_generator::diagnostic::{self, Colour, Lint, Severity};
use keller_generator::draw::{Format, Picture};
use keller_generator::import::{self, Notation};
use keller_generator::interpret::Interpreter;
use keller_generator::limits::{Limit, Limits};
use keller_generator::options::{Engine, Function, Options, Shape};
use keller_generator::source::{NoIncludes, Source, Sources};
use keller_generator::standalone::{self, Kernels};
use keller_generator::workbench::{self, Form, Language, Sampling, Verdict};

const NESTED: &str = r#"pub S = "a" S "b" | ();"#;

#[test]
fn a_grammar_is_compiled() {
    let options = Options::new().engine(Engine::Dpda).shape(Shape::Tables).start("S");
    let options = options.functions([Function::Recognize]).limit(Limit::LrStates, 1000);
    let mut includes = |_: &std::path::Path| Ok(b"S = \"a\" | Never;\nNever = \"b\" Never;".to_vec());
    let source = Source::decode("main.keller", b"include \"more.keller\";".to_vec()).unwrap();
    let compilation = keller_generator::compile(source, &options, &mut includes);

    let [warning] = &compilation.diagnostics[..] else { panic!("{compilation:?}") };
    assert_eq!((warning.severity, warning.lint), (Severity::Warning, Some(Lint::UselessRule)));
    let (span, sources): (_, &Sources) = (warning.labels[0].span, &compilation.sources);
    let included = &sources[span.source()];
    assert_eq!((&included.text[span.range()], included.position(span.range().start)), ("Never", (2, 1)));
    assert_eq!((sources.main().name.as_str(), sources.iter().count()), ("main.keller", 2));
    assert!(diagnostic::render(&compilation.diagnostics, sources, Colour::Plain).contains(&warning.message));

    assert!(compilation.rust().unwrap().contains("pub fn recognize"));
    assert!(standalone::module(&compilation, Kernels::Vector).unwrap().contains("pub fn recognize"));
    let files = standalone::package(&compilation, "nested", Kernels::Safe).unwrap();
    assert!(files.iter().any(|file| file.path == "Cargo.toml" && file.is_editable && !file.text.is_empty()));
}

#[test]
fn a_grammar_is_imported_formatted_and_interpreted() {
    let yacc = Source::new("list.y", "%%\nlist: 'x' | list ',' 'x';");
    let imported = import::import(&yacc, Notation::Yacc, &Options::new()).unwrap();
    let text = keller_generator::format::format(&imported.text).unwrap();
    let lists =
        Interpreter::with_options(Source::new("list", text), &Options::new(), &mut NoIncludes).unwrap();
    assert_eq!((lists.engine(), lists.tree_engine()), (Engine::Dfa, Some(Engine::Dpda)));
    assert_eq!(lists.parse_tree("x,x").unwrap().to_string(), r#"(list (list "x") "," "x")"#);
    assert_eq!(lists.parse_first("x").unwrap(), lists.parse_forest("x").unwrap().first());
    assert_eq!((lists.parse_recovering("xx").1.len(), lists.tokens("x,").unwrap().count()), (1, 2));
    assert!(lists.rule("list").unwrap().recognize(&b"x,"[..]).unwrap_err().is_incomplete());
    assert!(Interpreter::new("S = T;").unwrap_err().diagnostics[0].is_error());

    let tree = Picture::tree(&lists.parse_tree("x").unwrap(), &Limits::default()).unwrap();
    assert!(tree.render(Format::Dot).unwrap().contains("digraph"));
}

#[test]
fn the_workbench_answers() -> Result<(), workbench::Error> {
    let (nested, loose) = (Language::read(NESTED)?, Language::pattern("a*b*")?);
    let answers = [
        nested.is_subset(&loose, 9)?,
        nested.is_deterministic()?,
        nested.is_empty()?,
        nested.is_finite()?,
        nested.is_prefix_free(9)?,
        nested.is_ambiguous(9)?,
        nested.is_disjoint(&loose, 9)?,
    ];
    let verdicts = answers.map(|answer| answer.verdict);
    assert_eq!((&verdicts[..2], &verdicts[2..]), (&[Verdict::Yes; 2][..], &[Verdict::No; 5][..]));
    assert_eq!(nested.equals(&loose, 9)?.witness, ["a"]);

    let cases = [
        (nested.convert(Form::Chomsky)?, "aabb"),
        (nested.union(&loose)?, "a"),
        (nested.concat(&loose)?, "aba"),
        (nested.star()?, "abab"),
        (nested.reverse()?, "ba"),
        (nested.intersect(&loose)?, "ab"),
        (nested.difference(&Language::pattern("ab")?)?, "aabb"),
        (loose.complement(None)?, "ba"),
    ];
    for (grammar, word) in cases {
        assert!(Language::read(&grammar)?.contains(word)?, "{grammar}");
    }

    assert_eq!(nested.words(2)?.collect::<Result<Vec<_>, _>>()?, ["", "ab"]);
    assert!(nested.contains(nested.samples(Sampling::new().seed(1).max_length(8))?.next().unwrap()?)?);
    assert_eq!(nested.pump("aabb")?.unwrap().pumped(2), "aaabbb");
    assert_eq!((loose.classes()?.classes.len(), nested.cyk_table("ab")?.tokens.len()), (3, 2));
    assert!(Picture::railroad(&nested).render(Format::Html)?.contains("<svg"));
    Ok(())
}

#[test]
fn a_build_script_has_its_options() {
    use keller_build::{Builder, Engine, Function, Limit, Shape};

    let folder = tempfile::tempdir().unwrap();
    let grammar = folder.path().join("nested.keller");
    std::fs::write(&grammar, NESTED).unwrap();
    let builder = Builder::new().source_dir(folder.path()).out_dir(folder.path()).file(grammar).start("S");
    let builder = builder.engine(Engine::Pda).shape(Shape::Tables).functions([Function::Recognize]);
    builder.clone().deny_warnings(true).compile().unwrap();
    assert!(folder.path().join("nested.rs").is_file());
    let error: keller_build::Error = builder.limit(Limit::LrStates, 1).compile().unwrap_err();
    assert!(error.to_string().contains("limit"));
}
