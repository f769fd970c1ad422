//! Finds where each of Rust's tokens, comments and spaces ends.
//!
//! The scanner is written by hand. Nested comments, raw strings and lifetimes need code of their
//! own anyway, and a lexer generator would lengthen every user's first build.

use std::ops::Range;

use super::lexeme::LexemeKind;
use super::problem::Problem;

/// What a range of the text was recognised as.
pub enum Scanned {
    Space,
    Newline,
    Comment,
    Lexeme(LexemeKind),
    /// Text that was meant as a string. It still becomes a lexeme, so the parser reports nothing more.
    BrokenString(Problem),
    /// A lexical error that leaves no lexeme.
    Error(Problem),
}

/// Whether a string may contain a line break, which decides where an unclosed string ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StringExtent {
    SpanLines,
    EndWithLine,
}

/// An iterator over consecutive ranges that cover the whole text, except a leading byte-order mark.
pub struct Scanner<'a> {
    text: &'a str,
    position: usize,
    extent: StringExtent,
}

impl Iterator for Scanner<'_> {
    type Item = (Scanned, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let start = self.position;
        let scanned = match *self.rest().as_bytes() {
            [] => return None,
            [b'\n', ..] => self.advance(1, Scanned::Newline),
            [b' ' | b'\t' | b'\r' | 0x0B | 0x0C, ..] => self.advance(1, Scanned::Space),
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
                self.advance(1, Scanned::Lexeme(LexemeKind::Punct(sign)))
            }
            _ => self.non_ascii_or_stray(),
        };
        Some((scanned, start..self.position))
    }
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, extent: StringExtent) -> Self {
        Self { text, position: text.len() - text.strip_prefix('\u{FEFF}').unwrap_or(text).len(), extent }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// Consumes `length` bytes, and returns `scanned` for the caller's convenience.
    fn advance(&mut self, length: usize, scanned: Scanned) -> Scanned {
        self.position += length;
        scanned
    }

    /// Scans an identifier that starts after `prefix` bytes, such as those of `r#`.
    fn word(&mut self, prefix: usize) -> Scanned {
        self.advance(prefix + word_length(&self.rest()[prefix..]), Scanned::Lexeme(LexemeKind::Word))
    }

    fn number(&mut self) -> Scanned {
        let length = length_while(self.rest(), |byte| byte == b'_' || byte.is_ascii_alphanumeric());
        self.advance(length, Scanned::Lexeme(LexemeKind::Number))
    }

    /// Scans a character that starts no ASCII lexeme: a non-ASCII name or space, or a stray
    /// character, such as a typographic quote pasted from a word processor.
    fn non_ascii_or_stray(&mut self) -> Scanned {
        let first = self.rest().chars().next().unwrap_or_default();
        self.position += first.len_utf8();
        let closers: &[char] = match first {
            '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}' => return Scanned::Space,
            '“' | '”' | '„' | '«' => &['”', '“', '»', '"'],
            '‘' | '’' | '‚' => &['’', '‘', '\''],
            _ if first.is_alphabetic() && continues_word(first) => return self.word(0),
            _ => return Scanned::Error(Problem::Stray(first)),
        };
        let rest = self.rest();
        let closer = rest.char_indices().take_while(|&(_, c)| c != '\n').find(|(_, c)| closers.contains(c));
        let problem = Problem::TypographicQuote(first, closer.map(|(offset, _)| rest[..offset].to_owned()));
        self.advance(closer.map_or(0, |(offset, c)| offset + c.len_utf8()), Scanned::BrokenString(problem))
    }

    fn line_comment(&mut self) -> Scanned {
        self.position += line_length(self.rest());
        let rest = self.rest();
        // In a file whose lines end with a bare CR, Rust would take all the rest for this comment.
        if rest.starts_with('\r') && rest.trim_start_matches('\r').starts_with(|c| c != '\n') {
            Scanned::Error(Problem::LoneCarriageReturn)
        } else {
            Scanned::Comment
        }
    }

    fn block_comment(&mut self) -> Scanned {
        let rest = self.rest().as_bytes();
        let (mut offset, mut depth) = (2, 1);
        while depth > 0 && offset < rest.len() {
            (offset, depth) = match rest[offset..] {
                [b'/', b'*', ..] => (offset + 2, depth + 1),
                [b'*', b'/', ..] => (offset + 2, depth - 1),
                _ => (offset + 1, depth),
            };
        }
        self.advance(
            offset,
            if depth == 0 { Scanned::Comment } else { Scanned::Error(Problem::UnclosedComment) },
        )
    }

    /// Scans a string whose prefix and opening quote take `opener` bytes.
    fn string(&mut self, opener: usize) -> Scanned {
        let rest = self.rest().as_bytes();
        let mut offset = opener;
        while offset < rest.len() {
            offset += match rest[offset..] {
                [b'"', ..] => return self.closed_string(offset + 1),
                [b'\n', ..] if self.extent == StringExtent::EndWithLine => break,
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'\\', _, ..] => 2,
                _ => 1,
            };
        }
        self.advance(offset, Scanned::BrokenString(Problem::UnclosedString))
    }

    /// Scans a raw string. If no quote follows the `#`s, scans just the word before them.
    fn raw_string(&mut self, prefix: usize) -> Scanned {
        let after = &self.rest()[prefix..];
        let (hashes, after) = after.split_at(length_while(after, |byte| byte == b'#'));
        let Some(rest) = after.strip_prefix('"') else { return self.word(0) };
        self.position = self.text.len() - rest.len();
        let searched = match self.extent {
            StringExtent::SpanLines => rest,
            StringExtent::EndWithLine => rest.lines().next().unwrap_or_default(),
        };
        match searched.find(&format!("\"{hashes}")) {
            Some(offset) => self.closed_string(offset + 1 + hashes.len()),
            None => self.advance(line_length(rest), Scanned::BrokenString(Problem::UnclosedString)),
        }
    }

    /// Consumes the remaining `length` bytes of a string, and any suffix such as `i`.
    fn closed_string(&mut self, length: usize) -> Scanned {
        self.advance(length + word_length(&self.rest()[length..]), Scanned::Lexeme(LexemeKind::String))
    }

    /// Scans what starts with `'`: a lifetime, a character, or the `'text'` of other notations.
    fn quote(&mut self, opener: usize) -> Scanned {
        self.position += opener;
        let rest = self.rest();
        let word = word_length(rest);
        if word > 0 && !rest[word..].starts_with('\'') {
            return self.advance(word, Scanned::Lexeme(LexemeKind::Lifetime));
        }
        let first = if rest.starts_with('\\') { 2 } else { 1 };
        match rest.char_indices().take_while(|&(_, c)| c != '\n').skip(first).find(|&(_, c)| c == '\'') {
            Some((closer, _)) => self.advance(closer + 1, Scanned::Lexeme(LexemeKind::SingleQuoted)),
            None => Scanned::Lexeme(LexemeKind::Punct(b'\'')),
        }
    }
}

/// Whether `c` can continue a Rust identifier. Outside ASCII `syn` has the last word, since
/// `Ident::new` panics on a name that it does not accept.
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
