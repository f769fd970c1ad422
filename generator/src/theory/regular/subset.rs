//! The subset construction (Rabin and Scott 1959), which turns an NFA into a DFA. It works on classes
//! of letters, so a large alphabet costs nothing extra.
//!
//! A subset keeps only the *important* NFA states: those that read a letter or accept. The other states
//! have no effect once the epsilon closure is taken, and keeping them would make equivalent subsets
//! differ.

use super::{ClassId, Classes, Dfa, Interner, Label, Nfa, StateId, check_size};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};

impl Nfa {
    /// The equivalent DFA, numbered breadth first, with a start state for each start state of the NFA.
    /// A word with several labels keeps the lowest.
    pub fn determinize(&self, limits: &Limits) -> Result<Dfa, Exceeded> {
        self.determinize_with(limits, |subset| subset.iter().filter_map(|&state| self.accept(state)).min())
    }

    /// Like [`determinize`](Self::determinize), but `label` chooses the label of each DFA state. It is
    /// called once for each DFA state, in order, with the sorted NFA states of its subset that read a
    /// letter or accept.
    pub fn determinize_with(
        &self,
        limits: &Limits,
        mut label: impl FnMut(&[StateId]) -> Option<Label>,
    ) -> Result<Dfa, Exceeded> {
        self.construct(Subsets::new(self, None), limits, &mut label)
    }

    /// The DFA of an [ordered](super::ordered) NFA, whose marked threads are in the states from
    /// `first_marked` on.
    pub(super) fn determinize_ordered(
        &self,
        first_marked: StateId,
        limits: &Limits,
    ) -> Result<Dfa, Exceeded> {
        let label = &mut |threads: &[StateId]| threads.iter().find_map(|&state| self.accept(state));
        self.construct(Subsets::new(self, Some(first_marked)), limits, label)
    }

    fn construct(
        &self,
        mut subsets: Subsets<'_>,
        limits: &Limits,
        label: &mut dyn FnMut(&[StateId]) -> Option<Label>,
    ) -> Result<Dfa, Exceeded> {
        let classes = Classes::separating(self.sets.iter().map(Vec::as_slice));
        let mut set_classes: Vec<Vec<ClassId>> = Vec::new();
        for set in &self.sets {
            set_classes.push(classes.intersecting(set));
            subsets.work += set_classes[set_classes.len() - 1].len();
            check_size(limits, 0, subsets.work)?;
        }
        // Scratch space for one DFA state: the NFA states to which each class leads.
        let mut targets: IdVec<ClassId, Vec<StateId>> = IdVec::filled(Vec::new(), classes.count());
        let mut dfa = Dfa::new(classes);
        for &start in self.starts() {
            dfa.add_start(subsets.closure(&[start]));
        }

        let (mut members, mut used_classes) = (Vec::new(), Vec::new());
        while dfa.state_count() < subsets.known.len() {
            members.clear();
            members.extend(subsets.known.get(dfa.state_count() as u32).iter().map(|&state| StateId(state)));
            let state = dfa.add_state(label(&members));
            for &member in &members {
                for &(set, to) in &self.states[member].transitions {
                    subsets.work += set_classes[set.index()].len();
                    for &class in &set_classes[set.index()] {
                        if targets[class].is_empty() {
                            used_classes.push(class.0);
                        }
                        targets[class].push(to);
                    }
                }
            }
            used_classes.sort_unstable();
            // Neighbouring classes often lead to the same NFA states, and then share one closure.
            let mut previous: Option<(ClassId, StateId)> = None;
            for &class in &used_classes {
                let class = ClassId(class);
                let to = match previous {
                    Some((other, to)) if targets[other] == targets[class] => to,
                    _ => subsets.closure(&targets[class]),
                };
                dfa.set_transition(state, class, to);
                previous = Some((class, to));
                check_size(limits, subsets.known.len(), subsets.work)?;
            }
            while let Some(class) = used_classes.pop() {
                targets[ClassId(class)].clear();
            }
            subsets.work += targets.len();
        }
        Ok(dfa)
    }
}

/// The subsets found so far, with scratch space for epsilon closures.
struct Subsets<'a> {
    nfa: &'a Nfa,
    /// In an ordered NFA, the first state of the marked threads.
    first_marked: Option<StateId>,
    /// The members of each subset, which are sorted unless the NFA is ordered. A subset's number is its
    /// DFA state.
    known: Interner,
    /// For each NFA state, the last call of `closure` that visited it. Stamping avoids clearing the
    /// table.
    visited: IdVec<StateId, usize>,
    /// The number of calls of `closure` so far.
    round: usize,
    pending: Vec<StateId>,
    members: Vec<u32>,
    work: usize,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Nfa, first_marked: Option<StateId>) -> Self {
        let visited = IdVec::filled(0, nfa.state_count());
        let (known, pending, members) = Default::default();
        Self { nfa, first_marked, known, visited, round: 0, pending, members, work: 0 }
    }

    /// The DFA state for the epsilon closure of `states`.
    fn closure(&mut self, states: &[StateId]) -> StateId {
        self.round += 1;
        self.members.clear();
        match self.first_marked {
            Some(first_marked) => self.collect_in_order(states, first_marked),
            None => self.collect_sorted(states),
        }
        StateId(self.known.intern(&self.members))
    }

    /// Collects the closure depth first. After a thread that accepts, it leaves out the marked threads.
    fn collect_in_order(&mut self, states: &[StateId], first_marked: StateId) {
        let mut has_accepted = false;
        self.pending.extend(states.iter().rev());
        while let Some(id) = self.pending.pop() {
            self.work += 4;
            if std::mem::replace(&mut self.visited[id], self.round) == self.round
                || has_accepted && id >= first_marked
            {
                continue;
            }
            let state = &self.nfa.states[id];
            has_accepted |= state.accept.is_some();
            if !state.transitions.is_empty() || state.accept.is_some() {
                self.members.push(id.0);
            }
            self.pending.extend(state.epsilon_transitions.iter().rev());
        }
    }

    fn collect_sorted(&mut self, states: &[StateId]) {
        self.pending.extend_from_slice(states);
        while let Some(id) = self.pending.pop() {
            // Visiting, sorting and hashing a member costs several times as much as a table cell.
            self.work += 4;
            if self.visited[id] == self.round {
                continue;
            }
            self.visited[id] = self.round;
            let state = &self.nfa.states[id];
            if !state.transitions.is_empty() || state.accept.is_some() {
                self.members.push(id.0);
            }
            if !state.epsilon_transitions.is_empty() {
                self.pending.extend_from_slice(&state.epsilon_transitions);
            }
        }
        self.members.sort_unstable();
    }
}
