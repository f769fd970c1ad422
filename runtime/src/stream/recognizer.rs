//! Runs the lexer and the parser over the window, each time that a piece of input arrives.

use alloc::boxed::Box;

use super::errors::SavedOpeners;
use super::parsers::StreamParser;
use super::window::Window;
use crate::engines::{Rejection, Stop, push};
use crate::error::Error;
use crate::id::Terminal;
use crate::lexing::{LexState, LexTables, Lexer, LexerState, NeedsInput, Owned};
use crate::metadata::Names;
use crate::tokens::{Token, TokenSource};

/// A stream that has found no error so far.
pub(super) struct WindowRecognizer {
    tables: LexTables,
    pub names: Names,
    parser: Box<dyn StreamParser>,
    pub window: Window,
    /// The lexer before the first token that is not final. Its positions count from the window's start.
    lexer: LexerState<Owned>,
    pub openers: SavedOpeners,
    /// The length that the window must reach before a search that ran out of input is repeated.
    retry_length: usize,
}

/// Why the parser did not take a token. Positions count from the window's start.
pub(super) enum Failure {
    Rejected(Rejection),
    /// The parser stopped at the token that starts at this position.
    Stopped(Stop, usize),
}

impl WindowRecognizer {
    pub fn new(tables: LexTables, names: Names, parser: Box<dyn StreamParser>) -> Self {
        let (window, lexer) = (Window::new(tables.clone()), LexerState::new(&tables, 0));
        Self { tables, names, parser, window, lexer, openers: SavedOpeners::default(), retry_length: 0 }
    }

    pub fn feed(&mut self, piece: &[u8]) -> Result<(), Error> {
        let unfinished_length = self.window.text().len() - self.lexer.position();
        self.window.extend(piece);
        if self.window.decoding_error(false).is_some() {
            // A syntax error before the bad bytes is reported first.
            self.parse_final_tokens()?;
            return self.window.decoding_error(false).map_or(Ok(()), Err);
        }
        // Matching a long token again for every piece would take quadratic time. A token that is no
        // longer than the piece is cheap enough, and for a longer token the window reads only new bytes.
        let still_needs_input = self.window.text().len() < self.retry_length
            || unfinished_length > piece.len() && self.window.continue_unfinished_token();
        if still_needs_input { Ok(()) } else { self.parse_final_tokens() }
    }

    pub fn finish(&mut self) -> Result<(), Error> {
        self.parse_final_tokens()?;
        if let Some(error) = self.window.decoding_error(true) {
            return Err(error);
        }
        let state = self.take_lexer();
        let mut lexer = Lexer::resume(&self.tables, self.window.text(), state);
        loop {
            let token = lexer.next(self.parser.contexts(), |_| {});
            match push_token(&mut *self.parser, &lexer, token) {
                Ok(()) if token.terminal == Terminal::END => return Ok(()),
                Ok(()) => {}
                Err(failure) => return Err(self.error(failure)),
            }
        }
    }

    /// Gives the parser every final token of the window, and drops the text that is no longer needed.
    fn parse_final_tokens(&mut self) -> Result<(), Error> {
        let state = self.take_lexer();
        let mut lexer = Lexer::resume(&self.tables, self.window.text(), state);
        let needs_input = loop {
            lexer.delegate(|memo, window, at| self.parser.run_direct_code(memo, window, at));
            // A stream's parser is deterministic, so it is in exactly one context.
            match lexer.step_if_final(self.parser.contexts()[0]) {
                Ok((_, true)) => {}
                Ok((token, false)) => {
                    if let Err(failure) = push_token(&mut *self.parser, &lexer, token) {
                        return Err(self.error(failure));
                    }
                }
                Err(needs_input) => break needs_input,
            }
        };
        self.lexer = lexer.suspend();
        self.advance_window(needs_input);
        Ok(())
    }

    /// Drops the text that the lexer has finished with, and prepares to wait for the rest of a token.
    fn advance_window(&mut self, needs_input: NeedsInput) {
        let dropped = self.lexer.first_needed_position();
        self.openers.save(&mut self.lexer, &mut self.window);
        self.lexer.rebase(dropped);
        self.window.drop_prefix(dropped);

        let position = self.lexer.position();
        let (start, retry_length) = match needs_input {
            NeedsInput::Match(start) => (start, 0),
            // Such a search restarts at the token's start, so doubling keeps the total time linear.
            NeedsInput::Search => (LexState::DEAD, 2 * (self.window.text().len() - position)),
        };
        self.retry_length = retry_length;
        self.window.track_unfinished_token(position, start, !self.lexer.reads_token_text(&self.tables));
    }

    /// Moves the lexer's state out, and leaves a placeholder that does not allocate.
    fn take_lexer(&mut self) -> LexerState<Owned> {
        core::mem::replace(&mut self.lexer, LexerState::new(&self.tables, 0))
    }
}

/// Gives `parser` the token that `lexer` has just returned.
#[inline]
fn push_token(parser: &mut dyn StreamParser, lexer: &impl TokenSource, token: Token) -> Result<(), Failure> {
    let stopped = |stop| Failure::Stopped(stop, token.start);
    if parser.push(lexer.spacing().lookahead(token.terminal)).map_err(stopped)? {
        return Ok(());
    }
    Err(push::rejection(parser, lexer, token).map_or_else(stopped, Failure::Rejected))
}
