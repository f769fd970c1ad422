//! Lines that end with LF, with CRLF or with a CR alone.

use keller_generator::interpret::Interpreter;
use keller_generator::source::Source;
use keller_runtime::error::Position;
use keller_tests::random::Rng;

use super::parser;

const STATEMENTS: &str = r#"skip WS = r"\s"; token ID = r"[a-zé]+"; pub S = (ID ";")*;"#;

fn position_slowly(text: &str, offset: usize) -> Position {
    let mut position = Position::START;
    for (at, c) in text[..offset].char_indices() {
        position = match c == '\n' || c == '\r' && !text[at..].starts_with("\r\n") {
            true => Position { line: position.line + 1, column: 1 },
            false => Position { column: position.column + 1, ..position },
        };
    }
    position
}

#[test]
fn an_error_shows_its_own_line() {
    for ending in ["\r", "\n", "\r\n"] {
        let input = ["a;", "b;", "c c;", "d;"].join(ending);
        let error = parser(STATEMENTS).recognize(input.as_str()).unwrap_err();
        assert_eq!(
            error.render("in", input.as_str()),
            "in:3:3: expected `;`, found `c`\n  |\n3 | c c;\n  |   ^"
        );
    }
}

#[test]
fn trees_errors_and_sources_agree_with_a_slow_count() {
    let parser = parser(STATEMENTS);
    for seed in 0..30 {
        let mut rng = Rng::new(seed);
        let text: String =
            (0..600).map(|_| ["\r", "\n", "\r\n", "\r", "é;", "a;", ";"][rng.below(7)]).collect();
        let ((tree, errors), source) = (parser.parse_recovering(text.as_str()), Source::new("", &text));
        for token in tree.tokens() {
            let expected = position_slowly(&text, token.span().start);
            assert_eq!(token.position(), expected);
            assert_eq!(source.position(token.span().start), (expected.line, expected.column));
        }
        assert!(errors.iter().all(|error| error.position() == position_slowly(&text, error.span().start)));
    }
}

#[test]
fn a_diagnostic_on_a_grammar_shows_its_own_line() {
    let rendered = |ending| {
        Interpreter::new(&["S = A", "  | Missing;", "A = \"a\";"].join(ending)).unwrap_err().to_string()
    };
    assert!(rendered("\r").contains("grammar:2:5"));
    assert_eq!(rendered("\r"), rendered("\n"));
}
