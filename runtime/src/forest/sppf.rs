//! The shared packed parse forest (SPPF) over the author's alternatives.
//!
//! The forest is binarised, which keeps it at most cubic in the length of the input. A *rule node* is a
//! rule over a range of tokens, and a *rest node* is the later parts of an alternative over a range of
//! tokens. Each node has one *packed node* for each way to derive it, which holds the first part and the
//! rest node for the other parts. With `S = A B C`, the node of `S` has the packed node `(A, r)`, where
//! the rest node `r` has `(B, r')`, and `r'` has `(C)`.
//!
//! A grammar such as `S = S | "a"` gives a forest with a cycle, and so with infinitely many trees. Some
//! packed nodes are then marked as *cyclic*, such that every node has an unmarked packed node, and
//! choosing only unmarked packed nodes always gives a finite tree.

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::tables::AlternativeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PackedId(pub(super) u32);

/// One part of an alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    /// The alternative is empty.
    Nothing,
    /// The token at this position.
    Token(u32),
    Node(NodeId),
}

/// One way to derive the node `owner`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PackedNode {
    pub(super) owner: NodeId,
    pub(super) alternative: AlternativeId,
    pub(super) first: Part,
    /// The rest node. The root, which is never a rest node, stands for none.
    rest: NodeId,
}

/// The forest. Every node that the root reaches has a finite tree.
#[derive(Clone, Default)]
pub(super) struct Sppf {
    /// For each node, its range of token positions.
    spans: Vec<Range<u32>>,
    /// Sorted by owner, and then in the order of trees.
    packed_nodes: Vec<PackedNode>,
    /// For each node, the index of its first packed node, and then the number of packed nodes.
    packed_starts: Vec<u32>,
    /// For each packed node, whether it may lead round a cycle. Empty if the root reaches no cycle.
    cyclic: Vec<bool>,
}

/// The height of a node that has no finite tree.
const NO_TREE: u32 = u32::MAX;

impl Sppf {
    pub(super) const ROOT: NodeId = NodeId(0);

    pub(super) fn add_node(&mut self, span: Range<u32>) -> NodeId {
        self.spans.push(span);
        NodeId(self.spans.len() as u32 - 1)
    }

    pub(super) fn add_packed(
        &mut self,
        owner: NodeId,
        alternative: AlternativeId,
        first: Part,
        rest: Option<NodeId>,
    ) {
        debug_assert_ne!(rest, Some(Self::ROOT), "the root is never a rest node");
        self.packed_nodes.push(PackedNode { owner, alternative, first, rest: rest.unwrap_or(Self::ROOT) });
    }

    /// Sorts and indexes the packed nodes, once all are added.
    ///
    /// `context_free` says that a rule's trees depend only on its range. Two packed nodes with the same
    /// alternative and the same split are then duplicates, and one is dropped.
    pub(super) fn finish(&mut self, context_free: bool) {
        let spans = &self.spans;
        let order = |packed: &PackedNode| {
            let split = if let Part::Node(node) = packed.first { spans[node.index()].end } else { 0 };
            (packed.alternative, Reverse(split))
        };
        self.packed_nodes.sort_unstable_by(|a, b| {
            a.owner.cmp(&b.owner).then_with(|| (order(a), a.first, a.rest).cmp(&(order(b), b.first, b.rest)))
        });
        self.packed_nodes.dedup_by(|a, b| context_free && a.owner == b.owner && order(a) == order(b));
        self.index();
    }

    /// The forest of the trees that use only packed nodes that `keep` accepts, if any tree is left.
    pub(super) fn retain(&self, mut keep: impl FnMut(&PackedNode) -> bool) -> Option<Self> {
        let packed_nodes = self.packed_nodes.iter().copied().filter(|packed| keep(packed)).collect();
        let mut kept = Self { spans: self.spans.clone(), packed_nodes, ..Self::default() };
        let heights = kept.heights();
        kept.packed_nodes.retain(|packed| packed.children().all(|child| heights[child.index()] != NO_TREE));
        (heights[Self::ROOT.index()] != NO_TREE).then(|| {
            kept.index();
            kept
        })
    }

    /// Computes `packed_starts` and `cyclic` from the sorted packed nodes.
    fn index(&mut self) {
        self.packed_nodes.shrink_to_fit();
        self.packed_starts =
            running_totals(self.spans.len(), self.packed_nodes.iter().map(|packed| packed.owner));
        let has_several = self.packed_starts.windows(2).any(|starts| starts[1] - starts[0] > 1);
        if has_several && self.postorder().is_none() {
            // Along an unmarked packed node, either the range or the least height shrinks, so no path of
            // such packed nodes is a cycle.
            let heights = self.heights();
            let may_cycle = |packed: &PackedNode| {
                let (span, height) = (self.span(packed.owner), heights[packed.owner.index()]);
                packed.children().any(|child| self.span(child) == span && heights[child.index()] >= height)
            };
            self.cyclic = self.packed_nodes.iter().map(may_cycle).collect();
        }
    }

    /// The nodes that the root reaches, each after its children, or `None` if they hold a cycle.
    pub(super) fn postorder(&self) -> Option<Vec<NodeId>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            New,
            Open,
            Done,
        }
        let mut visits = vec![Visit::New; self.len()];
        visits[Self::ROOT.index()] = Visit::Open;
        let (mut order, mut path) = (Vec::new(), vec![(Self::ROOT, self.packed_range(Self::ROOT))]);
        while let Some((node, packed_nodes)) = path.last_mut() {
            if packed_nodes.start == packed_nodes.end {
                visits[node.index()] = Visit::Done;
                order.push(*node);
                path.pop();
                continue;
            }
            match self
                .packed(PackedId(packed_nodes.start))
                .children()
                .find(|child| visits[child.index()] != Visit::Done)
            {
                None => packed_nodes.start += 1,
                Some(child) if visits[child.index()] == Visit::Open => return None,
                Some(child) => {
                    visits[child.index()] = Visit::Open;
                    path.push((child, self.packed_range(child)));
                }
            }
        }
        Some(order)
    }

    /// For each node, the height of its lowest tree, found breadth first from the leaves.
    fn heights(&self) -> Vec<u32> {
        // `uses` lists, node by node, the packed nodes that have the node as a child. `missing` counts
        // the children of each packed node whose height is still unknown.
        let mut ends = running_totals(self.len(), self.packed_nodes.iter().flat_map(PackedNode::children));
        let starts = ends.clone();
        let mut uses = vec![0; starts[self.len()] as usize];
        let (mut missing, mut ready) = (Vec::with_capacity(self.packed_nodes.len()), Vec::new());
        for (index, packed) in (0..).zip(&self.packed_nodes) {
            for child in packed.children() {
                uses[ends[child.index()] as usize] = index;
                ends[child.index()] += 1;
            }
            missing.push(packed.children().count() as u8);
            ready.extend((missing[index as usize] == 0).then_some(packed.owner));
        }
        let (mut heights, mut height) = (vec![NO_TREE; self.len()], 0);
        while !ready.is_empty() {
            for node in core::mem::take(&mut ready) {
                if heights[node.index()] == NO_TREE {
                    heights[node.index()] = height;
                    for &index in &uses[starts[node.index()] as usize..ends[node.index()] as usize] {
                        missing[index as usize] -= 1;
                        ready.extend(
                            (missing[index as usize] == 0).then_some(self.packed_nodes[index as usize].owner),
                        );
                    }
                }
            }
            height += 1;
        }
        heights
    }

    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn span(&self, node: NodeId) -> Range<u32> {
        self.spans[node.index()].clone()
    }

    pub(super) fn packed(&self, id: PackedId) -> &PackedNode {
        &self.packed_nodes[id.0 as usize]
    }

    pub(super) fn packed_nodes(&self, node: NodeId) -> &[PackedNode] {
        let range = self.packed_range(node);
        &self.packed_nodes[range.start as usize..range.end as usize]
    }

    pub(super) fn packed_range(&self, node: NodeId) -> Range<u32> {
        self.packed_starts[node.index()]..self.packed_starts[node.index() + 1]
    }

    pub(super) fn is_cyclic(&self) -> bool {
        !self.cyclic.is_empty()
    }

    pub(super) fn may_cycle(&self, id: PackedId) -> bool {
        self.cyclic.get(id.0 as usize) == Some(&true)
    }

    /// Whether a rule node has several derivations: it or one of its rest nodes has several packed nodes.
    pub(super) fn is_ambiguous(&self, mut node: NodeId) -> bool {
        while let [only] = self.packed_nodes(node) {
            let Some(rest) = only.rest() else { return false };
            node = rest;
        }
        true
    }

    /// The rule nodes that the root reaches, each once, in preorder.
    pub(super) fn rule_nodes(&self) -> impl Iterator<Item = NodeId> + '_ {
        let (mut seen, mut pending) = (vec![false; self.len()], vec![(Self::ROOT, true)]);
        core::iter::from_fn(move || {
            loop {
                let (node, is_rule) = pending.pop()?;
                if !core::mem::replace(&mut seen[node.index()], true) {
                    for packed in self.packed_nodes(node).iter().rev() {
                        pending.extend(packed.rest().map(|rest| (rest, false)));
                        pending.extend(packed.first.node().map(|first| (first, true)));
                    }
                    if is_rule {
                        return Some(node);
                    }
                }
            }
        })
    }

    pub(super) fn bytes(&self) -> usize {
        self.spans.capacity() * size_of::<Range<u32>>()
            + self.packed_nodes.capacity() * size_of::<PackedNode>()
    }
}

/// For each id up to and including `count`, how many of `nodes` have a lower id.
fn running_totals(count: usize, nodes: impl Iterator<Item = NodeId>) -> Vec<u32> {
    let mut totals = vec![0; count + 1];
    nodes.for_each(|node| totals[node.index() + 1] += 1);
    (0..count).for_each(|index| totals[index + 1] += totals[index]);
    totals
}

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Part {
    pub(super) fn node(self) -> Option<NodeId> {
        if let Part::Node(node) = self { Some(node) } else { None }
    }
}

impl PackedNode {
    pub(super) fn rest(&self) -> Option<NodeId> {
        Some(self.rest).filter(|&rest| rest != Sppf::ROOT)
    }

    pub(super) fn children(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.first.node().into_iter().chain(self.rest())
    }
}
