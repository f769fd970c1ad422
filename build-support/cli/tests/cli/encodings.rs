//! Files as people save them.

use crate::run::Run;
use crate::{LISTS, keller};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn sexp(grammar: &[u8], input: &[u8], arguments: &[&str]) -> Run {
    let call = keller(&[&["parse", "größe 1.keller", "in", "--format", "sexp"], arguments].concat());
    call.file("größe 1.keller", grammar).file("in", input).run()
}

const TREE: &str = "(List \"[\" \"é𝐚\" \"]\")\n";

#[test]
fn a_mark_tells_the_encoding_of_grammars_and_inputs() {
    let saved = |text: &str| {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        [text.into(), utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), marked.into_bytes()]
    };
    for (grammar, input) in saved(LISTS).iter().zip(saved("[é𝐚\n]").iter().rev()) {
        assert_eq!(sexp(grammar, input, &[]).result(), (0, TREE));
    }
}

#[test]
fn characters_survive_the_edges_of_buffers() {
    let word = "a𝐚".repeat(30_000);
    let run = sexp(LISTS.as_bytes(), &utf16(&format!("\u{feff}[{word}]"), u16::to_le_bytes), &[]);
    assert!(run.out == format!("(List \"[\" \"{word}\" \"]\")\n"));
}

#[test]
fn only_the_parser_passes_over_a_mark_and_only_over_one() {
    let kept = format!("#![keep_bom] {LISTS}");
    for encode in [|text: &str| text.into(), |text: &str| utf16(text, u16::to_be_bytes)] {
        assert_eq!(sexp(LISTS.as_bytes(), &encode("\u{feff}\u{feff}[]"), &[]).status, 1);
        assert_eq!(sexp(kept.as_bytes(), &encode("\u{feff}[]"), &[]).status, 1);
    }
    assert_eq!(sexp(LISTS.as_bytes(), "\u{feff}[]".as_bytes(), &["--raw"]).status, 0);
}

#[test]
fn what_cannot_be_decoded_is_rejected_with_its_place() {
    let marked = utf16("\u{feff}[\né", u16::to_le_bytes);
    for (input, arguments, expected) in [
        (
            &b"\xEF\xBB\xBF[\xC3\xA9\xE9]"[..],
            &[][..],
            "1:3: expected UTF-8 text, found the byte 0xE9 at byte offset 6",
        ),
        (
            &[&marked[..], b"\x01\xD8]\0"].concat(),
            &[],
            "2:2: expected UTF-16 text, found the byte 0x01 at byte offset 8",
        ),
        (
            &[&marked[..], b"]"].concat(),
            &[],
            "2:2: expected UTF-16 text, found the byte 0x5D at byte offset 8",
        ),
        (&marked, &["--raw"], "1:1: expected UTF-8 text, found the byte 0xFF at byte offset 0"),
        (
            b"\xFF\xFE\0\0[\0\0\0",
            &[],
            "1:1: expected UTF-8 text, found the byte 0xFF at byte offset 0 (the file is marked as UTF-32)",
        ),
        (
            b"[\x82\xA0\x82]",
            &["--encoding", "shift_jis"],
            "1:3: expected Shift_JIS text, found the byte 0x82 at byte offset 3",
        ),
    ] {
        let run = sexp(LISTS.as_bytes(), input, arguments);
        assert_eq!(run.result(), (1, &*format!("reject in:{expected}\n")));
        assert!(run.err.contains("--encoding"));
    }
}

#[test]
fn each_broken_line_of_utf_16_has_its_own_offset() {
    let run = sexp(LISTS.as_bytes(), b"\xFF\xFE\x01\xD8\x02\xD8\n\0[\0]\0\n\0\x03\xDC", &["--lines"]);
    let ends: Vec<_> = run.out.lines().map(|line| line.rsplit(' ').next().unwrap()).collect();
    assert_eq!(ends, ["2", "\"]\")", "14"]);
}

#[test]
fn an_encoding_can_be_named() {
    let unmarked = utf16("[é𝐚]", u16::to_be_bytes);
    assert!(sexp(LISTS.as_bytes(), &utf16("[a]", u16::to_be_bytes), &[]).err.contains("--encoding utf-16be"));
    assert_eq!(sexp(LISTS.as_bytes(), &unmarked, &["--encoding", "UTF-16BE"]).result(), (0, TREE));
    let latin = b"S = \"\xE9\";";
    assert_eq!(sexp(latin, b"\xE9", &["--encoding", "latin-1"]).result(), (0, "(S \"é\")\n"));
    let run = sexp(latin, b"", &[]);
    assert!(run.status == 2 && run.err.contains("offset 5"), "{run:?}");
}

#[test]
fn a_grammar_over_bytes_gets_the_bytes() {
    let run = sexp(br#"#![bytes] S = b"\xFF\xFE" "a";"#, b"\xFF\xFEa", &[]);
    assert_eq!((run.status, &*run.err), (0, ""));
}
