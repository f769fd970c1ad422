//! The lexer: maximal munch, with contexts, modes, delimited tokens and indentation built around it.
//!
//! A [`Scanner`] finds one longest match, from tables or by generated code. [`Lexer`] does the rest,
//! in the same way for both. Each token passes through up to three stages:
//!
//! 1. `scan` runs the automaton from the start state of the current mode and context. `trailing` checks
//!    the conditions of a match, and `recursive` lets the tokens compete that no automaton can match.
//! 2. `provisional` finds the real end of a token of which the automaton matches only the beginning, and
//!    `continued` joins the pieces of a token with `#[more]`.
//! 3. `Lexer::commit` applies the token to the state: it inserts indentation tokens and implied tokens,
//!    changes the mode and advances the position.
//!
//! Only the last stage moves the lexer. A stream relies on that: `partial` runs the same stages over a
//! window of the input, and stops before the last stage if more input could change the token.

mod ahead;
mod commands;
mod continued;
mod decoder;
mod delimited;
mod errors;
mod gaps;
mod implied;
mod indentation;
mod malformed;
mod partial;
mod provisional;
mod recursive;
mod saved;
mod scan;
mod search;
mod stack;
mod state;
mod stateful;
mod tables;
mod tokens;
mod trailing;
mod truncate;

use alloc::vec::Vec;

pub use commands::Commands;
pub use decoder::Decoder;
pub use recursive::{Network, Node, NodeId};
pub use scan::Memo;
pub use stateful::{ScanAnswer, ScanState};
pub use tables::{Delimiter, Indentation, LexState, LexTables, Mode, ModeChange, Role, Tag};
pub use tokens::{Lexeme, TokenNames, Tokens, tokens};
pub use trailing::{Candidate, Conditions};

use self::commands::EmptyRun;
use self::indentation::LineAction;
pub(crate) use self::malformed::MAX_CUT_LENGTH;
pub(crate) use self::partial::NeedsInput;
use self::partial::{Complete, InputEnd};
pub(crate) use self::saved::SavedLexer;
pub(crate) use self::stack::Owned;
use self::stack::{Shared, Storage};
pub(crate) use self::state::LexerState;
use crate::gap::{Gap, Spacing};
use crate::id::{Context, Terminal};
use crate::tokens::{LexicalError, ModeEffect, Token, TokenSource};

/// Finds longest matches. A reference to [`LexTables`] is the scanner that interprets those tables.
pub trait Scanner: Clone {
    /// The grammar's tables.
    fn tables(&self) -> &LexTables;

    /// Returns the same match as [`LexTables::scan`]. The lexer calls this method only before the end of
    /// the input, and only where `memo` does not cover `at`. Direct code delegates to the tables when it
    /// has to backtrack.
    #[inline(always)]
    fn scan(&self, memo: &mut Memo, input: &[u8], at: usize, start: LexState) -> (Terminal, usize) {
        self.tables().scan(memo, input, at, start)
    }

    /// Calls the `#[scan]` function of a terminal on the input from a position on.
    fn call(&self, _terminal: Terminal, _at: usize) -> Scanned {
        Scanned::Unavailable
    }

    /// Calls the `#[scan_with]` function of the automaton's match, if its terminal has one.
    #[inline(always)]
    fn call_with_state(&mut self, _matched: Token) -> Option<ScanAnswer> {
        None
    }

    /// Whether the functions of both scanners will give the same answers from here on.
    #[inline(always)]
    fn reads_like(&self, _other: &Self) -> bool {
        true
    }
}

impl Scanner for &LexTables {
    #[inline(always)]
    fn tables(&self) -> &LexTables {
        self
    }
}

/// The answer of a `#[scan]` function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scanned {
    /// The token has this many bytes.
    Length(usize),
    /// The function found no token at the position.
    Declined,
    /// The scanner cannot run Rust functions.
    Unavailable,
}

impl From<Option<usize>> for Scanned {
    fn from(length: Option<usize>) -> Self {
        length.map_or(Self::Declined, Self::Length)
    }
}

/// A lexer at a position in an input. It allocates only for modes, indented blocks and long backtracking.
///
/// `St` chooses how the stacks of modes and blocks are stored. The default makes clones cheap.
#[derive(Clone, Debug)]
pub struct Lexer<'input, S, St: Storage = Shared> {
    scanner: S,
    input: &'input [u8],
    /// Equal to `input`, or empty when the next step must take the slow path. One bounds check in
    /// [`Lexer::step`] thus detects both that request and the end of the input.
    fast_input: &'input [u8],
    memo: Memo,
    state: LexerState<St>,
}

impl<S: Scanner, St: Storage> TokenSource for Lexer<'_, S, St> {
    #[inline(always)]
    fn next(&mut self, contexts: &[Context], mut skipped: impl FnMut(Token)) -> Token {
        if self.scanner.tables().has_gap_tests() {
            return self.next_with_gap(contexts, skipped);
        }
        loop {
            match self.step(contexts) {
                (token, true) => skipped(token),
                (token, false) => return token,
            }
        }
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing<'_> {
        Spacing { gap: self.state.gaps.before, lookaheads: &self.scanner.tables().gap_lookaheads }
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        self.explain(token, expected)
    }

    fn with_inserted(&self, terminal: Terminal) -> Option<Self> {
        let tables = self.scanner.tables();
        let (role, implied) = (tables.role(terminal), tables.implied_after(terminal));
        let commands = tables.inserted_mode_commands(self.state.mode, terminal);
        let changed = (tables.is_structural(terminal) || implied != self.state.implied).then(|| {
            let mut lexer = self.clone();
            // The pending token was matched in a mode that the insertion may change.
            lexer.state.pending = None;
            lexer.state.lines.count_bracket(role);
            lexer.state.implied = implied;
            let at = lexer.state.position;
            lexer.state.change_mode(tables, commands, Token { terminal, start: at, end: at }, |_| {});
            lexer
        });
        // The next token is no longer the first.
        let gap = self.state.gaps.after;
        self.with_gap(changed, if gap == Gap::START { Gap::ADJACENT } else { gap })
    }

    fn with_deleted(&self, before: &Self, token: Token) -> Option<Self> {
        let tables = self.scanner.tables();
        if tables.indentation.is_some_and(|kinds| kinds.indent == token.terminal) {
            let mut lexer = self.clone();
            lexer.state.lines.silence_innermost_block();
            return Some(lexer);
        }
        let is_structural = tables.is_structural(token.terminal);
        // The lexer would find an empty token again, if that token's effect were undone.
        let is_undone =
            token.start < token.end && (is_structural || self.state.implied != before.state.implied);
        let changed = is_undone.then(|| {
            let mut lexer = self.clone();
            if is_structural {
                lexer.state.restore_nesting(&before.state);
            }
            lexer.state.implied = before.state.implied;
            lexer
        });
        // The gap before the deleted token goes on after it.
        self.with_gap(changed, self.state.gaps.before)
    }

    fn mode_effect(&self, terminal: Terminal) -> ModeEffect {
        match self.scanner.tables().inserted_mode_commands(self.state.mode, terminal).last() {
            None | Some(ModeChange::Stay) => ModeEffect::None,
            Some(ModeChange::Pop | ModeChange::Switch(Mode::MAIN)) => ModeEffect::Leaves,
            Some(&ModeChange::Push(mode)) if mode == Mode::MAIN || mode == self.state.mode => {
                ModeEffect::Nests
            }
            Some(ModeChange::Push(_) | ModeChange::Switch(_)) => ModeEffect::Enters,
        }
    }

    fn reads_like(&self, other: &Self) -> bool {
        self.state.reads_like(&other.state) && self.scanner.reads_like(&other.scanner)
    }

    fn malformed(&self, token: Token) -> Option<Token> {
        self.whole_malformed_token(token)
    }

    fn cuts(&self, token: Token) -> Vec<Token> {
        self.cuts_of(token)
    }

    fn furthest_read(&self) -> usize {
        self.memo.furthest()
    }

    fn move_to(&mut self, end: usize) {
        self.state.position = end;
    }

    fn stand_in(&mut self, token: Token) {
        let tables = self.scanner.tables();
        self.state.position = token.end;
        if !tables.is_skipped(token.terminal) {
            self.state.implied = tables.implied_after(token.terminal);
        }
    }
}

impl<'input, S: Scanner> Lexer<'input, S> {
    /// A lexer at the start of `input`, which must be valid UTF-8 unless the grammar is over bytes.
    #[inline]
    pub fn with_scanner(scanner: S, input: &'input [u8]) -> Self {
        let tables = scanner.tables();
        let state = LexerState::new(tables, tables.origin(input));
        Self { scanner, input, fast_input: &[], memo: Memo::new(), state }
    }
}

impl<S: Scanner, St: Storage> Lexer<'_, S, St> {
    /// The memo, which direct code borrows when it lexes a part of the input in this lexer's place.
    pub(crate) fn memo_mut(&mut self) -> &mut Memo {
        &mut self.memo
    }

    /// Returns the next token, and whether the parser skips it.
    ///
    /// This is the hot path, which is inlined into the parsers. It handles only a token that needs
    /// nothing but a scan, and calls out of line for everything else.
    #[inline(always)]
    pub fn step(&mut self, contexts: &[Context]) -> (Token, bool) {
        let (tables, input, at) = (self.scanner.tables(), self.fast_input, self.state.position);
        let is_contextual = tables.has_contexts();
        if at >= input.len()
            || self.memo.covers(at)
            || is_contextual && contexts.len() > 1
            || tables.network.may_start(input, at)
        {
            return self.step_slowly(contexts);
        }
        let state = &mut self.state;
        state.token_start =
            if is_contextual { tables.start(state.mode, contexts[0], false) } else { state.mode_start };
        let (terminal, end) = self.scanner.scan(&mut self.memo, input, at, state.token_start);
        let (token, role) = (Token { terminal, start: at, end }, tables.role(terminal));
        let is_skipped = role.has(Role::SKIPPED);
        if state.needs_handling(role) {
            // The later pieces of a token need the contexts, which only the slow path has.
            return match tables.commands.continues(terminal) {
                true => self.step_slowly(contexts),
                false => self.handle_match(terminal, end),
            };
        }
        if tables.has_implied() {
            if let Some(implied) = state.imply(tables, input, token, is_skipped) {
                return (self.insert_before(implied, token), false);
            }
        }
        state.position = end;
        (token, is_skipped)
    }

    /// Takes a [`step`](Self::step) at either end of the input, after an empty token, where the memo
    /// applies, in several contexts at once, or at a token that is recursive or has several pieces.
    #[inline(never)]
    fn step_slowly(&mut self, contexts: &[Context]) -> (Token, bool) {
        if let Some(end) = self.state.skip_byte_order_mark() {
            return (Token { terminal: Terminal::END, start: 0, end }, true);
        }
        self.fast_input = self.input;
        if let Some(token) = self.state.pending.take() {
            return self.commit(token);
        } else if self.state.position >= self.input.len() {
            let token = self.last_token(contexts);
            return self.commit(token);
        }
        let Ok(token) = self.find_token::<Complete>(contexts);
        let Ok(step) = self.commit_whole::<Complete>(contexts, token);
        step
    }

    /// The next token at the end of the input: an empty token that changes the mode, or else the end.
    #[inline(always)]
    fn last_token(&mut self, contexts: &[Context]) -> Token {
        if self.state.empty_run.may_grow(&self.scanner.tables().commands) {
            let Ok(token) = self.find_token::<Complete>(contexts);
            if token.terminal != Terminal::INVALID
                && !self.scanner.tables().commands.continues(token.terminal)
            {
                return token;
            }
        }
        self.state.end_of_input(self.scanner.tables())
    }

    /// Commits `token`, or the whole token of which it is the first piece.
    #[inline(always)]
    fn commit_whole<E: InputEnd>(
        &mut self,
        contexts: &[Context],
        token: Token,
    ) -> Result<(Token, bool), E::NeedsInput> {
        match self.scanner.tables().commands.continues(token.terminal) {
            true => self.commit_continued::<E>(contexts, token),
            false => Ok(self.commit(token)),
        }
    }

    /// Completes and commits the automaton's match at the current position.
    #[inline(never)]
    fn handle_match(&mut self, terminal: Terminal, end: usize) -> (Token, bool) {
        let Ok(token) = self.complete_match::<Complete>(terminal, end);
        self.commit(token)
    }

    /// Moves past `matched` and returns it under its kind, unless an empty token has to come first.
    #[inline]
    fn commit(&mut self, matched: Token) -> (Token, bool) {
        let (tables, state) = (self.scanner.tables(), &mut self.state);
        let token = Token { terminal: tables.commands.kind(matched.terminal), ..matched };
        let role = tables.role(token.terminal);
        let mut is_skipped = role.has(Role::SKIPPED);
        if let (Some(kinds), false) = (tables.indentation, is_skipped) {
            let can_begin_line =
                || token.terminal != Terminal::INVALID || !state.invalid_reason.is_between_tokens(tables);
            match state.lines.next_action(kinds, self.input, token, role, can_begin_line) {
                LineAction::Emit => {}
                LineAction::Skip => is_skipped = true,
                LineAction::Insert(terminal) => return (self.insert_before(terminal, matched), false),
                LineAction::Reject(reason) => {
                    state.invalid_reason = reason;
                    return (self.insert_before(Terminal::INVALID, matched), false);
                }
            }
        }
        if tables.has_implied() {
            if let Some(implied) = state.imply(tables, self.input, token, is_skipped) {
                return (self.insert_before(implied, matched), false);
            }
        }
        if tables.role(matched.terminal).has(Role::CHANGES_MODE) {
            self.change_mode(matched);
        } else if tables.commands.empty_tokens > 0 && token.start < token.end {
            state.empty_run = EmptyRun::default();
        }
        self.state.position = token.end;
        (token, is_skipped)
    }

    /// The call is out of line here rather than in the state, so that a generated scanner's tables are
    /// still constants inside it.
    #[inline(never)]
    fn change_mode(&mut self, token: Token) {
        let tables = self.scanner.tables();
        self.state.run_commands(tables, token, |_| {});
        if tables.commands.empty_tokens > 0 && token.start == token.end {
            // The next token with text must end the run of empty tokens, which the fast path does not do.
            self.fast_input = &[];
        }
    }

    /// Returns an empty token of kind `terminal`, and leaves `next` for a later step.
    fn insert_before(&mut self, terminal: Terminal, next: Token) -> Token {
        // Shifting the inserted token may change the parser's context, so with contextual tokens `next`
        // is matched again. That waits until the last dedent, or `next` would be scanned once for each.
        let keeps_match = !self.scanner.tables().has_contexts() || self.state.lines.has_pending_dedents();
        // An invalid token is always matched again, since a later error may overwrite its reason.
        self.state.pending = (keeps_match && next.terminal != Terminal::INVALID).then_some(next);
        self.fast_input = &[];
        Token { terminal, start: self.state.position, end: self.state.position }
    }
}
