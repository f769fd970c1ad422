//! Pushdown automata as pure theory: no names, no notation, no Rust.

#[cfg(feature = "workbench")]
mod complement;
#[cfg(feature = "workbench")]
mod convert;
#[cfg(feature = "workbench")]
mod run;
mod triples;

#[cfg(feature = "workbench")]
pub use complement::Phase;
pub use triples::{Exit, Triple, TripleGrammar};

use rustc_hash::FxHashMap;

use crate::base::id::{IdVec, ids};
use crate::theory::cfg::TerminalId;

ids! {
    /// A state of a [`Pda`].
    pub struct StateId;
    /// A symbol on the stack of a [`Pda`].
    pub struct StackSymbol;
    /// A move of a [`Pda`].
    pub struct MoveId;
}

/// A pushdown automaton. It stops when its stack is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pda {
    /// The size of the input alphabet.
    pub terminal_count: usize,
    /// The number of states.
    pub state_count: usize,
    /// The size of the stack alphabet.
    pub symbol_count: usize,
    /// The first state.
    pub start: StateId,
    /// All that the stack holds at first.
    pub bottom: StackSymbol,
    /// When it accepts, once the input is read.
    pub acceptance: Acceptance,
    /// The moves, no two alike.
    pub moves: IdVec<MoveId, Move>,
}

/// When a [`Pda`] accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Acceptance {
    /// When its stack is empty.
    EmptyStack,
    /// In the states that are marked here.
    FinalState(IdVec<StateId, bool>),
}

/// One step of a [`Pda`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    /// The state before.
    pub from: StateId,
    /// What it reads, unless it is an empty move.
    pub input: Option<TerminalId>,
    /// What it pops.
    pub top: StackSymbol,
    /// The state after.
    pub to: StateId,
    /// What it pushes, the new top first.
    pub push: Vec<StackSymbol>,
}

impl Pda {
    /// Whether it accepts by state, and in this one.
    pub fn is_final(&self, state: StateId) -> bool {
        matches!(&self.acceptance, Acceptance::FinalState(finals) if finals[state])
    }

    /// The first two moves that can apply at once. With none, the automaton is deterministic.
    pub fn clash(&self) -> Option<(MoveId, MoveId)> {
        let (mut by_top, mut by_input) = (FxHashMap::default(), FxHashMap::default());
        self.moves.entries().find_map(|(id, step)| {
            let first = *by_top.entry((step.from, step.top)).or_insert(id);
            if first != id && (step.input.is_none() || self.moves[first].input.is_none()) {
                return Some((first, id));
            }
            by_input.insert((step.from, step.top, step.input), id).map(|earlier| (earlier, id))
        })
    }

    /// For each state and top of the stack, its moves in order.
    pub(crate) fn moves_by_top(&self) -> FxHashMap<(StateId, StackSymbol), Vec<MoveId>> {
        let mut by_top = FxHashMap::<_, Vec<_>>::default();
        for (id, step) in self.moves.entries() {
            by_top.entry((step.from, step.top)).or_default().push(id);
        }
        by_top
    }
}
