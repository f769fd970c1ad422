//! Lookaheads for any automaton whose states are versions of the LR(0) cores.
//!
//! A slot's lookahead is the union over every way to reach it, found in one pass over the strongly
//! connected components (DeRemer and Pennello 1982). With one version of each core, that is LALR(1).

use super::StateId;
use super::cores::{CoreId, Cores, Slot};
use super::graph::Graph;
use super::sets::{SetId, Sets};
use crate::id::{Id, IdVec};
use crate::limits::Exceeded;

/// States and transitions, with no lookaheads yet.
pub(super) struct Skeleton {
    pub states: IdVec<StateId, Version>,
}

/// A state, as one version of a core.
pub(super) struct Version {
    pub core: CoreId,
    /// For each transition of the core, its target. `None` where precedence took the shift away.
    pub targets: Vec<Option<StateId>>,
}

/// A set for each slot of each state.
pub(super) struct Lookaheads {
    first_slots: IdVec<StateId, u32>,
    sets: Vec<SetId>,
}

impl Skeleton {
    /// One state for each core, with the core's number.
    pub fn of(cores: &Cores) -> Self {
        let versions = cores.cores.entries().map(|(id, core)| Version {
            core: id,
            targets: core.transitions.iter().map(|transition| Some(StateId(transition.target.0))).collect(),
        });
        Self { states: versions.collect() }
    }
}

impl Lookaheads {
    pub fn get(&self, state: StateId, slot: Slot) -> SetId {
        self.sets[self.first_slots[state] as usize + slot.index()]
    }
}

pub(super) fn solve(cores: &Cores, skeleton: &Skeleton, sets: &mut Sets) -> Result<Lookaheads, Exceeded> {
    let mut lookaheads = Lookaheads { first_slots: IdVec::default(), sets: Vec::new() };
    for version in &skeleton.states {
        lookaheads.first_slots.push(lookaheads.sets.len() as u32);
        lookaheads.sets.extend_from_slice(&cores.cores[version.core].always);
    }
    let mut edges = Vec::new();
    for (id, version) in skeleton.states.entries() {
        let (core, here) = (&cores.cores[version.core], lookaheads.first_slots[id]);
        edges.extend(core.inherits.iter().map(|&(from, to)| (here + to.0, here + from.0)));
        for (transition, &target) in core.transitions.iter().zip(&version.targets) {
            let Some(target) = target else { continue };
            for (there, source) in (lookaheads.first_slots[target]..).zip(cores.sources(core, transition)) {
                edges.push((there, here + source.0));
            }
        }
    }
    close(&mut lookaheads.sets, &edges, sets)?;
    Ok(lookaheads)
}

/// Adds to each value all those that it reaches along `edges`.
pub(super) fn close(values: &mut [SetId], edges: &[(u32, u32)], sets: &mut Sets) -> Result<(), Exceeded> {
    let graph = Graph::new(values.len(), edges);
    let (mut parts, mut size) = (Vec::new(), Ok(()));
    graph.for_each_component(|component| {
        if size.is_err() {
            return;
        }
        parts.clear();
        for &node in component {
            parts.push(values[node as usize]);
            for &other in graph.successors(node) {
                parts.push(values[other as usize]);
            }
        }
        let union = sets.union_of(&parts);
        for &node in component {
            values[node as usize] = union;
        }
        size = sets.check_size();
    });
    size
}
