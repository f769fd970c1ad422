//! Files as people save them, and files that include one another.

use keller_generator::options::Options;
use keller_generator::source::Source;

use super::formatting::EVERYTHING;
use super::lowering::describe;
use super::{read, read_files, rendered};

#[test]
fn every_way_of_saving_gives_the_same_grammar() {
    let text = format!("{EVERYTHING}Lines = \"a\nb\" r\"(?x) a\n b\" \"é😀\";\n");
    let marked = format!("\u{FEFF}{text}");
    let saved = [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace(" = ", "\t=\t").trim_end().into(),
    ];
    let expected = describe(&text).unwrap();
    assert_eq!(describe(&marked).unwrap(), expected);
    for bytes in saved {
        assert_eq!(describe(&Source::decode("g.keller", bytes).unwrap().text).unwrap(), expected);
    }
}

#[test]
fn other_encodings_are_named_with_their_offset() {
    let files: [&[u8]; 5] = [
        b"A = B;\n// caf\xE9\n",
        b"A\0 \0",
        b"\xFF\xFE\0\0A\0\0\0",
        b"\xFF\xFEA\0\0\xD8A\0",
        b"\xFE\xFF\0A\0",
    ];
    let messages = files.map(|bytes| Source::decode("g.keller", bytes.to_vec()).unwrap_err().to_string());
    insta::assert_snapshot!("encodings", messages.join("\n"));
}

#[test]
fn a_file_is_included_once_and_relative_to_its_includer() {
    let files = [
        ("src/g.keller", r#"include "lib/a.keller"; include "lib/../lib/b.keller"; S = A B;"#),
        ("src/lib/a.keller", r#"use std::fmt; include "b.keller"; A = B; Spare = "x";"#),
        ("src/lib/b.keller", r#"use std::fmt; B = "b";"#),
    ];
    let lowered = read_files(&files, &Options::new());
    assert_eq!((rendered(&lowered).as_str(), lowered.sources.iter().len()), ("", 3));
    let grammar = lowered.grammar.unwrap();
    assert_eq!((&grammar.rules[grammar.entries[0]].spelling[..], grammar.imports.len()), ("S", 1));
}

#[test]
fn errors_name_the_file_that_they_are_in() {
    let files = [
        ("g.keller", "include \"a.keller\";\nS = A;\n"),
        ("a.keller", "include \"./g.keller\";\nA = S;\nS = B;\n"),
    ];
    insta::assert_snapshot!("includes", rendered(&read_files(&files, &Options::new())));
}

#[test]
fn a_comment_that_ends_with_a_lone_carriage_return_is_named() {
    insta::assert_snapshot!("carriage_return", rendered(&read("// Old.\rS = \"s\";\r")));
}

#[test]
fn no_control_character_reaches_the_terminal() {
    let text = rendered(&read("S = \u{1B}[2J \u{9B} '\u{1B}\u{7}\u{202E}' \"\\\u{7F}\";\r"));
    assert!(text.contains("U+001B"));
    assert_eq!(text.chars().find(|&c| c.is_control() && c != '\n' || c == '\u{202E}'), None);
}
