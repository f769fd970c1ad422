//! Cuts a grammar into Rust's tokens, here called lexemes to keep them apart from the grammar's own.

use super::pieces::{Piece, Pieces, Strings};
use super::problem::Problem;
use super::reader::MAX_PROBLEMS;
use crate::base::source::{SourceId, Span};

/// A word, a literal or one character of punctuation.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    pub span: Span,
    /// Whether it is the first on its line.
    pub starts_line: bool,
    /// The index of the bracket that matches this one.
    pub partner: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Lifetime,
    Number,
    /// A string of any kind, with its suffix.
    String,
    /// Text in single quotes.
    Quoted,
    /// A string whose quotes are wrong, which has been reported.
    Broken,
    Sign(u8),
    End,
}

/// A source, cut up.
#[derive(Default)]
pub struct Lexed {
    /// The last is [`Kind::End`].
    pub lexemes: Vec<Lexeme>,
    /// Doc comments too.
    pub comments: Vec<Span>,
    pub(super) problems: Vec<(Problem, Span)>,
}

/// Cuts up `text`. Every character ends up in a lexeme, a comment, white space or a problem.
pub fn lex(source: SourceId, text: &str) -> Lexed {
    let mut lexed = cut(source, text, Strings::SpanLines);
    // A missing quote turns the rest of the file inside out. Its line is the first with an odd one.
    if lexed.problems.iter().any(|(problem, _)| matches!(problem, Problem::UnclosedString)) {
        lexed = cut(source, text, Strings::EndWithLine);
    }
    match_brackets(&mut lexed.lexemes);
    lexed
}

fn cut(source: SourceId, text: &str, strings: Strings) -> Lexed {
    let mut lexed = Lexed::default();
    let mut pieces = Pieces::new(text, strings);
    let mut starts_line = true;
    while lexed.problems.len() < MAX_PROBLEMS
        && let Some((piece, range)) = pieces.next()
    {
        let (start, span) = (range.start, Span::new(source, range.clone()));
        let mut lexeme = |kind| {
            let starts_line = std::mem::take(&mut starts_line);
            lexed.lexemes.push(Lexeme { kind, span, starts_line, partner: None });
        };
        match piece {
            Piece::Space => {}
            Piece::Newline => starts_line = true,
            Piece::Comment => lexed.comments.push(span),
            Piece::Lexeme(kind) => lexeme(kind),
            Piece::BrokenString(problem) => {
                lexeme(Kind::Broken);
                let opener = text[range].find('"').filter(|_| matches!(problem, Problem::UnclosedString));
                let place = opener.map_or(span, |quote| Span::new(source, start..start + quote + 1));
                lexed.problems.push((problem, place));
            }
            Piece::Fault(problem @ Problem::UnclosedComment) => {
                lexed.problems.push((problem, Span::new(source, start..start + "/*".len())));
            }
            Piece::Fault(problem) => lexed.problems.push((problem, span)),
        }
    }
    let end = lexed.lexemes.last().map_or(0, |last| last.span.range().end);
    let span = Span::new(source, end..end);
    lexed.lexemes.push(Lexeme { kind: Kind::End, span, starts_line: true, partner: None });
    lexed
}

/// Pairs brackets. A `}` also gives up on the `(` and `[` still open inside its `{`.
fn match_brackets(lexemes: &mut [Lexeme]) {
    let mut open: Vec<(u8, usize)> = Vec::new();
    for at in 0..lexemes.len() {
        let opener = match lexemes[at].kind {
            Kind::Sign(sign @ (b'(' | b'[' | b'{')) => {
                open.push((sign, at));
                continue;
            }
            Kind::Sign(b')') => b'(',
            Kind::Sign(b']') => b'[',
            Kind::Sign(b'}') => b'{',
            _ => continue,
        };
        while opener == b'{' && open.pop_if(|(sign, _)| *sign != b'{').is_some() {}
        if let Some((_, partner)) = open.pop_if(|(sign, _)| *sign == opener) {
            lexemes[at].partner = Some(partner as u32);
            lexemes[partner].partner = Some(at as u32);
        }
    }
}
