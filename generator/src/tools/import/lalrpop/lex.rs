//! Splits a LALRPOP file into tokens. The grammar and the Rust in it share Rust's tokens, so one lexer
//! serves both, and operators such as `=>?` are runs of adjacent signs.

use std::ops::Range;

use logos::{Filter, Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = Unclosed)]
pub enum Kind {
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Comment,
    #[token("\"", string)]
    String,
    #[regex(r##"[bc]?r#*""##, raw_string)]
    RawString,
    #[regex(r"'([^'\\\n]|\\[^\n][^'\n]{0,9})'")]
    Character,
    /// A name, a keyword or a number.
    #[regex(r"(r#)?[A-Za-z0-9_]", rest_of_word)]
    Word,
    /// A rule's name in backticks, which may hold any character.
    #[token("`", escaped_name)]
    EscapedName,
    /// Any other character. The `'` of a lifetime is one.
    #[regex(r"(?s).", sign, priority = 0)]
    Sign,
    /// The end of the file. The lexer adds it as a last, empty token.
    End,
}

/// The error for a token that is never closed, with the noun for that token.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Unclosed(pub &'static str);

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub range: Range<usize>,
}

/// The tokens of a text.
#[derive(Default)]
pub struct Lexed<'a> {
    /// Everything but comments. The last token is [`Kind::End`].
    pub tokens: Vec<Token<'a>>,
    pub comments: Vec<Token<'a>>,
    /// The opener of a token that is never closed. The text after it has no tokens.
    pub unclosed: Option<(Unclosed, Range<usize>)>,
}

pub fn lex(text: &str) -> Lexed<'_> {
    let mut lexed = Lexed::default();
    for (kind, range) in Kind::lexer(text).spanned() {
        let token = |kind| Token { kind, text: &text[range.clone()], range: range.clone() };
        match kind {
            Ok(Kind::Comment) => lexed.comments.push(token(Kind::Comment)),
            Ok(kind) => lexed.tokens.push(token(kind)),
            Err(unclosed) => {
                lexed.unclosed = Some((unclosed, range));
                break;
            }
        }
    }
    lexed.tokens.push(Token { kind: Kind::End, text: "", range: text.len()..text.len() });
    lexed
}

impl Token<'_> {
    /// 1 for an opening bracket, -1 for a closing one, and 0 for any other token.
    pub fn depth_change(&self) -> isize {
        match self.text {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

fn line_comment(lexer: &mut Lexer<'_, Kind>) {
    lexer.bump(lexer.remainder().find('\n').unwrap_or(lexer.remainder().len()));
}

/// Block comments nest, as in Rust.
fn block_comment(lexer: &mut Lexer<'_, Kind>) -> Result<(), Unclosed> {
    let (rest, mut at, mut depth) = (lexer.remainder().as_bytes(), 0, 1_usize);
    while depth > 0 {
        (depth, at) = match rest.get(at..at + 2).ok_or(Unclosed("comment"))? {
            b"/*" => (depth + 1, at + 2),
            b"*/" => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    lexer.bump(at);
    Ok(())
}

fn string(lexer: &mut Lexer<'_, Kind>) -> Result<(), Unclosed> {
    let mut is_escaped = false;
    let quote = lexer.remainder().bytes().position(|byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    });
    lexer.bump(quote.ok_or(Unclosed("string"))? + 1);
    Ok(())
}

fn raw_string(lexer: &mut Lexer<'_, Kind>) -> Result<(), Unclosed> {
    let closer = format!("\"{}", "#".repeat(lexer.slice().matches('#').count()));
    lexer.bump(lexer.remainder().find(&closer).ok_or(Unclosed("raw string"))? + closer.len());
    Ok(())
}

fn escaped_name(lexer: &mut Lexer<'_, Kind>) -> Result<(), Unclosed> {
    lexer.bump(lexer.remainder().find('`').ok_or(Unclosed("name"))? + 1);
    Ok(())
}

fn rest_of_word(lexer: &mut Lexer<'_, Kind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.len() - rest.trim_start_matches(|c: char| c == '_' || c.is_alphanumeric()).len());
}

/// Classifies a character that starts no other token. Unicode's classes are tested here, because as
/// patterns they would make the lexer many times larger.
fn sign(lexer: &mut Lexer<'_, Kind>) -> Filter<Kind> {
    if lexer.slice().starts_with(|c: char| c.is_whitespace() || c == '\u{FEFF}') {
        return Filter::Skip;
    } else if !lexer.slice().starts_with(char::is_alphabetic) {
        return Filter::Emit(Kind::Sign);
    }
    rest_of_word(lexer);
    Filter::Emit(Kind::Word)
}
