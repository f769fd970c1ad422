//! The two trees of an ambiguous sentence, in terms of the author's alternatives, and where they
//! diverge.
//!
//! Subtrees are hash-consed, so comparing two subtrees is comparing their ids. A subtree is interned
//! after its children, so its id is greater than theirs.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::counterexample::{Counterexample, Derivation, Event};
use super::space::SearchSpace;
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

/// Two different trees of one sentence.
#[derive(Default)]
pub(super) struct TreePair {
    /// The subtrees of both trees.
    pub trees: IdVec<TreeId, Tree>,
    /// For each subtree, its number of tokens.
    pub token_counts: IdVec<TreeId, usize>,
    /// The two trees of the whole sentence.
    pub whole_trees: Vec<TreeId>,
    /// The two subtrees that a report shows: the lowest nodes of a named rule that contain all the
    /// differences.
    pub roots: Vec<TreeId>,
    /// The tokens of the sentence that the roots cover.
    pub range: Range<usize>,
    /// The two lowest subtrees that contain all the differences. They have different alternatives, or
    /// they differ in more than one child.
    divergence: Vec<TreeId>,
    ids: FxHashMap<Tree, TreeId>,
}

impl TreePair {
    pub fn new(space: &SearchSpace, example: &Counterexample) -> Self {
        let mut pair = Self::default();
        let mut current = [0, 1].map(|side| pair.build(space, &example.derivations[side]));
        pair.whole_trees = current.to_vec();
        let mut start = 0;
        // Descend while both nodes have the same alternative and differ in exactly one child.
        while let [Tree::Rule(a, ours), Tree::Rule(b, theirs)] = current.map(|id| &pair.trees[id]) {
            if space.is_named(space.grammar.alternatives[*a].rule) {
                (pair.roots, pair.range) = (current.to_vec(), start..start + pair.token_counts[current[0]]);
            }
            let mut differing = (0..ours.len()).filter(|&child| a == b && ours[child] != theirs[child]);
            let (Some(child), None) = (differing.next(), differing.next()) else { break };
            start += ours[..child].iter().map(|&id| pair.token_counts[id]).sum::<usize>();
            current = [ours[child], theirs[child]];
        }
        pair.divergence = current.to_vec();
        pair
    }

    /// The alternatives at which the trees diverge, in ascending order.
    pub fn diverging_alternatives(&self) -> Vec<AlternativeId> {
        let mut alternatives: Vec<_> =
            self.divergence.iter().filter_map(|&id| self.alternative(id)).collect();
        alternatives.sort_stable();
        alternatives
    }

    /// Whether the trees diverge at this subtree, and only in which alternative covers the same
    /// children.
    pub fn is_duplicate_alternative(&self, id: TreeId) -> bool {
        self.divergence.contains(&id)
            && self.children(self.divergence[0]) == self.children(self.divergence[1])
    }

    /// Whether one diverging subtree contains the other, which means that a rule derives itself.
    pub fn is_cycle(&self) -> bool {
        let contains = |outer: TreeId, inner: TreeId| {
            let covers_same_tokens =
                |&child: &TreeId| self.token_counts[child] == self.token_counts[inner] && child >= inner;
            std::iter::successors(Some(outer), |&id| {
                self.children(id).iter().copied().find(covers_same_tokens)
            })
            .any(|id| id == inner)
        };
        contains(self.divergence[0], self.divergence[1]) || contains(self.divergence[1], self.divergence[0])
    }

    /// Whether the ambiguity comes from two alternatives that match the same children.
    pub fn has_duplicate_alternatives(&self) -> bool {
        self.is_duplicate_alternative(self.divergence[0])
    }

    /// The alternative of a subtree, unless the subtree is a token.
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

    fn build(&mut self, space: &SearchSpace, derivation: &Derivation) -> TreeId {
        let mut stack = Vec::new();
        for &event in &derivation.events {
            let tree = match event {
                Event::Shift(terminal) => self.intern(Tree::Token(terminal), 1),
                Event::Reduce(production)
                    if space.grammar.passes_operand(space.resolution.bnf.origins[production].alternative) =>
                {
                    continue;
                }
                Event::Reduce(production) => {
                    let symbols =
                        stack.split_off(stack.len() - space.cfg.productions[production].right.len());
                    self.undo_inlining(&space.resolution.bnf.origins[production], &mut symbols.into_iter())
                }
            };
            stack.push(tree);
        }
        debug_assert_eq!(stack.len(), 1, "a derivation reduces to its entry rule");
        stack[0]
    }

    /// Builds the node of one reduction from the subtrees of its `symbols`, with a node of its own for
    /// each rule that was inlined.
    fn undo_inlining(&mut self, origin: &Origin, symbols: &mut impl Iterator<Item = TreeId>) -> TreeId {
        let children = origin.parts.iter().filter_map(|part| match part {
            Some(inner) => Some(self.undo_inlining(inner, symbols)),
            None => symbols.next(),
        });
        let children: Vec<TreeId> = children.collect();
        let token_count = children.iter().map(|&child| self.token_counts[child]).sum();
        self.intern(Tree::Rule(origin.alternative, children), token_count)
    }

    fn intern(&mut self, tree: Tree, token_count: usize) -> TreeId {
        *self.ids.entry(tree).or_insert_with_key(|tree| {
            self.token_counts.push(token_count);
            self.trees.push(tree.clone())
        })
    }
}
