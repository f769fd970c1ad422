//! The stack model for a medium grammar: a stack of LR states, without those that no goto reads
//! (Horspool and Whitney 1990).
//!
//! A reduction reads the uncovered state only if its goto differs among the states that it can uncover.
//! Only such states need to be pushed, with one constraint. A reduction must pop a fixed number of
//! frames, so the states that can stand at one position of its right-hand side are either all pushed or
//! all left out.

use keller_runtime::recovery::PrunedStacks;
use rustc_hash::FxHashMap;

use super::graph::{Configuration, Edge, FrameId, StackModel, goto};
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::theory::cfg::{Cfg, ProductionId, RuleId};
use crate::theory::lr::{Action, Automaton, StateId};

pub struct Pruned<'a> {
    automaton: &'a Automaton,
    cfg: &'a Cfg,
    reductions: FxHashMap<(StateId, ProductionId), Reduction>,
    frame_of: IdVec<StateId, Option<FrameId>>,
    frames: IdVec<FrameId, StateId>,
    /// For each rule, the frames that a goto on it may have to read.
    uncovered: IdVec<RuleId, Vec<FrameId>>,
    /// For each state, the first state with the same code.
    representative: IdVec<StateId, StateId>,
}

struct Reduction {
    /// For each symbol of the right-hand side, from the last, one of the states that it can lead to.
    popped: Vec<StateId>,
    /// The target of the goto, if every uncovered state gives the same.
    target: Option<StateId>,
}

impl<'a> Pruned<'a> {
    pub fn new(automaton: &'a Automaton, cfg: &'a Cfg) -> Self {
        let count = automaton.states.len();
        let predecessors = automaton.predecessors();
        let mut same_position = IdVec::filled(Vec::new(), count);
        let mut read_by_goto = IdVec::filled(Vec::new(), cfg.rule_count);
        let mut reductions = FxHashMap::default();
        for (state, row) in automaton.states.entries() {
            for &(_, action) in &row.actions {
                let Action::Reduce(id) = action else { continue };
                reductions.entry((state, id)).or_insert_with(|| {
                    let production = &cfg.productions[id];
                    // Walk back over the right-hand side. `layer` is the set of states at each position.
                    let (mut layer, mut popped) = (vec![state], Vec::new());
                    for _ in &production.right {
                        popped.push(layer[0]);
                        for &other in &layer[1..] {
                            same_position[layer[0]].push(other);
                            same_position[other].push(layer[0]);
                        }
                        layer = layer.iter().flat_map(|&state| &predecessors[state]).copied().collect();
                        layer.sort_ids();
                        layer.dedup();
                    }
                    let first = goto(automaton, layer[0], production.left);
                    let is_known =
                        layer.iter().all(|&state| goto(automaton, state, production.left) == first);
                    if !is_known {
                        read_by_goto[production.left].extend(layer);
                    }
                    Reduction { popped, target: is_known.then_some(first) }
                });
            }
        }

        // Push the states that a goto reads, and then all that share a position with a pushed state.
        let (mut frame_of, mut frames) = (IdVec::filled(None, count), IdVec::default());
        let mut pending: Vec<StateId> = read_by_goto.iter().flatten().rev().copied().collect();
        while let Some(state) = pending.pop() {
            if frame_of[state].is_none() {
                frame_of[state] = Some(frames.push(state));
                pending.extend(&same_position[state]);
            }
        }
        let uncovered = read_by_goto.into_iter().map(|mut states: Vec<StateId>| {
            states.sort_ids();
            states.dedup();
            states.into_iter().filter_map(|state| frame_of[state]).collect()
        });
        let uncovered = uncovered.collect();
        Self {
            automaton,
            cfg,
            reductions,
            frame_of,
            frames,
            uncovered,
            representative: representatives(automaton),
        }
    }

    pub fn is_pushed(&self, state: StateId) -> bool {
        self.frame_of[state].is_some()
    }

    /// The table with which recovery puts back the states that are not pushed.
    pub fn for_recovery(&self) -> PrunedStacks {
        let (mut runs, mut run_starts) = (Vec::new(), FxHashMap::default());
        let predecessors = self.automaton.predecessors();
        let states = predecessors.entries().map(|(state, before)| {
            let start = *run_starts.entry(before).or_insert_with(|| {
                let start = runs.len() as u32;
                runs.push(before.len() as u32);
                runs.extend(before.iter().map(|state| state.index() as u32));
                start
            });
            2 * start + u32::from(self.is_pushed(state))
        });
        PrunedStacks { states: states.collect::<Vec<_>>().into(), predecessors: runs.into() }
    }

    /// The first state with the same code.
    pub fn representative(&self, state: StateId) -> StateId {
        self.representative[state]
    }

    /// The states whose [representative](Self::representative) is `state`.
    pub fn sharing_code(&self, state: StateId) -> Vec<StateId> {
        self.representative.ids().filter(|&other| self.representative[other] == state).collect()
    }

    /// How many frames a reduction pops, and its goto if there is only one.
    pub fn effect(&self, state: StateId, production: ProductionId) -> (usize, Option<StateId>) {
        let reduction = &self.reductions[&(state, production)];
        (reduction.popped.iter().filter(|&&state| self.is_pushed(state)).count(), reduction.target)
    }

    /// The states that a goto on `rule` may find on top.
    pub fn uncovered(&self, rule: RuleId) -> impl Iterator<Item = StateId> {
        self.uncovered[rule].iter().map(|&frame| self.frames[frame])
    }

    /// Enters `state`: pushes its frame if it has one, and gives the state whose code runs.
    fn arrive(&self, state: StateId, edge: &mut Edge) -> StateId {
        edge.pushes.extend(self.frame_of[state]);
        self.representative[state]
    }
}

impl StackModel for Pruned<'_> {
    type Known = StateId;
    type Pending = RuleId;

    const FOLLOWS_LOOKAHEAD: bool = false;

    fn start(&mut self, state: StateId, edge: &mut Edge) -> StateId {
        self.arrive(state, edge)
    }

    fn top(&self, &state: &StateId) -> StateId {
        state
    }

    fn enter(&mut self, _: StateId, state: StateId, edge: &mut Edge) -> StateId {
        self.arrive(state, edge)
    }

    fn reduce(&mut self, state: StateId, production: ProductionId, edge: &mut Edge) -> Configuration<Self> {
        let ((pops, target), rule) = (self.effect(state, production), self.cfg.productions[production].left);
        (0..pops).for_each(|_| edge.pop());
        match target {
            Some(target) => Ok(self.arrive(target, edge)),
            None => Err((rule, rule)),
        }
    }

    fn candidates(&self, &rule: &RuleId) -> &[FrameId] {
        &self.uncovered[rule]
    }

    fn resume(&mut self, &rule: &RuleId, frame: FrameId, edge: &mut Edge) -> Configuration<Self> {
        Ok(self.arrive(goto(self.automaton, self.frames[frame], rule), edge))
    }

    fn implied(&self, &state: &StateId) -> Vec<StateId> {
        Vec::from_iter((!self.is_pushed(state)).then_some(state))
    }

    fn frames(&self) -> IdVec<FrameId, Vec<StateId>> {
        self.frames.iter().map(|&state| vec![state]).collect()
    }
}

/// States that make no reduction and have the same actions share their code. They differ only in their
/// gotos, which are read from the frame that each pushes on arrival.
fn representatives(automaton: &Automaton) -> IdVec<StateId, StateId> {
    let mut first_with = FxHashMap::default();
    let representatives = automaton.states.entries().map(|(id, state)| {
        let reduces = state.actions.iter().any(|(_, action)| matches!(action, Action::Reduce(_)));
        if reduces { id } else { *first_with.entry(&state.actions).or_insert(id) }
    });
    representatives.collect()
}
