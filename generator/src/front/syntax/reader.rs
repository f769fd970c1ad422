//! The reader's state, and its steps over single lexemes.

use super::ast::{Loss, Reference, Text, TextValue};
use super::habit::Habit;
use super::lexeme::{self, Kind, Lexeme};
use super::problem::Problem;
use super::{Bounds, Input, literal};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::front::grammar::Name;

/// After this many problems the text is taken for no grammar, and the rest is not read.
pub const MAX_PROBLEMS: usize = 1000;

/// A problem has been reported, and the construct cannot be read further.
pub struct Stop;

pub type Read<T> = Result<T, Stop>;

pub struct Reader<'a> {
    pub input: Input<'a>,
    pub bounds: &'a mut Bounds,
    pub lexemes: Vec<Lexeme>,
    comments: Vec<Span>,
    /// The next lexeme.
    pub at: usize,
    /// The lexeme at which the text seems to end.
    pub fence: usize,
    /// How many brackets and prefixes are open.
    pub depth: usize,
    /// Whether a comma ends a template's argument here.
    pub in_arguments: bool,
    /// The lexer's problems, in the order of the text.
    lexical: Vec<(Problem, Span)>,
    pub problems: Vec<(Problem, Span)>,
    pub loss: Loss,
}

impl<'a> Reader<'a> {
    pub fn new(input: Input<'a>, bounds: &'a mut Bounds) -> Self {
        let lexeme::Lexed { lexemes, comments, problems: lexical } = lexeme::lex(input.source, input.text);
        let fence = lexemes.len() - 1;
        let is_unknown = lexical.iter().any(|(problem, _)| matches!(problem, Problem::UnclosedComment));
        Self {
            input,
            bounds,
            lexemes,
            comments,
            at: 0,
            fence,
            depth: 0,
            in_arguments: false,
            lexical,
            problems: vec![],
            loss: Loss { is_unknown, ..Loss::default() },
        }
    }

    pub fn into_diagnostics(self) -> impl Iterator<Item = Diagnostic> + use<> {
        self.lexical.into_iter().chain(self.problems).map(|(problem, span)| problem.at(span))
    }

    pub fn has_given_up(&self) -> bool {
        self.lexical.len() + self.problems.len() >= MAX_PROBLEMS
    }

    /// Whether the lexer has complained of something in `span`.
    pub fn is_garbled(&self, span: Span) -> bool {
        let next = self.lexical.partition_point(|(_, place)| place.start < span.start);
        self.lexical.get(next).is_some_and(|(_, place)| place.start < span.end)
    }

    pub fn report(&mut self, problem: Problem, span: Span) -> Stop {
        self.problems.push((problem, span));
        Stop
    }

    /// Reports that `what` should stand here.
    pub fn expected(&mut self, what: &'static str) -> Stop {
        let found = match self.lexemes[self.at].kind {
            Kind::Broken => return Stop,
            Kind::End => None,
            _ => Some(
                ["->", "=>", "..", "::"]
                    .into_iter()
                    .find(|signs| self.sees(signs))
                    .unwrap_or(self.text())
                    .to_owned(),
            ),
        };
        self.report(Problem::Expected { what, found }, self.span())
    }

    /// The kind of the lexeme `ahead` places on.
    #[inline(always)]
    pub fn peek(&self, ahead: usize) -> Kind {
        if self.at + ahead < self.fence { self.lexemes[self.at + ahead].kind } else { Kind::End }
    }

    pub fn span(&self) -> Span {
        self.lexemes[self.at].span
    }

    pub fn previous(&self) -> Span {
        self.lexemes[self.at.saturating_sub(1)].span
    }

    pub fn text(&self) -> &'a str {
        self.text_at(self.at)
    }

    pub fn text_at(&self, index: usize) -> &'a str {
        self.lexemes.get(index).map_or("", |lexeme| &self.input.text[lexeme.span.range()])
    }

    /// Whether these signs, side by side, start at the lexeme `index`.
    #[inline(always)]
    pub fn signs_at(&self, index: usize, signs: &str) -> bool {
        let signs = signs.as_bytes();
        index + signs.len() <= self.fence
            && matches!(self.lexemes[index].kind, Kind::Sign(first) if first == signs[0])
            && self.input.text.as_bytes()[self.lexemes[index].span.start as usize..].starts_with(signs)
    }

    pub fn sees(&self, signs: &str) -> bool {
        self.signs_at(self.at, signs)
    }

    pub fn eat(&mut self, signs: &str) -> bool {
        let seen = self.signs_at(self.at, signs);
        self.at += if seen { signs.len() } else { 0 };
        seen
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let seen = self.peek(0) == Kind::Word && self.text() == word;
        self.at += usize::from(seen);
        seen
    }

    pub fn expect(&mut self, signs: &str, what: &'static str) -> Read<()> {
        if self.eat(signs) { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn bump(&mut self) -> Span {
        self.at += 1;
        self.previous()
    }

    /// The index of the bracket that closes the one here.
    pub fn closer(&mut self) -> Read<usize> {
        match self.lexemes[self.at].partner {
            Some(partner) if (partner as usize) < self.fence => Ok(partner as usize),
            _ => Err(self.report(Problem::Unclosed(self.text().to_owned()), self.span())),
        }
    }

    pub fn name(&mut self, what: &'static str) -> Read<Name> {
        if self.peek(0) != Kind::Word {
            return Err(self.expected(what));
        }
        let text = self.text();
        Ok(Name { text: text.strip_prefix("r#").unwrap_or(text).to_owned(), span: self.bump() })
    }

    pub fn number<T: TryFrom<i128>>(&mut self) -> Read<T> {
        let first = self.span();
        let sign = if self.eat("-") { -1 } else { 1 };
        if self.peek(0) != Kind::Number {
            return Err(self.expected("a number"));
        }
        let value = self.text().replace('_', "").parse::<i128>().ok();
        let span = first.to(self.bump());
        value
            .and_then(|value| T::try_from(sign * value).ok())
            .ok_or_else(|| self.report(Problem::Number, span))
    }

    pub fn sees_text(&self) -> bool {
        matches!(self.peek(0), Kind::String | Kind::Quoted)
    }

    /// The literal or pattern here, which is passed over even if it is faulty.
    pub fn literal(&mut self) -> Read<Text> {
        let (kind, written, span) = (self.peek(0), self.text(), self.bump());
        if kind == Kind::Quoted {
            return self.single_quoted(written, span);
        }
        literal::value(written).map(|value| Text { value, span }).map_err(|(problem, range)| {
            let start = span.range().start;
            self.report(problem, Span::new(span.source, start + range.start..start + range.end))
        })
    }

    fn single_quoted(&mut self, written: &str, span: Span) -> Read<Text> {
        let inner =
            |written: &str| written[written.find('\'').map_or(0, |at| at + 1)..written.len() - 1].to_owned();
        if self.sees("..") && self.peek(2) == Kind::Quoted {
            self.at += 2;
            let habit = Habit::Range(inner(written), inner(self.text()));
            let span = span.to(self.bump());
            return Err(self.report(Problem::Habit(habit), span));
        }
        self.report(Problem::Habit(Habit::SingleQuotes(inner(written))), span);
        let value = TextValue { bytes: inner(written).into_bytes(), is_pattern: false, ignores_case: false };
        Ok(Text { value, span })
    }

    /// A string that is no token: a path, a display name or a line of documentation.
    pub fn string(&mut self, what: &'static str) -> Read<String> {
        if !self.sees_text() || self.text().starts_with('b') || self.text().ends_with('i') {
            return Err(self.expected(what));
        }
        Ok(String::from_utf8_lossy(&self.literal()?.value.bytes).into_owned())
    }

    pub fn reference(&mut self) -> Read<Reference> {
        if self.sees_text() {
            self.literal().map(Reference::Text)
        } else {
            self.name("a token's name or a literal").map(Reference::Name)
        }
    }

    /// The lines of the doc comments just before the next lexeme: `///` or, if `inner`, `//!`.
    pub fn docs(&self, inner: bool) -> Vec<String> {
        let after = if self.at == 0 { 0 } else { self.previous().end };
        let before = if self.at + 1 == self.lexemes.len() { u32::MAX } else { self.span().start };
        let mut lines = Vec::new();
        if self.comments.is_empty() {
            return lines;
        }
        let first = self.comments.partition_point(|comment| comment.start < after);
        for comment in self.comments[first..].iter().take_while(|comment| comment.start < before) {
            let comment = &self.input.text[comment.range()];
            let text = match (inner, comment.as_bytes()) {
                (false, [_, b'/', b'/', b'/', ..] | [_, b'*', b'*', b'*' | b'/', ..]) => continue,
                (false, [_, b'/', b'/', ..]) | (true, [_, b'/', b'!', ..]) => &comment[3..],
                (false, [_, b'*', b'*', ..]) | (true, [_, b'*', b'!', ..]) => &comment[3..comment.len() - 2],
                _ => continue,
            };
            lines.extend(doc_lines(text));
        }
        lines
    }
}

pub fn doc_lines(text: &str) -> impl Iterator<Item = String> {
    text.split('\n').map(|line| line.trim_end_matches('\r').to_owned())
}
