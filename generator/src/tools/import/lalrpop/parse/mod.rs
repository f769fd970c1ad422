//! Parses a LALRPOP file by recursive descent. After an error it goes on at the next entry of a list, or
//! else at the next item, so that one run reports every error.
//!
//! This file has the cursor and the comments. `item` has the file's items, `lexer` the `match` and
//! `extern` blocks, `symbol` the alternatives, `attribute` the attributes, and `rust` the embedded Rust.

mod attribute;
mod item;
mod lexer;
mod rust;
mod symbol;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::ast::{Grammar, Name};
use super::lex::{self, Kind, Lexed, Token};
use super::problem::{Error, Report, Reported};
use crate::base::limits::Limit;
use crate::base::source::Span;
use crate::tools::import::form::Line;
use crate::tools::import::span;

type Parsed<T> = Result<T, Reported>;

/// An entry of a list, between the comments above it or inside it, and the comment at the end of its line.
type Commented<T> = (Vec<Line>, T, Option<String>);

/// Parses `text`. If it has errors, the result holds whatever could be parsed.
pub fn parse(text: &str, report: &mut Report<'_>) -> Parsed<Grammar> {
    let Lexed { tokens, comments, unclosed } = lex::lex(text);
    if let Some((lex::Unclosed(what), opener)) = unclosed {
        return Err(report.error(Error::Unclosed(what), span(opener)));
    }
    let (comments, parameters, unparsed_words) = (comments.into(), Vec::new(), FxHashSet::default());
    let mut parser = Parser {
        text,
        tokens,
        comments,
        at: 0,
        comments_end: 0,
        depth: 0,
        parameters,
        unparsed_words,
        report,
    };
    let grammar = parser.grammar();
    Ok(Grammar { unparsed_words: parser.unparsed_words, ..grammar })
}

struct Parser<'a, 'r, 'l> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    /// The comments that are yet to be taken.
    comments: VecDeque<Token<'a>>,
    /// The index of the next token.
    at: usize,
    /// The offset at which the last comment that was taken ends.
    comments_end: usize,
    /// The number of nested constructs that are open.
    depth: usize,
    /// The parameters of the macro that is being parsed.
    parameters: Vec<Name>,
    unparsed_words: FxHashSet<String>,
    report: &'r mut Report<'l>,
}

impl<'a> Parser<'a, '_, '_> {
    fn peek(&self, ahead: usize) -> &Token<'a> {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    fn span(&self) -> Span {
        span(self.peek(0).range.clone())
    }

    /// The span from `first` to the last token that was taken.
    fn span_from(&self, first: Span) -> Span {
        span(first.range().start..self.previous_end().max(first.range().end))
    }

    fn previous_end(&self) -> usize {
        self.at.checked_sub(1).map_or(0, |previous| self.tokens[previous].range.end)
    }

    /// Whether no space or comment lies between the token `ahead` and the one before it.
    fn is_adjacent(&self, ahead: usize) -> bool {
        self.tokens[..(self.at + ahead).min(self.tokens.len())]
            .last()
            .is_some_and(|before| before.range.end == self.peek(ahead).range.start)
    }

    /// The number of tokens in `wanted`, which is a word or a run of signs, if that comes next.
    fn length_of(&self, wanted: &str) -> Option<usize> {
        let (mut rest, mut count) = (wanted, 0);
        while !rest.is_empty() {
            let token = self.peek(count);
            let is_part = token.kind == Kind::Sign || token.kind == Kind::Word && token.text == rest;
            rest = rest
                .strip_prefix(token.text)
                .filter(|_| is_part && (count == 0 || self.is_adjacent(count)))?;
            count += 1;
        }
        Some(count)
    }

    fn sees(&self, wanted: &str) -> bool {
        self.length_of(wanted).is_some()
    }

    fn eat(&mut self, wanted: &str) -> bool {
        self.length_of(wanted).inspect(|count| self.at += count).is_some()
    }

    fn expect(&mut self, wanted: &str) -> Parsed<()> {
        if self.eat(wanted) { Ok(()) } else { Err(self.expected(&format!("`{wanted}`"))) }
    }

    fn expected(&mut self, what: &str) -> Reported {
        let error = Error::Expected { what: what.to_owned(), found: self.peek(0).text.to_owned() };
        self.report.error(error, self.span())
    }

    fn sees_name(&self) -> bool {
        const KEYWORDS: &[&str] = &[
            "_", "dyn", "else", "enum", "extern", "for", "grammar", "if", "in", "match", "mut", "pub",
            "type", "use", "where",
        ];
        let Token { kind, text, .. } = self.peek(0);
        *kind == Kind::Word && !text.starts_with(|c: char| c.is_ascii_digit()) && !KEYWORDS.contains(text)
    }

    fn name(&mut self, what: &str) -> Parsed<Name> {
        if !self.sees_name() {
            return Err(self.expected(what));
        }
        let name = Name { text: self.peek(0).text.to_owned(), span: self.span() };
        self.at += 1;
        Ok(name)
    }

    /// Runs `parse` one level deeper. The nesting limit thus bounds the recursion of every step.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.report.check(Limit::Nesting, self.depth + 1, self.span())?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }

    /// Parses entries with commas between them, and the `closer` after them.
    fn list<T>(&mut self, closer: &str, mut entry: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut entries = Vec::new();
        while !self.eat(closer) {
            entries.push(entry(self)?);
            if !self.eat(",") && !self.sees(closer) {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(entries)
    }

    /// Parses a list in braces, and leaves out the entries that have errors.
    fn braced_list<T>(&mut self, mut entry: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<Commented<T>>> {
        let (opener, mut entries) = (self.span(), Vec::new());
        self.expect("{")?;
        while !self.eat("}") {
            if self.peek(0).kind == Kind::End {
                return Err(self.report.error(Error::Unclosed("`{`"), opener));
            }
            let (mut lines, start) = (self.lines(), self.at);
            if entries.is_empty() && lines.first() == Some(&Line::Blank) {
                lines.remove(0);
            }
            let parsed = entry(self).and_then(|parsed| match self.eat(",") || self.sees("}") {
                true => Ok(parsed),
                false if self.peek(0).kind == Kind::End => Ok(parsed),
                false => Err(self.expected("`,` or `}`")),
            });
            match parsed {
                Ok(parsed) => {
                    lines.extend(self.inner_lines());
                    entries.push((lines, parsed, self.remark()));
                }
                Err(_) if self.report.has_given_up() => return Err(Reported),
                Err(_) => self.skip_from(start, &[",", "}"]),
            }
        }
        Ok(entries)
    }

    /// Skips the faulty entry or item that begins at the token `start`. It ends at one of `ends` outside
    /// its own braces. Only braces count, since a missing parenthesis is a likely cause of the error.
    fn skip_from(&mut self, start: usize, ends: &[&str]) {
        let (failed_at, mut depth) = (std::mem::replace(&mut self.at, start), 0_usize);
        while self.peek(0).kind != Kind::End {
            let Token { kind, text, .. } = *self.peek(0);
            // The `}` that closes the enclosing list belongs to that list.
            if text == "}" && depth == 0 && ends.contains(&"}") {
                return;
            }
            self.unparsed_words.extend((kind == Kind::Word).then(|| text.to_owned()));
            depth = (depth + usize::from(text == "{")).saturating_sub(usize::from(text == "}"));
            self.at += 1;
            let closes_item = text == "}" && ends.contains(&";") && !self.sees(";") && !self.sees("else");
            if depth == 0 && self.at > failed_at && (closes_item || text != "}" && ends.contains(&text)) {
                return;
            }
        }
    }

    /// Takes the comments and empty lines before the next token.
    fn lines(&mut self) -> Vec<Line> {
        let mut lines = Vec::new();
        loop {
            let next = self.peek(0).range.start;
            let comment = self.comments.front().filter(|comment| comment.range.start < next);
            let gap = self.previous_end().max(self.comments_end)..comment.map_or(next, |it| it.range.start);
            let is_blank = self.text.get(gap).is_some_and(|gap| gap.matches('\n').count() > 1);
            lines.extend(is_blank.then_some(Line::Blank));
            let Some(comment) = self.take_comment_before(next) else { return lines };
            lines.extend(comment.into_iter().map(Line::Comment));
        }
    }

    /// Takes the comments among the tokens that have been taken.
    fn inner_lines(&mut self) -> Vec<Line> {
        let end = self.previous_end();
        std::iter::from_fn(|| self.take_comment_before(end)).flatten().map(Line::Comment).collect()
    }

    /// Takes the comment that follows the last token on its line.
    fn remark(&mut self) -> Option<String> {
        let gap = self.text.get(self.previous_end()..self.comments.front()?.range.start)?;
        if !gap.bytes().all(|byte| byte == b' ' || byte == b'\t') {
            return None;
        }
        Some(self.take_comment_before(usize::MAX)?.join(" "))
    }

    /// Takes the next comment, if it starts before `offset`, and returns its lines.
    fn take_comment_before(&mut self, offset: usize) -> Option<Vec<String>> {
        self.comments.front().filter(|comment| comment.range.start < offset)?;
        let Token { text, range, .. } = self.comments.pop_front()?;
        self.comments_end = range.end;
        // LALRPOP has no doc comments. As one, a comment with an indented line would become a doctest.
        Some(match text.strip_prefix("//") {
            Some(line) => {
                let line = line.strip_prefix(['/', '!']).unwrap_or(line).trim_end();
                vec![line.strip_prefix(' ').unwrap_or(line).to_owned()]
            }
            None => crate::tools::import::form::comment_lines(text),
        })
    }
}
