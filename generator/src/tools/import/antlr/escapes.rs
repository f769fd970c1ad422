//! Decodes the insides of literals and of sets of characters.

use super::ast::{CharacterSet, CodePoint, Literal, Member};
use super::lex::Token;
use super::problem::{Problem, Problems};
use super::properties;
use crate::base::source::Span;

/// Decodes a token of the form `'..'`.
pub fn literal(token: Token<'_>, problems: &mut Problems) -> Literal {
    let mut value: Vec<CodePoint> = Vec::new();
    let mut reader = Reader::new(token, problems);
    if reader.rest.is_empty() {
        reader.problems.report(Problem::Empty("literal"), token.span);
    }
    while !reader.rest.is_empty() {
        let next = reader.code_point("'");
        // ANTLR keeps a literal in UTF-16, so two escapes can make one character.
        let lead = value.pop_if(|last| (0xD800..0xDC00).contains(last) && (0xDC00..0xE000).contains(&next));
        value.push(lead.map_or(next, |lead| 0x10000 + ((lead - 0xD800) << 10) + (next - 0xDC00)));
    }
    Literal { spelling: token.text.to_owned(), value, span: token.span }
}

/// Decodes a token of the form `[..]`.
pub fn set(token: Token<'_>, problems: &mut Problems) -> CharacterSet {
    let (mut members, mut reader) = (Vec::new(), Reader::new(token, problems));
    if reader.rest.is_empty() {
        reader.problems.report(Problem::Empty("set"), token.span);
    }
    while !reader.rest.is_empty() {
        let start = reader.position();
        let first = reader.member();
        // A `-` at either end of the set, or right after a range, stands for itself.
        let Some(rest) = reader.rest.strip_prefix('-').filter(|rest| !rest.is_empty()) else {
            members.push(first);
            continue;
        };
        reader.rest = rest;
        match (first, reader.member()) {
            (Member::Range(first), Member::Range(last)) if first.start() <= last.end() => {
                members.push(Member::Range(*first.start()..=*last.end()))
            }
            (Member::Range(_), Member::Range(_)) => reader.report(Problem::BackwardsRange, start),
            _ => reader.report(Problem::PropertyInRange, start),
        }
    }
    CharacterSet { is_negated: false, members, span: token.span }
}

/// Reads the text between the first and the last character of a token.
struct Reader<'a> {
    rest: &'a str,
    token: Span,
    problems: &'a mut Problems,
}

impl<'a> Reader<'a> {
    fn new(token: Token<'a>, problems: &'a mut Problems) -> Self {
        Self { rest: &token.text[1..token.text.len() - 1], token: token.span, problems }
    }

    /// The offset of `rest` in the file.
    fn position(&self) -> usize {
        self.token.range().end - 1 - self.rest.len()
    }

    /// Reports a problem with what has been read since the offset `start`.
    fn report(&mut self, problem: Problem, start: usize) {
        self.problems.report(problem, Span::new(self.token.source, start..self.position()));
    }

    /// Reads one character or one property of a set.
    fn member(&mut self) -> Member {
        let start = self.position();
        let is_negated = self.rest.starts_with("\\P");
        if (is_negated || self.rest.starts_with("\\p"))
            && let Some(name) = self.braced(2)
        {
            let class = properties::class(name, is_negated);
            if class.is_none() {
                self.report(Problem::UnknownProperty(name.to_owned()), start);
            }
            return Member::Property(class.unwrap_or_default());
        }
        let only = self.code_point("]-");
        Member::Range(only..=only)
    }

    /// Reads `prefix` bytes and a word in braces, if the braces are there, and returns the word.
    fn braced(&mut self, prefix: usize) -> Option<&'a str> {
        let inside = self.rest[prefix..].strip_prefix('{')?;
        let (word, rest) = inside.split_at(inside.find(['}', '\\'])?);
        self.rest = rest.strip_prefix('}')?;
        Some(word)
    }

    /// Reads one character or escape. A backslash makes each of `signs` stand for itself. After an error,
    /// the result is a stand-in.
    fn code_point(&mut self, signs: &str) -> CodePoint {
        let start = self.position();
        let first = self.character();
        if first != '\\' {
            return first.into();
        }
        let escaped = match self.character() {
            'n' => Some('\n'.into()),
            'r' => Some('\r'.into()),
            't' => Some('\t'.into()),
            'b' => Some(0x08),
            'f' => Some(0x0C),
            'u' => self.hexadecimal(),
            sign => (sign == '\\' || signs.contains(sign)).then_some(sign.into()),
        };
        escaped.unwrap_or_else(|| {
            self.report(Problem::BadEscape { signs: signs.to_owned() }, start);
            0
        })
    }

    /// Reads the `XXXX` or `{X..}` after `\u`.
    fn hexadecimal(&mut self) -> Option<CodePoint> {
        let is_number = |digits: &&str| digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        let digits = self.braced(0).or_else(|| {
            let digits = self.rest.get(..4).filter(is_number)?;
            self.rest = &self.rest[4..];
            Some(digits)
        });
        CodePoint::from_str_radix(digits.filter(is_number)?, 16)
            .ok()
            .filter(|&value| value <= char::MAX.into())
    }

    fn character(&mut self) -> char {
        let mut characters = self.rest.chars();
        let first = characters.next().unwrap_or_default();
        self.rest = characters.as_str();
        first
    }
}
