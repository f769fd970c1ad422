//! The TextMate grammar.

use serde_json::Value;

#[test]
fn every_rule_that_it_includes_exists_and_is_included() {
    let text = include_str!("../../../../editors/vscode/syntaxes/keller.tmLanguage.json");
    let grammar: Value = serde_json::from_str(text).unwrap();
    let includes = text.split("\"include\": \"#").skip(1);
    let mut included: Vec<&str> = includes.map(|rest| rest.split('"').next().unwrap()).collect();
    let mut defined: Vec<&str> =
        grammar["repository"].as_object().unwrap().keys().map(String::as_str).collect();
    included.sort_unstable();
    included.dedup();
    defined.sort_unstable();
    assert_eq!(included, defined);
}
