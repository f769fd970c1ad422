//! Bounds the depth of a Rust snippet's syntax tree from its lexemes alone, so that `syn` is never
//! given a snippet that would overflow the stack.
//!
//! Counting brackets is not enough: `- - - x`, `Vec<Vec<..>>`, `|| || x` and `a + b + c + ..` all
//! make deep trees. So each lexeme adds a weight, roughly in proportion to the stack that it costs:
//!
//! | Lexeme | Levels |
//! |---|---|
//! | `{` | 2 |
//! | `(`, `[`, `<`, an assignment, a prefix operator or keyword | 1 |
//! | An infix or postfix operator | 1/8 |
//!
//! Weights add up within one statement or list item, and reset at its end. In `f(- -x, y)` the
//! weight is three levels at `x`, and one level at `y`.

use crate::base::source::Span;
use crate::front::syntax::lexeme::{Lexeme, LexemeKind};

/// The weight of one level of nesting. An infix operator weighs 1.
const LEVEL: usize = 8;

/// The keywords that are followed by a nested expression, type or pattern.
const PREFIX_WORDS: &[&str] = &[
    "async", "become", "box", "break", "dyn", "fn", "for", "if", "impl", "let", "match", "return", "while",
    "yield",
];

/// The state inside one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Frame {
    /// The weight at the opening bracket.
    base: usize,
    /// The weight added since the last separator.
    run: usize,
    /// The number of `<` that may still be open. A comma inside them does not reset the weight.
    angles: usize,
    /// Whether the lexemes are a closure's parameters. A comma there does not reset the weight either.
    in_parameters: bool,
}

/// An upper bound on the depth of `lexemes`, and the span of the lexeme that reaches it. The
/// lexemes must be non-empty, and their brackets must match.
pub fn depth(lexemes: &[Lexeme], text: &str) -> (usize, Span) {
    let (mut outer, mut frame) = (Vec::new(), Frame::default());
    let mut deepest = (0, lexemes[0].span);
    let (mut previous, mut after_operand) = ("", false);
    for lexeme in lexemes {
        let word = &text[lexeme.span.range()];
        let starts_statement = matches!(lexeme.kind, LexemeKind::Word | LexemeKind::Punct(b'#'))
            && !matches!(word, "else" | "as" | "in");
        // A statement that ends with a block needs no `;`.
        if previous == "}" && starts_statement && !frame.in_parameters && frame.angles == 0 {
            frame.run = 0;
        }
        let mut is_operand = false;
        match lexeme.kind {
            LexemeKind::Punct(b'(' | b'[' | b'{') => {
                frame.run += 1;
                let is_block = word == "{";
                // In `if a < b {`, the `<` opened nothing.
                frame.angles *= usize::from(!(is_block && after_operand));
                let base = frame.base + frame.run + (1 + usize::from(is_block)) * LEVEL - 1;
                outer.push(std::mem::replace(&mut frame, Frame { base, ..Frame::default() }));
            }
            LexemeKind::Punct(b')' | b']' | b'}') => {
                (frame, is_operand) = (outer.pop().unwrap_or_default(), true)
            }
            LexemeKind::Punct(b',') if frame.angles > 0 || frame.in_parameters => {}
            LexemeKind::Punct(b';' | b',') => frame = Frame { base: frame.base, ..Frame::default() },
            // `=>` ends the pattern of a match arm.
            LexemeKind::Punct(b'>') if previous == "=" => {
                frame = Frame { base: frame.base, ..Frame::default() }
            }
            LexemeKind::Punct(b'>') if previous != "-" => {
                (frame.angles, frame.run) = (frame.angles.saturating_sub(1), frame.run + 1)
            }
            LexemeKind::Punct(b'<') => (frame.angles, frame.run) = (frame.angles + 1, frame.run + LEVEL),
            LexemeKind::Punct(b'|') if frame.in_parameters => frame.in_parameters = false,
            // The second character of `||`, `&&` or `==` is not a prefix operator.
            LexemeKind::Punct(b'|' | b'&' | b'=') if after_operand && previous == word => {}
            LexemeKind::Punct(b'|') if !after_operand => {
                (frame.in_parameters, frame.run) = (true, frame.run + LEVEL)
            }
            LexemeKind::Punct(sign @ (b'|' | b'&' | b'=')) if after_operand => {
                is_operand = text.as_bytes().get(lexeme.span.end as usize) == Some(&sign);
                frame.run += if sign == b'=' && !is_operand { LEVEL } else { 1 };
            }
            LexemeKind::Punct(b':') => {}
            LexemeKind::Punct(b'?') => (frame.run, is_operand) = (frame.run + 1, true),
            LexemeKind::Punct(b'@') => frame.run += LEVEL,
            LexemeKind::Punct(_) => frame.run += if after_operand { 1 } else { LEVEL },
            LexemeKind::Word if PREFIX_WORDS.contains(&word) => {
                frame.run += if previous == "else" { 1 } else { LEVEL }
            }
            LexemeKind::Word if matches!(word, "as" | "else" | "in" | "move" | "mut" | "const") => {
                frame.run += 1
            }
            _ => is_operand = true,
        }
        if frame.base + frame.run > deepest.0 {
            deepest = (frame.base + frame.run, lexeme.span);
        }
        (previous, after_operand) = (word, is_operand);
    }
    (deepest.0 / LEVEL, deepest.1)
}
