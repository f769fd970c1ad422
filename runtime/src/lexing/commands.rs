//! What a token does besides matching: its mode commands, and the kind that the parser sees.
//!
//! A token with a mode command may be empty, so the lexer could go from mode to mode for ever without
//! moving. [`EmptyRun`] prevents that.

use alloc::borrow::Cow;

use super::tables::{LexTables, Mode, ModeChange, Role};
use crate::id::Terminal;

/// The tables for tokens that do more than one mode command does. Each is empty if no token needs it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Commands {
    /// For each terminal, the end of its commands in [`LexTables::mode_changes`]. Without this table, each
    /// terminal has exactly one entry there.
    pub change_ends: Cow<'static, [u32]>,
    /// For each terminal, the terminal that the parser sees, or [`Commands::MORE`].
    pub kinds: Cow<'static, [u16]>,
    /// Triples of a mode, a kind, and a token of that mode and kind whose mode commands apply if recovery
    /// inserts the kind. It is used only together with `kinds`.
    pub insertions: Cow<'static, [u32]>,
    /// For each mode, whether the input may end while the mode is pushed.
    pub may_end: Cow<'static, [bool]>,
    /// The number of tokens that can match the empty string.
    pub empty_tokens: u32,
}

impl Commands {
    /// The kind of a token with `#[more]`, whose text belongs to the next token.
    pub const MORE: u16 = u16::MAX;

    /// Whether `terminal` has `#[more]`.
    #[inline(always)]
    pub(super) fn continues(&self, terminal: Terminal) -> bool {
        self.kinds.get(terminal.index()) == Some(&Self::MORE)
    }

    /// The terminal that the parser sees for `terminal`. A token with `#[more]` is given back as it is.
    #[inline(always)]
    pub(super) fn kind(&self, terminal: Terminal) -> Terminal {
        match self.kinds.get(terminal.index()) {
            None | Some(&Self::MORE) => terminal,
            Some(&kind) => Terminal(kind),
        }
    }

    /// Whether the input may end while `mode` is pushed.
    #[inline(always)]
    pub(super) fn may_end_in(&self, mode: Mode) -> bool {
        self.may_end.get(mode.0 as usize) == Some(&true)
    }
}

impl LexTables {
    /// The mode commands of `terminal`, in the order in which they run.
    #[inline(always)]
    pub(super) fn mode_commands(&self, terminal: Terminal) -> &[ModeChange] {
        let (index, ends) = (terminal.index(), &self.commands.change_ends);
        if self.mode_changes.is_empty() {
            return &[];
        } else if ends.is_empty() {
            // With a constant length, generated code needs no loop over the commands.
            return core::slice::from_ref(&self.mode_changes[index]);
        }
        &self.mode_changes
            [index.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[index] as usize]
    }

    /// Whether a token that the parser sees as `kind` can change the mode or the depth of brackets.
    pub(super) fn is_structural(&self, kind: Terminal) -> bool {
        self.role(kind).has(Role::STRUCTURAL)
            || self.commands.insertions.chunks_exact(3).any(|triple| triple[1] == u32::from(kind.0))
    }

    /// The mode commands that run if recovery inserts a token of `kind` in `mode`.
    pub(super) fn inserted_mode_commands(&self, mode: Mode, kind: Terminal) -> &[ModeChange] {
        if self.commands.kinds.is_empty() {
            return self.mode_commands(kind);
        }
        let mut insertions = self.commands.insertions.chunks_exact(3);
        let found = insertions.find(|triple| triple[..2] == [mode.0, u32::from(kind.0)]);
        found.map_or(&[], |triple| self.mode_commands(Terminal(triple[2] as u16)))
    }
}

/// The empty tokens that the lexer has taken at its position.
///
/// The lexer takes only as many in a row as the grammar has. The count starts again whenever a mode is
/// popped that was pushed before the run, so empty tokens can unwind a stack of any depth. Each such pop
/// is paid for by its push, so lexing stays linear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct EmptyRun {
    count: u32,
    /// The number of modes that the run has pushed and not yet popped.
    pushed: u32,
}

impl EmptyRun {
    /// Whether the run has any token, so that the next token with text must end it.
    #[inline(always)]
    pub(super) fn has_begun(self) -> bool {
        self != Self::default()
    }

    /// Whether one more empty token may be taken.
    #[inline(always)]
    pub(super) fn may_grow(self, commands: &Commands) -> bool {
        self.count < commands.empty_tokens
    }

    /// Allows no further empty token.
    #[inline(always)]
    pub(super) fn exhaust(&mut self, commands: &Commands) {
        self.count = commands.empty_tokens;
    }

    /// Counts a token, before its mode commands run.
    pub(super) fn count_token(&mut self) {
        self.count += 1;
    }

    pub(super) fn count_push(&mut self) {
        self.pushed = self.pushed.saturating_add(1);
    }

    /// Counts a pop that has removed a mode.
    pub(super) fn count_pop(&mut self) {
        match self.pushed.checked_sub(1) {
            Some(pushed) => self.pushed = pushed,
            None => self.count = 0,
        }
    }
}
