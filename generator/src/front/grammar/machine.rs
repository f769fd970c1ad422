//! An `automaton { }` or `pushdown { }` block, with its names numbered.

use super::Name;
use crate::base::source::Span;
use crate::theory::cfg::TerminalId;

/// A machine that stands in place of rules. States and stack symbols are indices into
/// [`Machine::states`] and [`Machine::stack_symbols`], numbered in order of first appearance.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The states' names.
    pub states: Vec<Name>,
    /// The stack symbols' names. A finite automaton has none.
    pub stack_symbols: Vec<Name>,
    /// `start p, q;`: at least one, and in a pushdown automaton exactly one.
    pub starts: Vec<usize>,
    /// `final p, q;`, which may be none.
    pub finals: Vec<usize>,
    /// `bottom Z;`. A pushdown automaton has one, and a finite automaton has none.
    pub bottom: Option<usize>,
    /// `accept empty;`. With it there is no final state.
    pub accepts_empty_stack: bool,
    /// The moves in order, each once.
    pub moves: Vec<Move>,
    /// The block's keyword.
    pub span: Span,
}

/// `from input top -> to push;`
#[derive(Clone, Debug)]
pub struct Move {
    /// The state that it leaves.
    pub from: usize,
    /// The token that it reads, or `None` for `()`.
    pub input: Option<TerminalId>,
    /// The stack symbol that it takes off. `None` exactly in a finite automaton.
    pub top: Option<usize>,
    /// The state that it enters.
    pub to: usize,
    /// What it puts on the stack, the new top first.
    pub push: Vec<usize>,
    /// Its line.
    pub span: Span,
}
