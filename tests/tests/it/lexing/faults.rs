//! Where a lexical error is reported, and whether more input could mend it.

use keller_runtime::error::ErrorKind;

use super::parser;
use super::structure::{BLOCKS, STRINGS};

const C_LIKE: &str = r##"
    skip WS = r"\s+";
    skip COMMENT = r"/\*([^*]|\*+[^*/])*\*+/";
    #[nested] skip NOTE = "{-" .. "-}";
    token STRING = r#""([^"\\\n]|\\n)*""# | r#""""[^"]*""""#;
    token INT = r"[0-9]+";
    token FLOAT = r"[0-9]+\.[0-9]+(e[+-][0-9]+)?";
    S = V ++ ("/" | "*" | "==") ";";
    V = INT | FLOAT | STRING+ | "true" | "[" "=" "]";"##;

#[track_caller]
fn check(grammar: &str, cases: &[(&str, ErrorKind, usize, bool)]) {
    let parser = parser(grammar);
    for &(input, kind, at, incomplete) in cases {
        let error = parser.recognize(input).unwrap_err();
        assert_eq!(
            (error.kind(), error.span().start, error.is_incomplete()),
            (kind, at, incomplete),
            "{input:?}: {error}"
        );
    }
}

#[test]
fn what_is_not_closed_is_reported_at_its_opener() {
    use ErrorKind::Unclosed;
    check(
        C_LIKE,
        &[
            ("1 {- a {- b -}", Unclosed, 2, true),
            ("/* a", Unclosed, 0, true),
            ("1 /* 2;", Unclosed, 2, true),
            ("1 * \"a", Unclosed, 4, true),
            ("1 * \"a\n\";", Unclosed, 4, false),
            ("1 * \"\"\"a\nb", Unclosed, 4, true),
        ],
    );
    check(STRINGS, &[("{ \"a${b}c", Unclosed, 2, true), ("\"a${b", Unclosed, 2, true)]);
}

#[test]
fn a_skipped_mode_must_be_closed_too() {
    let grammar =
        r#"#[push(C)] skip OPEN = "<"; mode C { skip TEXT = r"[^>]+"; #[pop] skip CLOSE = ">"; } S = "a";"#;
    assert!(parser(grammar).recognize("a<b>").is_ok());
    check(grammar, &[("a<b", ErrorKind::Unclosed, 1, true)]);
}

#[test]
fn the_indentation_of_an_unclosed_comment_does_not_hide_it() {
    let comments = r#"skip D = "{" .. "}"; #[push(C)] skip L = "<"; mode C { #[pop] skip R = ">"; }"#;
    let cases = [("a:\n b\n<", ErrorKind::Unclosed, 6, true), ("a\n {", ErrorKind::Unclosed, 3, true)];
    check(&format!("{comments} {BLOCKS}"), &cases);
}

#[test]
fn bad_indentation_is_named() {
    use ErrorKind::{Indentation, UnexpectedToken};
    check(
        BLOCKS,
        &[("a:\n    b\n  c", Indentation, 11, false), ("a:\n\tb\n        c", Indentation, 14, false)],
    );
    check(BLOCKS, &[("a\n b", UnexpectedToken, 3, false), ("a:\nb\n", UnexpectedToken, 3, false)]);
}

#[test]
fn every_prefix_of_a_sentence_is_valid_or_incomplete() {
    for (grammar, sentence) in [
        (C_LIKE, "1.5e+3 /* é **/ == \"é\\n\" \"\"\"\n\"\"\" {- {- -} -} / true * [=];"),
        (STRINGS, "{\"é${ \"b\" }c\"}"),
        (BLOCKS, "a:\r\n  b (\n c):\n    d \\\n e\n ; note\nf\n"),
    ] {
        let parser = parser(grammar);
        parser.recognize(sentence).unwrap();
        for (end, _) in sentence.char_indices() {
            if let Err(error) = parser.recognize(&sentence[..end]) {
                assert!(error.is_incomplete(), "{:?}: {error}", &sentence[..end]);
            }
        }
    }
}

#[test]
fn what_no_further_input_mends_is_not_incomplete() {
    let parser = parser(C_LIKE);
    for input in ["1 tr", "1 \"a", "1.5.", "1.;", "trux", "1 * =", "[==", "@", "1; 2", "\"a\\q"] {
        assert!(!parser.recognize(input).unwrap_err().is_incomplete(), "{input:?}");
    }
}
