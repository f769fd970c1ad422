//! The formatter, pictures, the workbench and the emitter on grammars with tests.

use keller_generator::draw::{Format, Picture};
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};
use keller_generator::workbench::{Error, Form, Language, Sampling};

#[test]
fn the_workbench_follows_tests_on_tokens() {
    let restricted = Language::read(r#"pub S = ("a" !"a" | "b")*;"#).unwrap();
    let written_out = Language::read(r#"pub S = "a"? ("b" "a"?)*;"#).unwrap();
    assert_eq!(restricted.convert(Form::MinimalDfa), written_out.convert(Form::MinimalDfa));
    let scannerless = Language::read(r#"#![scannerless] pub S = !"a" r"[ab]";"#).unwrap();
    assert_eq!(scannerless.convert(Form::Regex), Language::pattern("b").unwrap().convert(Form::Regex));
    assert!(matches!(restricted.cyk_table("ab"), Err(Error::Incompatible(_))));
}

#[test]
fn the_workbench_samples_a_grammar_with_gaps_but_does_not_convert_it() {
    let language = Language::read(r#"skip WS = r"\s+"; pub S = "a" (@adjacent "b" | "c")*;"#).unwrap();
    for sample in language.samples(Sampling::new().seed(1)).unwrap().take(10) {
        assert!(language.contains(sample.unwrap()).unwrap());
    }
    assert!(language.derivation("ab c").is_ok() && language.derivation("a b").is_err());
    assert!(language.convert(Form::Chomsky).unwrap_err().to_string().contains("`@adjacent`"));
}

#[test]
fn the_formatter_keeps_a_test_together() {
    let text = "token T = A&B;\nS = A & B ! ( C|@ end ) (& D) ! @ adjacent x:@end;\n";
    let formatted = "token T = A & B;\nS = A &B !(C | @end) (&D) !@adjacent x:@ end;\n";
    assert_eq!(keller_generator::format::format(text).unwrap(), formatted);
}

#[test]
fn pictures_show_the_tests_and_the_gaps() {
    let text = r#"skip WS = " "; pub S = !"x" A "p" | A @adjacent "q" | A "r"; A = "x" | "y";"#;
    let language = Language::read(text).unwrap();
    let render = |picture: Picture, format| picture.render(format).unwrap();
    assert!(render(Picture::railroad(&language), Format::Svg).contains("@adjacent"));
    assert!(render(Picture::automaton(&language).unwrap(), Format::Dot).contains("@adjacent"));
    let lr = render(Picture::lr_automaton(&language).unwrap(), Format::Dot);
    assert!(lr.contains("A • @adjacent") && lr.contains("A′"), "{lr}");
}

#[test]
fn code_is_written_for_a_rule_that_needs_a_copy() {
    let rules = r#"pub S = !"a" A "c" | A !"c" S? | "(" S ")"; A = "a" | "b" !"b" | A "+";"#;
    for setting in ["shape(direct)", "shape(tables)", "engine(pda)", "engine(cyk)"] {
        let source = Source::new("g.keller", format!("#![{setting}] {rules}"));
        let compiled = keller_generator::compile(source, &Options::new(), &mut NoIncludes);
        let plan = compiled.plan.as_ref().unwrap();
        assert!(plan.bnf.cfg.rule_count > plan.grammar.rules.len());
        assert!(compiled.rust().unwrap().contains("pub fn parse_tree"));
    }
}
