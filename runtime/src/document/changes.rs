//! Finds the range of the text in which an edit has changed the tree.
//!
//! More is parsed again than changes, so the tokens and nodes that an edit has touched are listed before and
//! after it, and the two lists are compared.

use alloc::vec::Vec;
use core::ops::Range;

use super::Replacement;
use super::lines::is_boundary;
use super::symbol::Place;
use crate::error::Text;
use crate::metadata::Label;
use crate::tree::TreeData;

/// The tokens and the nodes of a tree that an edit has not simply kept or moved, as ascending ranges.
pub(super) struct Touched {
    tokens: Vec<Range<u32>>,
    nodes: Vec<Range<u32>>,
}

impl Touched {
    /// All of `tree` but the `runs`, and also the nodes `redone`, which lie in those.
    pub(super) fn around(
        tree: &TreeData,
        runs: impl Iterator<Item = Range<Place>>,
        mut redone: &[u32],
    ) -> Self {
        let end = Place { byte: 0, token: tree.tokens.len() as u32 - 1, node: tree.nodes.len() as u32 };
        let (mut touched, mut from) = (Self { tokens: Vec::new(), nodes: Vec::new() }, Place::START);
        for run in runs.chain(core::iter::once(end..end)) {
            touched.tokens.push(from.token..run.start.token);
            touched.nodes.push(from.node..run.start.node);
            let inside = redone.split_off(..redone.partition_point(|&node| node < run.end.node));
            touched.nodes.extend(inside.into_iter().flatten().map(|&node| node..node + 1));
            from = run.end;
        }
        touched
    }

    /// All of `tree`.
    pub(super) fn all(tree: &TreeData) -> Self {
        Self::around(tree, core::iter::empty(), &[])
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = u32> + '_ {
        self.nodes.iter().cloned().flatten()
    }

    /// What the touched tokens and nodes are in `tree`.
    pub(super) fn items(&self, tree: &TreeData) -> Items {
        let token = |index: u32| {
            let (leaf, next) = (tree.tokens[index as usize], tree.tokens[index as usize + 1]);
            let kind = u32::from(leaf.terminal.0) << 1 | u32::from(leaf.label == Label::SKIPPED);
            Item { kind, start: leaf.start, end: next.start }
        };
        let node = |index: u32| {
            let span = tree.span(index);
            Item { kind: tree.shape(index) as u32, start: span.start as u32, end: span.end as u32 }
        };
        Items {
            tokens: self.tokens.iter().cloned().flatten().map(token).collect(),
            nodes: self.nodes().map(node).collect(),
        }
    }
}

/// A token or a node, as far as it is compared.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Item {
    kind: u32,
    start: u32,
    end: u32,
}

/// The touched tokens and nodes of a tree.
pub(super) struct Items {
    tokens: Vec<Item>,
    nodes: Vec<Item>,
}

/// The smallest range of the new `text` that holds the replacement and each token that differs between `old` and
/// `new`, and that overlaps each node that does.
pub(super) fn changed_range(old: Items, new: Items, replacement: &Replacement, text: Text) -> Range<usize> {
    let mut range = replacement.start..replacement.new_end;
    for_each_difference([old.tokens, new.tokens], replacement, |span| {
        range = range.start.min(span.start)..range.end.max(span.end);
    });
    for_each_difference([old.nodes, new.nodes], replacement, |span| {
        let inward = usize::from(!span.is_empty());
        range = range.start.min(span.end - inward)..range.end.max(span.start + inward);
    });
    let start = (0..=range.start).rfind(|&offset| is_boundary(text, offset)).unwrap_or(0);
    start
        ..(range.end..text.bytes().len())
            .find(|&offset| is_boundary(text, offset))
            .unwrap_or(text.bytes().len())
}

/// Shows `visit` the span in the new text of each item that the edit overlaps, and of all from the first to the
/// last of the others that are not in both lists.
fn for_each_difference(
    mut lists: [Vec<Item>; 2],
    replacement: &Replacement,
    mut visit: impl FnMut(Range<usize>),
) {
    let &Replacement { start, old_end, new_end } = replacement;
    for (items, end) in lists.iter_mut().zip([old_end, new_end]) {
        items.retain_mut(|item| {
            let span = item.start as usize..item.end as usize;
            if span.end <= start {
                return true;
            } else if span.start < end {
                visit(span.start.min(start)..span.end.max(end) - end + new_end);
                return false;
            }
            (item.start, item.end) = ((span.start - end + new_end) as u32, (span.end - end + new_end) as u32);
            true
        });
    }
    let [old, new] = &lists;
    let before = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let (old, new) = (&old[before..], &new[before..]);
    let after = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
    for item in old[..old.len() - after].iter().chain(&new[..new.len() - after]) {
        visit(item.start as usize..item.end as usize);
    }
}
