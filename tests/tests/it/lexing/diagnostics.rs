//! What the author of faulty tokens is told.

use keller_generator::analysis::lexer;
use keller_generator::front::lower;
use keller_generator::interpret::Interpreter;

/// Each message, with the texts of its labels and notes.
fn messages(grammar: &str) -> Vec<String> {
    let grammar = lower::from_text(grammar).unwrap_or_else(|error| panic!("{error}"));
    let mut diagnostics = Vec::new();
    lexer::build(&grammar, &[], &mut diagnostics);
    let parts = diagnostics.into_iter().map(|diagnostic| {
        let labels = diagnostic.labels.into_iter().map(|label| label.text);
        [diagnostic.message].into_iter().chain(labels).chain(diagnostic.notes).collect::<Vec<_>>().join("; ")
    });
    parts.collect()
}

#[track_caller]
fn check(grammar: &str, expected: &[&str]) {
    let messages = messages(grammar);
    assert_eq!(messages.len(), expected.len(), "{messages:#?}");
    for (message, part) in messages.iter().zip(expected) {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn a_tie_shows_a_shortest_string() {
    check(
        r#"token A = r"[a-m]+"; token B = r"[m-z]+"; S = A | B;"#,
        &[r#"the tokens `A` and `B` both match "m""#],
    );
    check(r#"token A = r"x.+"; token B = r".+é"; S = A | B;"#, &[r#"both match "xé""#]);
    check(r#"token A = r"a+"; token B = r"aa*"; S = A | B;"#, &["they match exactly the same strings"]);
    check(r#"#![bytes] token A = r"[\xFEa]"; token B = r"[\xFEb]"; S = A | B;"#, &[r#"both match "\xfe""#]);
    check(r#"token A = r"[ab]"; token B = r"[bc]"; S = A | B | "b";"#, &[]);
}

#[test]
fn contextual_tokens_tie_only_where_they_compete() {
    let tokens = r#"#![contextual] token A = r"[a-m]+"; token B = r"[m-z]+";"#;
    assert!(Interpreter::new(&format!(r#"{tokens} S = "1" A | "2" B;"#)).is_ok());
    let error = Interpreter::new(&format!(r#"{tokens} S = "1" A | "1" B;"#)).unwrap_err().to_string();
    assert!(error.contains(r#"both match "m""#), "{error}");
}

#[test]
fn a_token_that_never_wins_is_a_warning() {
    let grammar = r#"#[priority(1)] token ID = r"[a-z]+"; S = ID | "if";"#;
    check(grammar, &[r#""if" goes to `ID`, since it has a higher priority"#]);
    check(r#"token BIT = r"[01]"; S = BIT | "0" | "1";"#, &["the token `BIT` can never win"]);
    check(r#"token NONE = r"a+" & r"b+"; S = NONE;"#, &["the token `NONE` matches nothing"]);
}

#[test]
fn every_token_that_matches_the_empty_string_is_named() {
    let grammar = r#"skip WS = r" *"; token A = "a"?; token C = "<" .. ">"?; S = A | C;"#;
    let error = Interpreter::new(grammar).unwrap_err().to_string();
    for part in ["`WS` matches the empty", "`A` matches the empty", "closer of `C` matches the empty"] {
        assert!(error.contains(part), "{error}");
    }
}

#[test]
fn what_cannot_be_done_is_refused_by_name() {
    for (grammar, part) in [
        (
            r#"#![limit(dfa_states = 500)] token A = "a"; token B = r"[01]*1[01]{30}"; S = A | B;"#,
            "limit(dfa_states",
        ),
        (r#"#[nested] token T = t:"<"+ .. ">" t; S = T;"#, "nest"),
        (r#"token T = t:"<"+ .. t ">" t; S = T;"#, "more than once"),
        (r#"#[scan(crate::raw)] token T = "r"; S = T;"#, "Rust function"),
    ] {
        let error = Interpreter::new(grammar).unwrap_err().to_string();
        assert!(error.contains(part), "{error}");
    }
}
