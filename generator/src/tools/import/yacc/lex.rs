//! Splits a yacc file into lexemes. A block of C code is one lexeme.

use std::ops::Range;

use super::ast::Spelling;
use super::code::{self, Closer};
use super::problem::{Fault, Problem};
use crate::base::source::{SourceId, Span};

pub struct Lexed<'a> {
    /// The last one is [`Kind::End`].
    pub lexemes: Vec<Lexeme<'a>>,
    pub comments: Vec<Span>,
    /// What comes after the second `%%`, unless it is blank.
    pub epilogue: Option<Span>,
}

#[derive(Clone)]
pub struct Lexeme<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Kind<'a> {
    Symbol(Spelling<'a>),
    /// `_("text")`.
    Translated(String),
    Number {
        is_zero: bool,
    },
    /// `%name`, without the `%`.
    Directive(&'a str),
    /// `<type>`.
    Tag,
    /// `[name]`.
    Label(&'a str),
    /// `{ .. }`.
    Code {
        steers: bool,
    },
    /// `%{ .. %}`.
    Prologue,
    /// `%%`.
    Separator,
    /// One of `: | ; =`.
    Sign(char),
    End,
}

pub fn lex(text: &str) -> Result<Lexed<'_>, Problem> {
    let mut lexed = Lexed { lexemes: Vec::new(), comments: Vec::new(), epilogue: None };
    let (mut at, mut in_rules) = (if text.starts_with('\u{FEFF}') { 3 } else { 0 }, false);
    loop {
        // Bison takes a stray comma for white space.
        let rest = text[at..].trim_start_matches([' ', '\t', '\r', '\n', '\x0B', '\x0C', ',']);
        at = text.len() - rest.len();
        if rest.is_empty() {
            break;
        } else if rest.starts_with("%%") && in_rules {
            lexed.epilogue = (!rest[2..].trim().is_empty()).then(|| span(at..at + 2));
            break;
        } else if rest.starts_with("/*") || rest.starts_with("//") {
            let length =
                code::comment_length(rest.as_bytes()).ok_or_else(|| unclosed("comment", at..at + 2))?;
            lexed.comments.push(span(at..at + length));
            at += length;
        } else if rest.starts_with("#line") {
            at += rest.find('\n').unwrap_or(rest.len());
        } else {
            let (kind, length) = lexeme(text, at)?;
            in_rules |= kind == Kind::Separator;
            lexed.lexemes.push(Lexeme { kind, span: span(at..at + length) });
            at += length;
        }
    }
    let end = if at == text.len() { text.trim_end().len() } else { at };
    lexed.lexemes.push(Lexeme { kind: Kind::End, span: span(end..end) });
    Ok(lexed)
}

/// The lexeme at `at`, and its length.
fn lexeme(text: &str, at: usize) -> Result<(Kind<'_>, usize), Problem> {
    let rest = &text[at..];
    let skip = |opener: usize, closer, what| {
        code::skip(rest.as_bytes(), opener, closer).ok_or_else(|| unclosed(what, at..at + opener))
    };
    Ok(match *rest.as_bytes() {
        [b'%', b'%', ..] => (Kind::Separator, 2),
        [b'%', b'{', ..] => (Kind::Prologue, skip(2, Closer::Prologue, "`%{` block")?.end),
        [b'%', b'?', ..] => return Err(Problem::Fault(Fault::Predicate, span(at..at + 2))),
        [b'%', b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let name = name(&rest[1..]);
            (Kind::Directive(name), 1 + name.len())
        }
        [b'{', ..] => {
            let code = skip(1, Closer::Brace, "block of code")?;
            (Kind::Code { steers: code.steers }, code.end)
        }
        [b'<', ..] => (Kind::Tag, tag_length(rest).ok_or_else(|| unclosed("`<type>`", at..at + 1))?),
        [b'[', ..] => {
            let inner = rest[1..].trim_start();
            let (label, after) = inner.split_at(name(inner).len());
            let after = after.trim_start().strip_prefix(']').filter(|_| !label.is_empty());
            (Kind::Label(label), rest.len() - after.ok_or_else(|| unclosed("`[name]`", at..at + 1))?.len())
        }
        [b'_', b'(', b'"', ..] => {
            let (value, length) = quoted(text, at + 2)?;
            if !rest[2 + length..].starts_with(')') {
                return Err(unclosed("`_(`", at..at + 2));
            }
            (Kind::Translated(value), length + 3)
        }
        [b'"', ..] => {
            quoted(text, at).map(|(value, length)| (Kind::Symbol(Spelling::String(value)), length))?
        }
        [b'\'', ..] => {
            let (value, length) = quoted(text, at)?;
            let character =
                value.parse().map_err(|_| Problem::Fault(Fault::NotOneCharacter, span(at..at + length)))?;
            (Kind::Symbol(Spelling::Character(character)), length)
        }
        [b'0'..=b'9', ..] => {
            let digits = name(rest);
            (Kind::Number { is_zero: digits.bytes().all(|c| b"0xX".contains(&c)) }, digits.len())
        }
        [sign @ (b':' | b'|' | b';' | b'='), ..] => (Kind::Sign(sign.into()), 1),
        _ if rest.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '.') => {
            (Kind::Symbol(Spelling::Name(name(rest))), name(rest).len())
        }
        _ => {
            let stray = rest.chars().next().unwrap_or_default();
            return Err(Problem::Fault(Fault::Stray(stray), span(at..at + stray.len_utf8())));
        }
    })
}

fn name(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && !"_.-".contains(c)).unwrap_or(text.len())]
}

/// A type may hold others, and `->`.
fn tag_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let closer = text.char_indices().find(|&(at, c)| {
        depth += i64::from(c == '<') - i64::from(c == '>' && !text[..at].ends_with('-'));
        depth == 0
    });
    closer.map(|(at, _)| at + 1)
}

/// The value and the length of the string or character at `at`.
fn quoted(text: &str, at: usize) -> Result<(String, usize), Problem> {
    let length =
        code::quoted_length(&text.as_bytes()[at..]).ok_or_else(|| unclosed("literal", at..at + 1))?;
    let (mut value, mut rest) = (String::new(), &text[at + 1..at + length - 1]);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let backslash = at + length - 2 - escaped.len();
        let (c, length) =
            escape(escaped).ok_or(Problem::Fault(Fault::Escape, span(backslash..backslash + 1)))?;
        value.push_str(plain);
        value.push(c);
        rest = &escaped[length..];
    }
    Ok((value + rest, length))
}

/// The character that C means by `text` after a backslash, and how much of `text` says so.
fn escape(text: &str) -> Option<(char, usize)> {
    let number = |skipped: usize, radix, most| {
        let digits = text[skipped..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[skipped..skipped + digits], radix).ok()?;
        Some((char::from_u32(code)?, skipped + digits))
    };
    match text.chars().next()? {
        '0'..='7' => number(0, 8, 3),
        'x' => number(1, 16, 8),
        'u' => number(1, 16, 4),
        'U' => number(1, 16, 8),
        letter => Some((b"\x07\x08\x0C\n\r\t\x0B\\'\"?"["abfnrtv\\'\"?".find(letter)?].into(), 1)),
    }
}

fn unclosed(what: &'static str, opener: Range<usize>) -> Problem {
    Problem::Fault(Fault::Unclosed(what), span(opener))
}

fn span(range: Range<usize>) -> Span {
    Span::new(SourceId(0), range)
}
