//! Computes the lookaheads of any automaton whose states are copies of LR(0) cores.
//!
//! A slot's lookahead is the union over all paths to the slot. The slots of all states form a graph in
//! which an edge means "includes the lookahead of", and one pass over its strongly connected components
//! solves it (DeRemer and Pennello 1982). With one state for each core, the result is LALR(1).

use std::collections::VecDeque;
use std::mem::replace;

use super::StateId;
use super::cores::{CoreId, Cores, Filtered, Slot};
use super::sets::{EMPTY, SetId, Sets};
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::Exceeded;
use crate::theory::cfg::graph::Components;

ids! {
    /// A slot of a state, numbered across the whole automaton.
    struct Node;
}

/// The states and transitions of an automaton, without lookaheads or actions.
pub(super) struct StateGraph {
    pub states: IdVec<StateId, Isocore>,
}

/// A state, as a copy of a core. States with the same core are called isocores.
pub(super) struct Isocore {
    pub core: CoreId,
    /// The target of each transition of the core, or `None` if precedence has removed the shift.
    pub targets: Vec<Option<StateId>>,
}

/// The lookahead set of each slot of each state.
pub(super) struct Lookaheads {
    /// For each state, the node of its slot 0.
    first_slots: IdVec<StateId, u32>,
    sets: IdVec<Node, SetId>,
}

impl StateGraph {
    /// The LR(0) automaton itself: one state for each core, with the core's number.
    pub fn lr0(cores: &Cores) -> Self {
        let versions = cores.cores.entries().map(|(id, core)| Isocore {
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

/// The least lookahead sets that hold what each core generates, and are closed under propagation within
/// states and along transitions.
pub(super) fn solve(cores: &Cores, graph: &StateGraph, sets: &mut Sets) -> Result<Lookaheads, Exceeded> {
    let (mut first_slots, mut always_follows) = (IdVec::default(), Vec::new());
    for isocore in &graph.states {
        first_slots.push(always_follows.len() as u32);
        always_follows.extend_from_slice(&cores.cores[isocore.core].always_follows);
    }
    let mut includes = IdVec::filled(Vec::new(), always_follows.len());
    let mut filtered = Vec::new();
    for (id, isocore) in graph.states.entries() {
        let (core, base) = (&cores.cores[isocore.core], first_slots[id]);
        for &(from, to) in &core.propagations {
            includes[Node(base + to.0)].push(Node(base + from.0));
        }
        for &Filtered { from, to, filter } in &core.filtered {
            filtered.push(Filtered { from: Node(base + from.0), to: Node(base + to.0), filter });
        }
        for (transition, &target) in core.transitions.iter().zip(&isocore.targets) {
            let Some(target) = target else { continue };
            let mut target_node = Node(first_slots[target]);
            for source in cores.sources(core, transition) {
                includes[target_node].push(Node(base + source.0));
                target_node.0 += 1;
            }
        }
    }
    Ok(Lookaheads { first_slots, sets: close_filtered(always_follows.into(), &includes, &filtered, sets)? })
}

/// Extends each node's set by the sets of all nodes that it reaches through `includes`. This is the
/// digraph algorithm of DeRemer and Pennello.
pub(super) fn close<I: Id>(
    mut values: IdVec<I, SetId>,
    includes: &IdVec<I, Vec<I>>,
    sets: &mut Sets,
) -> Result<IdVec<I, SetId>, Exceeded> {
    let mut parts = Vec::new();
    // A component comes after every component that it includes, so those sets are final.
    for component in &Components::new(includes).members {
        parts.clear();
        for &node in component {
            parts.push(values[node]);
            for &included in &includes[node] {
                parts.push(values[included]);
            }
        }
        let union = sets.union_of(&parts);
        for &node in component {
            values[node] = union;
        }
        sets.check_size()?;
    }
    Ok(values)
}

/// Like [`close`], with further edges that pass only some terminals.
///
/// The nodes of a cycle through such an edge need not have equal sets. So the components are those of the
/// other edges, and changes are passed on between them until there are none.
pub(super) fn close_filtered<I: Id>(
    values: IdVec<I, SetId>,
    includes: &IdVec<I, Vec<I>>,
    filtered: &[Filtered<I>],
    sets: &mut Sets,
) -> Result<IdVec<I, SetId>, Exceeded> {
    if filtered.is_empty() {
        return close(values, includes, sets);
    }
    let Components { component_of, members, .. } = Components::new(includes);
    let (mut unions, mut edges) =
        (IdVec::filled(EMPTY, members.len()), IdVec::filled(Vec::new(), members.len()));
    for (node, &to) in component_of.entries() {
        unions[to] = sets.union(unions[to], values[node]);
        includes[node].iter().for_each(|&from| edges[component_of[from]].push((to, None)));
    }
    for edge in filtered {
        edges[component_of[edge.from]].push((component_of[edge.to], Some(edge.filter)));
    }
    // Unfiltered edges lead to greater ids, so the first sweep in that order settles most components.
    let (mut pending, mut is_pending) =
        (VecDeque::from_iter(members.ids()), IdVec::filled(true, members.len()));
    while let Some(from) = pending.pop_front() {
        is_pending[from] = false;
        for &(to, filter) in &edges[from] {
            let passed = filter.map_or(unions[from], |filter| sets.intersection(unions[from], filter));
            let union = sets.union(unions[to], passed);
            if replace(&mut unions[to], union) != union && !replace(&mut is_pending[to], true) {
                pending.push_back(to);
            }
        }
        sets.check_size()?;
    }
    Ok(component_of.iter().map(|&component| unions[component]).collect())
}
