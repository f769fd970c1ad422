//! The tokens that a single run of the automaton does not determine.
//!
//! A match is *provisional* if it is the opener of a delimited token, the beginning of a token with a
//! `#[scan]` function, empty or invalid. A GLR parser may also be in several contexts, which takes several runs.

use super::errors::InvalidReason;
use super::partial::InputEnd;
use super::stack::Storage;
use super::tables::Role;
use super::{Lexer, Scanner};
use crate::id::{Context, Terminal};
use crate::tokens::Token;

impl<S: Scanner, St: Storage> Lexer<'_, S, St> {
    /// Finds the token, or the piece of a token, at the current position.
    #[inline]
    pub(super) fn find_token<E: InputEnd>(&mut self, contexts: &[Context]) -> Result<Token, E::NeedsInput> {
        let (tables, input, at) = (self.scanner.tables(), self.input, self.state.position);
        let may_recur = tables.network.may_start(input, at);
        let (terminal, end) = if tables.has_contexts() && contexts.len() > 1 {
            self.scan_in_contexts(contexts)
        } else {
            self.state.token_start = self.state.start_in(tables, contexts[0].min(tables.every_token));
            let found = E::scan(tables, &mut self.memo, input, at, self.state.token_start);
            found.map_err(|needs_input| if may_recur { E::inside_token(needs_input) } else { needs_input })?
        };
        match may_recur {
            true => self.compete_with_recursive::<E>(contexts, (terminal, end)),
            false => self.complete_match::<E>(terminal, end),
        }
    }

    /// Finds the longest match among the tokens that compete in any of `contexts`.
    #[inline(never)]
    fn scan_in_contexts(&mut self, contexts: &[Context]) -> (Terminal, usize) {
        let (tables, at) = (self.scanner.tables(), self.state.position);
        let ranks = &tables.ranks[self.state.mode.0 as usize * tables.roles.len()..];
        let (mut best, mut best_end) = (Terminal::INVALID, at);
        // A literal may not win by splitting a longer token, as `let` would split the identifier `letx`.
        // Such a literal still takes part, since it beats the shorter matches of other contexts.
        let mut best_splits_token = false;
        for &context in contexts {
            let start = self.state.start_in(tables, context);
            let (longest, longest_end) = tables.scan(&mut self.memo, self.input, at, start);
            let (terminal, end) = match longest {
                Terminal::INVALID => {
                    tables.longest_valid_match(&mut self.memo, self.input, at..longest_end, start)
                }
                _ => (longest, longest_end),
            };
            let is_preferred = best == Terminal::INVALID || ranks[terminal.index()] < ranks[best.index()];
            if terminal != Terminal::INVALID && (end > best_end || end == best_end && is_preferred) {
                (best, best_end, best_splits_token) = (terminal, end, end < longest_end);
            }
        }
        self.state.token_start = self.state.start_in(tables, tables.every_token);
        if best_splits_token { (Terminal::INVALID, at) } else { (best, best_end) }
    }

    /// Turns the automaton's match at the current position into a token.
    #[inline(always)]
    pub(super) fn complete_match<E: InputEnd>(
        &mut self,
        terminal: Terminal,
        end: usize,
    ) -> Result<Token, E::NeedsInput> {
        let token = Token { terminal, start: self.state.position, end };
        let is_provisional = self.scanner.tables().role(terminal).has(Role::PROVISIONAL);
        if is_provisional { self.complete_provisional::<E>(token) } else { Ok(token) }
    }

    /// Finds the real kind and end of a provisional match, and records the reason if it is invalid.
    #[inline(never)]
    fn complete_provisional<E: InputEnd>(&mut self, mut token: Token) -> Result<Token, E::NeedsInput> {
        let (tables, input, at) = (self.scanner.tables(), self.input, token.start);
        // If no token of the context matches, all tokens are tried. The parser will reject the result,
        // but its message can then name a whole token.
        let every_token = self.state.start_in(tables, tables.every_token);
        if token.terminal == Terminal::INVALID && tables.has_contexts() && at < input.len() {
            (token.terminal, token.end) = E::scan(tables, &mut self.memo, input, at, every_token)?;
        }
        if token.end == at && !self.state.empty_run.may_grow(&tables.commands) {
            token.terminal = Terminal::INVALID;
        }
        let role = tables.role(token.terminal);
        let (reason, end) = if role.has(Role::DELIMITED) {
            let end = tables.delimited_end(&mut self.memo, input, token.terminal, at..token.end);
            match E::check_closer(end, &self.memo)? {
                Some(end) => return Ok(Token { end, ..token }),
                None => {
                    (InvalidReason::Unclosed { terminal: token.terminal, opener_end: token.end }, input.len())
                }
            }
        } else if role.has(Role::SCANNED) {
            // A scan function reads the whole input, so `E` is never partial here.
            self.memo.note_read(usize::MAX);
            match self.call_scan_function(token) {
                Ok(token) => return Ok(token),
                Err(reason) => (reason, token.end),
            }
        } else if token.terminal == Terminal::INVALID {
            // More input could lengthen the invalid text, but a stream fails at its start either way.
            (InvalidReason::NoMatch, tables.invalid_end(input, at, self.state.token_start, every_token))
        } else {
            return Ok(token);
        };
        self.state.invalid_reason = reason;
        Ok(Token { terminal: Terminal::INVALID, start: at, end })
    }
}
