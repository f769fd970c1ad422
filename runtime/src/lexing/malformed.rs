//! Reads text that was meant to be a string, for error recovery. This is the cold path.
//!
//! The automaton does not know what a string is, but a string shows in its shape: it has a *body state*,
//! in which nearly every character may follow. A token that dies after a body state is a string with a
//! slip in it. In `"C:\Users"` the automaton dies at `U`, two bytes after its last body state. It is put
//! back in that state, and then accepts at the closing quote. So the whole text is one malformed string,
//! and its closing quote does not open another.

use alloc::vec::Vec;

use super::errors::InvalidReason;
use super::stack::Storage;
use super::tables::{LexState, LexTables, Role};
use super::{Lexer, Scanner};
use crate::id::Terminal;
use crate::tokens::Token;

/// A body state takes more than this many of the 95 printable ASCII characters. A name takes 63.
const MIN_BODY_CHARACTERS: usize = 72;
/// A token is cut within this many bytes of its start.
pub(crate) const MAX_CUT_LENGTH: usize = 8 << 10;
/// The most places at which one token is cut.
const MAX_CUTS: usize = 128;

impl<S: Scanner, St: Storage> Lexer<'_, S, St> {
    /// See [`TokenSource::malformed`](crate::tokens::TokenSource::malformed).
    #[cold]
    pub(super) fn whole_malformed_token(&self, token: Token) -> Option<Token> {
        let tables = self.scanner.tables();
        let whole = match self.state.invalid_reason {
            _ if token.start == token.end => None,
            // The lexer has read the whole token already, and has undone the commands of its pieces.
            InvalidReason::Slip { pieces, .. } => {
                return tables.last_piece(pieces).map(|terminal| Token { terminal, ..token });
            }
            InvalidReason::Unclosed { terminal, .. } => Some(Token { terminal, ..token }),
            // The token may be one that the parser's context does not allow.
            InvalidReason::NoMatch => {
                [self.state.token_start, tables.start(self.state.mode, tables.every_token, false)]
                    .into_iter()
                    .find_map(|start| tables.scan_past_slips(self.input, token.start, start))
            }
            _ => None,
        };
        self.memo.note_read(whole.map_or(0, |whole| whole.end));
        tables.as_stand_in(whole.filter(|whole| whole.end >= token.end)?)
    }

    /// See [`TokenSource::cuts`](crate::tokens::TokenSource::cuts).
    #[cold]
    pub(super) fn cuts_of(&self, token: Token) -> Vec<Token> {
        let tables = self.scanner.tables();
        let input = &self.input[..self.input.len().min(token.start.saturating_add(MAX_CUT_LENGTH))];
        let terminal = match self.state.invalid_reason {
            InvalidReason::Unclosed { terminal, .. } if token.terminal == Terminal::INVALID => terminal,
            _ => token.terminal,
        };
        let cuts = if tables.role(terminal).has(Role::DELIMITED) {
            let ends = (token.start + 1..token.end.min(input.len())).filter(|&end| ends_line(input, end));
            ends.take(MAX_CUTS).map(|end| Token { terminal, end, ..token }).collect()
        } else {
            tables.cuts_in_body(input, token.start, self.state.token_start)
        };
        cuts.into_iter().filter_map(|cut| tables.as_stand_in(cut)).collect()
    }
}

/// Whether a line break starts at `at`.
fn ends_line(input: &[u8], at: usize) -> bool {
    input[at] == b'\r' || input[at] == b'\n' && input[at - 1] != b'\r'
}

impl LexTables {
    /// `token` under its kind, unless the lexer would have to do more for it than to move past it.
    fn as_stand_in(&self, token: Token) -> Option<Token> {
        let is_plain =
            !self.role(token.terminal).has(Role::STRUCTURAL) && !self.commands.continues(token.terminal);
        is_plain.then(|| Token { terminal: self.commands.kind(token.terminal), ..token })
    }

    /// Scans from `start_at`, and returns to the last body state wherever the automaton would die. The
    /// token ends where it is accepted, or else at the first line break that it cannot hold.
    fn scan_past_slips(&self, input: &[u8], start_at: usize, mut state: LexState) -> Option<Token> {
        let (mut bodies, mut body, mut at) = (BodyStates::default(), None, start_at);
        while let Some(&byte) = input.get(at) {
            match self.step(state, byte) {
                LexState::DEAD if matches!(byte, b'\n' | b'\r') => break,
                // A bad escape may end at a byte that the body can take, such as the closing quote.
                LexState::DEAD if state != body? => state = body?,
                LexState::DEAD => at = (at + 1..).find(|&at| self.is_boundary(input, at))?,
                next => (state, at) = (next, at + 1),
            }
            if !self.is_boundary(input, at) {
                continue;
            }
            match self.possible_tokens(state).find(|&terminal| terminal != Terminal::INVALID) {
                Some(terminal) => return body.map(|_| Token { terminal, start: start_at, end: at }),
                None if bodies.contains(self, state) => body = Some(state),
                None => {}
            }
        }
        Some(Token { terminal: self.terminal_of_body(body?)?, start: start_at, end: at })
    }

    /// The places in the body of the token at `start_at` where a closer may be missing: at the end of each
    /// line, and before each punctuation mark of the first line.
    fn cuts_in_body(&self, input: &[u8], start_at: usize, mut state: LexState) -> Vec<Token> {
        let (mut bodies, mut cuts, mut is_first_line) = (BodyStates::default(), Vec::<Token>::new(), true);
        for (at, &byte) in input.iter().enumerate().skip(start_at) {
            if state == LexState::DEAD || cuts.len() == MAX_CUTS {
                break;
            }
            let is_place =
                at > start_at && (ends_line(input, at) || is_first_line && byte.is_ascii_punctuation());
            if is_place && self.possible_tokens(state).next().is_none() && bodies.contains(self, state) {
                let terminal = cuts.last().map(|cut| cut.terminal).or_else(|| self.terminal_of_body(state));
                let Some(terminal) = terminal else { break };
                cuts.push(Token { terminal, start: start_at, end: at });
            }
            is_first_line &= !matches!(byte, b'\n' | b'\r');
            state = self.step(state, byte);
        }
        cuts
    }

    fn terminal_of_body(&self, body: LexState) -> Option<Terminal> {
        self.nearest_completion(body, &|terminal| terminal != Terminal::INVALID)
    }
}

/// A memo of which states are body states.
#[derive(Default)]
struct BodyStates(Vec<(LexState, bool)>);

impl BodyStates {
    fn contains(&mut self, tables: &LexTables, state: LexState) -> bool {
        let index = self.0.binary_search_by_key(&state.0, |(known, _)| known.0).unwrap_or_else(|index| {
            let taken = (b' '..=b'~').filter(|&byte| tables.step(state, byte) != LexState::DEAD);
            self.0.insert(index, (state, taken.count() > MIN_BODY_CHARACTERS));
            index
        });
        self.0[index].1
    }
}
