//! Documents: after any edits they equal a fresh parse, and they parse little again.

use std::ops::Range;

use keller_generator::interpret::Interpreter;
use keller_runtime::document::{ColumnUnit, EditError, LineColumn, Lines};
use keller_runtime::{Document, ErrorKind};
use keller_tests::editing::{Tally, check_edits};
use keller_tests::random::Rng;

use super::building::decorated;
use super::real_files::{LUA, PYTHON};
use super::recovery::{LUA_SAMPLE, PYTHON_SAMPLE};
use super::{JSON, SCRIPT, check_coherent, on_every_engine, parser};

/// `KELLER_ROUNDS=20` makes each test of random edits twenty times as long.
fn rounds() -> u64 {
    std::env::var("KELLER_ROUNDS").map_or(1, |rounds| rounds.parse().expect("a number of rounds"))
}

fn edit_at_random(parser: &Interpreter, text: &str, (count, seed): (usize, u64), tally: &mut Tally) {
    let parse = |text: &str, check: &mut dyn FnMut(keller_runtime::Tree, _)| {
        let (tree, errors) = parser.parse_recovering(text);
        check(tree, errors);
    };
    check_edits(parser.parse_document(text.to_owned()), parse, (count, &mut Rng::new(seed)), tally);
}

/// Edits a valid text of each grammar, and requires that many edits parse little of it again. In so short a
/// text, a few errors and their windows are already half of it.
fn check_incremental(count: usize, cases: &[(&str, String)]) {
    for (grammar, text) in cases {
        let (parser, mut tally) = (parser(grammar), Tally::default());
        parser.parse_tree(text.as_str()).unwrap_or_else(|error| panic!("{error} in {text:?}"));
        (0..rounds()).for_each(|seed| edit_at_random(&parser, text, (count, seed), &mut tally));
        let Tally { valid, broken, incremental } = tally;
        assert!(valid.min(broken) > 0 && 3 * incremental > valid + broken, "{tally:?} in {text:?}");
    }
}

#[test]
fn edits_of_the_example_languages() {
    let toml = "[a.b]\nc = [1, 2.5, \"é\", # note\n  { d = 1979-05-27 }]\ne = '''x\r\ny'''\n";
    let toml = (include_str!("../../../../examples/toml/src/toml.keller"), toml.repeat(24));
    check_incremental(30, &[(LUA, LUA_SAMPLE.repeat(12)), (PYTHON, PYTHON_SAMPLE.repeat(12)), toml]);
    // Unoptimised, these two grammars take many seconds to analyse.
    if rounds() > 1 {
        let go = "func f(a int) (b []int) {\n\tif a > 1 { // é\n\t\treturn g(`x\ny`, T{1})\n\t}\n\tb[0]++ /* c */\n}\n";
        let go =
            (include_str!("../../../../examples/go/src/go.keller"), format!("package p\n{}", go.repeat(16)));
        let script =
            "let a = `x${b / 2}y`\nwhile (a) { f(/é/g, (c) => c + 1)\n  break\n  a++ }\nb = {c: [1]};\n";
        let script =
            (include_str!("../../../../examples/javascript/src/javascript.keller"), script.repeat(14));
        check_incremental(30, &[go, script]);
    }
}

#[test]
fn edits_where_the_lexer_has_state_or_looks_ahead() {
    let modes = r##"skip WS = r"\s+"; token WORD = r"[a-z]+";
        #[push(main)] token OPEN = "{"; #[pop] token CLOSE = "}"; #[push(Text)] token QUOTE = "\"";
        mode Text { token TEXT = r#"[^"$]+"#; #[push(main)] token SPLICE = "${"; #[pop] token UNQUOTE = "\""; }
        pub File = Item*; Item = WORD | OPEN Item* CLOSE | QUOTE (TEXT | SPLICE Item* CLOSE)* UNQUOTE;"##;
    // Each token reads on to the end of a run of letters, or as far as a string would go.
    let backtracking = r##"token A = "a"; token B = r"a*b"; token LONG = r"<[^>!]*>"; skip WS = " ";
        token HERE = "[" tag:r"=*" "[" .. "]" tag "]"; pub File = (A | B | LONG | HERE | "<" | "!" | "(" File ")")*;"##;
    let trailing = r##"skip WS = r"\s+"; #[before(r"[ a-z]*" "(")] token CALLEE = r"[a-z]+"; token WORD = r"[a-z]+";
        #[not_before(".")] token FLOAT = r"[0-9]+\.[0-9]*"; token INT = r"[0-9]+"; skip NOTE = "#" r"[^\n]*" ("\n" | @end);
        pub File = Item*; Item = CALLEE+ "(" Item* ")" | WORD | FLOAT | INT ".." INT | ";";"##;
    let implied = r##"skip WS = r"\s+"; skip NOTE = "/*" .. "*/"; token WORD = r"[a-z]+"; implied ";" after WORD ")";
        pub File = (Sum ";")*; Sum = Sum "+" Term | Term; Term = WORD | "(" Sum ")";"##;
    let pieces = r##"skip WS = r"\s+"; token WORD = r"[a-z]+"; #[more] #[push(Text)] token OPEN = "'";
        mode Text { #[more] token PIECE = r"[^'\\\n]+|\\n"; #[pop] token STRING = "'"; }
        skip NOTE = "/*" #[lazy] (NOTE | r"(?s).")* "*/";
        pub File = Item*; Item = WORD | STRING | "/" | "*" | "(" Item* ")";"##;
    let gaps = r##"skip WS = r"\s+"; skip NOTE = "/*" .. "*/"; token WORD = r"[a-z]+";
        pub File = Line*; Line = Term+ ";" | "return" (!@new_line Term)? (";" | @new_line | @end);
        Term = WORD | ">" @adjacent ">" | "(" Term* ")";"##;
    let contextual = r##"#[at_start] skip SHEBANG = r"#!.*"; skip WS = r"\s+"; token WORD = r"[a-z]+";
        #[contextual] token PATTERN = r"/[^/\n]+/"; pub File = (Value ";")*;
        Value = Value "/" Term | Term; Term = WORD | PATTERN | "(" Value ")";"##;
    check_incremental(
        60,
        &[
            (JSON, format!("\u{feff}[{}0]", "{\"é\": [1, 2.5e3, {}], \"b\": null},\r\n".repeat(30))),
            (
                SCRIPT,
                "if a:\n  b = f(c,\n\"x y\") /* /* c */ */\n  if d:\n\t\te = g\n\nh = i\n"
                    .replace('\t', "  ")
                    .repeat(20),
            ),
            (modes, format!("{{ {} }}", "a \"x ${ b { \"y\" } } z\" { c d }\n".repeat(30))),
            (backtracking, format!("aaa ab (a <aa> ) < {} ! [=[ ]] ]=] a aab ", "a".repeat(40)).repeat(14)),
            (trailing, "ab cd ef gh ij kl mn op qr st uv wx yz (1. 1..2 a); b; # c (\n".repeat(18)),
            (implied, "a + (b +\n c) /* x\n */ d\ne +\n\n f; g\n".repeat(30)),
            (pieces, "a 'b\\n c' /* d /* e */ f */ (g / h * 'i')\n".repeat(30)),
            (gaps, "a >> (b\nc); return\nreturn a /* \n */ return b;\n".repeat(24)),
            (contextual, format!("#!run\n{}", "a / /b c/ / (d / e);\n".repeat(50))),
        ],
    );
}

#[test]
fn edits_where_later_text_decides_labels_and_nodes() {
    let labels = r##"skip WS = r"\s+"; token WORD = r"[a-z]+";
        pub File = first:Items ("=" second:Items)?; #[transparent] Items = (Item | Nothing ";")*; Nothing = ();
        Item = "(" round:Items ")" | "(" square:Items "]" | Path; #[collapse] Path = parts:Step ++ ".";
        #[collapse] Step = WORD | "<" Items ">" Suffix; #[transparent] Suffix = () | mark:"!";"##;
    let spines = r##"skip WS = r"\s+"; token WORD = r"[a-z]+"; pub Left = list:Left item:Item | ();
        #[collapse] Right = head:Item tail:Right | Item; Item = WORD | "(" Right ")";"##;
    let first = r##"#![ambiguity(first)] skip WS = r"\s+"; token WORD = r"[a-z]+"; pub File = Line*;
        Line = "if" WORD Line ("else" Line)? | "{" Line* "}" | WORD+ WORD* ";";"##;
    let few_errors = format!("#![limit(recovery_errors = 2, parse_depth = 24)]\n{JSON}");
    check_incremental(
        60,
        &[
            (labels, format!("({}) = a", "a.b ; (c <d ; e>! . f] <g (h)> ".repeat(30))),
            (spines, format!("a ({}) {}", "b (c d) e ".repeat(30), "f (g) ".repeat(100))),
            (first, "if a if b c d; else { e f g; }\n".repeat(30)),
            (&few_errors, format!("[{}0]", "[[1], {\"a\": [2]}], ".repeat(50))),
        ],
    );
}

#[test]
fn edits_under_random_grammars() {
    let mut tally = Tally::default();
    for seed in 0..18 * rounds() {
        let settings = ["", "#![ambiguity(first)]", "#![engine(pda)]"][seed as usize % 3];
        let grammar = decorated(seed);
        let grammar =
            format!("{settings}\n{grammar}\npub File = items:Item*; Item = R0 \";\" | \"(\" Item* \")\";");
        let Some(parser) = Interpreter::new(&grammar).ok().filter(|parser| parser.tree_engine().is_some())
        else {
            continue;
        };
        let mut rng = Rng::new(seed);
        let Some(longest) = sentences(&parser, &mut rng).pop() else { continue };
        edit_at_random(&parser, &longest, (8, seed), &mut tally);
        let (sentences, mut text) = (sentences(&parser, &mut rng), String::new());
        while text.len() < 300 && !sentences.is_empty() {
            let (first, second) = (rng.pick(&sentences), rng.pick(&sentences));
            text += &if rng.percent(50) { format!("({first}; {second};)") } else { format!("{first};") };
        }
        edit_at_random(&parser.rule("File").unwrap(), &text, (16, seed), &mut tally);
    }
    assert!(tally.valid.min(tally.broken).min(tally.incremental) >= 30, "{tally:?}");
}

/// The sentences on a random walk through the prefixes that `parser` can complete, from the shortest.
fn sentences(parser: &Interpreter, rng: &mut Rng) -> Vec<String> {
    let (mut prefix, mut sentences) = (String::new(), Vec::new());
    for _ in 0..24 {
        let longer = format!("{prefix}{}", rng.pick(&["a", "b", "c", " a", " b"]));
        match parser.recognize(longer.as_str()) {
            Ok(()) => sentences.push(longer.clone()),
            Err(error) if error.is_incomplete() => {}
            Err(_) => continue,
        }
        prefix = longer;
    }
    sentences
}

#[test]
fn what_cannot_be_parsed_in_segments_is_parsed_as_a_whole() {
    let cases = [
        (
            r#"skip WS = " "; pub File = Item*; Item = Open Item* ")" | "a"; #[inline] Open = "(" ",";"#,
            "(, a (,a) a) ",
        ),
        (
            r#"#![scannerless] token WORD = r"[a-z]+"; pub File = Item*; Item = WORD " " | "(" Item* ")";"#,
            "(ab (cde ))",
        ),
        (r#"pub File = (Sum ";")*; Sum = Sum "+" Sum | "n";"#, "n+n;n;"),
        (r#"extern tokens { A; B; } pub File = (A B?)*;"#, "A B A "),
    ];
    for (grammar, sample) in cases {
        for parser in on_every_engine(grammar) {
            edit_at_random(&parser, &sample.repeat(5), (20, 0), &mut Tally::default());
        }
    }
    let mut document = parser(cases[2].0).parse_document("n+n;".repeat(100));
    document.edit(0..0, "n+").unwrap();
    assert_eq!((document.errors()[0].kind(), document.parsed_length()), (ErrorKind::Ambiguous, 402));
    document.edit(0..2, "").unwrap();
    document.edit(0..2, "").unwrap();
    assert!(document.errors().is_empty() && document.parsed_length() < 100);
}

#[test]
fn a_keystroke_parses_little_even_where_it_changes_the_nesting_of_the_rest() {
    let cases = [
        (LUA, LUA_SAMPLE, "if f(x, \"y\") then\n  t = { 1 }\nend\n"),
        (PYTHON, PYTHON_SAMPLE, "if f(x, \"y\"):\n    t = [1]\n"),
    ];
    for (grammar, sample, typed) in cases {
        let parser = parser(grammar);
        // The errors at both ends are not searched for again.
        let mut document = parser.parse_document(format!("x = = 1\n{}x = = 2\n", sample.repeat(400)));
        let start = 8 + 200 * sample.len();
        for (at, key) in (start..).zip(typed.chars()) {
            let changed = document.edit(at..at, &key.to_string()).unwrap();
            assert!(document.parsed_length() < 3000, "{} bytes at {key:?}", document.parsed_length());
            assert!(changed.start + 400 > at, "{changed:?} at {key:?}");
        }
        let (tree, errors) = parser.parse_recovering(document.text());
        assert!(document.tree() == tree && document.errors() == errors && errors.len() == 2);
    }
}

#[test]
fn parents_stay_right_in_long_lists() {
    let mut document = parser(JSON).parse_document(format!("[{0}[{0}1], {0}2]", "[0], ".repeat(200)));
    for (range, replacement) in
        [(1..1, "[3], "), (501..501, "["), (1500..1500, "], ["), (1..1001, ""), (0..0, "[")]
    {
        document.edit(range, replacement).unwrap();
        check_coherent(&document.tree());
    }
}

#[test]
fn the_changed_range_is_no_wider_than_the_change() {
    let mut document = parser(JSON).parse_document(format!("[{}]", ["[true, \"ab\"]"; 50].join(",")));
    let mut changed = |range: Range<usize>, replacement| {
        let changed = document.edit(range, replacement).unwrap();
        document.text()[changed].to_owned()
    };
    assert_eq!(changed(140..140, "é"), "\"aéb\"");
    assert_eq!(changed(2..6, "null"), "null");
    assert_eq!(changed(7..7, " "), "  ");
}

#[test]
fn a_bad_range_is_an_error_that_changes_nothing() {
    let mut document = parser(JSON).parse_document("[\"é\"]".to_owned());
    let backwards = Range { start: 2, end: 1 };
    let errors = [0..7, usize::MAX..usize::MAX, backwards, 3..4, 1..3]
        .map(|range| document.edit(range, "x").unwrap_err());
    assert_eq!(errors[0], EditError::OutOfBounds { range: 0..7, length: 6 });
    let messages = [0, 2, 3, 4].map(|index| errors[index].to_string());
    let inside = "the offset 3 lies inside a character";
    assert_eq!(
        messages,
        [
            "the range 0..7 ends after the text, which has 6 bytes",
            "the range 2..1 ends before it starts",
            inside,
            inside
        ]
    );
    assert_eq!(
        (document.text(), document.tree().to_string().as_str()),
        ("[\"é\"]", r#"(Value (Array "[" (Value "\"é\"") "]"))"#)
    );
}

#[test]
fn a_document_outlives_its_parser_on_another_thread() {
    let mut document: Document = parser(JSON).parse_document(String::new());
    let edit = move || {
        document.edit(0..0, "[1]").unwrap();
        document
    };
    let document = std::thread::spawn(edit).join().unwrap();
    std::thread::scope(|scope| drop(scope.spawn(|| assert!(document.errors().is_empty()))));
}

#[test]
fn a_document_of_bytes_has_no_characters() {
    let mut document =
        parser(r#"#![bytes] pub File = r"[\x80-\xFF]"*;"#).parse_byte_document(vec![0xC3, 0xA9]);
    document.edit(1..1, &[0xFF]).unwrap();
    assert_eq!((document.text(), document.errors().len()), (&[0xC3, 0xFF, 0xA9][..], 0));
    assert_eq!(document.line_column(2, ColumnUnit::Chars), Some(LineColumn { line: 0, column: 2 }));
}

#[test]
fn lines_and_columns_are_those_of_counting_from_the_start() {
    let (mut rng, mut text, mut lines) = (Rng::new(1), String::new(), Lines::new(""));
    for _ in 0..300 {
        let boundaries = Vec::from_iter((0..=text.len()).filter(|&at| text.is_char_boundary(at)));
        let first = rng.below(boundaries.len());
        let range = boundaries[first]..boundaries[(first + rng.below(4)).min(boundaries.len() - 1)];
        let new: String =
            (0..rng.below(4)).map(|_| *rng.pick(&['a', 'é', '€', '🦀', '\u{feff}', '\r', '\n'])).collect();
        text.replace_range(range.clone(), &new);
        lines.edit(text.as_str(), range, new.len());
        assert_eq!(lines, Lines::new(text.as_str()));
        check_conversions(&text, &lines, ColumnUnit::Utf8, char::len_utf8);
        check_conversions(&text, &lines, ColumnUnit::Utf16, char::len_utf16);
        check_conversions(&text, &lines, ColumnUnit::Chars, |_| 1);
    }
}

fn check_conversions(text: &str, lines: &Lines, unit: ColumnUnit, width: fn(char) -> usize) {
    let mut at = LineColumn::default();
    // The text's end is treated as the end of one more line.
    for (offset, character) in text.char_indices().chain([(text.len(), '\0')]) {
        assert_eq!(lines.line_column(text, offset, unit), Some(at), "{offset} in {text:?}");
        if !(character == '\n' && text[..offset].ends_with('\r')) {
            assert_eq!(lines.offset(text, at, unit), Some(offset), "{at:?} in {text:?}");
            let ends_line = matches!(character, '\r' | '\n' | '\0');
            let further = LineColumn { column: at.column + 1, ..at };
            if ends_line || width(character) > 1 {
                assert_eq!(
                    (lines.offset(text, further, unit), lines.nearest_offset(text, further, unit)),
                    (None, offset)
                );
            }
        }
        assert!(character.is_ascii() || lines.line_column(text, offset + 1, unit).is_none());
        match character {
            '\r' if text[offset..].starts_with("\r\n") => {}
            '\r' | '\n' => at = LineColumn { line: at.line + 1, column: 0 },
            _ => at.column += width(character),
        }
    }
    let past = LineColumn { line: at.line + 1, column: 0 };
    assert_eq!((lines.count(), lines.offset(text, past, unit)), (past.line, None));
    assert_eq!(
        (lines.nearest_offset(text, past, unit), lines.line_column(text, text.len() + 1, unit)),
        (text.len(), None)
    );
}
