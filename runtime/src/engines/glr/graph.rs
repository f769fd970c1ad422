//! The graph-structured stack: a plain stack, the trunk, and the nodes that branch from it.

use alloc::vec::Vec;
use core::ops::Range;

use super::Label;
use crate::engines::Stop;
use crate::id::State;

/// An entry of the trunk or, from the trunk's length on, a node above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeId(pub(super) u32);

/// The tops of all the stacks after some tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tops {
    pub(super) first: u32,
    pub(super) count: u32,
}

/// A state on a stack. Most have one edge, so the first is held in place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) state: State,
    /// Where the first edge leads, always to an older node; at the bottom, to the node itself.
    pub(super) below: NodeId,
    pub(super) label: Label,
    /// The number of first edges down to the bottom.
    pub(super) depth: u32,
    /// Where its other edges start in [`Graph::edges`].
    first_other: u32,
    pub(super) other_count: u32,
    /// Whether it, or a node below, has several edges.
    forked: bool,
}

/// With labels, a node and the label of the edge to it. Without, the nodes `32 * place + i` for
/// each bit `i` of `value`: dense ambiguity gives a node an edge to nearly every older one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) place: u32,
    pub(super) value: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    trunk: Vec<State>,
    nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    /// The number of nodes that the last collection kept.
    survivors: usize,
}

/// A size to which a graph can be cut back.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize, usize);

/// Fewer new nodes than this are not worth a collection.
const NURSERY: usize = 2048;

impl Graph {
    /// Starts afresh from a plain stack.
    pub(super) fn plant(&mut self, trunk: Vec<State>) -> Tops {
        self.nodes.clear();
        self.edges.clear();
        self.survivors = 0;
        self.trunk = trunk;
        Tops::one(NodeId(self.trunk.len() as u32 - 1))
    }

    /// Whether `tops` stands for one stack.
    #[inline]
    pub(super) fn is_single(&self, tops: Tops) -> bool {
        tops.count == 1 && !self.node(NodeId(tops.first)).forked
    }

    /// Makes the one stack plain again, and gives the labels above the trunk from the bottom up.
    pub(super) fn fell(
        &mut self,
        tops: Tops,
        mut settle: impl FnMut(Label) -> Result<(), Stop>,
    ) -> Result<Vec<State>, Stop> {
        let mut trunk = core::mem::take(&mut self.trunk);
        let base = trunk.len();
        // Turn the path's edges round, so that it can be walked upwards.
        let (mut id, mut above) = (NodeId(tops.first), NodeId(u32::MAX));
        while let Some(index) = (id.0 as usize).checked_sub(base) {
            (id, above) = (core::mem::replace(&mut self.nodes[index].below, above), id);
        }
        trunk.truncate(id.0 as usize + 1);
        while let Some(node) = self.nodes.get(above.0 as usize - base) {
            trunk.push(node.state);
            settle(node.label)?;
            above = node.below;
        }
        Ok(trunk)
    }

    #[inline(always)]
    pub(super) fn node(&self, id: NodeId) -> Node {
        match (id.0 as usize).checked_sub(self.trunk.len()) {
            Some(index) => self.nodes[index],
            None => {
                let below = NodeId(id.0.saturating_sub(1));
                Node::new(self.trunk[id.0 as usize], below, Label::REPORTED, id.0, false)
            }
        }
    }

    #[inline(always)]
    pub(super) fn next_id(&self) -> NodeId {
        NodeId((self.trunk.len() + self.nodes.len()) as u32)
    }

    /// Adds a node with no edge.
    pub(super) fn push_bottom(&mut self, state: State) -> NodeId {
        let id = self.next_id();
        self.nodes.push(Node::new(state, id, Label::NOTHING, 0, false));
        id
    }

    /// Adds a node with one edge.
    #[inline(always)]
    pub(super) fn push(&mut self, state: State, below: NodeId, label: Label) -> NodeId {
        let (id, under) = (self.next_id(), self.node(below));
        self.nodes.push(Node::new(state, below, label, under.depth + 1, under.forked));
        id
    }

    /// Removes the newest node.
    #[inline(always)]
    pub(super) fn pop(&mut self) {
        self.nodes.pop();
    }

    /// Gives a node its other edges, once those of all older nodes are known. Empties `others`.
    pub(super) fn seal(&mut self, id: NodeId, others: &mut Vec<(NodeId, Label)>, labelled: bool) {
        let first = self.edges.len();
        if !labelled {
            others.sort_unstable_by_key(|&(target, _)| target);
        }
        for &(target, label) in others.iter() {
            match self.edges[first..].last_mut() {
                Some(last) if !labelled && last.place == target.word() => last.value |= target.bit(),
                _ if !labelled => self.edges.push(Edge { place: target.word(), value: target.bit() }),
                _ => self.edges.push(Edge { place: target.0, value: label.0 }),
            }
        }
        let forked = !others.is_empty() || self.node(self.node(id).below).forked;
        let node = &mut self.nodes[id.0 as usize - self.trunk.len()];
        (node.first_other, node.other_count) = (first as u32, (self.edges.len() - first) as u32);
        node.forked = forked;
        others.clear();
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.nodes.len(), self.edges.len())
    }

    pub(super) fn cut_back(&mut self, Mark(nodes, edges): Mark) {
        self.nodes.truncate(nodes);
        self.edges.truncate(edges);
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.trunk[..])
            + self.nodes.capacity() * size_of::<Node>()
            + self.edges.capacity() * size_of::<Edge>()
    }

    /// Whether the graph has grown enough to pay for a collection.
    #[inline]
    pub(super) fn is_crowded(&self) -> bool {
        self.nodes.len() > 2 * self.survivors + self.trunk.len() + NURSERY
    }

    /// Drops the nodes that no root reaches. The others keep their order.
    pub(super) fn collect(&mut self, roots: &mut [Tops], labelled: bool) {
        let base = self.trunk.len() as u32;
        let mut live = alloc::vec![false; self.nodes.len()];
        let mut pending: Vec<NodeId> = roots.iter().flat_map(|tops| tops.ids()).collect();
        while let Some(id) = pending.pop() {
            if id.0 >= base && !core::mem::replace(&mut live[(id.0 - base) as usize], true) {
                let node = self.node(id);
                pending.push(node.below);
                each_target(&self.edges[node.others()], labelled, |target, _| pending.push(target));
            }
        }
        let mut next = base;
        let mut moves = Vec::with_capacity(live.len());
        for &live in &live {
            moves.push(next);
            next += u32::from(live);
        }
        let moved = |id: NodeId| id.0.checked_sub(base).map_or(id, |index| NodeId(moves[index as usize]));
        let mut live = live.into_iter();
        self.nodes.retain(|_| live.next() == Some(true));
        let old_edges = core::mem::take(&mut self.edges);
        let mut others = Vec::new();
        for index in 0..self.nodes.len() {
            let node = &mut self.nodes[index];
            node.below = moved(node.below);
            if node.other_count > 0 {
                let edges = &old_edges[node.others()];
                each_target(edges, labelled, |target, label| others.push((moved(target), label)));
                self.seal(NodeId(base + index as u32), &mut others, labelled);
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

fn each_target(edges: &[Edge], labelled: bool, mut visit: impl FnMut(NodeId, Label)) {
    for edge in edges {
        if labelled {
            visit(NodeId(edge.place), Label(edge.value));
        } else {
            NodeId::each_in_word(edge.place, edge.value, |target| visit(target, Label::NOTHING));
        }
    }
}

impl Node {
    #[inline(always)]
    fn new(state: State, below: NodeId, label: Label, depth: u32, forked: bool) -> Self {
        Self { state, below, label, depth, first_other: 0, other_count: 0, forked }
    }

    /// Its edges after the first, as places in [`Graph::edges`].
    #[inline(always)]
    pub(super) fn others(&self) -> Range<usize> {
        self.first_other as usize..(self.first_other + self.other_count) as usize
    }
}

impl NodeId {
    #[inline(always)]
    pub(super) fn word(self) -> u32 {
        self.0 / u32::BITS
    }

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
