//! Unicode classes: negation around the surrogates, and counted repetitions of large classes.

use keller_generator::options::Options;
use keller_generator::source::{NoIncludes, Source};
use keller_runtime::ErrorKind;
use keller_tests::random::Rng;

use super::{Lexed, parser, verdicts};

/// The characters on which classes are compared.
const PROBES: [char; 6] = ['a', 'A', '\u{D7FE}', '\u{D7FF}', '\u{E000}', '\u{E001}'];

/// A random item of a class, and a bit for each of the `PROBES` that it holds.
fn class_item(rng: &mut Rng, depth: usize, ignores_case: bool) -> (String, u8) {
    const ALL: u8 = 0b111111;
    let leaves = [
        ("a", if ignores_case { 0b000011 } else { 0b000001 }),
        (r"\x{D7FF}", 0b001000),
        (r"\x{E000}", 0b010000),
        (r"\x{D7F0}-\x{D7FF}", 0b001100),
        (r"\x{E000}-\x{E00F}", 0b110000),
        (r"\x{D7FF}-\x{E000}", 0b011000),
        (r"\p{Cn}", 0b001100),
        (r"\p{Co}", 0b110000),
        (r"\P{C}", 0b000011),
        (r"\p{C}", 0b111100),
    ];
    if depth == 0 {
        let (text, members) = leaves[rng.below(leaves.len())];
        return (text.to_owned(), members);
    }
    let mut operand = || {
        let depth = rng.below(depth);
        class_item(rng, depth, ignores_case)
    };
    let ((left, a), (right, b)) = (operand(), operand());
    let (operator, members) =
        [("", a | b), ("", a | b), ("", a | b), ("&&", a & b), ("--", a & !b), ("~~", a ^ b)][rng.below(6)];
    let (sign, members) = if rng.percent(60) { ("^", members ^ ALL) } else { ("", members) };
    (format!("[{sign}{left}{operator}{right}]"), members)
}

#[test]
fn classes_are_sets_around_the_surrogates() {
    verdicts(
        &parser(r#"pub Bad = r"[^\x20-\x{D7FF}\x{E000}-\x{10FFFF}]";"#),
        &["\n"],
        &["\u{D7FF}", "\u{E000}"],
    );
    for seed in 0..150 {
        let ignores_case = seed % 15 == 0;
        let (class, members) = class_item(&mut Rng::new(seed), 1 + seed as usize % 3, ignores_case);
        let suffix = if ignores_case { "i" } else { "" };
        let lexed = Lexed::new(&format!(r#"token T = r"(z|{class})+"{suffix}; pub S = T;"#));
        for (bit, probe) in PROBES.iter().enumerate() {
            let is_member = lexed.show(&probe.to_string()).starts_with("T:");
            assert_eq!(is_member, members >> bit & 1 == 1, "{probe:?} in {class}{suffix}");
        }
    }
}

#[test]
fn a_counted_class_gives_little_code() {
    for pattern in [r"\w{1,4}", r"\w{1,64}", r"\w{1,255}", r"\p{Lu}\p{Ll}{2,100}|\d{40}"] {
        let grammar = format!(r#"skip WS = r"\s+"; token W = r"{pattern}"; pub S = W*;"#);
        let compilation =
            keller_generator::compile(Source::new("g", grammar), &Options::new(), &mut NoIncludes);
        let size = compilation.rust().unwrap().len();
        assert!(size < 1_000_000, "{pattern} gives {size} bytes");
    }
}

const TOKENS: &str = r#"
    skip SPACE = r"\s+";
    token WORD = r"\p{Ll}\w*";
    token FAR = r"\p{Ll}\w*\.\p{Lu}";
    token STRING = r"'[^'€]*'";
    token ANY = r"~(?s).";
    token QUOTED = "«" tag:r"\p{Lu}*" "«" .. r"[»€]" tag "»";
    #[nested] token COMMENT = "‹" .. "›";
    pub S = (WORD | FAR | STRING | ANY | QUOTED | COMMENT | "été" | "→")*;
"#;

/// The inputs never hold `#`, so this token only makes the lexer large.
const COUNTED: &str = r##"#[allow(unused_token)] token COUNTED = "#" r"\w{1,20}";"##;

#[test]
fn a_lexer_with_a_decoder_acts_as_one_without() {
    let large = format!("{TOKENS}{COUNTED}");
    let (plain, decoding) = (Lexed::new(TOKENS), Lexed::new(&large));
    assert!(plain.tables.decoder.trie.is_empty() && !decoding.tables.decoder.trie.is_empty());
    let parsers = [parser(TOKENS), parser(&large)];
    let long = "éa".repeat(20);
    let pieces = [
        "a", "é", "É", "été", "𝐚", "😀", "中", " ", "\u{2003}", ".", "'", "€", "~", "«", "»", "‹", "›", "→",
        "←", &long,
    ];
    let mut rng = Rng::new(1);
    for _ in 0..1500 {
        let input: String = (0..rng.below(9)).map(|_| pieces[rng.below(pieces.len())]).collect();
        assert_eq!(decoding.show(&input), plain.show(&input), "{input:?}");
        let [expected, found] = parsers.each_ref().map(|parser| {
            parser
                .recognize(input.as_str())
                .map_err(|error| (error.span(), error.is_incomplete(), error.kind()))
        });
        assert_eq!(found, expected, "{input:?}");
    }
}

#[test]
fn a_counted_class_counts_characters() {
    let grammar = r#"token W = r"\w{3,64}"; pub S = W ".";"#;
    let (words, full) = (parser(grammar), "aé中𝐚".repeat(16));
    verdicts(&words, &["éé中.", &format!("{full}.")], &["é中.", "é中€.", &format!("{full}é.")]);
    assert_eq!(words.recognize("é中").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
}
