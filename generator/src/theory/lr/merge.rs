//! Merges the versions of a core wherever no decision tells them apart.
//!
//! Two states merge only if all their successors do. A state with no action on a terminal can join
//! one with any, which is not transitive, so the fewest states are hard to find. We
//! take the first class that fits. Every merge is optional, so a bound on steps is safe.

use rustc_hash::FxHashMap;

use super::StateId;
use super::lookahead::{Skeleton, Version};
use super::split::{OutcomeId, Split};
use crate::base::id::{Id, IdVec};

/// The merged automaton, numbered breadth first.
pub(super) fn merge(split: Split) -> Skeleton {
    let count = split.skeleton.states.len();
    let transitions: usize = split.skeleton.states.iter().map(|version| version.targets.len()).sum();
    let mut classes = Classes {
        parents: StateId::all(count).collect(),
        sizes: IdVec::filled(1, count),
        steps_left: 1_000_000 + 10 * (count + transitions),
        split,
    };
    let mut candidates = FxHashMap::<_, Vec<StateId>>::default();
    for state in StateId::all(count) {
        let key = (classes.split.skeleton.states[state].core, classes.split.behaviours[state].exact);
        let earlier = candidates.entry(key).or_default();
        let has_class = earlier.iter().any(|&other| classes.steps_left == 0 || classes.join(other, state));
        if !has_class {
            earlier.push(state);
        }
    }
    classes.into_skeleton()
}

/// A union-find forest whose latest unions can be undone. A root has its class's behaviour.
struct Classes {
    split: Split,
    parents: IdVec<StateId, StateId>,
    sizes: IdVec<StateId, u32>,
    steps_left: usize,
}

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

    /// Merges two states and their successors, or changes nothing.
    fn join(&mut self, a: StateId, b: StateId) -> bool {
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

            let states = &self.split.skeleton.states;
            self.steps_left = self.steps_left.saturating_sub(states[a].targets.len());
            for (&a, &b) in states[a].targets.iter().zip(&states[b].targets) {
                pending.extend(a.zip(b).filter(|(a, b)| a != b));
            }
        }
        true
    }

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

    fn into_skeleton(mut self) -> Skeleton {
        let mut numbers = IdVec::filled(None, self.parents.len());
        let mut order: IdVec<StateId, StateId> = StateId::all(self.split.start_count).collect();
        for &start in &order {
            numbers[start] = Some(start);
        }
        let mut states = IdVec::default();
        while states.len() < order.len() {
            let old = &mut self.split.skeleton.states[order[states.next_id()]];
            let (core, mut targets) = (old.core, std::mem::take(&mut old.targets));
            for target in targets.iter_mut().flatten() {
                let root = self.root(*target);
                *target = *numbers[root].get_or_insert_with(|| order.push(root));
            }
            states.push(Version { core, targets });
        }
        Skeleton { states }
    }
}
