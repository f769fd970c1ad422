//! What the generator says about a misplaced function, and about the tools that cannot run one.

use keller_generator::draw::{Format, Picture};
use keller_generator::interpret::Interpreter;
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};
use keller_generator::workbench::{Form, Language};

const CONTEXT: &str = "#![context(types: Types)]";
const TOKENS: &str = r#"#[classify(f)] #[kinds(A, B)] token NAME = r"[a-z]+"; token A; token B;"#;

/// Each diagnostic as its message, and the text at which it points.
fn diagnostics(grammar: &str) -> Vec<String> {
    let compilation = keller_generator::compile(Source::new("g", grammar), &Options::new(), &mut NoIncludes);
    let shown = compilation.diagnostics.iter();
    shown.map(|it| format!("{} @ {}", it.message, &grammar[it.labels[0].span.range()])).collect()
}

#[test]
fn each_misuse_is_named_at_its_place() {
    let classifying = |rest: &str| format!("{CONTEXT} {rest} {TOKENS} pub S = A B;");
    let plain = |tokens: &str| format!("{CONTEXT} {tokens} pub S = T;");
    for (grammar, expected) in [
        (format!("{TOKENS} pub S = A B;"), "`#[classify]` needs a context to look at @ #[classify(f)]"),
        (classifying("#![engine(pda)]"), "does not work with the `pda` engine"),
        (classifying("#![engine(cyk)]"), "does not work with the `cyk` engine"),
        (classifying("#![engine(dfa)]"), "does not work with the `dfa` engine"),
        (classifying("#![scannerless]"), "does not work with `#![scannerless]`"),
        (classifying("#![generate(stream)]"), "cannot have `stream`"),
        (classifying("#![generate(parse_forest)]"), "cannot have `parse_forest`"),
        (classifying("#![generate(parse_document)]"), "cannot have `parse_document`"),
        (classifying("#![generate(recognize_prefix)]"), "cannot have `recognize_prefix`"),
        (plain(r#"#[classify(f)] token T = "t";"#), "no kinds to choose among @ #[classify(f)]"),
        (plain(r#"#[kinds(T)] token T = "t";"#), "no function chooses among these kinds @ #[kinds(T)]"),
        (plain(r#"#[scan(f)] #[kinds(T)] token T = "t";"#), "no function chooses among these kinds"),
        (plain(r#"#[scan_with(f)] #[kinds(T, T)] token T = "t";"#), "among the kinds twice @ T"),
        (plain(r#"#[scan_with(f)] #[kinds(S)] token T = "t";"#), "`S` is a rule @ S"),
        (plain(r#"#[scan_with(f)] #[kinds(self)] token T = "t";"#), "@ self"),
        (plain(r#"#[scan_with(f)] #[scan(f)] token T = "t";"#), "@ scan"),
        (plain(r#"#[contextual] #[scan_with(f)] #[kinds(T)] token T = "t";"#), "cannot be contextual"),
        (plain(r#"#[classify(f)] #[kinds(T)] token T = "t";"#), "it has `#[classify]` itself @ T"),
        (plain(r#"#[classify(f)] #[kinds(T)] skip U = "u"; token T;"#), "cannot be classified"),
        (plain(r#"#[classify(f)] #[kinds(T, V)] token U = "u"; token T; skip V;"#), "it is skipped @ V"),
        (plain(r#"#[classify(f)] #[kinds(T)] token U = "u"; #[pop] token T;"#), "it changes the mode @ T"),
        (
            plain(r#"#[scan_with(f)] #[kinds(T)] token U = "u"; #[at_start] token T;"#),
            "needs a token with a pattern",
        ),
        (plain(r#"#![scan_state(u8)] token T = "t";"#), "has no effect @ #![scan_state(u8)]"),
    ] {
        let found = diagnostics(&grammar);
        assert!(found.len() == 1 && found[0].contains(expected), "{grammar}\n{found:#?}");
    }
}

#[test]
fn an_action_that_the_kind_would_have_to_choose_is_an_error() {
    let check = |rules: &str| diagnostics(&format!("{CONTEXT} {TOKENS} {rules}"));
    let late =
        [r#"this action must run before the next `NAME` is classified, but depends on its kind @ "(""#];
    assert_eq!(check(r#"pub S = Open A | "(" B; Open: () = "(" => { types.open() };"#), late);
    // Here a reduction without an action comes first.
    let indirect = r#"pub S = Open A | "(" B; Open: () = Paren => { types.open() }; Paren = "(";"#;
    assert_eq!(check(indirect), [late[0].replace(r#""(""#, "Paren")]);
    // It is fine if the action runs before every kind that can follow, or leaves the context alone.
    assert_eq!(check(r#"pub S = Open NAME; Open: () = "(" => { types.open() };"#), [""; 0]);
    assert_eq!(check(r#"pub S = Open A | "(" ")" B; Open: () = "(" => { types.open() };"#), [""; 0]);
    assert_eq!(check(r#"pub S = Open A | "(" B; Open: u8 = "(" => { 1 };"#), [""; 0]);
}

#[test]
fn a_conflict_is_an_error_whose_help_does_not_offer_the_general_parser() {
    let error =
        Interpreter::new(&format!("{CONTEXT} {TOKENS} pub S = S S | NAME;")).err().unwrap().to_string();
    assert!(
        error.starts_with("error") && error.contains("`#[classify]`") && !error.contains("engine(pda)"),
        "{error}"
    );
}

#[test]
fn the_interpreter_and_the_workbench_refuse_by_name() {
    let classifying = format!("{CONTEXT} {TOKENS} pub S = A B;");
    let scanning = r#"#[scan_with(f)] #[kinds(A)] token T = "t"; token A; pub S = A;"#;
    let interpreted = |grammar| Interpreter::new(grammar).err().unwrap().to_string();
    assert!(interpreted(&classifying).contains("`#[classify]`"));
    assert!(interpreted(scanning).contains("scanned by a Rust function"));
    for (grammar, attribute) in [(&classifying[..], "`#[classify]`"), (scanning, "`#[scan_with]`")] {
        let language = Language::read(grammar).unwrap();
        let errors =
            [language.is_empty().err(), language.convert(Form::Grammar).err(), language.contains("t").err()];
        assert!(errors.into_iter().all(|error| error.unwrap().to_string().contains(attribute)));
    }
}

#[test]
fn the_formatter_leaves_the_functions_as_they_are() {
    let tidy = "#![scan_state(Vec<&'input str>)]\n#[scan_with(|_, at, _| {\n    // Always.\n    Ok((at.end, A))\n})]\n#[kinds(A)]\ntoken T = \"t\";\ntoken A;\n";
    let untidy = tidy.replace(" = ", "=").replace("token A;", "token   A ;");
    assert_eq!(keller_generator::format::format(&untidy).ok().as_deref(), Some(tidy));
}

#[test]
fn a_railroad_diagram_names_the_kinds() {
    let language = Language::read(&format!("{CONTEXT} {TOKENS} pub S = NAME;")).unwrap();
    let picture = Picture::railroad(&language).render(Format::Html).unwrap();
    assert!(picture.contains("which Rust code makes A or B") && picture.contains("a kind of NAME"));
}
