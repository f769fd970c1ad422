//! A breadth-first walk through the configurations of a pushdown automaton, to show how far it gets
//! on a word that it rejects. Empty moves can make this endless, so membership is decided by the
//! automaton's [grammar](Pda::to_grammar) instead.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{MoveId, Pda, StackSymbol, StateId};
use crate::theory::cfg::TerminalId;

/// How many configurations are tried at each place in the word.
const BREADTH: usize = 2000;

struct Configuration {
    state: StateId,
    /// The cell of the top of the stack.
    stack: Option<usize>,
    parent: Option<(usize, MoveId)>,
}

impl Pda {
    /// The moves of a short run that reads as much of `word` as any run that was tried, and then
    /// goes on for as long as it has one empty move and no other, unless those never end.
    pub fn furthest_run(&self, word: &[TerminalId]) -> Vec<MoveId> {
        let by_top = self.moves_by_top();
        let mut cells: Vec<(StackSymbol, Option<usize>)> = vec![(self.bottom, None)];
        let mut cell_ids = FxHashMap::from_iter([(cells[0], 0)]);
        let mut all = vec![Configuration { state: self.start, stack: Some(0), parent: None }];
        let (mut layer, mut best) = (vec![0], 0);
        for letter in word.iter().copied().map(Some).chain([None]) {
            let (mut next_layer, mut seen, mut done) = (Vec::new(), FxHashSet::default(), 0);
            let Some(&first) = layer.first() else { break };
            best = first;
            while let Some(&current) = layer.get(done).filter(|_| done < BREADTH) {
                done += 1;
                let Some((top, below)) = all[current].stack.map(|cell| cells[cell]) else { continue };
                let moves = by_top.get(&(all[current].state, top)).map_or(&[][..], Vec::as_slice);
                for &id in moves {
                    let step = &self.moves[id];
                    let queue = if step.input.is_none() { &mut layer } else { &mut next_layer };
                    if (step.input.is_some() && step.input != letter) || queue.len() >= BREADTH {
                        continue;
                    }
                    let stack = step.push.iter().rev().fold(below, |below, &symbol| {
                        Some(*cell_ids.entry((symbol, below)).or_insert_with(|| {
                            cells.push((symbol, below));
                            cells.len() - 1
                        }))
                    });
                    if seen.insert((step.input, step.to, stack)) {
                        if current == best && step.input.is_none() && moves.len() == 1 {
                            best = all.len();
                        }
                        queue.push(all.len());
                        all.push(Configuration { state: step.to, stack, parent: Some((current, id)) });
                    }
                }
            }
            if done == BREADTH {
                best = first;
            }
            layer = next_layer;
        }
        let steps = std::iter::successors(all[best].parent, |&(parent, _)| all[parent].parent);
        let mut run: Vec<MoveId> = steps.map(|(_, step)| step).collect();
        run.reverse();
        run
    }
}
