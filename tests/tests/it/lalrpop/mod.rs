//! The LALRPOP importer. `tests/features` compiles and runs what it makes of the grammars in `GRAMMARS`.

mod faults;
mod notation;

use keller_generator::diagnostic::{self, Colour};
use keller_generator::import::{self, Imported, Notation};
use keller_generator::interpret::Interpreter;
use keller_generator::options::{Engine, Options};
use keller_generator::source::Source;
use keller_generator::tables::Plan;
use keller_tests::corpus;

const GRAMMARS: [(&str, &str); 4] = [
    ("script", include_str!("../../../features/lalrpop/script.lalrpop")),
    ("external", include_str!("../../../features/lalrpop/external.lalrpop")),
    ("recovering", include_str!("../../../features/lalrpop/recovering.lalrpop")),
    ("positions", include_str!("../../../features/lalrpop/positions.lalrpop")),
];

/// The translation of `text`, or its rendered errors.
fn import_with(text: &str, options: &Options) -> Result<Imported, String> {
    import::import(&Source::new("g.lalrpop", text), Notation::Lalrpop, options)
        .map_err(|errors| render(&errors, text))
}

fn render(diagnostics: &[diagnostic::Diagnostic], text: &str) -> String {
    diagnostic::render(diagnostics, &Source::new("g.lalrpop", text).into(), Colour::Plain)
}

/// The translation, its parser, and everything that `check` would say about `text`.
fn compile(text: &str, options: &Options) -> (Imported, Option<Plan>, String) {
    let imported = import_with(text, options).unwrap_or_else(|errors| panic!("{errors}"));
    let compilation = keller_generator::compile_lowered(imported.lower("g.lalrpop", options));
    let said = render(&imported.all_diagnostics(compilation.diagnostics), text);
    (imported, compilation.plan, said)
}

/// Those of `inputs` that the grammar accepts.
fn accepted<'a>(text: &str, options: &Options, inputs: &[&'a str]) -> Vec<&'a str> {
    let (_, plan, said) = compile(text, options);
    let interpreter = Interpreter::from_plan(&plan.unwrap_or_else(|| panic!("{said}"))).unwrap();
    inputs.iter().copied().filter(|input| interpreter.recognize(*input).is_ok()).collect()
}

#[test]
fn the_translation_keeps_names_and_comments_and_is_deterministic() {
    for (name, text) in GRAMMARS {
        let (imported, plan, said) = compile(text, &Options::new().features(["is-on"]));
        assert!(plan.is_some_and(|plan| plan.engine != Engine::Pda), "{said}");
        assert_eq!(keller_generator::format::format(&imported.text).unwrap(), imported.text);
        insta::assert_snapshot!(name, format!("{}\n{said}", imported.text));
    }
}

#[test]
fn line_endings_and_a_byte_order_mark_change_nothing() {
    for (name, text) in GRAMMARS {
        let wanted = import_with(text, &Options::new()).unwrap().text;
        for saved in [text.replace('\n', "\r\n"), text.replace('\n', "\r"), format!("\u{FEFF}{text}")] {
            assert_eq!(import_with(&saved, &Options::new()).unwrap().text, wanted, "{name}");
        }
    }
}

#[test]
fn a_tie_goes_to_the_earlier_rung_and_then_to_the_literal() {
    let rules = r#"pub S = { "1" <"if">, "2" <WORD>, "3" <r"[a-z0-9]+x"> };"#;
    let inputs = ["1 if", "2 if", "2 ax", "3 ax"];
    for (block, wanted) in [
        (r#"match { _ } else { r"[a-z]+" => WORD }"#, ["1 if", "3 ax"]),
        (r#"match { r"[a-z]+" => WORD } else { _ }"#, ["2 if", "2 ax"]),
        (r#"match { r"[a-z]+" => WORD, "if" } else { _ }"#, ["1 if", "2 ax"]),
    ] {
        assert_eq!(
            accepted(&format!("grammar; {block} {rules}"), &Options::new(), &inputs),
            wanted,
            "{block}"
        );
    }
}

#[test]
fn white_space_is_skipped_unless_something_else_is() {
    let inputs = ["a b", "a\nb", "a\u{2003}b", "a-b", "ab"];
    let language = |rest: &str| accepted(&format!("grammar; {rest}"), &Options::new(), &inputs);
    assert_eq!(language(r#"pub S = "a" "b";"#), ["a b", "a\nb", "a\u{2003}b", "ab"]);
    assert_eq!(language(r#"match { "-" => {}, _ } pub S = "a" "b";"#), ["a-b", "ab"]);
    assert_eq!(language(r#"match { r" *" => {}, _ } pub S = "a" "\n" "b";"#), ["a\nb"]);
    // LALRPOP's own white space wins a tie even against a literal.
    assert_eq!(language(r#"pub S = "a" "\n" "b";"#), [""; 0]);
}

#[test]
fn a_renamed_terminal_leaves_its_spelling_to_a_later_rung() {
    let grammar = r#"grammar; match { "a" => "b" } else { _ } pub S = { "1" "a", "2" "b" };"#;
    assert_eq!(accepted(grammar, &Options::new(), &["1 a", "2 a", "2 b"]), ["2 a"]);
}

#[test]
fn each_entry_for_one_terminal_keeps_its_own_rung() {
    let grammar =
        r#"grammar; match { "x" => T } else { r"[a-z]" => U } else { "y" => T, "0" => T } pub S = T;"#;
    assert_eq!(accepted(grammar, &Options::new(), &["x", "y", "0"]), ["x", "0"]);
}

#[test]
fn an_instance_exists_only_with_the_features_that_use_it() {
    let grammar = r#"grammar;
        pub S = { r"[a-z]+", #[cfg(feature = "a")] "1" <M<"x">>, #[cfg(feature = "b")] "2" <M<"x">> };
        M<K> = { "word" if K == "x", "other" if K == "y" };"#;
    let inputs = ["word", "other", "x", "1 word", "2 word"];
    assert_eq!(accepted(grammar, &Options::new(), &inputs), ["word", "other", "x"]);
    assert_eq!(accepted(grammar, &Options::new().features(["b"]), &inputs), ["other", "x", "2 word"]);
}

#[test]
fn a_macro_may_take_a_location_or_lose_every_alternative() {
    let grammar = r#"grammar;
        pub S: () = { Both<@L, "a"> => (), Only<"no"> "b" => (), "c" Only<"no">? => () };
        Both<A, B> = A B;
        Only<K>: () = { "k" if K == "yes" => () };"#;
    assert_eq!(accepted(grammar, &Options::new(), &["a", "b", "k b", "c", "c k"]), ["a", "c"]);
}

#[test]
fn any_rule_can_be_the_start() {
    let grammar = r#"#![allow(clippy::all)]
        grammar; pub S = T T; T = "t";"#;
    assert_eq!(accepted(grammar, &Options::new().start("T"), &["t", "t t"]), ["t"]);
    assert!(import_with(grammar, &Options::new().start("U")).unwrap_err().contains("no rule `U`"));
}

#[test]
fn a_conflict_is_reported_in_the_original() {
    let (_, _, said) = compile("grammar;\n\npub E: () = {\n    \"n\",\n    E \"+\" E,\n};", &Options::new());
    assert!(said.contains("warning[conflict]") && said.contains("g.lalrpop:5:"), "{said}");
}

#[test]
#[ignore = "needs crates"]
fn the_grammars_of_real_crates_are_deterministic() {
    for (package, path) in [
        ("solang-parser@0.3.5", "src/solidity.lalrpop"),
        ("starlark_syntax@0.13.0", "src/syntax/grammar.lalrpop"),
        ("rustpython-parser@0.4.0", "src/python.lalrpop"),
        ("lalrpop@0.23.2", "src/parser/lrgrammar.lalrpop"),
    ] {
        let text = std::fs::read_to_string(corpus::package("crate", package).join(path)).unwrap();
        let (_, plan, said) = compile(&text, &Options::new());
        assert_eq!(plan.map(|plan| plan.engine), Some(Engine::Dpda), "{package}: {said}");
    }
}
