//! Tokens that consist of several matches: each *piece* but the last has `#[more]`.
//!
//! A piece's mode commands decide which tokens compete for the next piece, so they must run at once. Yet
//! the lexer may still have to stay before the whole token: a stream may need more input, or an indent may
//! have to come first. So the commands are logged, and undone in those cases.

use alloc::vec::Vec;

use super::errors::InvalidReason;
use super::implied::find_line_break;
use super::partial::InputEnd;
use super::stack::Storage;
use super::state::StackChange;
use super::{Lexer, Scanner};
use crate::id::{Context, Terminal};
use crate::tokens::Token;

impl<S: Scanner, St: Storage> Lexer<'_, S, St> {
    /// Finds and commits the whole token that begins with the piece `first`.
    #[inline(never)]
    pub(super) fn commit_continued<E: InputEnd>(
        &mut self,
        contexts: &[Context],
        first: Token,
    ) -> Result<(Token, bool), E::NeedsInput> {
        let (mark, token_start, mut log) = (self.state.mode_mark(), self.state.token_start, Vec::new());
        let joined = self.join_pieces::<E>(contexts, first, &mut log);
        (self.state.position, self.state.token_start) = (first.start, token_start);
        let token = match joined {
            Ok(token) if token.terminal != Terminal::INVALID => token,
            // After an invalid token, the text goes on in the mode in which that token began.
            _ => {
                self.state.undo_mode_changes(mark, log);
                return joined.map(|invalid| self.commit(invalid)).map_err(E::inside_token);
            }
        };
        let (returned, is_skipped) = self.commit(token);
        if returned != (Token { terminal: self.scanner.tables().commands.kind(token.terminal), ..token }) {
            // Another token was inserted, after which the pieces are matched again.
            self.state.undo_mode_changes(mark, log);
            self.state.pending = None;
        }
        Ok((returned, is_skipped))
    }

    /// Moves over the pieces from `first` on, and returns the whole token. The last piece's commands have
    /// not run yet.
    ///
    /// Text that is no piece is a *slip*, such as a bad escape in a string. The token is then invalid, but
    /// it still runs to its last piece or to the end of the line, so that its closing quote opens nothing.
    fn join_pieces<E: InputEnd>(
        &mut self,
        contexts: &[Context],
        first: Token,
        log: &mut Vec<StackChange>,
    ) -> Result<Token, E::NeedsInput> {
        let (mut piece, mut first_slip) = (first, None);
        let end = loop {
            let tables = self.scanner.tables();
            if tables.commands.continues(piece.terminal) {
                self.state.run_commands(tables, piece, |change| log.push(change));
            } else if piece.terminal != Terminal::INVALID {
                break piece.end;
            } else if self.state.invalid_reason != InvalidReason::NoMatch {
                return Ok(Token { start: first.start, ..piece });
            } else {
                first_slip.get_or_insert(InvalidReason::Slip {
                    opener_length: first.end - first.start,
                    offset: piece.start - first.start,
                    pieces: self.state.start_in(tables, tables.every_token),
                });
                match find_line_break(&self.input[piece.start..piece.end]).map(|index| piece.start + index) {
                    Some(line_end) if line_end > first.start => break line_end,
                    // An invalid token must not be empty, or the lexer would find it again.
                    Some(_) => break piece.end,
                    None if piece.start == piece.end => break piece.end,
                    None => self.state.empty_run = Default::default(),
                }
            }
            self.state.position = piece.end;
            piece = self.find_token::<E>(contexts)?;
        };
        let terminal = first_slip.map_or(piece.terminal, |reason| {
            self.state.invalid_reason = reason;
            Terminal::INVALID
        });
        Ok(Token { terminal, start: first.start, end })
    }
}
