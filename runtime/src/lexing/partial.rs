//! Lexing a window of an input that may go on, as a stream does.
//!
//! A token is *final* if no further input can change it, which is so when every search for its end has
//! stopped inside the window. With the tokens `=` and `==`, the window `a =` holds a final `a`, but its
//! `=` is not final. The lexer reports [`NeedsInput`] there without moving, and matches the token again
//! once the window has grown.
//!
//! The code that looks for the end of a token is generic over [`InputEnd`]. For a complete input the
//! checks are empty and their error type is uninhabited, so they cost nothing.

use core::convert::Infallible;

use super::stack::Owned;
use super::{LexState, LexTables, Lexer, LexerState, Memo, Role};
use crate::id::{Context, Terminal};
use crate::tokens::Token;

/// Why the next token is not final.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NeedsInput {
    /// The automaton, which started in this state, was still running at the end of the window.
    Match(LexState),
    /// Another search reached the end of the window: for a closer, a trailing context, a later piece of
    /// the token, or the end of a recursive token.
    Search,
}

/// What it means when a search reaches the end of the lexer's text.
pub(super) trait InputEnd {
    /// The answer when more input could change the result.
    type NeedsInput;

    /// Finds the longest match, as [`LexTables::scan`] does.
    fn scan(
        tables: &LexTables,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        start: LexState,
    ) -> Result<(Terminal, usize), Self::NeedsInput>;

    /// Passes on `end`, the result of a search for a closer that used `memo`, if that result is final.
    fn check_closer(end: Option<usize>, memo: &Memo) -> Result<Option<usize>, Self::NeedsInput>;

    /// What to answer if the match that needs input is only one part of the search for a token.
    fn inside_token(needs_input: Self::NeedsInput) -> Self::NeedsInput;
}

/// The text is the rest of the input, so every result is final.
pub(super) enum Complete {}

impl InputEnd for Complete {
    type NeedsInput = Infallible;

    #[inline(always)]
    fn scan(
        tables: &LexTables,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        start: LexState,
    ) -> Result<(Terminal, usize), Infallible> {
        Ok(tables.scan(memo, input, at, start))
    }

    #[inline(always)]
    fn check_closer(end: Option<usize>, _: &Memo) -> Result<Option<usize>, Infallible> {
        Ok(end)
    }

    fn inside_token(never: Infallible) -> Infallible {
        never
    }
}

/// More input may follow the text.
enum Partial {}

impl InputEnd for Partial {
    type NeedsInput = NeedsInput;

    #[inline]
    fn scan(
        tables: &LexTables,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        start: LexState,
    ) -> Result<(Terminal, usize), NeedsInput> {
        tables.scan_if_final(memo, input, at, start).ok_or_else(|| {
            let is_in_context = tables.has_conditions() && tables.run(input, at, start).1 < input.len();
            if is_in_context { NeedsInput::Search } else { NeedsInput::Match(start) }
        })
    }

    fn check_closer(end: Option<usize>, memo: &Memo) -> Result<Option<usize>, NeedsInput> {
        if end.is_none() || memo.reached_end() { Err(NeedsInput::Search) } else { Ok(end) }
    }

    fn inside_token(_: NeedsInput) -> NeedsInput {
        NeedsInput::Search
    }
}

impl<'a> Lexer<'a, &'a LexTables, Owned> {
    /// Continues from `state` in `window`. The memo starts empty, since a scan that failed at the end of
    /// a shorter window may succeed in this one.
    pub(crate) fn resume(tables: &'a LexTables, window: &'a [u8], mut state: LexerState<Owned>) -> Self {
        state.find_origin(tables, window);
        Self { scanner: tables, input: window, fast_input: &[], memo: Memo::new(), state }
    }

    /// Releases the window, and returns the state from which to [`resume`](Self::resume).
    pub(crate) fn suspend(self) -> LexerState<Owned> {
        self.state
    }

    /// Takes a [`step`](Self::step) if the next token is final, and otherwise stays at its start.
    #[inline]
    pub(crate) fn step_if_final(&mut self, context: Context) -> Result<(Token, bool), NeedsInput> {
        let step = self.step_in_window(self.after_gap(context))?;
        Ok(if self.scanner.has_gap_tests() { self.note_gap(step) } else { step })
    }

    #[inline(always)]
    fn step_in_window(&mut self, context: Context) -> Result<(Token, bool), NeedsInput> {
        if let Some(token) = self.state.pending.take() {
            return Ok(self.commit(token));
        }
        let (tables, at) = (self.scanner, self.state.position);
        if tables.network.may_start(self.input, at) {
            let token = self.find_token::<Partial>(&[context])?;
            return self.commit_whole::<Partial>(&[context], token);
        }
        let start = self.state.start_in(tables, context.min(tables.every_token));
        self.state.token_start = start;
        let (terminal, end) = Partial::scan(tables, &mut self.memo, self.input, at, start)?;
        let role = tables.role(terminal);
        // Further dedents may be due even though no token is pending, if the next token was invalid.
        let has_state = self.state.lines.has_pending_dedents() || self.state.empty_run.has_begun();
        if !self.state.needs_handling(role) && !has_state && !tables.has_implied() {
            self.state.position = end;
            return Ok((Token { terminal, start: at, end }, role.has(Role::SKIPPED)));
        }
        let token = self.complete_match::<Partial>(terminal, end)?;
        self.commit_whole::<Partial>(&[context], token)
    }

    /// Lets `run` consume tokens in place of the lexer. `run` is given the memo, the window and the
    /// position, and returns the new position. Only the position is updated, so `run` may consume tokens
    /// only if the lexer has no other state.
    #[inline]
    pub(crate) fn delegate(&mut self, run: impl FnOnce(&mut Memo, &[u8], usize) -> usize) {
        // Direct code does not know the start states of the input's first token.
        if !self.state.is_at_origin() {
            self.state.position = run(&mut self.memo, self.input, self.state.position);
        }
    }
}
