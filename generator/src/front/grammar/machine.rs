//! An `automaton { }` or `pushdown { }` block, with its names replaced by indices.

use super::Name;
use crate::base::source::Span;
use crate::theory::cfg::TerminalId;

/// A finite or pushdown automaton that the author wrote instead of rules.
///
/// States and stack symbols are indices into [`Machine::states`] and [`Machine::stack_symbols`],
/// numbered in order of first appearance. The rules are derived by [`crate::front::machine`].
#[derive(Clone, Debug)]
pub struct Machine {
    /// The states' names.
    pub states: Vec<Name>,
    /// The stack symbols' names. A finite automaton has none.
    pub stack_symbols: Vec<Name>,
    /// The start states (`start p, q;`). There is at least one, and a pushdown automaton has exactly one.
    pub starts: Vec<usize>,
    /// The final states (`final p, q;`). The list may be empty.
    pub finals: Vec<usize>,
    /// The initial stack symbol (`bottom Z;`). It is `None` exactly in a finite automaton.
    pub bottom: Option<usize>,
    /// Whether the automaton accepts by empty stack (`accept empty;`). If so, it has no final states.
    pub accepts_empty_stack: bool,
    /// The transitions in the order of the text, without duplicates.
    pub transitions: Vec<MachineTransition>,
    /// The block's keyword.
    pub span: Span,
}

/// A transition: `from input top -> to push;`, or in a finite automaton `from input -> to;`.
#[derive(Clone, Debug)]
pub struct MachineTransition {
    /// The source state.
    pub from: usize,
    /// The token that is consumed, or `None` for an ε-transition, which is written `()`.
    pub input: Option<TerminalId>,
    /// The stack symbol that is popped. It is `None` exactly in a finite automaton.
    pub top: Option<usize>,
    /// The target state.
    pub to: usize,
    /// The stack symbols that are pushed, with the new top first.
    pub push: Vec<usize>,
    /// The transition's line.
    pub span: Span,
}
