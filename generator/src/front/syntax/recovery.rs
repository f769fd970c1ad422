//! Finds the next item after an error, and with it the commonest error of all: a missing `;`.

use super::lexeme::Kind;
use super::problem::Problem;
use super::reader::{Read, Reader};
use crate::base::source::Span;

/// Where an item that could not be read ends.
enum Boundary {
    /// With the `;` at this index.
    Semicolon(usize),
    /// Before the item, or the end of the text, at this index.
    Next(usize),
}

impl Reader<'_> {
    /// Reads `body` and its `;`, and whatever happens leaves the reader at the next item.
    pub fn terminated<T>(&mut self, body: impl Fn(&mut Self) -> Read<T>) -> Option<T> {
        let (start, reported) = (self.at, self.problems.len());
        match body(self) {
            Ok(value) if self.eat(";") => return Some(value),
            Ok(_) => drop(self.expected("`;`")),
            Err(_) => {}
        }
        let next = match self.boundary(start) {
            Boundary::Next(next) if next <= self.at => next,
            Boundary::Next(next) => return self.resume(next),
            Boundary::Semicolon(at) => return self.resume(at + 1),
        };
        // The body ran on into the next item: read it again, as far as that.
        self.problems.truncate(reported);
        let fence = std::mem::replace(&mut self.fence, next);
        self.at = start;
        let value = body(self).ok();
        if value.is_some() && self.at == next {
            self.report_missing_semicolon();
        } else if value.is_some() {
            self.expected("`;`");
        }
        (self.at, self.fence) = (next, fence);
        value
    }

    fn resume<T>(&mut self, at: usize) -> Option<T> {
        self.at = at;
        None
    }

    /// Passes over the item that starts at `head`, whose head could not be read.
    pub fn skip_item(&mut self, head: usize) {
        if self.signs_at(head, "%") || self.signs_at(head, "#") {
            self.at = head + 1;
            return self.skip_line();
        }
        let mut at = head;
        let body = loop {
            match self.lexemes[at].kind {
                _ if at >= self.fence => break at,
                Kind::Sign(b';') => return self.at = at + 1,
                Kind::Sign(b'{') if self.past(at) > at + 1 && self.lexemes[self.past(at)].starts_line => {
                    return self.at = self.past(at);
                }
                Kind::Sign(b'=') => break at + 1,
                _ if self.past(at) > self.at && self.lexemes[self.past(at)].starts_line => {
                    break self.past(at);
                }
                _ => at = self.past(at),
            }
        };
        // What follows a head with no `=` may be an item of its own.
        let from = if body > head && !self.signs_at(body - 1, "=") { body - 1 } else { body };
        self.at = match self.boundary(from) {
            Boundary::Semicolon(at) => at + 1,
            Boundary::Next(next) => next,
        };
    }

    /// Notes that the lexemes from `start` to here have been passed over.
    pub fn lose(&mut self, start: usize) {
        for at in start..self.at {
            self.loss.words.insert(self.text_at(at).trim_start_matches("r#").to_owned());
        }
    }

    pub fn skip_line(&mut self) {
        while self.peek(0) != Kind::End && !self.lexemes[self.at].starts_line {
            self.at = self.past(self.at);
        }
    }

    pub fn report_missing_semicolon(&mut self) {
        let last = self.previous();
        if self.lexemes[self.at.saturating_sub(1)].kind != Kind::Broken {
            self.report(Problem::MissingSemicolon, Span { start: last.end, ..last });
        }
    }

    /// The index after the lexeme at `at`, or after the bracket that closes it.
    pub fn past(&self, at: usize) -> usize {
        let partner = self.lexemes[at].partner.map_or(at, |partner| partner as usize);
        if at < partner && partner < self.fence { partner + 1 } else { at + 1 }
    }

    /// Where the body that starts at `start` ends. Only the head of an item holds a bare `=`.
    fn boundary(&self, start: usize) -> Boundary {
        let (mut at, mut line) = (start, None);
        while at < self.fence {
            let lexeme = self.lexemes[at];
            if lexeme.starts_line && at > start {
                line = matches!(lexeme.kind, Kind::Word | Kind::Sign(b'#')).then_some(at);
                if self.starts_block(at) {
                    return Boundary::Next(self.with_attributes(at, start));
                }
            }
            match lexeme.kind {
                Kind::Sign(b';') => return Boundary::Semicolon(at),
                Kind::Sign(b'=') if !self.signs_at(at, "=>") => {
                    if let Some(head) = line.or_else(|| self.head_before(at, start)) {
                        return Boundary::Next(self.with_attributes(head, start));
                    }
                }
                _ => {}
            }
            // A `(` that was left open may have found a stray partner many items on.
            at = if lexeme.kind == Kind::Sign(b'(') { at + 1 } else { self.past(at) };
        }
        Boundary::Next(self.fence)
    }

    fn starts_block(&self, at: usize) -> bool {
        match self.text_at(at) {
            "precedence" | "indentation" | "automaton" | "pushdown" => self.signs_at(at + 1, "{"),
            "mode" => self.signs_at(at + 2, "{"),
            "extern" => self.text_at(at + 1) == "tokens",
            "use" => self.signs_at(at + 2, "::"),
            "#" => self.signs_at(at + 1, "!["),
            _ => false,
        }
    }

    /// The start of `token NAME` or `Name` just before the `=` at `sign`, within one line.
    fn head_before(&self, sign: usize, start: usize) -> Option<usize> {
        let name =
            sign.checked_sub(1).filter(|&name| name > start && self.lexemes[name].kind == Kind::Word)?;
        let has_keyword =
            name > start + 1 && matches!(self.text_at(name - 1), "pub" | "token" | "skip" | "fragment");
        Some(name - usize::from(has_keyword))
    }

    /// The start of the attributes before the item at `head`.
    fn with_attributes(&self, mut head: usize, start: usize) -> usize {
        while self.signs_at(head - 1, "]")
            && let Some(opener) = self.lexemes[head - 1].partner.map(|opener| opener as usize)
            && opener > start + 1
            && self.signs_at(opener - 1, "#")
        {
            head = opener - 1;
        }
        head
    }
}
