//! Error recovery for the notation: finds the next item after a syntax error.
//!
//! The commonest error is a missing `;`. In `A = B  C = D;` the parser takes `C` for a symbol of
//! `A` and fails only at the second `=`. But a bare `=` occurs only in the head of an item, so the
//! next item must start at `C`. The body is parsed again up to there, and the only error is the missing `;`.

use super::lexeme::LexemeKind;
use super::parser::{Parsed, Parser};
use super::problem::Problem;
use crate::base::source::Span;

/// Where an item with a syntax error ends.
enum Boundary {
    /// The item ends with the `;` at this index.
    Semicolon(usize),
    /// The item has no `;`. The next item, or the end of the input, is at this index.
    Next(usize),
}

impl Parser<'_> {
    /// Parses `body` and its `;`. Whether or not that succeeds, the parser is left at the next item.
    pub fn terminated<T>(&mut self, body: impl Fn(&mut Self) -> Parsed<T>) -> Option<T> {
        let (start, reported) = (self.position, self.problems.len());
        match body(self) {
            Ok(value) if self.eat(";") => return Some(value),
            Ok(_) => drop(self.expected("`;`")),
            Err(_) => {}
        }
        let next = match self.boundary(start) {
            Boundary::Next(next) if next <= self.position => next,
            Boundary::Next(next) => return self.resume(next),
            Boundary::Semicolon(index) => return self.resume(index + 1),
        };
        // The body ran on into the next item. Forget its errors, and parse it again up to that item.
        self.problems.truncate(reported);
        let outer_end = std::mem::replace(&mut self.end, next);
        self.position = start;
        let value = body(self).ok();
        if value.is_some() && self.position == next {
            self.report_missing_semicolon();
        } else if value.is_some() {
            self.expected("`;`");
        }
        (self.position, self.end) = (next, outer_end);
        value
    }

    /// Abandons the current body, and continues at the lexeme `index`.
    fn resume<T>(&mut self, index: usize) -> Option<T> {
        self.position = index;
        None
    }

    /// Skips the item that starts at the lexeme `head`, after an error in its head.
    pub fn skip_item(&mut self, head: usize) {
        // A yacc directive or a `#` comment ends with its line.
        if self.punct_at(head, "%") || self.punct_at(head, "#") {
            self.position = head + 1;
            return self.skip_line();
        }
        // Find where the body starts: after the `=`, or else on the line after the error.
        let mut index = head;
        let body = loop {
            if index >= self.end {
                break index;
            }
            let next = self.index_after(index);
            let ends_line = self.lexemes[next].starts_line;
            match self.lexemes[index].kind {
                // A `;`, or a closed block at the end of a line, ends the item before any body.
                LexemeKind::Punct(b';') => return self.position = next,
                LexemeKind::Punct(b'{') if next > index + 1 && ends_line => return self.position = next,
                LexemeKind::Punct(b'=') => break next,
                _ if next > self.position && ends_line => break next,
                _ => index = next,
            }
        };
        // If the head has no `=`, the next line may be an item of its own. `boundary` finds only
        // items that start after the index that it is given, so give it the index before.
        let from = if body > head && !self.punct_at(body - 1, "=") { body - 1 } else { body };
        self.position = match self.boundary(from) {
            Boundary::Semicolon(index) => index + 1,
            Boundary::Next(next) => next,
        };
    }

    /// Records the lexemes from `start` up to the next lexeme as unparsed.
    pub fn record_unparsed(&mut self, start: usize) {
        for index in start..self.position {
            self.unparsed.words.insert(self.text_at(index).trim_start_matches("r#").to_owned());
        }
    }

    pub fn skip_line(&mut self) {
        while self.peek(0) != LexemeKind::End && !self.lexemes[self.position].starts_line {
            self.position = self.index_after(self.position);
        }
    }

    /// Reports a missing `;`, unless an unclosed string has probably swallowed it.
    pub fn report_missing_semicolon(&mut self) {
        let last = self.previous();
        if self.lexemes[self.position.saturating_sub(1)].kind != LexemeKind::BrokenString {
            self.report(Problem::MissingSemicolon, Span { start: last.end, ..last });
        }
    }

    /// The index after the lexeme at `index` or, if that lexeme opens a bracket, after the matching bracket.
    pub fn index_after(&self, index: usize) -> usize {
        let partner = self.lexemes[index].matching_bracket.map_or(index, |partner| partner as usize);
        if index < partner && partner < self.end { partner + 1 } else { index + 1 }
    }

    /// Finds the end of the body that starts at `start`: its `;`, or the head of the next item.
    fn boundary(&self, start: usize) -> Boundary {
        // `line_start` is the start of the current line, if an item could begin there.
        let (mut index, mut line_start) = (start, None);
        while index < self.end {
            let lexeme = self.lexemes[index];
            if lexeme.starts_line && index > start {
                line_start =
                    matches!(lexeme.kind, LexemeKind::Word | LexemeKind::Punct(b'#')).then_some(index);
                if self.starts_item_without_equals(index) {
                    return Boundary::Next(self.with_attributes(index, start));
                }
            }
            match lexeme.kind {
                LexemeKind::Punct(b';') => return Boundary::Semicolon(index),
                LexemeKind::Punct(b'=') if !self.punct_at(index, "=>") => {
                    if let Some(head) = line_start.or_else(|| self.head_before(index, start)) {
                        return Boundary::Next(self.with_attributes(head, start));
                    }
                }
                _ => {}
            }
            // Look inside parentheses: an unclosed `(` may be matched with a stray `)` many items later.
            index = if lexeme.kind == LexemeKind::Punct(b'(') { index + 1 } else { self.index_after(index) };
        }
        Boundary::Next(self.end)
    }

    /// Whether an item whose head has no `=` starts at `index`.
    fn starts_item_without_equals(&self, index: usize) -> bool {
        match self.text_at(index) {
            "precedence" | "indentation" | "automaton" | "pushdown" => self.punct_at(index + 1, "{"),
            "mode" => self.punct_at(index + 2, "{"),
            "extern" => self.text_at(index + 1) == "tokens",
            "use" => self.punct_at(index + 2, "::"),
            "#" => self.punct_at(index + 1, "!["),
            _ => false,
        }
    }

    /// The start of the `token NAME` or `Name` just before the `=` at `sign`. This finds an item
    /// that starts in the middle of a line.
    fn head_before(&self, sign: usize, start: usize) -> Option<usize> {
        let name = sign
            .checked_sub(1 + usize::from(self.punct_at(sign - 1, "|=")))
            .filter(|&name| name > start && self.lexemes[name].kind == LexemeKind::Word)?;
        let has_keyword =
            name > start + 1 && matches!(self.text_at(name - 1), "pub" | "token" | "skip" | "fragment");
        let head = name - usize::from(has_keyword);
        Some(head - usize::from(head > start + 1 && self.text_at(head - 1) == "override"))
    }

    /// The start of the attributes before the item at `head`.
    fn with_attributes(&self, mut head: usize, start: usize) -> usize {
        while self.punct_at(head - 1, "]")
            && let Some(opener) = self.lexemes[head - 1].matching_bracket.map(|opener| opener as usize)
            && opener > start + 1
            && self.punct_at(opener - 1, "#")
        {
            head = opener - 1;
        }
        head
    }
}
