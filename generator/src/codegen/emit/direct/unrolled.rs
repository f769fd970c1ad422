//! The stack model for a small grammar: the stack moves only where the grammar embeds itself.
//!
//! A few *cut states* break every cycle of the LR automaton. The states above the topmost cut state on
//! the LR stack are then a path with no cycle, and there are finitely many such paths. The code is
//! unrolled for each of them, so its position implies the whole path. Entering a cut state pushes the
//! path below it as one frame.
//!
//! With `V = "n" | "[" V ** "," "]"`, the only cut state is the one after `[`. So `[` pushes a frame,
//! `]` pops it, and `n` and `,` do not touch the stack.

use rustc_hash::FxHashMap;

use super::graph::{Configuration, Edge, FrameId, StackModel, goto};
use crate::base::id::IdVec;
use crate::codegen::emit::digraph::cycles;
use crate::theory::cfg::{Cfg, ProductionId, RuleId};
use crate::theory::lr::{Automaton, State, StateId};

pub struct Unrolled<'a> {
    automaton: &'a Automaton,
    cfg: &'a Cfg,
    is_cut_state: IdVec<StateId, bool>,
    paths: IdVec<FrameId, Path>,
    frame_of: FxHashMap<Path, FrameId>,
    /// For each cut state, the frames that can lie below it.
    below: IdVec<StateId, Vec<FrameId>>,
}

/// The top of the LR stack, from a cut state or a start state on.
type Path = Vec<StateId>;

/// A reduction that has popped a whole path, and goes on in the path of the top frame.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PendingReduction {
    cut: StateId,
    rule: RuleId,
    still_to_pop: usize,
}

impl<'a> Unrolled<'a> {
    pub fn new(automaton: &'a Automaton, cfg: &'a Cfg) -> Self {
        let below = IdVec::filled(Vec::new(), automaton.states.len());
        let (paths, frame_of) = Default::default();
        Self { automaton, cfg, is_cut_state: cut_states(automaton), paths, frame_of, below }
    }

    /// Pops `count` states and takes the goto on `rule`.
    fn pop(&mut self, mut path: Path, count: usize, rule: RuleId, edge: &mut Edge) -> Configuration<Self> {
        if count >= path.len() {
            let pending = PendingReduction { cut: path[0], rule, still_to_pop: count - path.len() };
            // If this edge pushed the frame below, that frame is known and needs no branch.
            return match edge.pushes.last() {
                Some(&frame) => self.resume(&pending, frame, edge),
                None => Err((rule, pending)),
            };
        }
        path.truncate(path.len() - count);
        let state = goto(self.automaton, self.top(&path), rule);
        Ok(self.enter(path, state, edge))
    }
}

impl StackModel for Unrolled<'_> {
    type Known = Path;
    type Pending = PendingReduction;

    const FOLLOWS_LOOKAHEAD: bool = true;

    fn start(&mut self, state: StateId, _: &mut Edge) -> Path {
        vec![state]
    }

    fn top(&self, path: &Path) -> StateId {
        path[path.len() - 1]
    }

    fn enter(&mut self, mut path: Path, state: StateId, edge: &mut Edge) -> Path {
        if !self.is_cut_state[state] {
            path.push(state);
            return path;
        }
        let frame = *self.frame_of.entry(path).or_insert_with_key(|path| self.paths.push(path.clone()));
        if !self.below[state].contains(&frame) {
            self.below[state].push(frame);
        }
        edge.pushes.push(frame);
        vec![state]
    }

    fn reduce(&mut self, path: Path, production: ProductionId, edge: &mut Edge) -> Configuration<Self> {
        let production = &self.cfg.productions[production];
        self.pop(path, production.right.len(), production.left, edge)
    }

    fn candidates(&self, pending: &PendingReduction) -> &[FrameId] {
        &self.below[pending.cut]
    }

    fn resume(&mut self, pending: &PendingReduction, frame: FrameId, edge: &mut Edge) -> Configuration<Self> {
        edge.pop();
        self.pop(self.paths[frame].clone(), pending.still_to_pop, pending.rule, edge)
    }

    fn implied(&self, path: &Path) -> Path {
        path.clone()
    }

    fn frames(&self) -> IdVec<FrameId, Path> {
        self.paths.clone()
    }
}

/// A set of states that breaks every cycle (a feedback vertex set). It takes each state with a transition
/// to itself. From each remaining cycle it takes the state nearest the start, since that is where the
/// embedded rule opens. States are numbered breadth first, so that state has the lowest id.
fn cut_states(automaton: &Automaton) -> IdVec<StateId, bool> {
    let targets = |state: &State| state.transitions().map(|(_, target)| target).collect();
    let successors: IdVec<StateId, Vec<_>> = automaton.states.iter().map(targets).collect();
    let mut is_cut_state: IdVec<_, _> = successors.entries().map(|(state, to)| to.contains(&state)).collect();
    let mut regions = vec![successors.ids().filter(|&state| !is_cut_state[state]).collect::<Vec<_>>()];
    while let Some(region) = regions.pop() {
        for cycle in cycles(&successors, &region) {
            is_cut_state[cycle[0]] = true;
            regions.push(cycle[1..].to_vec());
        }
    }
    is_cut_state
}
