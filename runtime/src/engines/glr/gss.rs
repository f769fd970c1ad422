//! The graph-structured stack (GSS).
//!
//! A node holds an LR state, and each of its edges leads to a node that can lie below it on a stack. The
//! plain stack from before the split is not copied into nodes. It stays as the *base stack*, whose
//! entries act as nodes with one edge each, so entering and leaving GLR does not depend on its depth.

use alloc::vec::Vec;
use core::ops::Range;

use super::SppfId;
use crate::engines::Stop;
use crate::id::State;

/// An index into the base stack or, from the length of the base stack on, a node above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeId(pub(super) u32);

/// The top nodes of all stacks after some tokens. Their ids are consecutive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tops {
    pub(super) first: u32,
    pub(super) count: u32,
}

/// A node of the GSS. Most nodes have one edge, so the first edge is stored inline.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) state: State,
    /// The target of the first edge, which is an older node. The bottom node points to itself.
    pub(super) below: NodeId,
    /// The label of the first edge.
    pub(super) label: SppfId,
    /// The number of first edges down to the bottom.
    pub(super) depth: u32,
    /// The index in [`Gss::edges`] at which the node's other edges start.
    first_other: u32,
    pub(super) other_count: u32,
    /// Whether this node, or a node below it, has several edges.
    has_fork: bool,
}

/// An edge after a node's first, in one of two encodings.
///
/// When a forest is built, `key` is the target and `value` is the label. Otherwise this is one word of a
/// bit set, with an edge to node `32 * key + i` for each bit `i` of `value`. That pays because dense
/// ambiguity gives a node an edge to nearly every older node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) key: u32,
    pub(super) value: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Gss {
    base_stack: Vec<State>,
    nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    /// The number of nodes that the last collection kept.
    survivors: usize,
    /// A bit set of nodes for [`Gss::seal`], which is empty between its calls.
    words: Vec<u32>,
    /// Whether the [`Edge`]s hold labels, and not bit sets.
    has_labels: bool,
}

/// The numbers of nodes and of edges at some moment, to which the GSS can be truncated.
#[derive(Clone, Copy)]
pub(super) struct GssSize(usize, usize);

/// Fewer new nodes than this are not worth a collection.
const MIN_NEW_NODES: usize = 2048;

impl Gss {
    /// Empties the GSS, makes a plain stack its base stack, and returns the top of that stack.
    pub(super) fn reset_to(&mut self, base_stack: Vec<State>) -> Tops {
        self.nodes.clear();
        self.edges.clear();
        self.survivors = 0;
        self.base_stack = base_stack;
        Tops::one(NodeId(self.base_stack.len() as u32 - 1))
    }

    /// Whether `tops` stands for one stack.
    #[inline]
    pub(super) fn is_single(&self, tops: Tops) -> bool {
        tops.count == 1 && !self.node(NodeId(tops.first)).has_fork
    }

    /// Turns the only stack back into a plain stack. `commit` is called with the label of each edge above
    /// the base stack, from the bottom up.
    pub(super) fn linearize(
        &mut self,
        tops: Tops,
        mut commit: impl FnMut(SppfId) -> Result<(), Stop>,
    ) -> Result<Vec<State>, Stop> {
        debug_assert!(self.is_single(tops));
        let mut base_stack = core::mem::take(&mut self.base_stack);
        let base = base_stack.len();
        // Reverse the edges of the path in place, so that it can be walked upwards with no allocation.
        let (mut id, mut above) = (NodeId(tops.first), NodeId(u32::MAX));
        while let Some(index) = (id.0 as usize).checked_sub(base) {
            (id, above) = (core::mem::replace(&mut self.nodes[index].below, above), id);
        }
        base_stack.truncate(id.0 as usize + 1);
        while let Some(node) = self.nodes.get(above.0 as usize - base) {
            base_stack.push(node.state);
            commit(node.label)?;
            above = node.below;
        }
        Ok(base_stack)
    }

    #[inline(always)]
    pub(super) fn node(&self, id: NodeId) -> Node {
        match (id.0 as usize).checked_sub(self.base_stack.len()) {
            Some(index) => self.nodes[index],
            None => {
                let below = NodeId(id.0.saturating_sub(1));
                Node::new(self.base_stack[id.0 as usize], below, SppfId::reported(id.0), id.0, false)
            }
        }
    }

    #[inline(always)]
    pub(super) fn next_id(&self) -> NodeId {
        NodeId((self.base_stack.len() + self.nodes.len()) as u32)
    }

    /// Calls `visit` with the target of each edge of `id`, which must not be the bottom node.
    pub(super) fn for_each_below(&self, id: NodeId, mut visit: impl FnMut(NodeId)) {
        let node = self.node(id);
        visit(node.below);
        each_target(&self.edges[node.others()], self.has_labels, |target, _| visit(target));
    }

    /// Adds a node with no edge.
    pub(super) fn push_bottom(&mut self, state: State) -> NodeId {
        let id = self.next_id();
        self.nodes.push(Node::new(state, id, SppfId::NOTHING, 0, false));
        id
    }

    /// Adds a node with one edge.
    #[inline(always)]
    pub(super) fn push(&mut self, state: State, below: NodeId, label: SppfId) -> NodeId {
        let (id, under) = (self.next_id(), self.node(below));
        self.nodes.push(Node::new(state, below, label, under.depth + 1, under.has_fork));
        id
    }

    /// Removes the newest node.
    #[inline(always)]
    pub(super) fn pop(&mut self) {
        self.nodes.pop();
    }

    /// Stores the edges of `id` after its first, and empties `others`. Older nodes must be sealed first,
    /// since `has_fork` is inherited from below.
    pub(super) fn seal(&mut self, id: NodeId, others: &mut Vec<(NodeId, SppfId)>, has_labels: bool) {
        let first = self.edges.len();
        self.has_labels = has_labels;
        if has_labels {
            self.edges.extend(others.iter().map(|&(target, label)| Edge { key: target.0, value: label.0 }));
        } else if !others.is_empty() {
            // The targets are gathered in words first, since sorting each of a dense node's edges would take
            // longer than finding them did.
            self.words.resize(self.words.len().max(self.next_id().word() as usize + 1), 0);
            for &(target, _) in others.iter() {
                let word = &mut self.words[target.word() as usize];
                if *word == 0 {
                    self.edges.push(Edge { key: target.word(), value: 0 });
                }
                *word |= target.bit();
            }
            self.edges[first..].sort_unstable_by_key(|edge| edge.key);
            for edge in &mut self.edges[first..] {
                edge.value = core::mem::take(&mut self.words[edge.key as usize]);
            }
        }
        let node = &mut self.nodes[id.0 as usize - self.base_stack.len()];
        (node.first_other, node.other_count) = (first as u32, (self.edges.len() - first) as u32);
        self.inherit(id);
        others.clear();
    }

    /// Computes what `id` inherits from the node below it.
    #[inline]
    pub(super) fn inherit(&mut self, id: NodeId) {
        let under = self.node(self.node(id).below);
        let node = &mut self.nodes[id.0 as usize - self.base_stack.len()];
        (node.depth, node.has_fork) = (under.depth + 1, node.other_count > 0 || under.has_fork);
    }

    /// Fills `edges` with the targets and labels of the edges of a sealed node.
    pub(super) fn edges_of(&self, id: NodeId, has_labels: bool, edges: &mut Vec<(NodeId, SppfId)>) {
        let node = self.node(id);
        edges.clear();
        edges.push((node.below, node.label));
        each_target(&self.edges[node.others()], has_labels, |target, label| edges.push((target, label)));
    }

    /// Gives `id` these edges in place of its own, and empties `edges`. One must lead to an older node.
    pub(super) fn replace_edges(&mut self, id: NodeId, edges: &mut Vec<(NodeId, SppfId)>, has_labels: bool) {
        let first =
            edges.iter().position(|&(target, _)| target < id).expect("an edge leads to an older node");
        let node = &mut self.nodes[id.0 as usize - self.base_stack.len()];
        (node.below, node.label) = edges.remove(first);
        self.seal(id, edges, has_labels);
    }

    pub(super) fn mark(&self) -> GssSize {
        GssSize(self.nodes.len(), self.edges.len())
    }

    pub(super) fn truncate(&mut self, GssSize(nodes, edges): GssSize) {
        self.nodes.truncate(nodes);
        self.edges.truncate(edges);
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.base_stack[..])
            + self.nodes.capacity() * size_of::<Node>()
            + self.edges.capacity() * size_of::<Edge>()
    }

    /// Whether the GSS has grown enough that a collection takes amortised constant time for each node.
    #[inline]
    pub(super) fn needs_collection(&self) -> bool {
        self.nodes.len() > 2 * self.survivors + self.base_stack.len() + MIN_NEW_NODES
    }

    /// Frees the nodes that no root reaches, by marking and compacting. The survivors keep their order,
    /// so tops stay consecutive and first edges still lead to older nodes.
    pub(super) fn collect(&mut self, roots: &mut [Tops], has_labels: bool) {
        let base = self.base_stack.len() as u32;
        let mut live = alloc::vec![false; self.nodes.len()];
        let mut pending: Vec<NodeId> = roots.iter().flat_map(|tops| tops.ids()).collect();
        while let Some(id) = pending.pop() {
            if id.0 >= base && !core::mem::replace(&mut live[(id.0 - base) as usize], true) {
                let node = self.node(id);
                pending.push(node.below);
                each_target(&self.edges[node.others()], has_labels, |target, _| pending.push(target));
            }
        }
        // Number the survivors.
        let mut next = base;
        let mut new_ids = Vec::with_capacity(live.len());
        for &live in &live {
            new_ids.push(next);
            next += u32::from(live);
        }
        let moved = |id: NodeId| id.0.checked_sub(base).map_or(id, |index| NodeId(new_ids[index as usize]));
        // Compact the nodes, and encode their edges again with the new ids.
        let mut live = live.into_iter();
        self.nodes.retain(|_| live.next() == Some(true));
        let old_edges = core::mem::take(&mut self.edges);
        let mut others = Vec::new();
        for index in 0..self.nodes.len() {
            let node = &mut self.nodes[index];
            node.below = moved(node.below);
            if node.other_count > 0 {
                let edges = &old_edges[node.others()];
                each_target(edges, has_labels, |target, label| others.push((moved(target), label)));
                self.seal(NodeId(base + index as u32), &mut others, has_labels);
            } else {
                node.first_other = 0;
            }
        }
        for tops in roots {
            tops.first = moved(NodeId(tops.first)).0;
        }
        self.survivors = self.nodes.len();
    }
}

/// Decodes `edges`, and visits the target and the label of each edge.
fn each_target(edges: &[Edge], has_labels: bool, mut visit: impl FnMut(NodeId, SppfId)) {
    for edge in edges {
        if has_labels {
            visit(NodeId(edge.key), SppfId(edge.value));
        } else {
            NodeId::each_in_word(edge.key, edge.value, |target| visit(target, SppfId::NOTHING));
        }
    }
}

impl Node {
    #[inline(always)]
    fn new(state: State, below: NodeId, label: SppfId, depth: u32, has_fork: bool) -> Self {
        Self { state, below, label, depth, first_other: 0, other_count: 0, has_fork }
    }

    /// A quick test that holds if a stack below this node has the same states as one below `other`.
    #[inline]
    pub(super) fn may_share_stack_with(&self, other: &Node) -> bool {
        self.state == other.state && (self.depth == other.depth || self.has_fork || other.has_fork)
    }

    /// The indexes in [`Gss::edges`] of the edges after the first.
    #[inline(always)]
    pub(super) fn others(&self) -> Range<usize> {
        self.first_other as usize..(self.first_other + self.other_count) as usize
    }
}

impl NodeId {
    /// The index of this node's word in a bit set of nodes.
    #[inline(always)]
    pub(super) fn word(self) -> u32 {
        self.0 / u32::BITS
    }

    /// The mask of this node within its word.
    #[inline(always)]
    pub(super) fn bit(self) -> u32 {
        1 << (self.0 % u32::BITS)
    }

    #[inline(always)]
    pub(super) fn each_in_word(word: u32, mut bits: u32, mut visit: impl FnMut(NodeId)) {
        while bits != 0 {
            visit(NodeId(word * u32::BITS + bits.trailing_zeros()));
            bits &= bits - 1;
        }
    }
}

impl Tops {
    pub(super) fn one(id: NodeId) -> Self {
        Self { first: id.0, count: 1 }
    }

    pub(super) fn ids(self) -> impl Iterator<Item = NodeId> {
        (self.first..self.first + self.count).map(NodeId)
    }
}
