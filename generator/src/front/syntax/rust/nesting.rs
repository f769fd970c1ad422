//! Bounds how deep a syntax tree of Rust can be, from its lexemes alone.
//!
//! Brackets are not the only way down: `- - - x`, `Vec<Vec<..>>`, `|| || x` and `a + b + c + ..`
//! all make deep trees. So within one statement or list item, each prefix counts as a level, and
//! each infix or postfix operator, which costs far less stack, as a fraction of one. A block, which
//! costs the most, counts as two.

use crate::base::source::Span;
use crate::front::syntax::lexeme::{Kind, Lexeme};

/// The number of infix operators that count as one level.
const LEVEL: usize = 8;

const PREFIX_WORDS: &[&str] = &[
    "async", "become", "box", "break", "dyn", "fn", "for", "if", "impl", "let", "match", "return", "while",
    "yield",
];

/// What is open inside one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Frame {
    /// The weight at the opening bracket.
    base: usize,
    /// The weight since the last separator.
    run: usize,
    /// The number of `<` that may still be open. A comma does not end them.
    angles: usize,
    /// Whether these are a closure's parameters. A comma does not end them either.
    in_parameters: bool,
}

/// An upper bound on the depth of `lexemes`, whose brackets match, and the place that reaches it.
pub fn depth(lexemes: &[Lexeme], text: &str) -> (usize, Span) {
    let (mut outer, mut frame) = (Vec::new(), Frame::default());
    let mut deepest = (0, lexemes[0].span);
    let (mut previous, mut after_operand) = ("", false);
    for lexeme in lexemes {
        let word = &text[lexeme.span.range()];
        let starts_statement =
            matches!(lexeme.kind, Kind::Word | Kind::Sign(b'#')) && !matches!(word, "else" | "as" | "in");
        if previous == "}" && starts_statement && !frame.in_parameters && frame.angles == 0 {
            frame.run = 0;
        }
        let mut is_operand = false;
        match lexeme.kind {
            Kind::Sign(b'(' | b'[' | b'{') => {
                frame.run += 1;
                let is_block = word == "{";
                // In `if a < b {`, the `<` opened nothing.
                frame.angles *= usize::from(!(is_block && after_operand));
                let base = frame.base + frame.run + (1 + usize::from(is_block)) * LEVEL - 1;
                outer.push(std::mem::replace(&mut frame, Frame { base, ..Frame::default() }));
            }
            Kind::Sign(b')' | b']' | b'}') => (frame, is_operand) = (outer.pop().unwrap_or_default(), true),
            Kind::Sign(b',') if frame.angles > 0 || frame.in_parameters => {}
            Kind::Sign(b';' | b',') => frame = Frame { base: frame.base, ..Frame::default() },
            Kind::Sign(b'>') if previous == "=" => frame = Frame { base: frame.base, ..Frame::default() },
            Kind::Sign(b'>') if previous != "-" => {
                (frame.angles, frame.run) = (frame.angles.saturating_sub(1), frame.run + 1)
            }
            Kind::Sign(b'<') => (frame.angles, frame.run) = (frame.angles + 1, frame.run + LEVEL),
            Kind::Sign(b'|') if frame.in_parameters => frame.in_parameters = false,
            // The second bar of `a || b` is no prefix, and neither is the second sign of `&&` or `==`.
            Kind::Sign(b'|' | b'&' | b'=') if after_operand && previous == word => {}
            Kind::Sign(b'|') if !after_operand => {
                (frame.in_parameters, frame.run) = (true, frame.run + LEVEL)
            }
            Kind::Sign(sign @ (b'|' | b'&' | b'=')) if after_operand => {
                is_operand = text.as_bytes().get(lexeme.span.end as usize) == Some(&sign);
                frame.run += if sign == b'=' && !is_operand { LEVEL } else { 1 };
            }
            Kind::Sign(b':') => {}
            Kind::Sign(b'?') => (frame.run, is_operand) = (frame.run + 1, true),
            Kind::Sign(b'@') => frame.run += LEVEL,
            Kind::Sign(_) => frame.run += if after_operand { 1 } else { LEVEL },
            Kind::Word if PREFIX_WORDS.contains(&word) => {
                frame.run += if previous == "else" { 1 } else { LEVEL }
            }
            Kind::Word if matches!(word, "as" | "else" | "in" | "move" | "mut" | "const") => frame.run += 1,
            _ => is_operand = true,
        }
        if frame.base + frame.run > deepest.0 {
            deepest = (frame.base + frame.run, lexeme.span);
        }
        (previous, after_operand) = (word, is_operand);
    }
    (deepest.0 / LEVEL, deepest.1)
}
