//! Explains why the parser cannot use a token. This is the cold path.
//!
//! The hot path records almost nothing about an invalid token. Once the parser has rejected a token, this
//! module runs the automaton over its text again, to find which token the text was about to become.

use alloc::string::String;
use alloc::vec;

use super::scan::{Memo, TruncatedToken};
use super::stack::Storage;
use super::tables::{LexState, LexTables};
use super::{Lexer, Scanner};
use crate::id::Terminal;
use crate::tokens::{LexicalError, Token};

/// Why the lexer returned an invalid token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InvalidReason {
    /// No token matches.
    NoMatch,
    /// A delimited token has no closer.
    Unclosed { terminal: Terminal, opener_end: usize },
    /// The input ends inside the mode that this token pushed.
    OpenMode(Token),
    /// After a piece with `#[more]`, no token matches `offset` bytes into the token, or the input ends there.
    Slip {
        /// The length of the first piece.
        opener_length: usize,
        offset: usize,
        /// The state in which the automaton would have started the next piece.
        pieces: LexState,
    },
    /// The search for a recursive token has passed its limit.
    TooManySteps,
    /// A scan function found no token.
    ScanDeclined,
    /// A `#[scan_with]` function found an error, with this message.
    ScanFailed(&'static str),
    /// A scan function gave a length that no token can have.
    BadScanLength,
    /// A token needs a scan function, and the scanner cannot run it.
    ScanUnavailable,
    /// A line is dedented to a level that no open block has.
    Dedent,
    /// The order of two indentations depends on the width of a tab.
    MixedIndentation,
}

impl InvalidReason {
    /// Whether the error lies in text that the parser would never see, so that it does not begin a line.
    pub(super) fn is_between_tokens(self, tables: &LexTables) -> bool {
        match self {
            Self::Unclosed { terminal, .. } => tables.is_skipped(terminal),
            other => matches!(other, Self::OpenMode(_)),
        }
    }
}

impl<S: Scanner, St: Storage> Lexer<'_, S, St> {
    /// The lexical error behind the rejection of `token`, which must be the last token returned.
    #[cold]
    pub(super) fn explain(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        let reason = (token.terminal == Terminal::INVALID).then_some(self.state.invalid_reason);
        let tables = self.scanner.tables();
        let own = tables.explain(self.input, self.state.token_start, token, reason, expected);
        // In `/* a`, the parser may accept `/` and reject `*`, but the real error is the open comment.
        // The token's own explanation knows only the automaton, and so no recursive token.
        let truncated = self.memo.first_truncated.filter(|truncated| {
            truncated.at < token.start || truncated.at == token.start && truncated.start == LexState::DEAD
        });
        match truncated.and_then(|truncated| tables.explain_truncated(self.input, truncated)) {
            _ if reason == Some(InvalidReason::TooManySteps) => own,
            Some(LexicalError::Unfinished(_)) if token.start == self.input.len() => own,
            earlier => earlier.or(own),
        }
    }
}

impl LexTables {
    /// Explains `token`, which was scanned from the state `start`. `reason` is `None` for a valid token.
    fn explain(
        &self,
        input: &[u8],
        start: LexState,
        token: Token,
        reason: Option<InvalidReason>,
        expected: &dyn Fn(Terminal) -> bool,
    ) -> Option<LexicalError> {
        let is_acceptable = |terminal| {
            self.commands.continues(terminal)
                || expected(self.commands.kind(terminal))
                || self.is_skipped(terminal)
        };
        let external = |message| LexicalError::External(String::from(message));
        Some(match reason {
            Some(InvalidReason::Unclosed { terminal, opener_end }) if is_acceptable(terminal) => {
                LexicalError::Unclosed { terminal, opener: token.start..opener_end }
            }
            Some(InvalidReason::OpenMode(opener)) => {
                LexicalError::Unclosed { terminal: opener.terminal, opener: opener.start..opener.end }
            }
            Some(InvalidReason::Slip { opener_length, offset, pieces }) => match self.last_piece(pieces) {
                Some(terminal) if token.start + offset == input.len() => {
                    LexicalError::Unclosed { terminal, opener: token.start..token.start + opener_length }
                }
                Some(terminal) => LexicalError::Malformed { terminal, at: token.start + offset },
                None => LexicalError::NoToken,
            },
            Some(InvalidReason::TooManySteps) => LexicalError::TooManySteps(self.network.steps_per_byte),
            Some(InvalidReason::Unclosed { .. } | InvalidReason::ScanDeclined) => LexicalError::NoToken,
            Some(InvalidReason::ScanFailed(message)) => external(message),
            Some(InvalidReason::BadScanLength) => external(
                "the scan function of this token gave a length that is 0, too long or inside a character",
            ),
            Some(InvalidReason::ScanUnavailable) => {
                external("this token is scanned by a Rust function, which only a generated parser can run")
            }
            Some(InvalidReason::Dedent) => LexicalError::Dedent,
            Some(InvalidReason::MixedIndentation) => LexicalError::MixedIndentation,
            None if self.is_implied(token) => LexicalError::Implied,
            // An indentation token at the end of the input has closed a line or a block too early.
            None if token.start == input.len() && token.terminal != Terminal::END => {
                LexicalError::Unfinished(token.terminal)
            }
            None if token.start == token.end => return None,
            // Even a valid token may be the beginning of an expected token that the input cuts short.
            None | Some(InvalidReason::NoMatch) => {
                let (state, stop) = self.run(input, token.start, start);
                // A token that has matched but for its trailing context is as near as any completion.
                let matched =
                    self.candidates(state).iter().find(|candidate| is_acceptable(candidate.terminal));
                let mut memo = Memo::new();
                if let Some(candidate) = matched.filter(|it| !self.holds(&mut memo, input, stop, it)) {
                    if memo.reached_end() {
                        return Some(LexicalError::Unfinished(candidate.terminal));
                    }
                }
                if reason.is_none() && stop < input.len() {
                    return None;
                }
                let nearest = self.nearest_completion(state, &is_acceptable);
                match (nearest.or(matched.filter(|_| stop < input.len()).map(|it| it.terminal)), reason) {
                    (Some(terminal), _) if stop == input.len() => {
                        self.explain_early_end(input, token.start, start, terminal)
                    }
                    (_, None) => return None,
                    (Some(terminal), _) if stop >= token.end => {
                        LexicalError::Malformed { terminal, at: token.end }
                    }
                    _ => LexicalError::NoToken,
                }
            }
        })
    }

    /// Explains what an earlier token, which the parser accepted, would have become with more input.
    fn explain_truncated(
        &self,
        input: &[u8],
        TruncatedToken { at, start, terminal }: TruncatedToken,
    ) -> Option<LexicalError> {
        if start == LexState::DEAD {
            return Some(self.explain_open_recursion(input, at, terminal));
        }
        let (state, _) = self.run(input, at, start);
        // The expected terminals at that position are no longer known, so prefer a token that the parser
        // would certainly have accepted.
        let acceptable = self.nearest_completion(state, &|other| other == terminal || self.is_skipped(other));
        let longer =
            acceptable.or_else(|| self.nearest_completion(state, &|other| other != Terminal::INVALID))?;
        Some(self.explain_early_end(input, at, start, longer))
    }

    /// The error for a `terminal` at `at` that the end of the input cuts short.
    ///
    /// A token that has reached a state in which most bytes may follow is taken for a string or a
    /// comment that lacks its closer. The text up to that state is reported as the opener.
    fn explain_early_end(
        &self,
        input: &[u8],
        at: usize,
        start: LexState,
        terminal: Terminal,
    ) -> LexicalError {
        let states = input[at..].iter().scan(start, |state, &byte| {
            *state = self.step(*state, byte);
            Some(*state)
        });
        let takes_most_bytes =
            |state| (0..=u8::MAX).filter(|&byte| self.step(state, byte) != LexState::DEAD).count() > 128;
        let mut previous = start;
        let body = (at + 1..)
            .zip(states)
            .find(|&(_, state)| core::mem::replace(&mut previous, state) != state && takes_most_bytes(state));
        match body.filter(|_| self.possible_tokens(self.run(input, at, start).0).next().is_none()) {
            Some((end, _)) => {
                let end = (end..input.len()).find(|&end| self.is_boundary(input, end)).unwrap_or(input.len());
                LexicalError::Unclosed { terminal, opener: at..end }
            }
            None => LexicalError::Unfinished(terminal),
        }
    }

    /// The kind of the shortest piece from the start state `pieces` that would end a token.
    pub(super) fn last_piece(&self, pieces: LexState) -> Option<Terminal> {
        let is_last = |terminal| terminal != Terminal::INVALID && !self.commands.continues(terminal);
        self.nearest_completion(pieces, &is_last).map(|terminal| self.commands.kind(terminal))
    }

    /// The `wanted` token that the fewest further bytes complete from `state`, found by breadth-first
    /// search. At least one more byte is required.
    pub(super) fn nearest_completion(
        &self,
        state: LexState,
        wanted: &dyn Fn(Terminal) -> bool,
    ) -> Option<Terminal> {
        let width = self.class_count as usize + 1;
        let mut seen = vec![false; self.rows.len() / width];
        let (mut queue, mut next) = (vec![state], 0);
        while let Some(&from) = queue.get(next) {
            next += 1;
            let first_new = queue.len();
            // A self-loop on continuation bytes only finishes a character. The input ends with a whole
            // character, so those bytes cannot come next.
            let is_whole = self.utf8 && self.step(from, 0x80) == from;
            for byte in (0..=u8::MAX).filter(|byte| !(is_whole && byte & 0xC0 == 0x80)) {
                self.for_each_decoded(self.step(from, byte), |to| {
                    if !core::mem::replace(&mut seen[to.0 as usize / width], true) {
                        queue.push(to);
                    }
                });
            }
            let mut completed = queue[first_new..].iter().flat_map(|&to| self.possible_tokens(to));
            if let Some(terminal) = completed.find(|&terminal| wanted(terminal)) {
                return Some(terminal);
            }
        }
        None
    }
}
