//! The tokens that one run of the automaton does not settle.

use super::fault::Trouble;
use super::stack::Stack;
use super::tables::Role;
use super::{Lexer, Scanned, Scanner};
use crate::id::{Context, Terminal};
use crate::tokens::Token;

impl<S: Scanner> Lexer<'_, S> {
    /// The longest match among the tokens that compete in any of `contexts`.
    #[inline(never)]
    pub(super) fn scan_each(&mut self, contexts: &[Context]) -> (Terminal, usize) {
        let (tables, at) = (self.scanner.tables(), self.at);
        let ranks = &tables.ranks[self.mode.0 as usize * tables.roles.len()..];
        // The best real match, and whether it is a literal that would split a longer token.
        let mut best = (Terminal::INVALID, at, false);
        for &context in contexts {
            let start = tables.start(self.mode, context, at == self.origin);
            let (terminal, end) = tables.scan(&mut self.memo, self.input, at, start);
            let found = match terminal {
                Terminal::INVALID => tables.last_competitor(&self.input[..end], at, start),
                _ => (terminal, end),
            };
            if found.1 > best.1 || found.1 == best.1 && ranks[found.0.index()] < ranks[best.0.index()] {
                best = (found.0, found.1, found.1 < end);
            }
        }
        self.start = tables.start(self.mode, tables.every_token, at == self.origin);
        if best.2 { (Terminal::INVALID, at) } else { (best.0, best.1) }
    }

    /// Finds the end of a token that the automaton alone cannot.
    #[inline(never)]
    pub(super) fn settle(&mut self, mut token: Token) -> Token {
        let (tables, input, at) = (self.scanner.tables(), self.input, token.start);
        // Where no competitor fits, the parser had better name a whole token that it cannot use.
        let every_token = tables.start(self.mode, tables.every_token, at == self.origin);
        if token.terminal == Terminal::INVALID && tables.every_token.0 != 0 {
            (token.terminal, token.end) = tables.scan(&mut self.memo, input, at, every_token);
        }
        let role = tables.role(token.terminal);
        let (trouble, end) = if role.has(Role::DELIMITED) {
            match tables.close(&mut self.memo, input, token.terminal, at..token.end) {
                Some(end) => return Token { end, ..token },
                None => (Trouble::Unclosed(token.terminal, token.end), input.len()),
            }
        } else if role.has(Role::SCANNED) {
            match self.scanner.call(token.terminal, at) {
                Scanned::Length(length)
                    if length > 0 && tables.is_boundary(input, at.saturating_add(length)) =>
                {
                    return Token { end: at + length, ..token };
                }
                Scanned::Length(_) => (Trouble::BadLength, token.end),
                Scanned::Declined => (Trouble::Declined, token.end),
                Scanned::Unavailable => (Trouble::NoFunction, token.end),
            }
        } else if token.terminal == Terminal::INVALID {
            (Trouble::NoMatch, tables.invalid_end(input, at, self.start, every_token))
        } else {
            return token;
        };
        self.trouble = trouble;
        Token { terminal: Terminal::INVALID, start: at, end }
    }

    /// The end of the input, after one empty invalid token if a mode is still open.
    pub(super) fn end(&mut self) -> Token {
        let mut terminal = Terminal::END;
        if let Some((_, opener)) = self.modes.top() {
            (terminal, self.trouble, self.modes) =
                (Terminal::INVALID, Trouble::OpenMode(opener), Stack::new());
        }
        Token { terminal, start: self.at, end: self.at }
    }
}
