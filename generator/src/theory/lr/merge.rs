//! Merges the states of a core that [splitting](super::split) has separated without need.
//!
//! Two states are compatible if they reduce on the same exact terminals, and no decision has a
//! different outcome in them. They can merge only if their successors merge too. A state with no action
//! on a terminal is compatible with any outcome, so compatibility is not transitive, and the smallest
//! automaton is hard to find. We merge greedily: each state joins the first class that fits. The
//! automaton is correct with any subset of the merges, so the search simply stops when its budget of
//! steps is spent.

use rustc_hash::FxHashMap;

use super::StateId;
use super::lookahead::{Isocore, StateGraph};
use super::split::{OutcomeId, SplitAutomaton};
use crate::base::id::{Id, IdVec};

/// The merged automaton, numbered breadth first.
pub(super) fn merge(split: SplitAutomaton) -> StateGraph {
    let count = split.graph.states.len();
    let transitions: usize = split.graph.states.iter().map(|isocore| isocore.targets.len()).sum();
    let mut classes = Classes {
        parents: StateId::all(count).collect(),
        sizes: IdVec::filled(1, count),
        steps_left: 1_000_000 + 10 * (count + transitions),
        split,
    };
    // One member of each class so far, by the core and the exact terminals, which must be equal.
    let mut candidates = FxHashMap::<_, Vec<StateId>>::default();
    for state in StateId::all(count) {
        let key = (classes.split.graph.states[state].core, classes.split.behaviours[state].exact);
        let earlier = candidates.entry(key).or_default();
        // Once the budget is spent, each remaining state stays in the class that it has.
        let is_done = earlier.iter().any(|&other| classes.steps_left == 0 || classes.try_merge(other, state));
        if !is_done {
            earlier.push(state);
        }
    }
    classes.into_graph()
}

/// The classes of merged states, as a union-find forest. Paths are not compressed, so that a union can
/// be undone. The behaviour of a root is that of its whole class.
struct Classes {
    split: SplitAutomaton,
    parents: IdVec<StateId, StateId>,
    sizes: IdVec<StateId, u32>,
    steps_left: usize,
}

/// The record from which one union is undone.
struct Union {
    root: StateId,
    child: StateId,
    outcomes_before: Vec<Option<OutcomeId>>,
}

impl Classes {
    fn root(&self, mut state: StateId) -> StateId {
        while self.parents[state].0 != state.0 {
            state = self.parents[state];
        }
        state
    }

    /// Merges two states and, transitively, their successors. If any pair is incompatible, changes
    /// nothing and returns `false`.
    fn try_merge(&mut self, a: StateId, b: StateId) -> bool {
        let (mut pending, mut unions) = (vec![(a, b)], Vec::new());
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.root(a), self.root(b));
            if a == b {
                continue;
            }
            let (root, child) = if self.sizes[a] < self.sizes[b] { (b, a) } else { (a, b) };
            let Some(outcomes) = self.joint_outcomes(root, child) else {
                self.undo(unions);
                return false;
            };
            let outcomes_before = std::mem::replace(&mut self.split.behaviours[root].outcomes, outcomes);
            unions.push(Union { root, child, outcomes_before });
            self.parents[child] = root;
            self.sizes[root] += self.sizes[child];

            let states = &self.split.graph.states;
            debug_assert!(states[a].core.0 == states[b].core.0, "only isocores merge");
            self.steps_left = self.steps_left.saturating_sub(states[a].targets.len());
            for (&a, &b) in states[a].targets.iter().zip(&states[b].targets) {
                pending.extend(a.zip(b).filter(|(a, b)| a != b));
            }
        }
        true
    }

    /// The outcomes of the union of two classes, or `None` if the classes are incompatible.
    fn joint_outcomes(&mut self, a: StateId, b: StateId) -> Option<Vec<Option<OutcomeId>>> {
        let (a, b) = (&self.split.behaviours[a], &self.split.behaviours[b]);
        self.steps_left = self.steps_left.saturating_sub(1 + a.outcomes.len());
        if a.exact != b.exact {
            return None;
        }
        let joint = a.outcomes.iter().zip(&b.outcomes).map(|pair| match pair {
            (Some(a), Some(b)) if a != b => None,
            (a, b) => Some(a.or(*b)),
        });
        joint.collect()
    }

    fn undo(&mut self, unions: Vec<Union>) {
        for Union { root, child, outcomes_before } in unions.into_iter().rev() {
            self.split.behaviours[root].outcomes = outcomes_before;
            self.parents[child] = child;
            self.sizes[root] -= self.sizes[child];
        }
    }

    /// Makes one state of each class that a start state reaches.
    fn into_graph(mut self) -> StateGraph {
        let mut numbers = IdVec::filled(None, self.parents.len());
        let mut order: IdVec<StateId, StateId> = StateId::all(self.split.start_count).collect();
        for &start in &order {
            numbers[start] = Some(start);
        }
        let mut states = IdVec::default();
        while states.len() < order.len() {
            let old = &mut self.split.graph.states[order[states.next_id()]];
            let (core, mut targets) = (old.core, std::mem::take(&mut old.targets));
            for target in targets.iter_mut().flatten() {
                let root = self.root(*target);
                *target = *numbers[root].get_or_insert_with(|| order.push(root));
            }
            states.push(Isocore { core, targets });
        }
        StateGraph { states }
    }
}
