//! The lexer's automaton and what each token does, as tables.

use alloc::borrow::Cow;

use crate::id::{Context, Terminal};

/// A state of the lexer's automaton: the offset of its row, so that a step needs no multiplication.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LexState(pub u32);

impl LexState {
    /// The state in which no token goes on. It never leaves.
    pub const DEAD: Self = Self(0);
}

/// A mode of the lexer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode(pub u32);

impl Mode {
    /// The mode in which the input starts.
    pub const MAIN: Self = Self(0);
}

/// Everything that the lexer knows of a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexTables {
    /// The class of each byte.
    pub classes: Cow<'static, [u8]>,
    /// The number of classes.
    pub class_count: u32,
    /// For each state, the next state on each class, then the terminal that it accepts or 0.
    pub rows: Cow<'static, [u32]>,
    /// The states up to this one are the dead state and those that loop on most bytes.
    pub last_looping: LexState,
    /// For each mode and context, the start state inside the input and then that at its start.
    pub starts: Cow<'static, [u32]>,
    /// The last context. In it every token competes.
    pub every_token: Context,
    /// For each mode and terminal, its place in a tie; the lowest wins. Empty with one context.
    pub ranks: Cow<'static, [u16]>,
    /// The [`Role`] of each terminal.
    pub roles: Cow<'static, [u8]>,
    /// What each terminal does to the modes. Empty if none does anything.
    pub mode_changes: Cow<'static, [ModeChange]>,
    /// The delimited tokens, in the order of their terminals.
    pub delimiters: Cow<'static, [Delimiter]>,
    /// The tokens of the `indentation` block.
    pub indentation: Option<Indentation>,
    /// Whether the input is text. If so, it must be valid UTF-8: the automaton does not check.
    pub utf8: bool,
    /// Whether a leading byte-order mark is passed over.
    pub skips_bom: bool,
}

/// What the lexer does with a token besides matching it, as a set of flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Role(pub u8);

impl Role {
    /// The parser does not see it.
    pub const SKIPPED: Self = Self(1);
    /// It changes the mode.
    pub const CHANGES_MODE: Self = Self(2);
    /// It opens a bracket, inside which lines do not count.
    pub const OPENS_BRACKET: Self = Self(4);
    /// It closes such a bracket.
    pub const CLOSES_BRACKET: Self = Self(8);
    /// The automaton matches only its opener; it runs on to a closer.
    pub const DELIMITED: Self = Self(16);
    /// The automaton matches only its start; a Rust function finds its end.
    pub const SCANNED: Self = Self(32);
    /// The automaton's match is not the last word on it: it is delimited, scanned or invalid.
    pub const PROVISIONAL: Self = Self(64);
    /// It is the line break of the `indentation` block.
    pub const NEWLINE: Self = Self(128);
    /// The lexer has more to do than to move past it.
    pub const NEEDS_HANDLING: Self = Self(!Self::SKIPPED.0);
    /// It changes the mode or the depth of brackets.
    pub const STRUCTURAL: Self = Self(Self::CHANGES_MODE.0 | Self::OPENS_BRACKET.0 | Self::CLOSES_BRACKET.0);

    /// Whether it has any flag of `flag`.
    #[inline(always)]
    pub fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }
}

/// What a token does to the stack of modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeChange {
    /// Nothing.
    Stay,
    /// Enters a mode, to come back later.
    Push(Mode),
    /// Comes back. With nothing pushed, it stays.
    Pop,
    /// Replaces the current mode.
    Switch(Mode),
}

/// How a delimited token ends. Each state is the start of one piece's automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delimiter {
    /// The token.
    pub terminal: Terminal,
    /// The closer, or its part after the tag.
    pub closer: LexState,
    /// The opener if the token nests, and otherwise dead.
    pub reopener: LexState,
    /// The pieces around the tag, if the closer repeats one.
    pub tag: Option<Tag>,
}

/// The pieces of `before tag after .. head tag closer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag {
    /// `before`.
    pub before: LexState,
    /// `tag after`.
    pub rest: LexState,
    /// `tag`.
    pub tag: LexState,
    /// `after`.
    pub after: LexState,
    /// Any text that ends in `head`.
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
    /// The state in which a token starts.
    #[inline(always)]
    pub fn start(&self, mode: Mode, context: Context, at_start: bool) -> LexState {
        let row = mode.0 as usize * (self.every_token.index() + 1) + context.index();
        LexState(self.starts[row * 2 + at_start as usize])
    }

    /// Whether the tokens that compete depend on the parser's context.
    #[inline(always)]
    pub(super) fn has_contexts(&self) -> bool {
        self.every_token.0 != 0
    }

    /// Where `state` goes on `byte`.
    #[inline(always)]
    pub fn step(&self, state: LexState, byte: u8) -> LexState {
        LexState(self.rows[state.0 as usize + self.classes[byte as usize] as usize])
    }

    /// The token that ends in `state`. [`Terminal::INVALID`] is a longer token that does not compete
    /// here, but that a literal must not split.
    #[inline(always)]
    pub fn accept(&self, state: LexState) -> Option<Terminal> {
        match self.rows[(state.0 + self.class_count) as usize] {
            0 => None,
            terminal => Some(Terminal(terminal as u16)),
        }
    }

    /// What the lexer does with `terminal`.
    #[inline(always)]
    pub fn role(&self, terminal: Terminal) -> Role {
        Role(self.roles[terminal.index()])
    }

    /// Whether the parser passes over `terminal`.
    #[inline(always)]
    pub fn is_skipped(&self, terminal: Terminal) -> bool {
        self.role(terminal).has(Role::SKIPPED)
    }

    /// Where the first token of `input` starts: after the byte-order mark, if one is passed over.
    #[inline(always)]
    pub fn origin(&self, input: &[u8]) -> usize {
        if self.skips_bom && matches!(input, [0xEF, 0xBB, 0xBF, ..]) { 3 } else { 0 }
    }

    /// Whether a token may start or end at `at`.
    #[inline(always)]
    pub fn is_boundary(&self, input: &[u8], at: usize) -> bool {
        at == input.len() || at < input.len() && !(self.utf8 && input[at] & 0xC0 == 0x80)
    }
}
