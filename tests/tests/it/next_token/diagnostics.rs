//! Misplaced tests, tests that can never hold, and conflicts in grammars with tests.

use keller_generator::compile;
use keller_generator::diagnostic::{self, Colour};
use keller_generator::front::lower;
use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};
use keller_generator::tables::GrammarFacts;

const SKIP: &str = r#"skip WS = r"\s+";"#;

/// Each diagnostic of a grammar, rendered, with the text at which it points.
fn diagnostics(text: &str) -> Vec<(String, &str)> {
    let compiled = compile(Source::new("g.keller", text), &Options::new(), &mut NoIncludes);
    let render = |it: &diagnostic::Diagnostic| {
        diagnostic::render(std::slice::from_ref(it), &compiled.sources, Colour::Plain)
    };
    compiled.diagnostics.iter().map(|it| (render(it), &text[it.span().unwrap().range()])).collect()
}

#[track_caller]
fn reports(text: &str, place: &str, words: &str) {
    let found = diagnostics(text);
    assert!(found.iter().any(|(report, at)| *at == place && report.contains(words)), "{text}\n{found:#?}");
}

#[test]
fn a_misplaced_test_is_an_error_at_its_span() {
    for (rules, place, words) in [
        (r#"S = !("a" "b") "a";"#, r#""a" "b""#, "looks at one token"),
        (r#"S = !!"a" "a";"#, r#"!"a""#, "looks at one token"),
        (r#"S = &A "a"; A = "a" | "a" "b";"#, "&A", "`A` is not a choice of tokens"),
        (r#"S = &A "a"; A = !"b" "a";"#, "&A", "`A` is not a choice of tokens"),
        (r#"S = T<"a"+>; T<X> = !X "b";"#, "!X", "is not a choice of tokens"),
        (r#"S = "a" &@adjacent "a";"#, "@adjacent", "is not a token"),
        (r#"S = "a" !("b" | @new_line);"#, "@new_line", "is not a token"),
        (r#"S = x:!"b" "a";"#, r#"x:!"b""#, "has no value"),
        (r#"S = !"b"* "a";"#, r#"!"b"*"#, "cannot be repeated"),
        (r#"S = !WS "a";"#, "WS", "skip"),
        (r#"S = "a" @newline;"#, "@", "`@new_line`"),
        (r#"token T = "a" @adjacent; S = T;"#, "@adjacent", "in a rule"),
    ] {
        reports(&format!("{SKIP} {rules}"), place, words);
    }
    reports("extern tokens { A; } S = A @adjacent A;", "@adjacent", "`extern tokens`");
    reports(r#"#![scannerless] S = "a" @new_line "a";"#, "@new_line", "scannerless");
    reports(r#"#![scannerless] S = !"if" r"[a-z]+";"#, r#"!"if""#, "looks at one character");
}

#[test]
fn a_test_that_can_never_hold_gets_a_warning() {
    for (text, place, words) in [
        (&format!(r#"{SKIP} S = "a" | &"a" "b";"#)[..], r#"&"a""#, r#"only `"b"` can come next"#),
        (r#"S = "a" @end "b" | "a";"#, "@end", "can never hold"),
        (r#"S = A "b"; A = "a" | "x" !"b";"#, r#"!"b""#, "can never hold"),
        (
            &format!(r#"{SKIP} S = "a" (@adjacent @new_line "b")? | "b" @adjacent @new_line "b";"#),
            "@new_line",
            "passes both",
        ),
        (r#"S = "a" | "a" !@adjacent "b";"#, "!@adjacent", "no `skip` token"),
        (r#"skip WS = " "; S = "a" | "a" @new_line "b";"#, "@new_line", "can hold a line break"),
        (r#"S = A B | "z"; A = "x" !"b"; B = &"b" ("b" | "c");"#, r#"!"b""#, "another test rules it out"),
    ] {
        reports(text, place, words);
    }
    // The test in `A` is never reached, which is no fault of its own.
    assert_eq!(diagnostics(&format!(r#"{SKIP} S = "z" | !@new_line A; A = "a" !"b";"#)).len(), 1);
}

#[test]
fn a_test_that_holds_somewhere_gets_no_warning() {
    for rules in [
        r#"S = @adjacent @new_line "a";"#,
        r#"S = T<"a"> | T<"b">; T<X> = &"a" X | "c" X;"#,
        r#"S = "a" End | "{" "a" End "}"; End = ";" | @new_line | &"}" | @end;"#,
    ] {
        assert_eq!(diagnostics(&format!("{SKIP} {rules}")), []);
    }
}

#[test]
fn a_rule_that_only_a_test_names_is_of_use() {
    let text = r#"pub S = !Vowel ("a" | "b"); Vowel = "a" | "e";"#;
    assert_eq!(diagnostics(text), []);
    assert!(GrammarFacts::new(&lower::from_text(text).unwrap(), None).useless.is_empty());
}

#[test]
fn a_conflict_is_explained_with_the_gaps_that_it_needs() {
    let text = format!(r#"{SKIP} pub S = Call ++ @new_line; Call = "f" | "(" ")" | Call "(" ")";"#);
    let found = diagnostics(&text);
    let [(report, _)] = &found[..] else { panic!("{found:#?}") };
    assert!(report.contains("has two trees") && report.contains("@new_line ( )"), "{report}");
}

#[test]
fn a_conflict_between_accepting_and_a_reduction_with_a_test_is_reported() {
    let found = diagnostics(r#"#![engine(dpda)] #![allow(cycle)] pub S = S !"b" | "a" | "b";"#);
    assert!(found.iter().any(|(report, _)| report.starts_with("error: `S` is ambiguous")), "{found:#?}");
}

#[test]
fn a_contextual_shift_that_hides_two_closers_from_another_parse_gets_a_warning() {
    let grammar = |shift: &str| {
        format!(
            r#"#![contextual] #![engine(pda)] {SKIP} token ID = r"[a-z]+";
            pub E = E "<" S | E ">" S | S;
            S = S {shift} P | P;
            P = ID | "(" E ")" | ID "<" T ++ "," ">" "(" E? ")";
            T = ID ("<" T ++ "," ">")?;"#
        )
    };
    reports(&grammar(r#"">>""#), r#"">>""#, r#"write `">" @adjacent ">"`"#);
    assert_eq!(diagnostics(&grammar(r#"">" @adjacent ">""#)), []);
}
