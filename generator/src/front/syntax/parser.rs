//! The state of the recursive-descent parser, and its operations on single lexemes.
//!
//! The sibling modules add a method for each construct of the notation. Throughout, `sees*` tests
//! the next lexemes, `eat*` consumes them if they match, and `expect` reports an error if they do not.

use super::ast::{Reference, Text, TextValue, Unparsed};
use super::foreign::ForeignSyntax;
use super::lexeme::{self, Lexeme, LexemeKind};
use super::problem::Problem;
use super::{ActiveLimits, Input, literal};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::front::grammar::Name;

/// After this many problems the text is presumably not a grammar, and parsing stops.
pub const MAX_PROBLEMS: usize = 1000;

/// The error of a parsing method: a problem has been reported, and the construct is abandoned.
pub struct Reported;

pub type Parsed<T> = Result<T, Reported>;

pub struct Parser<'a> {
    pub input: Input<'a>,
    pub bounds: &'a mut ActiveLimits,
    pub lexemes: Vec<Lexeme>,
    comments: Vec<Span>,
    /// The index of the next lexeme.
    pub position: usize,
    /// The index at which the input appears to end. It is moved in to confine parsing to a block,
    /// an attribute or one item, and restored afterwards.
    pub end: usize,
    /// The number of open groups, argument lists and `!` operators.
    pub depth: usize,
    /// Whether the parser is inside a template's arguments, where a comma ends an argument.
    pub in_arguments: bool,
    /// Whether the parser is in the body of a rule, where `&` is a prefix and not an intersection.
    pub in_rule: bool,
    /// The number of argument lists that have been opened since the innermost open group.
    pub open_arguments: usize,
    /// The lexer's problems, in the order of the text.
    lexical_problems: Vec<(Problem, Span)>,
    /// The parser's own problems. Recovery drops the latest when it parses an item again.
    pub problems: Vec<(Problem, Span)>,
    pub unparsed: Unparsed,
}

impl<'a> Parser<'a> {
    pub fn new(input: Input<'a>, bounds: &'a mut ActiveLimits) -> Self {
        let lexeme::Lexed { lexemes, comments, problems: lexical_problems } =
            lexeme::lex(input.source, input.text);
        let end = lexemes.len() - 1;
        let has_unseen_text =
            lexical_problems.iter().any(|(problem, _)| matches!(problem, Problem::UnclosedComment));
        Self {
            input,
            bounds,
            lexemes,
            comments,
            position: 0,
            end,
            depth: 0,
            in_arguments: false,
            in_rule: false,
            open_arguments: 0,
            lexical_problems,
            problems: vec![],
            unparsed: Unparsed { has_unseen_text, ..Unparsed::default() },
        }
    }

    pub fn into_diagnostics(self) -> impl Iterator<Item = Diagnostic> + use<> {
        self.lexical_problems
            .into_iter()
            .chain(self.problems)
            .map(|(problem, span)| problem.into_diagnostic(span))
    }

    pub fn has_given_up(&self) -> bool {
        self.lexical_problems.len() + self.problems.len() >= MAX_PROBLEMS
    }

    /// Whether a lexical error starts within `span`.
    pub fn has_lexical_error(&self, span: Span) -> bool {
        let next = self.lexical_problems.partition_point(|(_, error)| error.start < span.start);
        self.lexical_problems.get(next).is_some_and(|(_, error)| error.start < span.end)
    }

    pub fn report(&mut self, problem: Problem, span: Span) -> Reported {
        self.problems.push((problem, span));
        Reported
    }

    /// Reports that `what` was expected at the next lexeme.
    pub fn expected(&mut self, what: &'static str) -> Reported {
        let found = match self.lexemes[self.position].kind {
            // The lexer has reported this lexeme already.
            LexemeKind::BrokenString => return Reported,
            LexemeKind::End => None,
            _ => {
                let operator = ["->", "=>", "..", "::"].into_iter().find(|punct| self.sees(punct));
                Some(operator.unwrap_or(self.text()).to_owned())
            }
        };
        self.report(Problem::Expected { what, found }, self.span())
    }

    /// The kind of the lexeme `ahead` lexemes after the next, or [`Kind::End`] from `self.end` on.
    #[inline(always)]
    pub fn peek(&self, ahead: usize) -> LexemeKind {
        if self.position + ahead < self.end {
            self.lexemes[self.position + ahead].kind
        } else {
            LexemeKind::End
        }
    }

    /// The span of the next lexeme.
    pub fn span(&self) -> Span {
        self.lexemes[self.position].span
    }

    /// The span of the last lexeme consumed.
    pub fn previous(&self) -> Span {
        self.lexemes[self.position.saturating_sub(1)].span
    }

    /// The text of the next lexeme.
    pub fn text(&self) -> &'a str {
        self.text_at(self.position)
    }

    pub fn text_at(&self, index: usize) -> &'a str {
        self.lexemes.get(index).map_or("", |lexeme| &self.input.text[lexeme.span.range()])
    }

    /// Whether the punctuation `punct`, with no space inside it, starts at the lexeme `index`.
    #[inline(always)]
    pub fn punct_at(&self, index: usize, punct: &str) -> bool {
        let punct = punct.as_bytes();
        index + punct.len() <= self.end
            && matches!(self.lexemes[index].kind, LexemeKind::Punct(first) if first == punct[0])
            && self.input.text.as_bytes()[self.lexemes[index].span.start as usize..].starts_with(punct)
    }

    pub fn sees(&self, punct: &str) -> bool {
        self.punct_at(self.position, punct)
    }

    pub fn eat(&mut self, punct: &str) -> bool {
        let seen = self.punct_at(self.position, punct);
        // Each punctuation character is a lexeme of its own.
        self.position += if seen { punct.len() } else { 0 };
        seen
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let seen = self.peek(0) == LexemeKind::Word && self.text() == word;
        self.position += usize::from(seen);
        seen
    }

    pub fn expect(&mut self, punct: &str, what: &'static str) -> Parsed<()> {
        if self.eat(punct) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Consumes the next lexeme, and returns its span.
    pub fn bump(&mut self) -> Span {
        self.position += 1;
        self.previous()
    }

    /// The index of the bracket that closes the next lexeme. An unclosed bracket is reported.
    pub fn closing_bracket(&mut self) -> Parsed<usize> {
        match self.lexemes[self.position].matching_bracket {
            Some(partner) if (partner as usize) < self.end => Ok(partner as usize),
            _ => Err(self.report(Problem::Unclosed(self.text().to_owned()), self.span())),
        }
    }

    /// Parses an identifier. `what` describes it for the error message.
    pub fn name(&mut self, what: &'static str) -> Parsed<Name> {
        if self.peek(0) != LexemeKind::Word {
            return Err(self.expected(what));
        }
        let text = self.text();
        Ok(Name { text: text.strip_prefix("r#").unwrap_or(text).to_owned(), span: self.bump() })
    }

    /// Parses a decimal integer, with an optional minus sign, that fits in `T`.
    pub fn number<T: TryFrom<i128>>(&mut self) -> Parsed<T> {
        let first = self.span();
        let sign = if self.eat("-") { -1 } else { 1 };
        if self.peek(0) != LexemeKind::Number {
            return Err(self.expected("a number"));
        }
        let value = self.text().replace('_', "").parse::<i128>().ok();
        let span = first.to(self.bump());
        value
            .and_then(|value| T::try_from(sign * value).ok())
            .ok_or_else(|| self.report(Problem::Number, span))
    }

    pub fn sees_text(&self) -> bool {
        matches!(self.peek(0), LexemeKind::String | LexemeKind::SingleQuoted)
    }

    /// Parses the literal or pattern that comes next. It is consumed even if it has an error.
    pub fn literal(&mut self) -> Parsed<Text> {
        let (kind, written, span) = (self.peek(0), self.text(), self.bump());
        if kind == LexemeKind::SingleQuoted {
            return self.single_quoted(written, span);
        }
        literal::value(written).map(|value| Text { value, span }).map_err(|(problem, range)| {
            let start = span.range().start;
            self.report(problem, Span::new(span.source, start + range.start..start + range.end))
        })
    }

    /// Reports the `'text'` or `'a'..'z'` of other notations. The former is then read as a literal.
    fn single_quoted(&mut self, written: &str, span: Span) -> Parsed<Text> {
        let inner =
            |written: &str| written[written.find('\'').map_or(0, |at| at + 1)..written.len() - 1].to_owned();
        if self.sees("..") && self.peek(2) == LexemeKind::SingleQuoted {
            self.position += 2;
            let syntax = ForeignSyntax::Range(inner(written), inner(self.text()));
            let span = span.to(self.bump());
            return Err(self.report(Problem::Foreign(syntax), span));
        }
        self.report(Problem::Foreign(ForeignSyntax::SingleQuotes(inner(written))), span);
        let value = TextValue { bytes: inner(written).into_bytes(), is_pattern: false, ignores_case: false };
        Ok(Text { value, span })
    }

    /// Parses a string that is not a token: a path, a display name or a line of documentation.
    pub fn string(&mut self, what: &'static str) -> Parsed<String> {
        if !self.sees_text() || self.text().starts_with('b') || self.text().ends_with('i') {
            return Err(self.expected(what));
        }
        Ok(String::from_utf8_lossy(&self.literal()?.value.bytes).into_owned())
    }

    pub fn reference(&mut self) -> Parsed<Reference> {
        if self.sees_text() {
            self.literal().map(Reference::Text)
        } else {
            self.name("a token's name or a literal").map(Reference::Name)
        }
    }

    /// The lines of the doc comments just before the next lexeme: `///` and `/** */`, or if
    /// `inner`, `//!` and `/*! */`.
    pub fn docs(&self, inner: bool) -> Vec<String> {
        let after = if self.position == 0 { 0 } else { self.previous().end };
        let before = if self.position + 1 == self.lexemes.len() { u32::MAX } else { self.span().start };
        let mut lines = Vec::new();
        if self.comments.is_empty() {
            return lines;
        }
        let first = self.comments.partition_point(|comment| comment.start < after);
        for comment in self.comments[first..].iter().take_while(|comment| comment.start < before) {
            let comment = &self.input.text[comment.range()];
            let text = match (inner, comment.as_bytes()) {
                // As in Rust, `////`, `/***` and `/**/` start ordinary comments.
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
