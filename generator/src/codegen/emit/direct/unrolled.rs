//! The stack of a small grammar: it moves only where the grammar embeds itself.
//!
//! A few states cut every cycle of the automaton. The states above the topmost cut are a path
//! without a cycle, so the code is unrolled for each such path and knows it. Entering a cut pushes
//! the path below as one frame. With `V = "n" | "[" V ** "," "]"`, the cut is the state after `[`.

use rustc_hash::FxHashMap;

use super::graph::{Edge, FrameId, Place, Stack, goto};
use crate::base::id::IdVec;
use crate::codegen::emit::digraph::cycles;
use crate::theory::cfg::{Cfg, ProductionId, RuleId};
use crate::theory::lr::{Automaton, State, StateId};

pub struct Unrolled<'a> {
    automaton: &'a Automaton,
    cfg: &'a Cfg,
    is_cut: IdVec<StateId, bool>,
    paths: IdVec<FrameId, Path>,
    frame_of: FxHashMap<Path, FrameId>,
    /// For each cut, the frames that can lie below it.
    below: IdVec<StateId, Vec<FrameId>>,
}

/// The top of the LR stack, from a cut or a start state on.
type Path = Vec<StateId>;

/// A reduction that has popped a whole path.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Underflow {
    cut: StateId,
    rule: RuleId,
    still_to_pop: usize,
}

impl<'a> Unrolled<'a> {
    pub fn new(automaton: &'a Automaton, cfg: &'a Cfg) -> Self {
        let below = IdVec::filled(Vec::new(), automaton.states.len());
        let (paths, frame_of) = Default::default();
        Self { automaton, cfg, is_cut: cuts(automaton), paths, frame_of, below }
    }

    fn pop(&mut self, mut path: Path, count: usize, rule: RuleId, edge: &mut Edge) -> Place<Self> {
        if count >= path.len() {
            let underflow = Underflow { cut: path[0], rule, still_to_pop: count - path.len() };
            return match edge.pushes.last() {
                Some(&frame) => self.resume(&underflow, frame, edge),
                None => Err((rule, underflow)),
            };
        }
        path.truncate(path.len() - count);
        let state = goto(self.automaton, self.top(&path), rule);
        Ok(self.enter(path, state, edge))
    }
}

impl Stack for Unrolled<'_> {
    type Known = Path;
    type Pending = Underflow;

    const SPECIALISES: bool = true;

    fn start(&mut self, state: StateId, _: &mut Edge) -> Path {
        vec![state]
    }

    fn top(&self, path: &Path) -> StateId {
        path[path.len() - 1]
    }

    fn enter(&mut self, mut path: Path, state: StateId, edge: &mut Edge) -> Path {
        if !self.is_cut[state] {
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

    fn reduce(&mut self, path: Path, production: ProductionId, edge: &mut Edge) -> Place<Self> {
        let production = &self.cfg.productions[production];
        self.pop(path, production.right.len(), production.left, edge)
    }

    fn candidates(&self, underflow: &Underflow) -> &[FrameId] {
        &self.below[underflow.cut]
    }

    fn resume(&mut self, underflow: &Underflow, frame: FrameId, edge: &mut Edge) -> Place<Self> {
        edge.pop();
        self.pop(self.paths[frame].clone(), underflow.still_to_pop, underflow.rule, edge)
    }

    fn frames(self) -> IdVec<FrameId, StateId> {
        self.paths.iter().map(|path| self.top(path)).collect()
    }
}

/// States that cut every cycle: each that loops on itself, then of each cycle that is left the
/// state nearest the start, which is where the embedded rule opens.
fn cuts(automaton: &Automaton) -> IdVec<StateId, bool> {
    let targets = |state: &State| state.transitions().map(|(_, target)| target).collect();
    let successors: IdVec<StateId, Vec<_>> = automaton.states.iter().map(targets).collect();
    let mut is_cut: IdVec<_, _> = successors.entries().map(|(state, to)| to.contains(&state)).collect();
    let mut regions = vec![successors.ids().filter(|&state| !is_cut[state]).collect::<Vec<_>>()];
    while let Some(region) = regions.pop() {
        for cycle in cycles(&successors, &region) {
            is_cut[cycle[0]] = true;
            regions.push(cycle[1..].to_vec());
        }
    }
    is_cut
}
