//! The lexer of ABNF (RFC 5234 and RFC 7405).
//!
//! It works line by line, since the parser needs each line's indentation. Only a prose value can span
//! lines, as long ones do in RFCs.

use super::ast::{Count, Element};
use super::pages::{self, SourceLine};
use super::problem::Problem;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{Limit, Limits};
use crate::base::source::Span;
use crate::tools::import::span;

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: TokenKind<'a>,
    pub(super) span: Span,
    /// The token's column, if it is the first token on its line.
    pub(super) indent: Option<usize>,
    pub(super) after_blank_line: bool,
}

#[derive(Clone, Debug)]
pub(super) enum TokenKind<'a> {
    /// A name, a string, a numeric value or a prose value.
    Leaf(Element<'a>),
    Count(Count),
    /// HTTP's `#`, with its bounds.
    ListCount(Count),
    /// `=`, or `=/`.
    Defines {
        extends: bool,
    },
    Slash,
    /// An opening bracket, which holds the character that closes it.
    Open(char),
    Close(char),
    /// The text after the semicolons.
    Comment(&'a str),
    /// A lexical error, which has been reported. The rest of its line is skipped.
    Invalid,
}

/// Splits `text` into tokens, and adds each lexical error to `errors`.
pub(super) fn lex<'a>(text: &'a str, limits: &Limits, errors: &mut Vec<Diagnostic>) -> Vec<Token<'a>> {
    let (mut tokens, lines) = (Vec::new(), pages::lines(text));
    let mut lexer = Lexer { file: text, line_end: 0, position: 0, later_lines: &lines, limits };
    while let Some(SourceLine { mut after_blank_line, .. }) = lexer.next_line() {
        let mut indent = Some(indent_width(lexer.take_while(|c| is_space(c) || c == '\u{FEFF}')));
        while !lexer.rest().is_empty() {
            let start = lexer.position;
            let kind = lexer.token().unwrap_or_else(|problem| {
                errors.push(problem.at(span(start..lexer.position)));
                lexer.position = lexer.line_end;
                TokenKind::Invalid
            });
            let (indent, after_blank_line) = (indent.take(), std::mem::take(&mut after_blank_line));
            tokens.push(Token { kind, span: span(start..lexer.position), indent, after_blank_line });
            lexer.take_while(is_space);
        }
    }
    tokens
}

fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\x0C')
}

/// The number of columns that `margin` takes up, with a tab stop every 8 columns.
fn indent_width(margin: &str) -> usize {
    margin.chars().fold(0, |column, c| match c {
        ' ' => column + 1,
        '\t' => column / 8 * 8 + 8,
        _ => column,
    })
}

/// A cursor within one line. Its offsets count from the start of the file.
struct Lexer<'a, 'l> {
    file: &'a str,
    position: usize,
    line_end: usize,
    later_lines: &'l [SourceLine<'a>],
    limits: &'l Limits,
}

impl<'a> Lexer<'a, '_> {
    /// Moves to the start of the next line.
    fn next_line(&mut self) -> Option<SourceLine<'a>> {
        let line = *self.later_lines.split_off_first()?;
        (self.position, self.line_end) = (line.start, line.start + line.text.len());
        Some(line)
    }

    fn token(&mut self) -> Result<TokenKind<'a>, Problem> {
        let start = self.position;
        let first = self.rest().chars().next().expect("the line goes on");
        if first.is_ascii_digit() || matches!(first, '*' | '#') {
            return self.count();
        }
        self.position += first.len_utf8();
        Ok(match first {
            ';' => TokenKind::Comment(self.take_while(|_| true).trim_start_matches(';')),
            '=' => TokenKind::Defines { extends: self.eat('/') },
            '/' => TokenKind::Slash,
            '(' => TokenKind::Open(')'),
            '[' => TokenKind::Open(']'),
            ')' | ']' => TokenKind::Close(first),
            '"' => TokenKind::Leaf(self.string(true)?),
            '%' => TokenKind::Leaf(self.after_percent()?),
            '<' => TokenKind::Leaf(Element::Prose(self.prose()?, span(start..self.position))),
            'a'..='z' | 'A'..='Z' => {
                self.take_while(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'));
                TokenKind::Leaf(Element::Name(&self.file[start..self.position], span(start..self.position)))
            }
            _ => return Err(Problem::Stray(first)),
        })
    }

    /// Reads the prefix of a repetition: `n`, `*`, `n*`, `*m` or `n*m`, or the same with `#` for `*`.
    fn count(&mut self) -> Result<TokenKind<'a>, Problem> {
        let min = self.bound()?;
        let is_list = self.eat('#');
        let max = if is_list || self.eat('*') { self.bound()? } else { min };
        let count = Count { min: min.unwrap_or(0), max };
        let is_detached = self.rest().chars().next().is_none_or(is_space);
        match is_list {
            _ if max.is_some_and(|max| max < count.min) => Err(Problem::BackwardsCount),
            // `# some words` is more likely a comment in the style of a shell than a list.
            true if is_detached && (min, max) == (None, None) => Err(Problem::Stray('#')),
            true => Ok(TokenKind::ListCount(count)),
            // `* X` is a common slip with only one meaning, but `3 X` may be the heading of a section.
            false if self.rest().is_empty() || is_detached && max == Some(count.min) => {
                Err(Problem::Expected("an element right after this count"))
            }
            false => Ok(TokenKind::Count(count)),
        }
    }

    /// Reads a prose value after its `<`, and returns its first line.
    fn prose(&mut self) -> Result<&'a str, Problem> {
        let first_line = self.take_while(|c| c != '>');
        if self.eat('>') {
            return Ok(first_line);
        }
        // The search stops at the next rule or prose value, so that a missing `>` swallows neither.
        let stops = |line: &SourceLine<'_>| pages::starts_rule(line.text) || line.text.contains(['<', '>']);
        let last = self.later_lines.iter().position(stops).filter(|&index| {
            let text = self.later_lines[index].text;
            !pages::starts_rule(text) && text.matches(['<', '>']).next() == Some(">")
        });
        self.later_lines = &self.later_lines[last.ok_or(Problem::Unclosed('>'))?..];
        self.next_line();
        self.until('>').map(|_| first_line)
    }

    /// Reads an optional number. A counted repetition is expanded later, so its size has a limit.
    fn bound(&mut self) -> Result<Option<usize>, Problem> {
        let digits = self.take_while(|c| c.is_ascii_digit());
        let bound = (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX));
        self.limits.check(Limit::Expansion, bound.unwrap_or(0)).map_err(Problem::Limit)?;
        Ok(bound)
    }

    fn string(&mut self, any_case: bool) -> Result<Element<'a>, Problem> {
        let text = self.until('"')?;
        match text.chars().find(|c| !(' '..='~').contains(c)) {
            Some(c) => Err(Problem::NotPrintable(c)),
            None => Ok(Element::Text { text: text.to_owned(), any_case }),
        }
    }

    /// Reads what follows `%`: a string (`s"Ab"`, `i"ab"`), values (`d13.10`) or a range (`x30-39`).
    fn after_percent(&mut self) -> Result<Element<'a>, Problem> {
        let word = self.take_while(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '.')).to_lowercase();
        let radix = match word.bytes().next() {
            Some(b's' | b'i') if word.len() == 1 && self.eat('"') => return self.string(word == "i"),
            Some(b'b') => 2,
            Some(b'd') => 10,
            Some(b'x') => 16,
            _ => return Err(Problem::BadNumber),
        };
        let value = |digits: &str| match !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)) {
            true => u32::from_str_radix(digits, radix).map_err(|_| Problem::NoCharacter),
            false => Err(Problem::BadNumber),
        };
        let Some((low, high)) = word[1..].split_once('-') else {
            let letters =
                word[1..].split('.').map(|digits| char::from_u32(value(digits)?).ok_or(Problem::NoCharacter));
            return Ok(Element::Text { text: letters.collect::<Result<_, _>>()?, any_case: false });
        };
        let (low, high) = (value(low)?, value(high)?);
        if low > high {
            return Err(Problem::BackwardsRange);
        }
        // No text holds a surrogate or a value above `char::MAX`, so the range is trimmed to
        // characters.
        let first = (low..=high.min(char::MAX as u32)).find_map(char::from_u32);
        let last = (low..=high.min(char::MAX as u32)).rev().find_map(char::from_u32);
        first.zip(last).map(|(first, last)| Element::Class(vec![first..=last])).ok_or(Problem::NoCharacter)
    }

    /// Returns the text before `closer`, and consumes both.
    fn until(&mut self, closer: char) -> Result<&'a str, Problem> {
        let text = self.take_while(|c| c != closer);
        if self.eat(closer) { Ok(text) } else { Err(Problem::Unclosed(closer)) }
    }

    fn rest(&self) -> &'a str {
        &self.file[self.position..self.line_end]
    }

    fn eat(&mut self, c: char) -> bool {
        let found = self.rest().starts_with(c);
        self.position += if found { c.len_utf8() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }
}
