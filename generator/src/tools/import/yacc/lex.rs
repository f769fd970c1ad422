//! Splits a yacc file into lexemes, which are so called to tell them from the tokens that the file
//! declares. A block of C code is one lexeme. The first lexical error ends the import.

use std::ops::Range;

use super::ast::Spelling;
use super::code::{self, Closer};
use super::problem::{Error, Problem};
use crate::base::source::Span;
use crate::tools::import::span;

pub struct Lexed<'a> {
    /// The last lexeme is always [`LexemeKind::End`].
    pub lexemes: Vec<Lexeme<'a>>,
    /// The comments outside C code, in order. The parser attaches them to declarations and rules.
    pub comments: Vec<Span>,
    /// The span of the second `%%`, if any code follows it.
    pub epilogue: Option<Span>,
}

#[derive(Clone)]
pub struct Lexeme<'a> {
    pub kind: LexemeKind<'a>,
    pub span: Span,
}

#[derive(Clone, PartialEq, Eq)]
pub enum LexemeKind<'a> {
    Symbol(Spelling<'a>),
    /// `_("text")`, an alias that is marked for translation.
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
        controls_parser: bool,
    },
    /// `%{ .. %}`.
    Prologue,
    /// `%%`.
    Separator,
    /// One of `: | ; =`.
    Punctuation(char),
    End,
}

pub fn lex(text: &str) -> Result<Lexed<'_>, Problem> {
    let mut lexed = Lexed { lexemes: Vec::new(), comments: Vec::new(), epilogue: None };
    let (mut position, mut in_rules) = (if text.starts_with('\u{FEFF}') { 3 } else { 0 }, false);
    loop {
        // Bison treats a stray comma as white space.
        let rest = text[position..].trim_start_matches([' ', '\t', '\r', '\n', '\x0B', '\x0C', ',']);
        position = text.len() - rest.len();
        if rest.is_empty() {
            break;
        } else if rest.starts_with("%%") && in_rules {
            lexed.epilogue = (!rest[2..].trim().is_empty()).then(|| span(position..position + 2));
            break;
        } else if rest.starts_with("/*") || rest.starts_with("//") {
            let length = code::comment_length(rest.as_bytes())
                .ok_or_else(|| unclosed("comment", position..position + 2))?;
            lexed.comments.push(span(position..position + length));
            position += length;
        } else if rest.starts_with("#line") {
            position += rest.find('\n').unwrap_or(rest.len());
        } else {
            let (kind, length) = lexeme(text, position)?;
            in_rules |= kind == LexemeKind::Separator;
            lexed.lexemes.push(Lexeme { kind, span: span(position..position + length) });
            position += length;
        }
    }
    // An error at the end of the file should point just after the last visible text.
    let end = if position == text.len() { text.trim_end().len() } else { position };
    lexed.lexemes.push(Lexeme { kind: LexemeKind::End, span: span(end..end) });
    Ok(lexed)
}

/// Returns the lexeme that starts at `position`, and its length.
fn lexeme(text: &str, position: usize) -> Result<(LexemeKind<'_>, usize), Problem> {
    let rest = &text[position..];
    let skip = |opener: usize, closer, what| {
        code::skip(rest.as_bytes(), opener, closer).ok_or_else(|| unclosed(what, position..position + opener))
    };
    Ok(match *rest.as_bytes() {
        [b'%', b'%', ..] => (LexemeKind::Separator, 2),
        [b'%', b'{', ..] => (LexemeKind::Prologue, skip(2, Closer::Prologue, "`%{` block")?.end),
        [b'%', b'?', ..] => return Err(Problem::Error(Error::Predicate, span(position..position + 2))),
        [b'%', b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let name = name(&rest[1..]);
            (LexemeKind::Directive(name), 1 + name.len())
        }
        [b'{', ..] => {
            let code = skip(1, Closer::Brace, "block of code")?;
            (LexemeKind::Code { controls_parser: code.controls_parser }, code.end)
        }
        [b'<', ..] => {
            (LexemeKind::Tag, tag_length(rest).ok_or_else(|| unclosed("`<type>`", position..position + 1))?)
        }
        [b'[', ..] => {
            let inner = rest[1..].trim_start();
            let (label, after) = inner.split_at(name(inner).len());
            let after = after.trim_start().strip_prefix(']').filter(|_| !label.is_empty());
            (
                LexemeKind::Label(label),
                rest.len() - after.ok_or_else(|| unclosed("`[name]`", position..position + 1))?.len(),
            )
        }
        [b'_', b'(', b'"', ..] => {
            let (value, length) = quoted(text, position + 2)?;
            if !rest[2 + length..].starts_with(')') {
                return Err(unclosed("`_(`", position..position + 2));
            }
            (LexemeKind::Translated(value), length + 3)
        }
        [b'"', ..] => quoted(text, position)
            .map(|(value, length)| (LexemeKind::Symbol(Spelling::String(value)), length))?,
        [b'\'', ..] => {
            let (value, length) = quoted(text, position)?;
            let character = value
                .parse()
                .map_err(|_| Problem::Error(Error::NotOneCharacter, span(position..position + length)))?;
            (LexemeKind::Symbol(Spelling::Character(character)), length)
        }
        [b'0'..=b'9', ..] => {
            let digits = name(rest);
            (LexemeKind::Number { is_zero: digits.bytes().all(|c| b"0xX".contains(&c)) }, digits.len())
        }
        [sign @ (b':' | b'|' | b';' | b'='), ..] => (LexemeKind::Punctuation(sign.into()), 1),
        _ if rest.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '.') => {
            (LexemeKind::Symbol(Spelling::Name(name(rest))), name(rest).len())
        }
        _ => {
            let stray = rest.chars().next().unwrap_or_default();
            return Err(Problem::Error(Error::Stray(stray), span(position..position + stray.len_utf8())));
        }
    })
}

/// The name that `text` starts with. Bison allows dots and dashes in names.
fn name(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_alphanumeric() && !"_.-".contains(c)).unwrap_or(text.len())]
}

/// The length of the `<type>` that `text` starts with. A C++ type may hold nested `<..>`, and `->`.
fn tag_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let closer = text.char_indices().find(|&(position, c)| {
        depth += i64::from(c == '<') - i64::from(c == '>' && !text[..position].ends_with('-'));
        depth == 0
    });
    closer.map(|(position, _)| position + 1)
}

/// Returns the unescaped value and the length of the string or character literal at `position`.
fn quoted(text: &str, position: usize) -> Result<(String, usize), Problem> {
    let length = code::quoted_length(&text.as_bytes()[position..])
        .ok_or_else(|| unclosed("literal", position..position + 1))?;
    let (mut value, mut rest) = (String::new(), &text[position + 1..position + length - 1]);
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let backslash = position + length - 2 - escaped.len();
        let (c, length) =
            escape(escaped).ok_or(Problem::Error(Error::Escape, span(backslash..backslash + 1)))?;
        value.push_str(plain);
        value.push(c);
        rest = &escaped[length..];
    }
    Ok((value + rest, length))
}

/// Decodes the C escape in `text`, which starts after the backslash. Returns the character, and the
/// number of bytes that the escape takes.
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
        'a' => Some(('\x07', 1)),
        'b' => Some(('\x08', 1)),
        'f' => Some(('\x0C', 1)),
        'n' => Some(('\n', 1)),
        'r' => Some(('\r', 1)),
        't' => Some(('\t', 1)),
        'v' => Some(('\x0B', 1)),
        literal @ ('\\' | '\'' | '"' | '?') => Some((literal, 1)),
        _ => None,
    }
}

fn unclosed(what: &'static str, opener: Range<usize>) -> Problem {
    Problem::Error(Error::Unclosed(what), span(opener))
}
