//! A breadth-first search through the configurations of a pushdown automaton, to show how far it gets
//! on a word that it rejects.
//!
//! Epsilon transitions can reach infinitely many configurations, so the search is bounded and cannot
//! decide membership. The automaton's [grammar](Pda::to_grammar) decides that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Pda, StackSymbol, StateId, TransitionId};
use crate::theory::cfg::TerminalId;

/// At most this many configurations are tried at each position in the word.
const MAX_CONFIGURATIONS: usize = 2000;

struct Configuration {
    state: StateId,
    /// The index of the top cell of the stack, or `None` if the stack is empty.
    stack: Option<usize>,
    /// The index of the previous configuration, and the transition that led from there.
    parent: Option<(usize, TransitionId)>,
}

impl Pda {
    /// The transitions of a short run that reads as much of `word` as any run that was tried. The run
    /// then continues for as long as its only transition is an epsilon transition, unless that goes on
    /// past the bound.
    pub fn furthest_run(&self, word: &[TerminalId]) -> Vec<TransitionId> {
        let by_top = self.transitions_by_top();
        // Stacks are linked lists of interned cells, each a symbol and the cell below, so equal stacks
        // have equal indices.
        let mut cells: Vec<(StackSymbol, Option<usize>)> = vec![(self.bottom, None)];
        let mut cell_ids = FxHashMap::from_iter([(cells[0], 0)]);
        let mut configurations = vec![Configuration { state: self.start, stack: Some(0), parent: None }];
        let (mut layer, mut best) = (vec![0], 0);
        for letter in word.iter().copied().map(Some).chain([None]) {
            let (mut next_layer, mut seen, mut done) = (Vec::new(), FxHashSet::default(), 0);
            let Some(&first) = layer.first() else { break };
            best = first;
            while let Some(&current) = layer.get(done).filter(|_| done < MAX_CONFIGURATIONS) {
                done += 1;
                let Some((top, below)) = configurations[current].stack.map(|cell| cells[cell]) else {
                    continue;
                };
                let transitions =
                    by_top.get(&(configurations[current].state, top)).map_or(&[][..], Vec::as_slice);
                for &id in transitions {
                    let transition = &self.transitions[id];
                    let queue = if transition.input.is_none() { &mut layer } else { &mut next_layer };
                    if (transition.input.is_some() && transition.input != letter)
                        || queue.len() >= MAX_CONFIGURATIONS
                    {
                        continue;
                    }
                    let stack = transition.push.iter().rev().fold(below, |below, &symbol| {
                        Some(*cell_ids.entry((symbol, below)).or_insert_with(|| {
                            cells.push((symbol, below));
                            cells.len() - 1
                        }))
                    });
                    if seen.insert((transition.input, transition.to, stack)) {
                        if current == best && transition.input.is_none() && transitions.len() == 1 {
                            best = configurations.len();
                        }
                        queue.push(configurations.len());
                        configurations.push(Configuration {
                            state: transition.to,
                            stack,
                            parent: Some((current, id)),
                        });
                    }
                }
            }
            // The forced epsilon transitions may be endless, so the run is shown without them.
            if done == MAX_CONFIGURATIONS {
                best = first;
            }
            layer = next_layer;
        }
        let steps =
            std::iter::successors(configurations[best].parent, |&(parent, _)| configurations[parent].parent);
        let mut run: Vec<TransitionId> = steps.map(|(_, transition)| transition).collect();
        run.reverse();
        run
    }
}
