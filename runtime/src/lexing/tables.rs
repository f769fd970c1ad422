//! The lexer's automaton (a DFA over bytes) and the role of each token, as tables.
//!
//! Bytes that no state tells apart share a class, so a state's row has one entry for each class.

use alloc::borrow::Cow;

use super::commands::Commands;
use super::decoder::Decoder;
use super::recursive::Network;
use super::trailing::Conditions;
use crate::id::{Context, Terminal};

/// A state of the lexer's automaton: the offset of its row, so that a step needs no multiplication.
/// A number past the last row is a state of the [`Decoder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LexState(pub u32);

impl LexState {
    /// The state in which no token can continue. All its transitions lead back to it.
    pub const DEAD: Self = Self(0);
}

/// A mode of the lexer, which is called a start condition in lex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode(pub u32);

impl Mode {
    /// The mode in which the input starts.
    pub const MAIN: Self = Self(0);
}

/// Everything that the lexer knows about a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexTables {
    /// The class of each byte.
    pub classes: Cow<'static, [u8]>,
    /// The number of classes.
    pub class_count: u32,
    /// For each state, its transition on each class, and then the terminal that it accepts or 0. A
    /// conditional state has its list of [`Conditions`] in that place.
    pub rows: Cow<'static, [u32]>,
    /// The transitions of the states that have no row.
    pub decoder: Decoder,
    /// The dead state and the states that loop on most bytes come first, and this is the last of them. One
    /// comparison thus detects both special cases.
    pub last_looping: LexState,
    /// For each mode and context, two start states: for later tokens, and for the input's first token.
    pub starts: Cow<'static, [u32]>,
    /// The last context, in which every token competes. It is 0 if the grammar needs no contexts.
    pub every_token: Context,
    /// For each mode and terminal, its rank. The lowest rank wins among matches of equal length from
    /// different searches. The table is empty if there is only one context and no recursive token.
    pub ranks: Cow<'static, [u16]>,
    /// The [`Role`] of each terminal.
    pub roles: Cow<'static, [u8]>,
    /// The mode commands of each terminal. The table is empty if no terminal has one.
    pub mode_changes: Cow<'static, [ModeChange]>,
    /// The kinds of the tokens, and what else modes need.
    pub commands: Commands,
    /// The tokens that match only before certain text.
    pub conditions: Conditions,
    /// The recursive tokens.
    pub network: Network,
    /// For each terminal, the token that a line break after it implies, or 0. It is empty without `implied`.
    pub implied: Cow<'static, [u16]>,
    /// The delimited tokens, in the order of their terminals.
    pub delimiters: Cow<'static, [Delimiter]>,
    /// The terminals of the delimited tokens with `#[ends_line]`. The automaton for the closer of such a
    /// token also matches the first byte of the line break, which is not part of the token.
    pub line_enders: Cow<'static, [u16]>,
    /// For each terminal and each gap, the lookahead. The table is empty if no test asks about gaps.
    pub gap_lookaheads: Cow<'static, [u16]>,
    /// For each context of the parser and each gap, the context in which the token is read. The table is
    /// empty if that never depends on the gap.
    pub gap_contexts: Cow<'static, [u16]>,
    /// The tokens of the `indentation` block.
    pub indentation: Option<Indentation>,
    /// Whether the input is text. If so, it must be valid UTF-8: the automaton does not check.
    pub utf8: bool,
    /// Whether a leading byte-order mark is skipped.
    pub skips_bom: bool,
}

/// What the lexer does with a token besides matching it, as a set of flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Role(pub u8);

impl Role {
    /// The parser does not see the token.
    pub const SKIPPED: Self = Self(1);
    /// The token has a mode command.
    pub const CHANGES_MODE: Self = Self(2);
    /// The token opens a bracket, inside which line breaks do not count.
    pub const OPENS_BRACKET: Self = Self(4);
    /// The token closes such a bracket.
    pub const CLOSES_BRACKET: Self = Self(8);
    /// The automaton matches only the token's opener, and the token runs on to a closer.
    pub const DELIMITED: Self = Self(16);
    /// The automaton matches only the token's beginning, and a Rust function finds its end.
    pub const SCANNED: Self = Self(32);
    /// The automaton's match is not yet what the parser gets: the token is delimited, scanned or invalid,
    /// may be empty, or has `#[more]` or `#[kind]`.
    pub const PROVISIONAL: Self = Self(64);
    /// The token is the line break of the `indentation` block.
    pub const NEWLINE: Self = Self(128);
    /// The flags for which the lexer has more to do than to move past the token.
    pub const NEEDS_HANDLING: Self = Self(!Self::SKIPPED.0);
    /// The flags of the tokens that change the mode or the depth of brackets.
    pub const STRUCTURAL: Self = Self(Self::CHANGES_MODE.0 | Self::OPENS_BRACKET.0 | Self::CLOSES_BRACKET.0);

    /// Whether this role has any of the flags in `flag`.
    #[inline(always)]
    pub fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }
}

/// What a token does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    /// Keeps the current mode.
    Stay,
    /// Enters a mode, and saves the current mode on the stack.
    Push(Mode),
    /// Returns to the saved mode, or keeps the current mode if the stack is empty.
    Pop,
    /// Replaces the current mode.
    Switch(Mode),
}

/// How a delimited token ends. Each state is the start state of the automaton for one piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiter {
    /// The token.
    pub terminal: Terminal,
    /// The closer, or its part after the tag.
    pub closer: LexState,
    /// The opener if the token nests, and otherwise the dead state.
    pub reopener: LexState,
    /// The pieces around the tag, if the closer repeats a part of the opener.
    pub tag: Option<Tag>,
}

/// The start states for the pieces of a token of the form `before tag after .. head tag closer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag {
    /// Matches `before`.
    pub before: LexState,
    /// Matches `tag after`.
    pub rest: LexState,
    /// Matches `tag`.
    pub tag: LexState,
    /// Matches `after`.
    pub after: LexState,
    /// Matches any text that ends in `head`.
    pub head: LexState,
}

/// The tokens that give lines their structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indentation {
    /// The end of a logical line.
    pub newline: Terminal,
    /// The start of a block.
    pub indent: Terminal,
    /// The end of a block.
    pub dedent: Terminal,
}

impl LexTables {
    /// The state in which a token starts. `at_start` is true for the first token of the input.
    #[inline(always)]
    pub fn start(&self, mode: Mode, context: Context, at_start: bool) -> LexState {
        LexState(self.starts[self.start_index(mode, context, at_start)])
    }

    /// The index of a start state in `starts`.
    #[inline(always)]
    pub(super) fn start_index(&self, mode: Mode, context: Context, at_start: bool) -> usize {
        (mode.0 as usize * (self.every_token.index() + 1) + context.index()) * 2 + at_start as usize
    }

    /// Whether the tokens that compete depend on the parser's context.
    #[inline(always)]
    pub(super) fn has_contexts(&self) -> bool {
        self.every_token.0 != 0
    }

    /// The transition of `state` on `byte`.
    #[inline(always)]
    pub fn step(&self, state: LexState, byte: u8) -> LexState {
        match self.rows.get(state.0 as usize + self.classes[byte as usize] as usize) {
            Some(&next) => LexState(next),
            None => self.step_decoding(state, byte),
        }
    }

    /// The token that `state` accepts. [`Terminal::INVALID`] stands for a token that does not compete in
    /// this context, but that a shorter literal must not split, as `let` would split `letx`.
    #[inline(always)]
    pub fn accept(&self, state: LexState) -> Option<Terminal> {
        match *self.rows.get((state.0 + self.class_count) as usize)? as u16 {
            0 => None,
            terminal => Some(Terminal(terminal)),
        }
    }

    /// What the lexer does with `terminal`.
    #[inline(always)]
    pub fn role(&self, terminal: Terminal) -> Role {
        Role(self.roles[terminal.index()])
    }

    /// Whether the parser skips `terminal`.
    #[inline(always)]
    pub fn is_skipped(&self, terminal: Terminal) -> bool {
        self.role(terminal).has(Role::SKIPPED)
    }

    /// The position of the first token of `input`, which is after the byte-order mark if that is skipped.
    #[inline(always)]
    pub fn origin(&self, input: &[u8]) -> usize {
        if self.skips_bom && matches!(input, [0xEF, 0xBB, 0xBF, ..]) { 3 } else { 0 }
    }

    /// Whether a token may start or end at `at`: inside the input, and not inside a character.
    #[inline(always)]
    pub fn is_boundary(&self, input: &[u8], at: usize) -> bool {
        at == input.len() || at < input.len() && !(self.utf8 && input[at] & 0xC0 == 0x80)
    }
}
