//! Finds where each of Rust's tokens, comments and spaces ends.
//!
//! Nested comments, raw strings and lifetimes are not regular, so a lexer generator would only
//! dispatch on the first bytes here, and would add a fifth to the first build of every user.

use std::ops::Range;

use super::lexeme::Kind;
use super::problem::Problem;

/// A stretch of a grammar's text.
pub enum Piece {
    Space,
    Newline,
    Comment,
    Lexeme(Kind),
    /// What was meant as a string.
    BrokenString(Problem),
    Fault(Problem),
}

/// Where a string that is not closed ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strings {
    SpanLines,
    EndWithLine,
}

/// The pieces of a text, which together cover all of it but a byte-order mark.
pub struct Pieces<'a> {
    text: &'a str,
    at: usize,
    strings: Strings,
}

impl Iterator for Pieces<'_> {
    type Item = (Piece, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let start = self.at;
        let piece = match *self.rest().as_bytes() {
            [] => return None,
            [b'\n', ..] => self.advance(1, Piece::Newline),
            [b' ' | b'\t' | b'\r' | 0x0B | 0x0C, ..] => self.advance(1, Piece::Space),
            [b'/', b'/', ..] => self.line_comment(),
            [b'/', b'*', ..] => self.block_comment(),
            [b'"', ..] => self.string(1),
            [b'b' | b'c', b'"', ..] => self.string(2),
            [b'\'', ..] => self.quote(1),
            [b'b', b'\'', ..] => self.quote(2),
            [b'r', b'#', b'A'..=b'Z' | b'a'..=b'z' | b'_', ..] => self.word(2),
            [b'r', b'"' | b'#', ..] => self.raw_string(1),
            [b'b' | b'c', b'r', b'"' | b'#', ..] => self.raw_string(2),
            [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..] => self.word(0),
            [b'0'..=b'9', ..] => self.number(),
            [sign, ..] if sign.is_ascii_punctuation() && sign != b'\\' && sign != b'`' => {
                self.advance(1, Piece::Lexeme(Kind::Sign(sign)))
            }
            _ => self.unusual(),
        };
        Some((piece, start..self.at))
    }
}

impl<'a> Pieces<'a> {
    pub fn new(text: &'a str, strings: Strings) -> Self {
        Self { text, at: text.len() - text.strip_prefix('\u{FEFF}').unwrap_or(text).len(), strings }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn advance(&mut self, length: usize, piece: Piece) -> Piece {
        self.at += length;
        piece
    }

    fn word(&mut self, prefix: usize) -> Piece {
        self.advance(prefix + word_length(&self.rest()[prefix..]), Piece::Lexeme(Kind::Word))
    }

    fn number(&mut self) -> Piece {
        let length = length_while(self.rest(), |byte| byte == b'_' || byte.is_ascii_alphanumeric());
        self.advance(length, Piece::Lexeme(Kind::Number))
    }

    /// A character that starts no ASCII lexeme: a name, or something pasted from a word processor.
    fn unusual(&mut self) -> Piece {
        let first = self.rest().chars().next().unwrap_or_default();
        self.at += first.len_utf8();
        let closers: &[char] = match first {
            '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}' => return Piece::Space,
            '“' | '”' | '„' | '«' => &['”', '“', '»', '"'],
            '‘' | '’' | '‚' => &['’', '‘', '\''],
            _ if first.is_alphabetic() && continues_word(first) => return self.word(0),
            _ => return Piece::Fault(Problem::Stray(first)),
        };
        let rest = self.rest();
        let closer = rest.char_indices().take_while(|&(_, c)| c != '\n').find(|(_, c)| closers.contains(c));
        let problem = Problem::TypographicQuote(first, closer.map(|(at, _)| rest[..at].to_owned()));
        self.advance(closer.map_or(0, |(at, c)| at + c.len_utf8()), Piece::BrokenString(problem))
    }

    fn line_comment(&mut self) -> Piece {
        self.at += line_length(self.rest());
        let rest = self.rest();
        if rest.starts_with('\r') && rest.trim_start_matches('\r').starts_with(|c| c != '\n') {
            Piece::Fault(Problem::LoneCarriageReturn)
        } else {
            Piece::Comment
        }
    }

    fn block_comment(&mut self) -> Piece {
        let rest = self.rest().as_bytes();
        let (mut at, mut depth) = (2, 1);
        while depth > 0 && at < rest.len() {
            (at, depth) = match rest[at..] {
                [b'/', b'*', ..] => (at + 2, depth + 1),
                [b'*', b'/', ..] => (at + 2, depth - 1),
                _ => (at + 1, depth),
            };
        }
        self.advance(at, if depth == 0 { Piece::Comment } else { Piece::Fault(Problem::UnclosedComment) })
    }

    fn string(&mut self, opener: usize) -> Piece {
        let rest = self.rest().as_bytes();
        let mut at = opener;
        while at < rest.len() {
            at += match rest[at..] {
                [b'"', ..] => return self.closed_string(at + 1),
                [b'\n', ..] if self.strings == Strings::EndWithLine => break,
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'\\', _, ..] => 2,
                _ => 1,
            };
        }
        self.advance(at, Piece::BrokenString(Problem::UnclosedString))
    }

    /// A raw string, or if no quote follows the `#`s, the word before them.
    fn raw_string(&mut self, prefix: usize) -> Piece {
        let after = &self.rest()[prefix..];
        let (hashes, after) = after.split_at(length_while(after, |byte| byte == b'#'));
        let Some(rest) = after.strip_prefix('"') else { return self.word(0) };
        self.at = self.text.len() - rest.len();
        let reach = match self.strings {
            Strings::SpanLines => rest,
            Strings::EndWithLine => rest.lines().next().unwrap_or_default(),
        };
        match reach.find(&format!("\"{hashes}")) {
            Some(at) => self.closed_string(at + 1 + hashes.len()),
            None => self.advance(line_length(rest), Piece::BrokenString(Problem::UnclosedString)),
        }
    }

    /// Takes a string and its suffix.
    fn closed_string(&mut self, length: usize) -> Piece {
        self.advance(length + word_length(&self.rest()[length..]), Piece::Lexeme(Kind::String))
    }

    /// A lifetime, a character, or the `'text'` of other notations.
    fn quote(&mut self, opener: usize) -> Piece {
        self.at += opener;
        let rest = self.rest();
        let word = word_length(rest);
        if word > 0 && !rest[word..].starts_with('\'') {
            return self.advance(word, Piece::Lexeme(Kind::Lifetime));
        }
        let first = if rest.starts_with('\\') { 2 } else { 1 };
        match rest.char_indices().take_while(|&(_, c)| c != '\n').skip(first).find(|&(_, c)| c == '\'') {
            Some((closer, _)) => self.advance(closer + 1, Piece::Lexeme(Kind::Quoted)),
            None => Piece::Lexeme(Kind::Sign(b'\'')),
        }
    }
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

fn line_length(text: &str) -> usize {
    length_while(text, |byte| byte != b'\n' && byte != b'\r')
}

fn length_while(text: &str, test: fn(u8) -> bool) -> usize {
    text.bytes().position(|byte| !test(byte)).unwrap_or(text.len())
}
