//! Calls scan functions. Those of `#[scan_with]` see the whole text, keep a state, and may choose a kind.
//!
//! Errors and recovery read parts of the input again, from clones of the lexer. So the author's state is a
//! part of the scanner, and each clone of the lexer goes on with the state that it had when it was made.

use alloc::rc::Rc;

use super::errors::InvalidReason;
use super::stack::Storage;
use super::{Lexer, Scanned, Scanner};
use crate::id::Terminal;
use crate::tokens::Token;

/// What a `#[scan_with]` function says: the token's end and kind, or why the input is wrong there.
pub type ScanAnswer = Result<(usize, Terminal), &'static str>;

/// The author's `#![scan_state]`. It is copied on write, so that a checkpoint costs the same at any size.
#[derive(Clone, Default)]
pub struct ScanState<T> {
    state: Rc<T>,
    /// The latest match that a function was given, and the function's answer.
    latest: Option<(Token, ScanAnswer)>,
}

impl<T: Clone + PartialEq> ScanState<T> {
    /// Runs `function` on the state, for the automaton's match `matched`.
    ///
    /// The lexer matches a token again after it has put an indent or a dedent before it. The function must
    /// not change the state twice for that one token, so it then does not run.
    #[inline]
    pub fn run(&mut self, matched: Token, function: impl FnOnce(&mut T) -> ScanAnswer) -> ScanAnswer {
        let known = self.latest.filter(|&(latest, _)| latest == matched);
        self.latest.insert(known.unwrap_or_else(|| (matched, function(Rc::make_mut(&mut self.state))))).1
    }

    /// Whether the functions will give the same answers in both states.
    pub fn reads_like(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.state, &other.state) || self.state == other.state
    }
}

impl<S: Scanner, St: Storage> Lexer<'_, S, St> {
    /// The token that the scan function of the automaton's match makes of that match.
    pub(super) fn call_scan_function(&mut self, matched: Token) -> Result<Token, InvalidReason> {
        let (end, terminal) = match self.scanner.call_with_state(matched) {
            Some(answer) => answer.map_err(InvalidReason::ScanFailed)?,
            None => match self.scanner.call(matched.terminal, matched.start) {
                Scanned::Length(length) => (matched.start.saturating_add(length), matched.terminal),
                Scanned::Declined => return Err(InvalidReason::ScanDeclined),
                Scanned::Unavailable => return Err(InvalidReason::ScanUnavailable),
            },
        };
        let is_possible = end > matched.start && self.scanner.tables().is_boundary(self.input, end);
        is_possible.then_some(Token { terminal, end, ..matched }).ok_or(InvalidReason::BadScanLength)
    }
}
