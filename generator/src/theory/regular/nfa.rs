//! Nondeterministic finite automata with epsilon transitions, which read no letter.

use rustc_hash::FxHashMap;

use super::{Label, LetterRange, StateId};
use crate::base::id::{IdVec, ids};

ids! {
    /// An interned set of letters, which labels transitions of an [`Nfa`].
    pub(super) struct SetId;
}

/// A nondeterministic finite automaton with epsilon transitions.
///
/// Each start state defines a language of its own. To start in any of several states, give one start
/// state an epsilon transition to each of them.
#[derive(Clone, Debug, Default)]
pub struct Nfa {
    pub(super) states: IdVec<StateId, State>,
    pub(super) sets: IdVec<SetId, Vec<LetterRange>>,
    set_ids: FxHashMap<Vec<LetterRange>, SetId>,
    starts: Vec<StateId>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub(super) transitions: Vec<(SetId, StateId)>,
    pub(super) epsilon_transitions: Vec<StateId>,
    pub(super) accept: Option<Label>,
}

impl Nfa {
    /// Adds a state that has no transition and does not accept.
    pub fn add_state(&mut self) -> StateId {
        self.states.push(State::default())
    }

    /// Appends `state` to the start states.
    pub fn add_start(&mut self, state: StateId) {
        self.starts.push(state);
    }

    /// Adds a transition on any one of `letters`, which may be in any order.
    pub fn add_transition(&mut self, from: StateId, letters: &[LetterRange], to: StateId) {
        let set = self.intern(letters);
        self.states[from].transitions.push((set, to));
    }

    /// Adds an epsilon transition.
    pub fn add_epsilon_transition(&mut self, from: StateId, to: StateId) {
        self.states[from].epsilon_transitions.push(to);
    }

    /// Makes `state` accept with `label`.
    pub fn set_accept(&mut self, state: StateId, label: Label) {
        self.states[state].accept = Some(label);
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// Every state, in order.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + Clone + use<> {
        self.states.ids()
    }

    /// The start states.
    pub fn starts(&self) -> &[StateId] {
        &self.starts
    }

    /// The label of `state`, if it accepts.
    pub fn accept(&self, state: StateId) -> Option<Label> {
        self.states[state].accept
    }

    /// The letters and the target of each transition from `state`, except the epsilon transitions.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (&[LetterRange], StateId)> + Clone {
        self.states[state].transitions.iter().map(|&(set, to)| (self.sets[set].as_slice(), to))
    }

    /// The target of each epsilon transition from `state`.
    pub fn epsilon_transitions(&self, state: StateId) -> &[StateId] {
        &self.states[state].epsilon_transitions
    }

    /// The id of a set of letters. The key is the ranges as given, so a repeated set is not normalised
    /// again.
    pub(super) fn intern(&mut self, letters: &[LetterRange]) -> SetId {
        if let Some(&set) = self.set_ids.get(letters) {
            return set;
        }
        let set = self.sets.push(LetterRange::normalize(letters.to_vec()));
        self.set_ids.insert(letters.to_vec(), set);
        set
    }
}
