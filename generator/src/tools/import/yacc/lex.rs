//! Splits a yacc file into lexemes, which are so called to tell them from the tokens that the file
//! declares. A block of code is one lexeme. The first lexical error ends the import.

use std::ops::Range;

use super::ast::{Dialect, Spelling};
use super::code::{self, Closer};
use super::problem::{Error, Problem};
use super::rust_code;
use crate::base::source::Span;
use crate::tools::import::span;

#[derive(Default)]
pub struct Lexed<'a> {
    /// The last lexeme is always [`LexemeKind::End`].
    pub lexemes: Vec<Lexeme<'a>>,
    /// The comments outside code, in order. The parser attaches them to declarations and rules.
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
    /// grmtools' `-> Type`, up to the rule's colon.
    RuleType,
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

/// The directives of grmtools that Bison lacks.
pub const GRMTOOLS_DIRECTIVES: &[&str] =
    &["actiontype", "avoid_insert", "epp", "expect-unused", "grmtools", "implicit_tokens", "parse-generics"];

pub fn lex(text: &str, dialect: Dialect) -> Result<Lexed<'_>, Problem> {
    let mut lexed = Lexed::default();
    lex_into(&mut lexed, text, dialect).map(|()| lexed)
}

/// Whether the file has something that only grmtools reads. The search ends at a lexical error, so that a
/// file with such an error is still reported in its own dialect.
pub fn has_mark_of_grmtools(text: &str) -> bool {
    let mut lexed = Lexed::default();
    let stopped_at_type = matches!(
        lex_into(&mut lexed, text, Dialect::Grmtools),
        Err(Problem::Error(Error::NoColonAfterType, _))
    );
    let is_mark = |Lexeme { kind, span }: &Lexeme| match kind {
        LexemeKind::Directive("parse-param") => !text[span.range().end..].trim_start().starts_with('{'),
        LexemeKind::Directive(name) => GRMTOOLS_DIRECTIVES.contains(name),
        // Single quotes hold one character in Bison, and a name such as `'INT'` in grmtools.
        LexemeKind::Symbol(Spelling::String(name)) => {
            let is_in_name = |byte: u8| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_');
            text[span.range()].starts_with('\'') && name.len() > 1 && name.bytes().all(is_in_name)
        }
        _ => false,
    };
    // If any rule has a type, the first has. A later `->` is more likely C that has lost its brace.
    let mut rules = lexed.lexemes.iter().skip_while(|lexeme| lexeme.kind != LexemeKind::Separator).skip(2);
    rules.next().map_or(stopped_at_type, |after_name| after_name.kind == LexemeKind::RuleType)
        || lexed.lexemes.iter().take_while(|lexeme| lexeme.kind != LexemeKind::Prologue).any(is_mark)
}

/// Adds the lexemes and comments of `text` to `lexed`, up to the first error.
fn lex_into<'a>(lexed: &mut Lexed<'a>, text: &'a str, dialect: Dialect) -> Result<(), Problem> {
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
            let length = match dialect {
                // Only in C does a backslash continue a comment on the next line.
                Dialect::Grmtools if rest.starts_with("//") => line_length(rest),
                _ => code::comment_length(rest.as_bytes())
                    .ok_or_else(|| unclosed("comment", position..position + 2))?,
            };
            lexed.comments.push(span(position..position + length));
            position += length;
        } else if rest.starts_with("#line") {
            position += rest.find('\n').unwrap_or(rest.len());
        } else {
            let (kind, length) = match dialect {
                Dialect::Bison => lexeme(text, position)?,
                Dialect::Grmtools => grmtools_lexeme(text, position, &lexed.lexemes)?,
            };
            in_rules |= kind == LexemeKind::Separator;
            lexed.lexemes.push(Lexeme { kind, span: span(position..position + length) });
            position += length;
        }
    }
    // An error at the end of the file should point just after the last visible text.
    let end = if position == text.len() { text.trim_end().len() } else { position };
    lexed.lexemes.push(Lexeme { kind: LexemeKind::End, span: span(end..end) });
    Ok(())
}

/// Returns the lexeme of grmtools that starts at `position`, and its length. `before` holds the lexemes so
/// far.
fn grmtools_lexeme<'a>(
    text: &'a str,
    position: usize,
    before: &[Lexeme],
) -> Result<(LexemeKind<'a>, usize), Problem> {
    let rest = &text[position..];
    Ok(match (rest.as_bytes(), before) {
        // The argument is Rust, and runs to the end of the line. It is dropped like a block of code.
        (
            _,
            [
                ..,
                Lexeme {
                    kind: LexemeKind::Directive("actiontype" | "parse-param" | "parse-generics"), ..
                },
            ],
        ) if !rest.starts_with(['%', '{']) => {
            (LexemeKind::Code { controls_parser: false }, line_length(rest))
        }
        // The string of `%epp TOKEN "string"` has escapes, unlike a token.
        ([b'"' | b'\'', ..], [.., Lexeme { kind: LexemeKind::Directive("epp"), .. }, _]) => {
            quoted(text, position)
                .map(|(value, length)| (LexemeKind::Symbol(Spelling::String(value)), length))?
        }
        ([quote @ (b'"' | b'\''), ..], _) => {
            // A token has at least one character, which may be the quote itself.
            let mut characters = rest.char_indices().skip(1).take_while(|&(_, c)| c != '\n' && c != '\r');
            let closer = characters.next().and_then(|_| characters.find(|&(_, c)| c == char::from(*quote)));
            let (end, _) = closer.ok_or_else(|| unclosed("literal", position..position + 1))?;
            (LexemeKind::Symbol(Spelling::String(rest[1..end].to_owned())), end + 1)
        }
        ([b'{', ..], _) => {
            let length = rust_code::block_length(rest)
                .ok_or_else(|| unclosed("block of code", position..position + 1))?;
            (LexemeKind::Code { controls_parser: false }, length)
        }
        ([b'-', b'>', ..], _) => {
            // If the colon is missing, the search runs on to the next rule's colon, and so passes a `;`. A
            // type holds a `;` only in an array.
            let is_type =
                |&length: &usize| rest[..length].matches(';').count() <= rest[..length].matches('[').count();
            let missing = Problem::Error(Error::NoColonAfterType, span(position..position + 2));
            (LexemeKind::RuleType, rust_code::type_length(rest).filter(is_type).ok_or(missing)?)
        }
        _ => match lexeme(text, position)? {
            // A name has no dashes, so `Expr->u8` needs no space.
            (LexemeKind::Symbol(Spelling::Name(name)), length) if rest[length..].starts_with('>') => {
                let name = name.strip_suffix('-').unwrap_or(name);
                (LexemeKind::Symbol(Spelling::Name(name)), name.len())
            }
            other => other,
        },
    })
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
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
