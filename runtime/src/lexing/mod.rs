//! The lexer: maximal munch, with contexts, modes, delimited tokens and indentation built around it.
//!
//! A [`Scanner`] finds one longest match, from tables or by generated code. [`Lexer`] does the rest,
//! in the same way for both. Each token passes through up to three stages:
//!
//! 1. `scan` runs the automaton from the start state of the current mode and context.
//! 2. `provisional` finds the real end of a token of which the automaton matches only the beginning.
//! 3. `Lexer::commit` applies the token to the state: it inserts indentation tokens, changes the mode
//!    and advances the position.
//!
//! Only the last stage moves the lexer. A stream relies on that: `partial` runs the same stages over a
//! window of the input, and stops before the last stage if more input could change the token.

mod decoder;
mod delimited;
mod errors;
mod gaps;
mod indentation;
mod malformed;
mod partial;
mod provisional;
mod scan;
mod stack;
mod state;
mod stateful;
mod tables;
mod tokens;
mod truncate;

use alloc::vec::Vec;

pub use decoder::Decoder;
pub use scan::Memo;
pub use stateful::{ScanAnswer, ScanState};
pub use tables::{Delimiter, Indentation, LexState, LexTables, Mode, ModeChange, Role, Tag};
pub use tokens::{Lexeme, TokenNames, Tokens, tokens};

use self::indentation::LineAction;
use self::partial::Complete;
pub(crate) use self::partial::NeedsInput;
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
        let role = self.scanner.tables().role(terminal);
        let changed = role.has(Role::STRUCTURAL).then(|| {
            let mut lexer = self.clone();
            // The pending token was matched in a mode that the insertion may change.
            lexer.state.pending = None;
            lexer.state.lines.count_bracket(role);
            if role.has(Role::CHANGES_MODE) {
                let at = lexer.state.position;
                lexer.change_mode(Token { terminal, start: at, end: at });
            }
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
        let changed = tables.role(token.terminal).has(Role::STRUCTURAL).then(|| {
            let mut lexer = self.clone();
            lexer.state.restore_nesting(&before.state);
            lexer
        });
        // The gap before the deleted token goes on after it.
        self.with_gap(changed, self.state.gaps.before)
    }

    fn mode_effect(&self, terminal: Terminal) -> ModeEffect {
        match self.scanner.tables().mode_changes.get(terminal.index()) {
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

    fn move_to(&mut self, end: usize) {
        self.state.position = end;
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
        if at >= input.len() || self.memo.covers(at) || is_contextual && contexts.len() > 1 {
            return self.step_slowly(contexts);
        }
        let state = &mut self.state;
        state.token_start =
            if is_contextual { tables.start(state.mode, contexts[0], false) } else { state.mode_start };
        let (terminal, end) = self.scanner.scan(&mut self.memo, input, at, state.token_start);
        let (token, role) = (Token { terminal, start: at, end }, tables.role(terminal));
        let is_skipped = role.has(Role::SKIPPED);
        if state.needs_handling(role) {
            return self.handle_match(terminal, end);
        }
        state.position = end;
        (token, is_skipped)
    }

    /// Takes a [`step`](Self::step) at either end of the input, after an indentation token, where the
    /// memo applies, or in several contexts at once.
    #[inline(never)]
    fn step_slowly(&mut self, contexts: &[Context]) -> (Token, bool) {
        let (tables, input, at) = (self.scanner.tables(), self.input, self.state.position);
        if let Some(end) = self.state.skip_byte_order_mark() {
            return (Token { terminal: Terminal::END, start: 0, end }, true);
        }
        self.fast_input = input;
        if let Some(token) = self.state.pending.take() {
            return self.commit(token);
        } else if at >= input.len() {
            let token = self.state.end_of_input();
            return self.commit(token);
        }
        let (terminal, end) = if tables.has_contexts() && contexts.len() > 1 {
            self.scan_in_contexts(contexts)
        } else {
            self.state.token_start = self.state.start_in(tables, contexts[0].min(tables.every_token));
            tables.scan_with_backtracking(&mut self.memo, input, at, self.state.token_start)
        };
        self.handle_match(terminal, end)
    }

    /// Completes and commits the automaton's match at the current position.
    #[inline(never)]
    fn handle_match(&mut self, terminal: Terminal, end: usize) -> (Token, bool) {
        let Ok(token) = self.complete_match::<Complete>(terminal, end);
        self.commit(token)
    }

    /// Moves past `token` and returns it, unless an indentation token has to come first.
    #[inline]
    fn commit(&mut self, token: Token) -> (Token, bool) {
        let (tables, state) = (self.scanner.tables(), &mut self.state);
        let role = tables.role(token.terminal);
        let mut is_skipped = role.has(Role::SKIPPED);
        if let (Some(kinds), false) = (tables.indentation, is_skipped) {
            let can_begin_line =
                || token.terminal != Terminal::INVALID || !state.invalid_reason.is_between_tokens(tables);
            match state.lines.next_action(kinds, self.input, token, role, can_begin_line) {
                LineAction::Emit => {}
                LineAction::Skip => is_skipped = true,
                LineAction::Insert(terminal) => return (self.insert_before(terminal, token), false),
                LineAction::Reject(reason) => {
                    state.invalid_reason = reason;
                    return (self.insert_before(Terminal::INVALID, token), false);
                }
            }
        }
        if role.has(Role::CHANGES_MODE) {
            self.change_mode(token);
        }
        self.state.position = token.end;
        (token, is_skipped)
    }

    /// The call is out of line here rather than in the state, so that a generated scanner's tables are
    /// still constants inside it.
    #[inline(never)]
    fn change_mode(&mut self, token: Token) {
        self.state.change_mode(self.scanner.tables(), token);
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
