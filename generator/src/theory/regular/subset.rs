//! The subset construction (Rabin and Scott 1959), over classes of letters.
//!
//! A subset keeps only the states that read a letter or accept, since the others cannot tell two
//! subsets apart. `a*a` has the subsets {loop, last} and {loop, last, end}.

use super::{ClassId, Classes, Dfa, Interner, Label, Nfa, StateId, check_size};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};

impl Nfa {
    /// A deterministic automaton with a start state for each of this one's, numbered breadth-first.
    /// Where a word has several labels, it keeps the lowest.
    pub fn determinize(&self, limits: &Limits) -> Result<Dfa, Exceeded> {
        self.determinize_with(limits, |subset| subset.iter().filter_map(|&state| self.accept(state)).min())
    }

    /// Like [`determinize`](Self::determinize), but `label` says what each new state accepts. It is
    /// called once for each, in order, with the old states in it that read a letter or accept, sorted.
    pub fn determinize_with(
        &self,
        limits: &Limits,
        mut label: impl FnMut(&[StateId]) -> Option<Label>,
    ) -> Result<Dfa, Exceeded> {
        let classes = Classes::separating(self.sets.iter().map(Vec::as_slice));
        let mut subsets = Subsets::new(self);
        let mut set_classes: Vec<Vec<ClassId>> = Vec::new();
        for set in &self.sets {
            set_classes.push(classes.meeting(set));
            subsets.work += set_classes[set_classes.len() - 1].len();
            check_size(limits, 0, subsets.work)?;
        }
        let mut targets: IdVec<ClassId, Vec<StateId>> = IdVec::filled(Vec::new(), classes.count());
        let mut dfa = Dfa::new(classes);
        for &start in self.starts() {
            dfa.add_start(subsets.closure(&[start]));
        }

        let (mut members, mut moving) = (Vec::new(), Vec::new());
        while dfa.state_count() < subsets.known.len() {
            members.clear();
            members.extend(subsets.known.get(dfa.state_count() as u32).iter().map(|&state| StateId(state)));
            let state = dfa.add_state(label(&members));
            for &member in &members {
                for &(set, to) in &self.states[member].moves {
                    subsets.work += set_classes[set.index()].len();
                    for &class in &set_classes[set.index()] {
                        if targets[class].is_empty() {
                            moving.push(class.0);
                        }
                        targets[class].push(to);
                    }
                }
            }
            moving.sort_unstable();
            // Neighbouring classes mostly lead to the same states, whose closure is then known.
            let mut previous: Option<(ClassId, StateId)> = None;
            for &class in &moving {
                let class = ClassId(class);
                let to = match previous {
                    Some((other, to)) if targets[other] == targets[class] => to,
                    _ => subsets.closure(&targets[class]),
                };
                dfa.set_move(state, class, to);
                previous = Some((class, to));
                check_size(limits, subsets.known.len(), subsets.work)?;
            }
            while let Some(class) = moving.pop() {
                targets[ClassId(class)].clear();
            }
            subsets.work += targets.len();
        }
        Ok(dfa)
    }
}

struct Subsets<'a> {
    nfa: &'a Nfa,
    known: Interner,
    /// The round in which each state was last visited.
    visited: IdVec<StateId, usize>,
    round: usize,
    pending: Vec<StateId>,
    members: Vec<u32>,
    work: usize,
}

impl<'a> Subsets<'a> {
    fn new(nfa: &'a Nfa) -> Self {
        let visited = IdVec::filled(0, nfa.state_count());
        let (known, pending, members) = Default::default();
        Self { nfa, known, visited, round: 0, pending, members, work: 0 }
    }

    /// The number of the subset that empty moves reach from `states`.
    fn closure(&mut self, states: &[StateId]) -> StateId {
        self.round += 1;
        self.members.clear();
        self.pending.extend_from_slice(states);
        while let Some(id) = self.pending.pop() {
            // Visiting, sorting and hashing a member costs several times what a cell does.
            self.work += 4;
            if self.visited[id] == self.round {
                continue;
            }
            self.visited[id] = self.round;
            let state = &self.nfa.states[id];
            if !state.moves.is_empty() || state.accept.is_some() {
                self.members.push(id.0);
            }
            if !state.empty_moves.is_empty() {
                self.pending.extend_from_slice(&state.empty_moves);
            }
        }
        self.members.sort_unstable();
        StateId(self.known.intern(&self.members))
    }
}
