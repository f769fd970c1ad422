//! An `automaton { }` or `pushdown { }` block as written, with its tokens resolved.

use crate::cfg::TerminalId;
use crate::grammar::Name;
use crate::source::Span;

/// A whole block.
#[derive(Clone, Debug)]
pub struct Block {
    /// Where it stands.
    pub span: Span,
    /// `start p;`
    pub start: Name,
    /// `final r;`
    pub finals: Vec<Name>,
    /// What only a pushdown automaton has.
    pub stack: Option<Stack>,
    /// The moves.
    pub moves: Vec<Move>,
}

/// The declarations of a pushdown automaton's stack.
#[derive(Clone, Debug)]
pub struct Stack {
    /// `bottom Z;`
    pub bottom: Name,
    /// `accept empty;`
    pub accept_empty: bool,
}

/// `from input top -> to push;`
#[derive(Clone, Debug)]
pub struct Move {
    /// The state before.
    pub from: Name,
    /// What it reads, or `None` for `()`.
    pub input: Option<TerminalId>,
    /// What it pops: `Some` exactly in a pushdown automaton.
    pub top: Option<Name>,
    /// The state after.
    pub to: Name,
    /// What it pushes, the new top first.
    pub push: Vec<Name>,
    /// Where it stands.
    pub span: Span,
}
