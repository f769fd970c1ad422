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

/// The names of the rules that are tried directly inside `rule`.
fn tried_in<'a>(repository: &'a Value, rule: &'a Value, names: &mut Vec<&'a str>) {
    for pattern in rule["patterns"].as_array().into_iter().flatten() {
        if let Some(name) = pattern["include"].as_str().and_then(|include| include.strip_prefix('#')) {
            names.push(name);
            if repository[name]["begin"].is_null() {
                tried_in(repository, &repository[name], names);
            }
        }
    }
}

/// Otherwise the quote in `'"'` would open a string, and the `;` in `';'` would end the item.
#[test]
fn character_literals_are_known_wherever_rust_can_hold_one() {
    let text = include_str!("../../../../editors/vscode/syntaxes/keller.tmLanguage.json");
    let repository = &serde_json::from_str::<Value>(text).unwrap()["repository"];
    for place in ["rust-pattern", "attribute", "type", "angles", "braces", "brackets"] {
        let mut names = Vec::new();
        tried_in(repository, &repository[place], &mut names);
        assert!(names.contains(&"rust-char"), "in `{place}`");
    }
    assert!(repository["extern"].to_string().contains("#rust-pattern"));
}
