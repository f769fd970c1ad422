//! Everything that the lexer remembers from one token to the next.
//!
//! The state borrows nothing, and refers to the input only by positions. It can therefore outlive the
//! text that it was computed from, and continue in another copy of that text after a `rebase`.

use alloc::vec::Vec;

use super::commands::EmptyRun;
use super::errors::InvalidReason;
use super::gaps::Gaps;
use super::indentation::Lines;
use super::stack::{Owned, Stack, Storage, converted};
use super::tables::{LexState, LexTables, Mode, ModeChange, Role};
use crate::id::{Context, Terminal};
use crate::tokens::Token;

/// The value of `origin` once the start of the input has been dropped. It is less than any position.
const DROPPED_ORIGIN: isize = -1;

/// The state of a lexer between two tokens.
#[derive(Clone, Debug)]
pub(crate) struct LexerState<St: Storage> {
    /// The position of the next token.
    pub(super) position: usize,
    /// The position of the input's first token, which is after any byte-order mark, or `DROPPED_ORIGIN`.
    origin: isize,
    pub(super) mode: Mode,
    /// The start state of `mode` in context 0, cached for grammars that have no other context.
    pub(super) mode_start: LexState,
    pub(super) open_modes: St::Stack<OpenMode>,
    pub(super) empty_run: EmptyRun,
    pub(super) lines: Lines<St>,
    /// The token that a line break would imply here.
    pub(super) implied: Option<Terminal>,
    pub(super) gaps: Gaps,
    /// The token at `position`, if it has been matched but empty tokens had to come first.
    pub(super) pending: Option<Token>,
    /// The state in which the automaton started the last token. Error messages scan from it again.
    pub(super) token_start: LexState,
    /// Why the last invalid token was invalid.
    pub(super) invalid_reason: InvalidReason,
}

/// A mode that was pushed and has not been popped.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenMode {
    /// The mode to which a pop returns.
    outer: Mode,
    /// The token that pushed the mode. It is reported if the input ends inside the mode.
    pub(super) opener: Token,
}

/// What a mode command has done to the stack of modes.
pub(super) enum StackChange {
    Pushed,
    Popped(OpenMode),
}

/// What mode commands change besides the stack.
pub(super) struct ModeMark {
    mode: Mode,
    mode_start: LexState,
    empty_run: EmptyRun,
}

impl<St: Storage> LexerState<St> {
    /// The state at the start of an input whose first token is at `origin`.
    #[inline]
    pub(crate) fn new(tables: &LexTables, origin: usize) -> Self {
        Self {
            position: 0,
            origin: origin as isize,
            mode: Mode::MAIN,
            mode_start: tables.start(Mode::MAIN, Context(0), false),
            open_modes: Stack::new(),
            lines: Lines::new(origin, tables.indentation.is_some()),
            gaps: Gaps::AT_START,
            empty_run: EmptyRun::default(),
            implied: None,
            pending: None,
            token_start: LexState::DEAD,
            invalid_reason: InvalidReason::NoMatch,
        }
    }

    /// Whether the next token is the first of the whole input.
    #[inline(always)]
    pub(super) fn is_at_origin(&self) -> bool {
        self.position as isize == self.origin
    }

    /// Moves past the byte-order mark and returns its end, if the lexer stands before one.
    #[inline(always)]
    pub(super) fn skip_byte_order_mark(&mut self) -> Option<usize> {
        ((self.position as isize) < self.origin).then(|| {
            self.position = self.origin as usize;
            self.position
        })
    }

    /// The state in which the automaton starts the next token in `context`.
    #[inline(always)]
    pub(super) fn start_in(&self, tables: &LexTables, context: Context) -> LexState {
        tables.start(self.mode, context, self.is_at_origin())
    }

    /// Whether a token with `role` takes more than advancing the position: it is provisional, it affects
    /// modes or lines, or it is the first of its line.
    #[inline(always)]
    pub(super) fn needs_handling(&self, role: Role) -> bool {
        role.has(Role::NEEDS_HANDLING) || !self.lines.has_begun() && !role.has(Role::SKIPPED)
    }

    /// Carries out the mode commands of `token`, which has been matched, and reports their changes to `log`.
    #[inline(always)]
    pub(super) fn run_commands(
        &mut self,
        tables: &LexTables,
        token: Token,
        mut log: impl FnMut(StackChange),
    ) {
        let mut run = self.empty_run;
        run.count_token();
        self.change_mode(tables, tables.mode_commands(token.terminal), token, |change| {
            match change {
                StackChange::Pushed => run.count_push(),
                StackChange::Popped(_) => run.count_pop(),
            }
            log(change);
        });
        if tables.commands.empty_tokens > 0 {
            self.empty_run = if token.start == token.end { run } else { EmptyRun::default() };
        }
    }

    /// Carries out `commands` on behalf of `opener`, and reports their changes to `log`.
    #[inline(always)]
    pub(super) fn change_mode(
        &mut self,
        tables: &LexTables,
        commands: &[ModeChange],
        opener: Token,
        mut log: impl FnMut(StackChange),
    ) {
        for &command in commands {
            match command {
                ModeChange::Stay => {}
                ModeChange::Switch(mode) => self.mode = mode,
                ModeChange::Pop => {
                    if let Some(open) = self.open_modes.pop() {
                        self.mode = open.outer;
                        log(StackChange::Popped(open));
                    }
                }
                ModeChange::Push(mode) => {
                    self.open_modes.push(OpenMode { outer: self.mode, opener });
                    self.mode = mode;
                    log(StackChange::Pushed);
                }
            }
        }
        self.mode_start = tables.start(self.mode, Context(0), false);
    }

    /// The point to which [`undo_mode_changes`](Self::undo_mode_changes) returns.
    pub(super) fn mode_mark(&self) -> ModeMark {
        ModeMark { mode: self.mode, mode_start: self.mode_start, empty_run: self.empty_run }
    }

    /// Returns to `mark`. `log` holds every change to the stack since then.
    pub(super) fn undo_mode_changes(&mut self, mark: ModeMark, log: Vec<StackChange>) {
        for change in log.into_iter().rev() {
            match change {
                StackChange::Pushed => _ = self.open_modes.pop(),
                StackChange::Popped(open) => self.open_modes.push(open),
            }
        }
        (self.mode, self.mode_start, self.empty_run) = (mark.mode, mark.mode_start, mark.empty_run);
    }

    /// Takes the modes and the depth of brackets from `earlier`, and keeps the position.
    pub(super) fn restore_nesting(&mut self, earlier: &Self) {
        self.lines.restore_brackets(&earlier.lines);
        self.open_modes = earlier.open_modes.clone();
        (self.mode, self.mode_start) = (earlier.mode, earlier.mode_start);
    }

    /// Whether the same tokens follow in both states. To take bounded time, it may return `false` even so.
    pub(super) fn reads_like(&self, other: &Self) -> bool {
        self.position == other.position
            && self.finds_tokens_like(other)
            && self.gaps.after == other.gaps.after
            && self.lines.reads_like(&other.lines)
    }

    /// Whether both states cut the same text into the same tokens, apart from line breaks and indentation.
    pub(super) fn finds_tokens_like(&self, other: &Self) -> bool {
        (self.mode, self.implied, self.empty_run) == (other.mode, other.implied, other.empty_run)
            && self.open_modes.known_equal(&other.open_modes, |a, b| a.outer == b.outer)
    }

    /// The same state in another storage, at another `position`, neither of which is the start of an input.
    pub(super) fn copied_to<To: Storage>(&self, position: usize) -> LexerState<To> {
        debug_assert!(self.pending.is_none());
        LexerState {
            position,
            origin: DROPPED_ORIGIN,
            mode: self.mode,
            mode_start: self.mode_start,
            open_modes: converted(&self.open_modes),
            empty_run: self.empty_run,
            lines: self.lines.copied_to(self.position, position),
            implied: self.implied,
            gaps: self.gaps,
            pending: None,
            token_start: self.token_start,
            invalid_reason: self.invalid_reason,
        }
    }

    /// The token at the end of the input. If a mode without `#[may_end]` is still open, one empty invalid
    /// token comes before [`Terminal::END`].
    pub(super) fn end_of_input(&mut self, tables: &LexTables) -> Token {
        let (mut terminal, mut mode) = (Terminal::END, self.mode);
        while let Some(OpenMode { outer, opener }) = self.open_modes.pop() {
            if !tables.commands.may_end_in(mode) {
                terminal = Terminal::INVALID;
                self.invalid_reason = InvalidReason::OpenMode(opener);
                self.open_modes = Stack::new();
            }
            mode = outer;
        }
        // The end is final, even if an implied token comes first and the lexer is asked again.
        self.empty_run.exhaust(&tables.commands);
        Token { terminal, start: self.position, end: self.position }
    }
}

/// What a stream needs in order to keep the state while its window moves.
impl LexerState<Owned> {
    /// The position of the next token.
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// Whether the lexer will look at the text of the next token, and not only at its kind and its ends.
    pub(crate) fn reads_token_text(&self, tables: &LexTables) -> bool {
        // The text may be measured as a line's indentation, or searched for a line break.
        tables.indentation.is_some() || self.implied.is_some()
    }

    /// Moves past a byte-order mark that has arrived since the state was created for an empty window.
    pub(super) fn find_origin(&mut self, tables: &LexTables, window: &[u8]) {
        if self.origin == 0 && tables.origin(window) > 0 {
            debug_assert_eq!(self.position, 0, "a byte-order mark arrives before the first token");
            *self = Self::new(tables, tables.origin(window));
            self.skip_byte_order_mark();
        }
    }

    /// The first position that the lexer may read again. The text before it can be dropped.
    pub(crate) fn first_needed_position(&self) -> usize {
        if self.is_at_origin() {
            // The first token has start states of its own, so it must still be known as the first.
            return 0;
        }
        self.lines.unmeasured_line_start().map_or(self.position, |line| line.min(self.position))
    }

    /// Adjusts the state to a text that has lost its first `dropped` bytes.
    ///
    /// The spans of [`mode_openers`](Self::mode_openers) are left to the caller, since their text may be
    /// among the dropped bytes.
    pub(crate) fn rebase(&mut self, dropped: usize) {
        debug_assert!(dropped <= self.first_needed_position() && self.pending.is_none());
        if dropped > 0 {
            self.position -= dropped;
            self.origin = DROPPED_ORIGIN;
            self.lines.rebase(dropped);
        }
    }

    /// The token that pushed each open mode, outermost first. The lexer never reads the text of these
    /// tokens, and only copies their spans into errors, so the caller may change the spans.
    pub(crate) fn mode_openers(&mut self) -> impl DoubleEndedIterator<Item = &mut Token> + ExactSizeIterator {
        self.open_modes.iter_mut().map(|open| &mut open.opener)
    }
}
