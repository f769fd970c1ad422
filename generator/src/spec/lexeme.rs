//! Cuts a grammar into Rust's tokens, here called lexemes to keep them apart from the grammar's own.

use logos::Logos;

use super::problem::Problem;
use super::reader::MAX_PROBLEMS;
use crate::source::{SourceId, Span};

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

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Strings {
    #[default]
    SpanLines,
    EndWithLine,
}

#[derive(Logos, Clone, Copy)]
#[logos(extras = Strings)]
enum Piece {
    #[regex(r"[ \t\r\x0B\x0C\u{85}\u{200E}\u{200F}\u{2028}\u{2029}]+")]
    Space,
    #[token("\n")]
    Newline,
    #[token("//", rest_of_line)]
    LineComment,
    #[token("/*", block_comment)]
    BlockComment(bool),
    #[regex(r"(r#)?[A-Za-z_][A-Za-z0-9_]*", rest_of_word)]
    Word,
    #[regex(r"[0-9][A-Za-z0-9_]*")]
    Number,
    #[regex(r#"[bc]?""#, string)]
    #[regex(r#"[bc]?r#*""#, raw_string)]
    String(bool),
    #[regex(r"b?'", quote)]
    Quote(Kind),
    #[regex(r"[!#$%&()*+,\-./:;<=>?@\[\]^{|}~]")]
    Sign,
}

type Lexer<'a> = logos::Lexer<'a, Piece>;

fn cut(source: SourceId, text: &str, strings: Strings) -> Lexed {
    let mut lexed = Lexed::default();
    let mut lexer = Lexer::with_extras(text, strings);
    lexer.bump(if text.starts_with('\u{FEFF}') { 3 } else { 0 });
    let mut starts_line = true;
    while lexed.problems.len() < MAX_PROBLEMS
        && let Some(piece) = lexer.next()
    {
        let (kind, problem) = match piece {
            Ok(Piece::Space) => continue,
            Ok(Piece::Newline) => {
                starts_line = true;
                continue;
            }
            Ok(Piece::LineComment) if starts_with_lone_return(lexer.remainder()) => {
                (None, Some(Problem::LoneCarriageReturn))
            }
            Ok(Piece::LineComment | Piece::BlockComment(true)) => {
                lexed.comments.push(Span::new(source, lexer.span()));
                continue;
            }
            Ok(Piece::BlockComment(false)) => (None, Some(Problem::UnclosedComment)),
            Ok(Piece::Word) => (Some(Kind::Word), None),
            Ok(Piece::Number) => (Some(Kind::Number), None),
            Ok(Piece::String(true)) => (Some(Kind::String), None),
            Ok(Piece::String(false)) => (Some(Kind::Broken), Some(Problem::UnclosedString)),
            Ok(Piece::Quote(kind)) => (Some(kind), None),
            Ok(Piece::Sign) => (Some(Kind::Sign(lexer.slice().as_bytes()[0])), None),
            Err(()) => unusual(&mut lexer),
        };
        let span = Span::new(source, lexer.span());
        if let Some(problem) = problem {
            let start = span.range().start;
            let place = match problem {
                Problem::UnclosedComment => start..start + 2,
                Problem::UnclosedString => start..start + lexer.slice().find('"').map_or(0, |at| at + 1),
                _ => span.range(),
            };
            lexed.problems.push((problem, Span::new(source, place)));
        }
        if let Some(kind) = kind {
            let starts_line = std::mem::take(&mut starts_line);
            lexed.lexemes.push(Lexeme { kind, span, starts_line, partner: None });
        }
    }
    let end = lexed.lexemes.last().map_or(0, |last| last.span.range().end);
    let span = Span::new(source, end..end);
    lexed.lexemes.push(Lexeme { kind: Kind::End, span, starts_line: true, partner: None });
    lexed
}

/// A character that starts no ASCII lexeme: a name, or something pasted from a word processor.
fn unusual(lexer: &mut Lexer<'_>) -> (Option<Kind>, Option<Problem>) {
    let first = lexer.slice().chars().next().unwrap_or_default();
    if continues_word(first) && first.is_alphabetic() {
        rest_of_word(lexer);
        return (Some(Kind::Word), None);
    }
    let closers: &[char] = match first {
        '“' | '”' | '„' | '«' => &['”', '“', '»', '"'],
        '‘' | '’' | '‚' => &['’', '‘', '\''],
        _ => return (None, Some(Problem::Stray(first))),
    };
    let rest = lexer.remainder();
    let closer = rest.char_indices().take_while(|&(_, c)| c != '\n').find(|(_, c)| closers.contains(c));
    lexer.bump(closer.map_or(0, |(at, c)| at + c.len_utf8()));
    let inner = closer.map(|(at, _)| rest[..at].to_owned());
    (Some(Kind::Broken), Some(Problem::TypographicQuote(first, inner)))
}

fn continues_word(c: char) -> bool {
    let is_identifier = || syn::parse_str::<proc_macro2::Ident>(&format!("a{c}a")).is_ok();
    if c.is_ascii() {
        c == '_' || c.is_ascii_alphanumeric()
    } else {
        regex_syntax::is_word_character(c) && is_identifier()
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c| !continues_word(c)).unwrap_or(text.len())
}

fn rest_of_word(lexer: &mut Lexer<'_>) {
    lexer.bump(word_length(lexer.remainder()));
}

fn rest_of_line(lexer: &mut Lexer<'_>) {
    let rest = lexer.remainder();
    lexer.bump(rest.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(rest.len()));
}

fn starts_with_lone_return(rest: &str) -> bool {
    rest.starts_with('\r') && rest.trim_start_matches('\r').starts_with(|c| c != '\n')
}

/// Whether the comment is closed.
fn block_comment(lexer: &mut Lexer<'_>) -> bool {
    let rest = lexer.remainder().as_bytes();
    let (mut at, mut depth) = (0, 1);
    while depth > 0 && at < rest.len() {
        (at, depth) = match rest[at..] {
            [b'/', b'*', ..] => (at + 2, depth + 1),
            [b'*', b'/', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    lexer.bump(at);
    depth == 0
}

/// Whether the string is closed.
fn string(lexer: &mut Lexer<'_>) -> bool {
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    while at < rest.len() {
        at += match rest[at..] {
            [b'"', ..] => return close(lexer, at + 1),
            [b'\n', ..] if lexer.extras == Strings::EndWithLine => break,
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', _, ..] => 2,
            _ => 1,
        };
    }
    lexer.bump(at);
    false
}

/// Whether the string is closed.
fn raw_string(lexer: &mut Lexer<'_>) -> bool {
    let closer = format!("\"{}", "#".repeat(lexer.slice().matches('#').count()));
    let rest = lexer.remainder();
    let reach =
        if lexer.extras == Strings::SpanLines { rest } else { rest.lines().next().unwrap_or_default() };
    match reach.find(&closer) {
        Some(at) => close(lexer, at + closer.len()),
        None => {
            rest_of_line(lexer);
            false
        }
    }
}

fn close(lexer: &mut Lexer<'_>, length: usize) -> bool {
    lexer.bump(length);
    rest_of_word(lexer);
    true
}

/// A lifetime, a character, or the `'text'` of other notations.
fn quote(lexer: &mut Lexer<'_>) -> Kind {
    let rest = lexer.remainder();
    let word = word_length(rest);
    if word > 0 && !rest[word..].starts_with('\'') {
        lexer.bump(word);
        return Kind::Lifetime;
    }
    let first = if rest.starts_with('\\') { 2 } else { 1 };
    let mut line = rest.char_indices().take_while(|&(_, c)| c != '\n').skip(first);
    let Some((closer, _)) = line.find(|&(_, c)| c == '\'') else { return Kind::Sign(b'\'') };
    lexer.bump(closer + 1);
    Kind::Quoted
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
