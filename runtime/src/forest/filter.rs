//! Disambiguation: narrowing a forest by the caller's decisions.

use alloc::vec;
use alloc::vec::Vec;

use super::derivation::Decision;
use super::sppf::{NodeId, PackedId, Part, Sppf};
use super::{Alternative, Forest, Node, Reading};
use crate::error::Input;

impl<'a, I: Input + ?Sized> Forest<'a, I> {
    /// The forest of the one tree that `choose` picks. It is asked at each ambiguous node of that
    /// tree, from the root down and from left to right, and `None` leaves the node as it is in
    /// [`Forest::first`]. So that a cycle ends, it is not asked about a node within that same node.
    ///
    /// # Panics
    ///
    /// If `choose` returns a reading of another node.
    pub fn choose<'f>(&'f self, mut choose: impl FnMut(Node<'f, I>) -> Option<Reading<'f, I>>) -> Self {
        let sppf = &self.sppf;
        // The open rule nodes, each with the packed nodes of its chosen reading that are still to come.
        let mut path: Vec<(NodeId, Vec<PackedId>)> = Vec::new();
        let (mut times_open, mut made) = (vec![0_u32; sppf.len()], Vec::new());
        sppf.walk(Sppf::ROOT, |decision, depth| {
            path.drain(depth..).for_each(|(closed, _)| times_open[closed.index()] -= 1);
            if let Decision::Rule(id) = decision {
                let asks = times_open[id.index()] == 0 && sppf.is_ambiguous(id);
                let reading = asks.then(|| choose(Node { forest: self, id })).flatten();
                let is_own = |other: Node<'f, I>| other.id == id && core::ptr::eq(&other.forest.sppf, sppf);
                assert!(
                    reading.iter().all(|reading| is_own(reading.node())),
                    "chose a reading of another node"
                );
                path.push((
                    id,
                    reading.map_or(Vec::new(), |reading| reading.chain.into_iter().rev().collect()),
                ));
                times_open[id.index()] += 1;
            }
            let chosen = path.last_mut().and_then(|(_, chain)| chain.pop());
            made.push(chosen.unwrap_or_else(|| sppf.first_acyclic(decision.node())));
            made[made.len() - 1]
        });
        self.with(sppf.copy_tree(&made))
    }

    /// The forest of the trees in which `keep` accepts the alternative of every node, or `None` if
    /// no tree is left. If a node loses all its alternatives, the readings that use it go too.
    pub fn retain<'f>(&'f self, mut keep: impl FnMut(Node<'f, I>, Alternative<'f>) -> bool) -> Option<Self> {
        let mut is_rule = vec![false; self.sppf.len()];
        self.sppf.rule_nodes().for_each(|node| is_rule[node.index()] = true);
        // The packed nodes of one node and alternative are adjacent, so caching the last answer is enough
        // to call `keep` only once for each such pair.
        let mut last = None;
        let sppf = self.sppf.retain(|packed| {
            let key = (packed.owner, packed.alternative);
            let verdict = match last {
                Some((asked, verdict)) if asked == key => verdict,
                _ if !is_rule[packed.owner.index()] => true,
                _ => {
                    let alternative = Alternative { tables: &self.tables, id: packed.alternative };
                    keep(Node { forest: self, id: packed.owner }, alternative)
                }
            };
            last = Some((key, verdict));
            verdict
        });
        sppf.map(|sppf| self.with(sppf))
    }

    /// A forest over the same input, with another set of trees.
    pub(super) fn with(&self, sppf: Sppf) -> Self {
        Self {
            sppf,
            tokens: self.tokens.clone(),
            shapes: self.shapes.clone(),
            tables: self.tables.clone(),
            ..*self
        }
    }
}

impl Sppf {
    /// A forest with only the tree that chooses `packed_nodes`, in preorder. Shared nodes are copied,
    /// since the tree may choose differently at each use.
    fn copy_tree(&self, packed_nodes: &[PackedId]) -> Sppf {
        let mut tree = Sppf::default();
        let mut pending = vec![tree.add_node(self.span(Sppf::ROOT))];
        for packed in packed_nodes.iter().map(|&id| self.packed(id)) {
            let owner = pending.pop().expect("each choice is for a node of an earlier one");
            let mut copy = |node| {
                pending.push(tree.add_node(self.span(node)));
                pending[pending.len() - 1]
            };
            let rest = packed.rest().map(&mut copy);
            let first = packed.first.node().map_or(packed.first, |node| Part::Node(copy(node)));
            tree.add_packed(owner, packed.alternative, first, rest);
        }
        tree.finish(false);
        tree
    }
}
