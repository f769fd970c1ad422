//! What errors say.

use std::fmt::Write;

use keller_runtime::engines::{ActionFailure, Limit, Stop};
use keller_runtime::error::{Error, ErrorKind, Input, Kind};

use super::{JSON, SCRIPT, on_every_engine, parser};

fn rendered(grammar: &str, inputs: &[&str]) -> String {
    let (parser, mut out) = (parser(grammar), String::new());
    for &input in inputs {
        let error = parser.parse_tree(input).unwrap_err();
        assert!(!error.to_string().contains(char::is_control));
        let incomplete = if error.is_incomplete() { ", incomplete" } else { "" };
        writeln!(out, "{:?}{incomplete}\n{}\n", error.kind(), error.render("input", input)).unwrap();
    }
    out
}

#[test]
fn json_messages() {
    #[rustfmt::skip]
    let inputs = [
        "", "[1,]", "[1 2]", "{1: 2}", "1 2", "[@]", "[tru]", "[tru", "[1.", "[\"ab", "[\"ab\n]", "[\"a\\qb\"]",
        "{\"a\": [1,\n 2\n}", "{\n  \"a\": [1]\n", "[\u{1b}[31m]", "[1,\u{a0}2]", "\u{feff}[,", "[1,\r\n]\r\n",
    ];
    insta::assert_snapshot!(rendered(JSON, &inputs));
}

#[test]
fn script_messages() {
    #[rustfmt::skip]
    let inputs = [
        "a =\n", "a = b c\n", "if a:\nb = c\n", "if a:\n", "if a:\n    b = c\n  d = e\n", "a = b\n  c = d\n",
        "a = b /* one /* two */\n", "a = \"text", "a = f(b,\n  c\nd = e\n",
    ];
    insta::assert_snapshot!(rendered(SCRIPT, &inputs));
}

#[test]
fn the_caret_copes_with_tabs_wide_characters_and_long_lines() {
    let long = format!("[{0}?, {0}0]", "\"é\", ".repeat(10_000));
    let token = format!("[1 \"{}\"]", "长".repeat(10_000));
    insta::assert_snapshot!(rendered(JSON, &["\t[\t\"日本語😀\", \"e\u{301}\"\ttrue]", &long, &token]));
}

#[test]
fn other_messages() {
    let blocks = r#"
        skip WS = r"\s+";
        #[display("a name")] token NAME = r"[a-z]+";
        pub Block = Statement*;
        #[display("a statement")] Statement = "do" Block "end" | "while" NAME "do" Block "end" | "fn" Body | "let" Variable ":" Type;
        Body = "(" ")" Block "end";
        #[display("a variable")] Variable = NAME;
        #[display("a type")] Type = NAME;
    "#;
    let many: Vec<_> = (0..70).map(|index| format!("\"k{index}\"")).collect();
    let sections = [
        rendered(blocks, &["fn ()\n  while a do end\n", "let :", "let a: )"]),
        rendered(r#"pub E = E "+" E | "n";"#, &["n+n+n"]),
        rendered(&format!("pub S = {};", many.join(" | ")), &["?"]),
        rendered(r#"#![limit(parse_depth = 3)] pub S = "(" S ")" | ();"#, &["((((("]),
    ];
    insta::assert_snapshot!(sections.concat());
}

#[test]
fn every_engine_words_an_error_alike() {
    let parsers = on_every_engine(JSON);
    assert_eq!(parsers.len(), 4);
    for input in ["[1,]", "{\"a\": [1}", "[[", "[\"a", "@"] {
        let error = parsers[0].recognize(input).unwrap_err();
        assert!(parsers.iter().all(|parser| parser.parse_tree(input).unwrap_err() == error), "{input}");
    }
}

#[test]
fn an_error_is_small_and_tells_its_parts() {
    fn is_portable<T: Send + Sync + std::error::Error + 'static>(_: &T) {}
    let error = parser(JSON).recognize("{\"a\":\n [\"é\"}").unwrap_err();
    is_portable(&error);
    assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
    assert_eq!((error.span(), error.line(), error.column(), error.opener()), (12..13, 2, 6, Some(7..8)));
    assert_eq!(error.found().unwrap().text(), "}");
    assert_eq!(error.expected().iter().map(ToString::to_string).collect::<Vec<_>>(), ["`,`", "`]`"]);
    assert_eq!(parser(JSON).recognize("[").unwrap_err().found().unwrap().kind(), Kind::END);
    // An input other than the one that was parsed is no reason to panic.
    for other in ["", "é", "ééééééé\n"] {
        assert!(error.render("input", other).starts_with("input:2:6: expected"));
    }
}

#[test]
fn errors_that_are_not_of_syntax() {
    let error = Error::decode(b"a\n\xC3\xA9\xFF").unwrap_err();
    assert_eq!(error.to_string(), "2:2: expected UTF-8 text, found the byte 0xFF at byte offset 4");

    let failure = ActionFailure { span: 2..3, source: "two\nlines".into() };
    let error = Error::stopped(Stop::Action(Box::new(failure)), "a b".text(), 0);
    assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::Action, r"1:3: two\nlines"));
    assert_eq!(std::error::Error::source(&error).unwrap().to_string(), "two\nlines");

    let error = Error::stopped(Stop::Limit(Limit::ChartMemory, 9), ().text(), 7);
    let message =
        "at 7: the CYK chart would pass the limit of 9 bytes; raise it with `#![limit(chart_memory = N)]`";
    assert_eq!(error.to_string(), message);
}
