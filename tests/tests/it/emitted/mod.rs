//! Emitted code as text. The crate `tests/emitted` compiles and runs it.

mod signatures;
mod types;
mod unreached;

use keller_generator::options::{Function, Options, Shape};
use keller_generator::source::{NoIncludes, Source};

const LISTS: &str = r#"
//! Nested lists of numbers.
skip WS = r"[ \n]+";
token NUMBER = r"[0-9]+(\.[0-9]+)?";
token NAME = r"[a-z]+";
/// The sum of all numbers.
pub Value: f64 =
      digits:NUMBER => { digits.parse()? }
    | (NAME | "nil") => { 0.0 }
    | "[" items:Value ** "," "]" => { items.iter().sum() };
"#;

fn rust(grammar: &str, options: Options) -> String {
    let compilation =
        keller_generator::compile(Source::new("test.keller", grammar), &options, &mut NoIncludes);
    compilation.rust().unwrap_or_else(|| panic!("{:?}", compilation.diagnostics))
}

fn parse_only() -> Options {
    Options::new().functions([Function::Parse])
}

#[test]
fn a_small_grammar_is_fused() {
    insta::assert_snapshot!(rust(LISTS, parse_only()));
}

#[test]
fn the_same_grammar_as_tables() {
    insta::assert_snapshot!(rust(LISTS, parse_only().shape(Shape::Tables)));
}

#[test]
fn a_lexer_with_modes_gives_tokens_to_a_switch() {
    let grammar =
        r#"#[push(main)] token OPEN = "("; #[pop] token CLOSE = ")"; pub S = "x" | OPEN S CLOSE | S "!";"#;
    let code = rust(grammar, Options::new().functions([Function::Recognize]));
    let (start, end) = (code.find("    enum State").unwrap(), code.find("    /// Takes the shifts").unwrap());
    insta::assert_snapshot!(code[start..end]);
}

#[test]
fn the_stack_moves_only_where_the_grammar_embeds_itself() {
    let code = rust(
        include_str!("../../../emitted/grammars/json.keller"),
        Options::new().functions([Function::Recognize]),
    );
    let lines: Vec<_> = code.lines().map(str::trim).collect();
    let shifted_before = |verb: &str| {
        let moves = (0..lines.len()).filter(|&i| lines[i].starts_with(verb));
        let shifts = moves.map(|i| *lines[..i].iter().rfind(|line| line.starts_with("sink.shift(")).unwrap());
        shifts.collect::<std::collections::BTreeSet<_>>()
    };
    let openers = ["sink.shift(t::LBRACE, at, at + 1);", "sink.shift(t::LBRACKET, at, at + 1);"];
    assert_eq!(shifted_before("frames.push("), openers.into());
}

#[test]
fn macros_are_laid_out_for_reading() {
    let code = rust(LISTS, Options::new().functions([Function::ParseTree]).shape(Shape::Tables));
    insta::assert_snapshot!(
        code[code.find("    macro_rules! returned").unwrap()..code.find("mod __actions").unwrap()]
    );
}

#[test]
fn the_output_is_the_same_byte_for_byte() {
    let grammar = include_str!("../../../emitted/grammars/script.keller");
    assert!(rust(grammar, Options::new()) == rust(&grammar.replace('\n', "\r\n"), Options::new()));
}

#[test]
fn grammar_text_that_spells_the_formatters_marker_stays_text() {
    let code = rust(r#"pub S: &'static str = "__NUMBERS" => { "__NUMBERS_________" };"#, Options::new());
    assert!(code.contains(r#""__NUMBERS_________""#) && !code.contains("[__NUMBERS"));
}
