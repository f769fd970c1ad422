//! The two trees of an ambiguous sentence, in the author's alternatives.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::atlas::Atlas;
use super::derivation::{Derivation, Event, Example};
use crate::base::id::{IdVec, ids};
use crate::base::sort::Sort;
use crate::front::grammar::{AlternativeId, Origin};
use crate::theory::cfg::TerminalId;

ids! {
    /// A subtree. Equal subtrees have equal ids.
    pub(super) struct TreeId;
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Tree {
    Token(TerminalId),
    Rule(AlternativeId, Vec<TreeId>),
}

/// Two trees, cut down to the smallest named rule in which they differ.
#[derive(Default)]
pub(super) struct Readings {
    pub trees: IdVec<TreeId, Tree>,
    /// For each subtree, its number of tokens.
    pub widths: IdVec<TreeId, usize>,
    pub roots: Vec<TreeId>,
    /// The tokens of the sentence that the roots cover.
    pub range: Range<usize>,
    /// The highest subtrees that differ in more than one child's insides.
    forks: Vec<TreeId>,
    ids: FxHashMap<Tree, TreeId>,
}

impl Readings {
    pub fn new(atlas: &Atlas, example: &Example) -> Self {
        let mut readings = Self::default();
        let mut pair = [0, 1].map(|side| readings.build(atlas, &example.derivations[side]));
        let mut start = 0;
        while let [Tree::Rule(a, ours), Tree::Rule(b, theirs)] = pair.map(|id| &readings.trees[id]) {
            if atlas.is_named(atlas.grammar.alternatives[*a].rule) {
                (readings.roots, readings.range) = (pair.to_vec(), start..start + readings.widths[pair[0]]);
            }
            let mut different = (0..ours.len()).filter(|&child| a == b && ours[child] != theirs[child]);
            let (Some(child), None) = (different.next(), different.next()) else { break };
            start += ours[..child].iter().map(|&id| readings.widths[id]).sum::<usize>();
            pair = [ours[child], theirs[child]];
        }
        readings.forks = pair.to_vec();
        readings
    }

    /// The alternatives at which the trees part ways, in ascending order.
    pub fn fork(&self) -> Vec<AlternativeId> {
        let mut fork: Vec<_> = self.forks.iter().filter_map(|&id| self.alternative(id)).collect();
        fork.order();
        fork
    }

    /// Whether the trees part ways at this subtree, by two alternatives with the same children.
    pub fn is_twin(&self, id: TreeId) -> bool {
        self.forks.contains(&id) && self.children(self.forks[0]) == self.children(self.forks[1])
    }

    /// Whether one tree holds all of the other, so that a rule derives itself.
    pub fn is_cycle(&self) -> bool {
        let holds = |outer: TreeId, inner: TreeId| {
            let fills = |&child: &TreeId| self.widths[child] == self.widths[inner] && child >= inner;
            std::iter::successors(Some(outer), |&id| self.children(id).iter().copied().find(fills))
                .any(|id| id == inner)
        };
        holds(self.forks[0], self.forks[1]) || holds(self.forks[1], self.forks[0])
    }

    pub fn has_twins(&self) -> bool {
        self.is_twin(self.forks[0])
    }

    pub fn alternative(&self, id: TreeId) -> Option<AlternativeId> {
        match self.trees[id] {
            Tree::Token(_) => None,
            Tree::Rule(alternative, _) => Some(alternative),
        }
    }

    pub fn children(&self, id: TreeId) -> &[TreeId] {
        match &self.trees[id] {
            Tree::Token(_) => &[],
            Tree::Rule(_, children) => children,
        }
    }

    fn build(&mut self, atlas: &Atlas, derivation: &Derivation) -> TreeId {
        let mut stack = Vec::new();
        for &event in &derivation.events {
            let tree = match event {
                Event::Shift(terminal) => self.intern(Tree::Token(terminal), 1),
                Event::Reduce(production) => {
                    let symbols =
                        stack.split_off(stack.len() - atlas.cfg.productions[production].right.len());
                    self.unfold(&atlas.resolution.bnf.origins[production], &mut symbols.into_iter())
                }
            };
            stack.push(tree);
        }
        stack[0]
    }

    /// Gives back their own nodes to the rules that were put in place.
    fn unfold(&mut self, origin: &Origin, symbols: &mut impl Iterator<Item = TreeId>) -> TreeId {
        let children = origin.parts.iter().filter_map(|part| match part {
            Some(inner) => Some(self.unfold(inner, symbols)),
            None => symbols.next(),
        });
        let children: Vec<TreeId> = children.collect();
        let width = children.iter().map(|&child| self.widths[child]).sum();
        self.intern(Tree::Rule(origin.alternative, children), width)
    }

    fn intern(&mut self, tree: Tree, width: usize) -> TreeId {
        *self.ids.entry(tree).or_insert_with_key(|tree| {
            self.widths.push(width);
            self.trees.push(tree.clone())
        })
    }
}
