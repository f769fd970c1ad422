//! Pushdown automata (PDAs) over numbered symbols, and their conversions to and from grammars.
//!
//! These are the automata of the textbooks, which a user writes or asks the workbench for. Keller never
//! parses with one directly: it converts the automaton to a grammar first. The engine named `pda` is
//! the runtime's GLR parser.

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
    /// A transition of a [`Pda`].
    pub struct TransitionId;
}

/// A pushdown automaton. Every transition pops a symbol, so the automaton halts when its stack is
/// empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pda {
    /// The size of the input alphabet.
    pub terminal_count: usize,
    /// The number of states.
    pub state_count: usize,
    /// The size of the stack alphabet.
    pub symbol_count: usize,
    /// The start state.
    pub start: StateId,
    /// The only symbol on the stack at the start.
    pub bottom: StackSymbol,
    /// The condition on which the automaton accepts, once the whole input is read.
    pub acceptance: Acceptance,
    /// The transitions, without duplicates.
    pub transitions: IdVec<TransitionId, Transition>,
}

/// When a [`Pda`] accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Acceptance {
    /// It accepts when its stack is empty.
    EmptyStack,
    /// It accepts in the states that are marked here.
    FinalState(IdVec<StateId, bool>),
}

/// A transition of a [`Pda`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    /// The source state.
    pub from: StateId,
    /// The terminal to read, or `None` for an epsilon transition.
    pub input: Option<TerminalId>,
    /// The symbol to pop, which must be on top of the stack.
    pub top: StackSymbol,
    /// The target state.
    pub to: StateId,
    /// The symbols to push, with the new top first.
    pub push: Vec<StackSymbol>,
}

impl Pda {
    /// Whether the automaton accepts by final state, and `state` is final.
    pub fn is_final(&self, state: StateId) -> bool {
        matches!(&self.acceptance, Acceptance::FinalState(finals) if finals[state])
    }

    /// The first two transitions that can apply to the same configuration. The automaton is
    /// deterministic if there are none.
    pub fn conflicting_transitions(&self) -> Option<(TransitionId, TransitionId)> {
        let (mut by_top, mut by_input) = (FxHashMap::default(), FxHashMap::default());
        self.transitions.entries().find_map(|(id, transition)| {
            let first = *by_top.entry((transition.from, transition.top)).or_insert(id);
            if first != id && (transition.input.is_none() || self.transitions[first].input.is_none()) {
                return Some((first, id));
            }
            by_input
                .insert((transition.from, transition.top, transition.input), id)
                .map(|earlier| (earlier, id))
        })
    }

    /// For each state and top stack symbol, the transitions in order.
    pub(crate) fn transitions_by_top(&self) -> FxHashMap<(StateId, StackSymbol), Vec<TransitionId>> {
        let mut by_top = FxHashMap::<_, Vec<_>>::default();
        for (id, transition) in self.transitions.entries() {
            by_top.entry((transition.from, transition.top)).or_default().push(id);
        }
        by_top
    }
}
