//! Lookaheads for any automaton whose states are versions of the LR(0) cores.
//!
//! A slot's lookahead is the union over every way to reach it, found in one pass over the strongly
//! connected components (DeRemer and Pennello 1982). With one version of each core, that is LALR(1).

use super::StateId;
use super::cores::{CoreId, Cores, Slot};
use super::sets::{SetId, Sets};
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::Exceeded;
use crate::theory::cfg::graph::Groups;

ids! {
    /// A slot of a state.
    struct Node;
}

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
    sets: IdVec<Node, SetId>,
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
        self.sets[Node(self.first_slots[state] + slot.0)]
    }
}

pub(super) fn solve(cores: &Cores, skeleton: &Skeleton, sets: &mut Sets) -> Result<Lookaheads, Exceeded> {
    let (mut first_slots, mut always) = (IdVec::default(), Vec::new());
    for version in &skeleton.states {
        first_slots.push(always.len() as u32);
        always.extend_from_slice(&cores.cores[version.core].always);
    }
    let mut feeders = IdVec::filled(Vec::new(), always.len());
    for (id, version) in skeleton.states.entries() {
        let (core, here) = (&cores.cores[version.core], first_slots[id]);
        for &(from, to) in &core.inherits {
            feeders[Node(here + to.0)].push(Node(here + from.0));
        }
        for (transition, &target) in core.transitions.iter().zip(&version.targets) {
            let Some(target) = target else { continue };
            let mut there = Node(first_slots[target]);
            for source in cores.sources(core, transition) {
                feeders[there].push(Node(here + source.0));
                there.0 += 1;
            }
        }
    }
    Ok(Lookaheads { first_slots, sets: close(always.into(), &feeders, sets)? })
}

/// Each value joined with those of its feeders, and of theirs in turn.
pub(super) fn close<I: Id>(
    mut values: IdVec<I, SetId>,
    feeders: &IdVec<I, Vec<I>>,
    sets: &mut Sets,
) -> Result<IdVec<I, SetId>, Exceeded> {
    let mut parts = Vec::new();
    for group in &Groups::new(feeders).members {
        parts.clear();
        for &node in group {
            parts.push(values[node]);
            for &feeder in &feeders[node] {
                parts.push(values[feeder]);
            }
        }
        let union = sets.union_of(&parts);
        for &node in group {
            values[node] = union;
        }
        sets.check_size()?;
    }
    Ok(values)
}
