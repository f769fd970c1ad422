//! The example's validator and value tree.

use std::path::PathBuf;

use keller_example_json::{Value, json, jsonc};
use keller_runtime::Error;

#[test]
fn strings_borrow_unless_they_have_escapes() {
    let value = json::parse(r#"{"plain": "é", "\u0065scaped": "\ud83d\ude00\n\"", "n": -1.5e2}"#).unwrap();
    let text = |key| match value.get(key) {
        Some(Value::String(text)) => text.decode(),
        other => panic!("{other:?}"),
    };
    assert!(matches!(text("plain"), std::borrow::Cow::Borrowed("é")));
    assert_eq!(text("escaped"), "😀\n\"");
    assert_eq!(value.get("n"), Some(&Value::Number(-150.0)));
}

#[test]
fn a_deep_value_is_built_and_dropped_on_a_small_stack() {
    let deep = "[".repeat(200_000) + &"]".repeat(200_000);
    let parse = move || matches!(json::parse(&deep), Ok(Value::Array(ref items)) if items.len() == 1);
    assert!(std::thread::Builder::new().stack_size(256 << 10).spawn(parse).unwrap().join().unwrap());
}

#[test]
fn the_dialect_has_comments_and_trailing_commas() {
    let relaxed = "{ // note\n \"a\": [1, /* two */ 2,], }";
    assert_eq!(jsonc::parse(relaxed), json::parse(r#"{"a": [1, 2]}"#));
    assert!(json::parse(relaxed).is_err());
    assert!(jsonc::parse("[,]").is_err());
}

#[test]
fn values_are_read_one_after_another() {
    let (mut rest, mut values) = ("[1] 2\n{}  ", Vec::new());
    while !rest.is_empty() {
        let (value, end) = json::parse_prefix(rest).unwrap();
        values.push(value);
        rest = &rest[end..];
    }
    assert_eq!(values, ["[1]", "2", "{}"].map(|text| json::parse(text).unwrap()));
    assert_eq!(json::parse_prefix("[1 2]").unwrap_err(), json::parse("[1 2]").unwrap_err());
}

#[test]
#[ignore = "reads the corpus"]
fn json_test_suite() {
    let folder =
        PathBuf::from(std::env::var_os("KELLER_CORPUS").expect("set KELLER_CORPUS")).join("json-test-suite");
    let (mut accepted, mut rejected, mut open) = (0, 0, 0);
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let (name, bytes) = (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap());
        let is_valid = Error::decode(&bytes).and_then(json::recognize).is_ok();
        assert_eq!(Error::decode(&bytes).and_then(json::parse).is_ok(), is_valid, "{name}");
        let mut stream = json::stream();
        assert_eq!(stream.feed(&bytes).and_then(|()| stream.finish()).is_ok(), is_valid, "{name}");
        match (&name[..2], is_valid) {
            ("y_", true) => accepted += 1,
            ("n_", false) => rejected += 1,
            ("y_" | "n_", _) => panic!("the wrong verdict on {name}"),
            (prefix, _) => open += usize::from(prefix == "i_"),
        }
    }
    assert_eq!((accepted, rejected, open), (95, 188, 35));
}
