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
fn a_mark_overrides_the_label() {
    let text = "\u{feff}[é𝐚]";
    for input in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
        for label in ["latin1", "utf-8", "utf-16le", "utf-16be"] {
            assert_eq!(sexp(LISTS.as_bytes(), &input, &["--encoding", label]).result(), (0, TREE), "{label}");
        }
        let piped = keller(&["parse", "g", "--lines", "--format", "sexp", "--encoding", "cp932"]);
        assert_eq!(piped.file("g", LISTS).stdin(&input).run().result(), (0, TREE));
    }
    // The mark says that this grammar is UTF-8, so its stray byte is an error and not Latin-1.
    let run = sexp(b"\xEF\xBB\xBFS = \"\xE9\";", b"\xE9", &["--encoding", "latin1"]);
    assert!(run.status == 2 && run.err.contains("offset 8"), "{run:?}");
}

#[test]
fn the_label_applies_to_included_files() {
    let call = keller(&["parse", "g", "--text", "é", "--format", "verdict", "--encoding", "latin1"]);
    let run = call.file("g", "include \"part\"; pub S = E;").file("part", b"E = \"\xE9\";").run();
    assert_eq!(run.result(), (0, "accept <text>\n"));
}

#[test]
fn code_pages_have_their_windows_names() {
    for (labels, bytes, word) in [
        (&["cp932", "Windows-932", "932", "ShiftJIS"][..], &b"\x82\xA0"[..], "あ"),
        (&["cp936", "MS936", "cp54936"], b"\xD6\xD0", "中"),
        (&["cp949", "uhc"], b"\x8C\x63", "똠"),
        (&["CP950"], b"\xA4\xA4", "中"),
        (&["cp874"], b"\xA1", "ก"),
        (&["cp-1251", "win1251"], b"\xFF", "я"),
        (&["cp28605", "latin9"], b"\xBD", "œ"),
        (&["cp65001", "utf-8-sig"], b"\xC3\xA9", "é"),
    ] {
        for label in labels {
            let run = sexp(format!("S = {word:?};").as_bytes(), bytes, &["--encoding", label]);
            assert_eq!(run.result(), (0, &*format!("(S {word:?})\n")), "{label}");
        }
    }
    assert_eq!(sexp(b"S = ();", b"", &["--encoding", "cp437"]).status, 2);
}

#[test]
fn a_labelled_input_is_decoded_across_the_edges_of_buffers() {
    // The decoder first gets the byte that it read in search of a mark, and then 64 KiB at a time.
    for length in 65_533..65_538 {
        let input = [&b"a".repeat(length)[..], b"\x82\xA0\x82!"].concat();
        let run = sexp(br#"S = r"(?s).+";"#, &input, &["--encoding", "shift_jis"]);
        let (column, offset) = (length + 2, length + 2);
        let expected = format!(
            "reject in:1:{column}: expected Shift_JIS text, found the byte 0x82 at byte offset {offset}\n"
        );
        assert_eq!(run.out, expected);
    }
    let run = sexp(br#"S = r"(?s).+";"#, b"a\x82", &["--encoding", "shift_jis"]);
    assert!(run.out.ends_with("0x82 at byte offset 1\n"), "{run:?}");
}

#[test]
fn lines_that_end_in_cr_alone_are_not_misread_in_silence() {
    let run = sexp(LISTS.as_bytes(), b"[a,\rb]\r", &["--lines"]);
    assert!(run.out.lines().count() == 1 && run.err.contains("a CR on its own"), "{run:?}");
    assert_eq!(sexp(LISTS.as_bytes(), b"[a]\r\n", &["--lines"]).err, "");
    let import = keller(&["import", "-"]).stdin("// Sums.\r%%\rs: 'a' // One.\r | 'b';\r").run();
    assert!(import.out.contains("| \"b\";"), "{import:?}");
}

#[test]
fn switches_do_what_the_attributes_do() {
    let marked = "\u{feff}[]".as_bytes();
    assert_eq!(sexp(LISTS.as_bytes(), marked, &["--keep-bom"]).status, 1);
    let pattern = br#"S = r"\xE9";"#;
    assert_eq!((sexp(pattern, b"\xE9", &[]).status, sexp(pattern, b"\xE9", &["--bytes"]).status), (1, 0));
    let import = keller(&["import", "g.abnf", "--bytes", "--keep-bom"]).file("g.abnf", "s = %xE9").run();
    assert!(import.out.contains("#![bytes]\n#![keep_bom]\n") && import.err.is_empty(), "{import:?}");
    let check = import.then(&["check", "g.abnf"]).run();
    assert!(
        check.err.contains("--bytes")
            && check.then(&["check", "g.abnf", "--characters"]).run().err.is_empty()
    );
}

#[test]
fn a_grammar_over_bytes_gets_the_bytes() {
    let run = sexp(br#"#![bytes] S = b"\xFF\xFE" "a";"#, b"\xFF\xFEa", &[]);
    assert_eq!((run.status, &*run.err), (0, ""));
}

#[test]
fn a_bad_byte_is_placed_whatever_ends_the_lines() {
    let run = sexp(LISTS.as_bytes(), b"[\r\r\n\n a\xFF]", &[]);
    assert!(run.out.starts_with("reject in:4:3: expected UTF-8 text"), "{run:?}");
}
