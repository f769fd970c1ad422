//! A finished LR automaton, and the precedence that shaped it.

use crate::cfg::{ProductionId, RuleId, TerminalId};
use crate::id::{IdVec, ids};

ids! {
    /// A state of an [`Automaton`], numbered breadth first.
    pub struct StateId;
    /// A precedence level. A greater one binds tighter.
    pub struct LevelId;
}

/// An automaton that acts on every input as canonical LR(1) does after precedence, except that it
/// may reduce before it finds an error. Every state is reachable.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// The states.
    pub states: IdVec<StateId, State>,
    /// For each start rule of the grammar, its first state.
    pub starts: Vec<StateId>,
}

/// A state and its moves.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// The items with a symbol before the dot, less those of the added start productions.
    pub kernel: Vec<Item>,
    /// Sorted by terminal. A terminal that stands twice is a conflict; one that is absent is an
    /// error, on which the parser may as well make any of the state's reductions.
    pub actions: Vec<(TerminalId, Action)>,
    /// Sorted by rule.
    pub gotos: Vec<(RuleId, StateId)>,
}

/// What a state does with a lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// Take the token and enter the state.
    Shift(StateId),
    /// Reduce.
    Reduce(ProductionId),
    /// The start rule covers the whole input.
    Accept,
    /// An error that `nonassoc` made, which no default reduction may replace.
    Reject,
}

/// A place in a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: ProductionId,
    /// How many of its symbols have been read.
    pub dot: u32,
}

/// Precedence as in yacc.
#[derive(Clone, Debug, Default)]
pub struct Precedence {
    /// For each terminal, its level.
    pub terminals: IdVec<TerminalId, Option<Level>>,
    /// For each production, its level.
    pub productions: IdVec<ProductionId, Option<Level>>,
}

/// A precedence level and how a tie within it is settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    /// Its rank.
    pub id: LevelId,
    /// What a tie does.
    pub associativity: Associativity,
}

/// How a shift and a reduction of one level are settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `left`: reduce.
    Left,
    /// `right`: shift.
    Right,
    /// `nonassoc`: reject.
    Neither,
    /// `level`: the conflict stays.
    Unsettled,
}
