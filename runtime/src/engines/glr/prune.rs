//! Drops the stacks that other stacks with the same states make needless.
//!
//! With `File = Batch*; Batch = Statement+;` the last batch may have begun at any statement. The node for
//! `Statement+` gains an edge for each, and every further statement is reduced along all of them. Yet those
//! stacks differ only in where their symbols begin. They have the same states, so they take the same inputs,
//! and one of them is enough to recognise. For a tree, the listener says which one that is.
//!
//! An edge is dropped if each path that starts with it has a *substitute*: a path from another edge of the
//! same node that has the same states, joins it further down, and outranks it. The search is bounded, since
//! keeping an edge is never wrong.

use alloc::vec::Vec;
use core::ops::Range;

use super::gss::{Gss, NodeId};
use super::{Listener, SppfId};

/// A node with more edges than this is left alone. Dense ambiguity makes such nodes, and their stacks differ.
const MAX_EDGES: usize = 32;
/// The most steps that the search for one edge may take.
const MAX_STEPS: usize = 256;

/// The scratch space of the search, which is kept to reuse its allocations.
#[derive(Clone, Debug, Default)]
pub(super) struct Pruner {
    edges: Vec<(NodeId, SppfId)>,
    steps: Vec<Step>,
    /// The ends of the paths that have no substitute yet, each with the steps of those that may become one.
    pending: Vec<(NodeId, Range<usize>)>,
    labels: Vec<[SppfId; 2]>,
    /// Buffers for the edges of a path's end, and of a substitute's.
    below: [Vec<(NodeId, SppfId)>; 2],
}

/// The last edge of a possible substitute.
#[derive(Clone, Copy, Debug)]
struct Step {
    target: NodeId,
    /// The label of this edge, and that of the edge which it would stand in for.
    labels: [SppfId; 2],
    /// The index of the step before it, if there is one.
    above: Option<u32>,
}

impl Pruner {
    /// Prunes the edges of the nodes from `first` on, which must be sealed.
    pub(super) fn prune<L: Listener>(&mut self, gss: &mut Gss, first: NodeId, listener: &mut L) {
        let mut has_pruned = false;
        for id in (first.0..gss.next_id().0).map(NodeId) {
            if (1..MAX_EDGES).contains(&(gss.node(id).other_count as usize))
                && self.drop_edges(gss, id, listener)
            {
                gss.replace_edges(id, &mut self.edges, L::BUILDS_FOREST);
                has_pruned = true;
            } else if has_pruned {
                gss.inherit(id);
            }
        }
    }

    /// Leaves in `self.edges` the edges of `id` that are needed, and returns whether any is not.
    fn drop_edges<L: Listener>(&mut self, gss: &Gss, id: NodeId, listener: &mut L) -> bool {
        gss.edges_of(id, L::BUILDS_FOREST, &mut self.edges);
        let count = self.edges.len();
        for index in (0..count).rev().filter(|_| count <= MAX_EDGES) {
            let edge = self.edges.remove(index);
            // A node's first edge must lead to an older node.
            let can_go = self.edges.iter().any(|&(target, _)| target < id);
            if !(can_go && self.has_substitutes(gss, edge, listener)) {
                self.edges.insert(index, edge);
            }
        }
        self.edges.len() < count
    }

    /// Whether every path that starts with `edge` has a substitute that starts with one of `self.edges`.
    fn has_substitutes<L: Listener>(&mut self, gss: &Gss, edge: (NodeId, SppfId), listener: &mut L) -> bool {
        self.steps.clear();
        self.pending.clear();
        add_steps(&mut self.steps, gss, edge, &self.edges, None);
        self.pending.push((edge.0, 0..self.steps.len()));
        while let Some((end, steps)) = self.pending.pop() {
            if steps.clone().any(|step| self.steps[step].target == end && self.outranks(step, listener)) {
                continue;
            }
            if steps.is_empty() || gss.node(end).depth == 0 {
                return false;
            }
            let [edges, others] = &mut self.below;
            gss.edges_of(end, L::BUILDS_FOREST, edges);
            for &edge in edges.iter() {
                let first = self.steps.len();
                for step in steps.clone() {
                    let target = self.steps[step].target;
                    if target != end && gss.node(target).depth > 0 {
                        gss.edges_of(target, L::BUILDS_FOREST, others);
                        add_steps(&mut self.steps, gss, edge, others, Some(step as u32));
                    }
                }
                if self.steps.len() == first || self.steps.len() > MAX_STEPS {
                    return false;
                }
                self.pending.push((edge.0, first..self.steps.len()));
            }
        }
        true
    }

    /// Whether the substitute that ends with `step` outranks its path.
    fn outranks(&mut self, step: usize, listener: &mut impl Listener) -> bool {
        let upwards =
            core::iter::successors(Some(self.steps[step]), |step| Some(self.steps[step.above? as usize]));
        self.labels.clear();
        self.labels.extend(upwards.map(|step| step.labels));
        listener.outranks(&self.labels)
    }
}

/// Adds a step for each of `others` that could stand in for `edge`.
fn add_steps(
    steps: &mut Vec<Step>,
    gss: &Gss,
    edge: (NodeId, SppfId),
    others: &[(NodeId, SppfId)],
    above: Option<u32>,
) {
    let wanted = gss.node(edge.0);
    let alike = others.iter().filter(|&&(target, _)| gss.node(target).may_share_stack_with(&wanted));
    steps.extend(alike.map(|&(target, label)| Step { target, labels: [label, edge.1], above }));
}
