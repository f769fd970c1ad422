//! Splits a grammar into Rust's tokens, and matches their brackets.
//!
//! These tokens are called *lexemes*, to keep them apart from the tokens that the grammar declares.

use super::parser::MAX_PROBLEMS;
use super::problem::Problem;
use super::scanner::{Scanned, Scanner, StringExtent};
use crate::base::source::{SourceId, Span};

/// A word, a literal or one character of punctuation.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
    /// Whether the lexeme is the first on its line. Error recovery uses this to guess where items start.
    pub starts_line: bool,
    /// For a bracket that has a match, the index of the matching bracket.
    pub matching_bracket: Option<u32>,
}

/// The lexical class of a [`Lexeme`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    /// An identifier or a keyword, with any `r#`.
    Word,
    Lifetime,
    Number,
    /// A string of any kind, with its suffix.
    String,
    /// Text in single quotes: a Rust character, or a literal in another notation.
    SingleQuoted,
    /// A string with a missing or typographic quote, which has been reported.
    BrokenString,
    /// One punctuation character. An operator such as `=>` is several lexemes.
    Punct(u8),
    End,
}

/// The result of lexing one source.
#[derive(Default)]
pub struct Lexed {
    /// The lexemes in order. The last is always [`Kind::End`].
    pub lexemes: Vec<Lexeme>,
    /// The span of each comment in order, doc comments included.
    pub comments: Vec<Span>,
    pub(super) problems: Vec<(Problem, Span)>,
}

/// Lexes `text`. Every character ends up in a lexeme, a comment, white space or a problem, unless
/// lexing stops at [`MAX_PROBLEMS`].
pub fn lex(source: SourceId, text: &str) -> Lexed {
    let mut lexed = lex_with(source, text, StringExtent::SpanLines);
    // After a missing quote, every later string is taken for code and the code between for strings,
    // so the error shows up far from its cause. Lexing again with strings confined to one line
    // finds the line that lacks the quote.
    if lexed.problems.iter().any(|(problem, _)| matches!(problem, Problem::UnclosedString)) {
        lexed = lex_with(source, text, StringExtent::EndWithLine);
    }
    match_brackets(&mut lexed.lexemes);
    lexed
}

fn lex_with(source: SourceId, text: &str, extent: StringExtent) -> Lexed {
    let mut lexed = Lexed::default();
    let mut scanner = Scanner::new(text, extent);
    let mut starts_line = true;
    while lexed.problems.len() < MAX_PROBLEMS
        && let Some((scanned, range)) = scanner.next()
    {
        let (start, span) = (range.start, Span::new(source, range.clone()));
        let mut lexeme = |kind| {
            let starts_line = std::mem::take(&mut starts_line);
            lexed.lexemes.push(Lexeme { kind, span, starts_line, matching_bracket: None });
        };
        match scanned {
            Scanned::Space => {}
            Scanned::Newline => starts_line = true,
            Scanned::Comment => lexed.comments.push(span),
            Scanned::Lexeme(kind) => lexeme(kind),
            Scanned::BrokenString(problem) => {
                lexeme(LexemeKind::BrokenString);
                // An unclosed string is reported at its opening quote only.
                let opener = text[range].find('"').filter(|_| matches!(problem, Problem::UnclosedString));
                let error_span = opener.map_or(span, |quote| Span::new(source, start..start + quote + 1));
                lexed.problems.push((problem, error_span));
            }
            Scanned::Error(problem @ Problem::UnclosedComment) => {
                lexed.problems.push((problem, Span::new(source, start..start + "/*".len())));
            }
            Scanned::Error(problem) => lexed.problems.push((problem, span)),
        }
    }
    let end = lexed.lexemes.last().map_or(0, |last| last.span.range().end);
    let span = Span::new(source, end..end);
    lexed.lexemes.push(Lexeme { kind: LexemeKind::End, span, starts_line: true, matching_bracket: None });
    lexed
}

/// Fills in the matching bracket of each bracket that has one. A `}` abandons any `(` and `[` still
/// open inside its `{`, so that an error in one block does not unbalance the rest of the file.
fn match_brackets(lexemes: &mut [Lexeme]) {
    let mut open: Vec<(u8, usize)> = Vec::new();
    for index in 0..lexemes.len() {
        let opener = match lexemes[index].kind {
            LexemeKind::Punct(sign @ (b'(' | b'[' | b'{')) => {
                open.push((sign, index));
                continue;
            }
            LexemeKind::Punct(b')') => b'(',
            LexemeKind::Punct(b']') => b'[',
            LexemeKind::Punct(b'}') => b'{',
            _ => continue,
        };
        while opener == b'{' && open.pop_if(|(sign, _)| *sign != b'{').is_some() {}
        if let Some((_, partner)) = open.pop_if(|(sign, _)| *sign == opener) {
            lexemes[index].matching_bracket = Some(partner as u32);
            lexemes[partner].matching_bracket = Some(index as u32);
        }
    }
}
