//! Narrows a forest by the caller's choices.

use alloc::vec;
use alloc::vec::Vec;

use super::derivation::Turn;
use super::graph::{ChoiceId, Graph, NodeId, Part};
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
        let graph = &self.graph;
        // The open rules, each with the choices that its reading has still to make.
        let mut path: Vec<(NodeId, Vec<ChoiceId>)> = Vec::new();
        let (mut times_open, mut made) = (vec![0_u32; graph.len()], Vec::new());
        graph.walk(Graph::ROOT, |turn, depth| {
            path.drain(depth..).for_each(|(closed, _)| times_open[closed.index()] -= 1);
            if let Turn::Rule(id) = turn {
                let asks = times_open[id.index()] == 0 && graph.is_ambiguous(id);
                let reading = asks.then(|| choose(Node { forest: self, id })).flatten();
                let is_own = |other: Node<'f, I>| other.id == id && core::ptr::eq(&other.forest.graph, graph);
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
            made.push(chosen.unwrap_or_else(|| graph.first_choice(turn.node())));
            made[made.len() - 1]
        });
        self.with(graph.copy_tree(&made))
    }

    /// The forest of the trees in which `keep` accepts the alternative of every node, or `None` if
    /// no tree is left. A node that loses all its alternatives takes the readings that use it along.
    pub fn retain<'f>(&'f self, mut keep: impl FnMut(Node<'f, I>, Alternative<'f>) -> bool) -> Option<Self> {
        let mut is_rule = vec![false; self.graph.len()];
        self.graph.rule_nodes().for_each(|node| is_rule[node.index()] = true);
        let mut last = None;
        let graph = self.graph.retain(|choice| {
            let key = (choice.owner, choice.alternative);
            let verdict =
                last.filter(|&(asked, _)| asked == key).map(|(_, verdict)| verdict).unwrap_or_else(|| {
                    let alternative = Alternative { tables: &self.tables, id: choice.alternative };
                    !is_rule[choice.owner.index()]
                        || keep(Node { forest: self, id: choice.owner }, alternative)
                });
            last = Some((key, verdict));
            verdict
        });
        graph.map(|graph| self.with(graph))
    }

    pub(super) fn with(&self, graph: Graph) -> Self {
        Self {
            graph,
            tokens: self.tokens.clone(),
            shapes: self.shapes.clone(),
            tables: self.tables.clone(),
            ..*self
        }
    }
}

impl Graph {
    /// The graph of the one tree that makes `choices`, in preorder.
    fn copy_tree(&self, choices: &[ChoiceId]) -> Graph {
        let mut tree = Graph::default();
        let mut pending = vec![tree.add_node(self.span(Graph::ROOT))];
        for choice in choices.iter().map(|&id| self.choice(id)) {
            let owner = pending.pop().expect("each choice is for a node of an earlier one");
            let mut copy = |node| {
                pending.push(tree.add_node(self.span(node)));
                pending[pending.len() - 1]
            };
            let rest = choice.rest().map(&mut copy);
            let first = choice.first.node().map_or(choice.first, |node| Part::Node(copy(node)));
            tree.add_choice(owner, choice.alternative, first, rest);
        }
        tree.finish(false);
        tree
    }
}
