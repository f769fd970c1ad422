//! Normal forms, conversions, closure operations, decisions and generated text.

mod conversions;
mod decisions;
mod normal_forms;
mod pushdown;
mod regular;
mod text;
mod textbook;

use keller_generator::workbench::{Answer, Language, Verdict};
use keller_tests::oracle;

const JSON: &str = r##"
    skip WS = r"[ \t\r\n]+";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    pub Value = Object | Array | STRING | NUMBER | "true" | "false" | "null";
    Object = "{" Member ** "," "}";
    Member = key:STRING ":" value:Value;
    Array = "[" Value ** "," "]";
"##;
const LUA: &str = include_str!("../../../../examples/lua/src/lua.keller");
const PYTHON: &str = include_str!("../../../../examples/python/src/python.keller");
const TOML: &str = include_str!("../../../../examples/toml/src/toml.keller");

#[track_caller]
fn language(text: &str) -> Language {
    Language::read(text).unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

fn pattern(text: &str) -> Language {
    Language::pattern(text).unwrap()
}

/// Every string over `letters` up to a length, shortest first.
fn strings(letters: &str, max_length: usize) -> Vec<String> {
    let letters: Vec<char> = letters.chars().collect();
    let mut all: Vec<String> =
        oracle::words(&letters, max_length).into_iter().map(String::from_iter).collect();
    all.sort_by_key(|text| (text.len(), text.clone()));
    all
}

/// Those of `strings` that the parser of a grammar accepts.
#[track_caller]
fn accepted(grammar: &str, strings: &[String]) -> Vec<String> {
    let language = language(grammar);
    let accepts =
        |text: &&String| language.contains(text).unwrap_or_else(|error| panic!("{error}\nin\n{grammar}"));
    strings.iter().filter(accepts).cloned().collect()
}

fn words(language: &Language, max_length: usize) -> Vec<String> {
    language.words(max_length).unwrap().map(|word| word.unwrap().to_string()).collect()
}

/// The verdict and the witness, a word apart.
fn shown(answer: Result<Answer, keller_generator::workbench::Error>) -> String {
    let answer = answer.unwrap();
    answer.witness.iter().fold(answer.verdict.to_string(), |text, word| format!("{text} {word}"))
}

fn verdict(holds: bool) -> Verdict {
    if holds { Verdict::Yes } else { Verdict::No }
}
