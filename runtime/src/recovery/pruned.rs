//! Converts between the LR stack and the stack of direct code, which leaves out the states that no goto
//! reads.
//!
//! Leaving them out is a filter. To put them back, each gap is filled with a path through the automaton
//! that visits only such states. The path need not be the one that the parse took: direct code behaves as
//! the tables do on *every* stack that it could stand for, so all those stacks have the same future.

use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;

use crate::id::State;

/// What relates the stack of a grammar's direct code to its LR stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrunedStacks {
    /// For each state, twice the index of its predecessors in `predecessors`, plus 1 if direct code pushes it.
    pub states: Cow<'static, [u32]>,
    /// Runs of states, each after its length. Many states share one run.
    pub predecessors: Cow<'static, [u32]>,
}

impl PrunedStacks {
    /// The start state of `stack`, the states that direct code pushes, and the top state.
    pub(super) fn prune(&self, stack: &[State]) -> Vec<State> {
        let is_kept = |&(index, &state): &(usize, &State)| {
            index == 0 || index + 1 == stack.len() || self.is_pushed(state)
        };
        stack.iter().enumerate().filter(is_kept).map(|(_, &state)| state).collect()
    }

    /// An LR stack that [`prune`](Self::prune) turns into `pruned`.
    pub(super) fn expand(&self, pruned: &[State]) -> Option<Vec<State>> {
        let mut stack = vec![*pruned.first()?];
        for pair in pruned.windows(2) {
            // A breadth-first search back from the upper state. Each entry holds the index of its successor.
            let (mut reached, mut next) = (vec![(pair[1], 0)], 0);
            while !self.predecessors(reached.get(next)?.0).any(|state| state == pair[0]) {
                for state in self.predecessors(reached[next].0).filter(|&state| !self.is_pushed(state)) {
                    if reached.iter().all(|&(known, _)| known != state) {
                        reached.push((state, next));
                    }
                }
                next += 1;
            }
            let path = core::iter::successors(Some(next), |&index| (index > 0).then_some(reached[index].1));
            stack.extend(path.map(|index| reached[index].0));
        }
        Some(stack)
    }

    pub(crate) fn is_pushed(&self, state: State) -> bool {
        self.states[state.index()] % 2 == 1
    }

    fn predecessors(&self, state: State) -> impl Iterator<Item = State> + '_ {
        let run = &self.predecessors[self.states[state.index()] as usize / 2..];
        run[1..=run[0] as usize].iter().map(|&state| State(state))
    }
}
