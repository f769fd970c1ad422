//! Two small indexes that keep `parent` and `position` quick in large trees.

use alloc::vec::Vec;
use core::iter::successors;
use core::ops::Range;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::TreeData;
use crate::error::{Position, Text};

/// The *wide* nodes of a tree, which have many children and many descendants.
///
/// A node finds its parent by walking to its last sibling, which in a long list could take a million
/// steps. A walk that has gone far enough to prove the parent wide stops, since the parent is then the innermost
/// wide node around it.
#[derive(Clone, Default)]
pub(super) struct ParentIndex {
    /// For each wide node in postorder, its descendants. The range ends at the node itself.
    wide: Vec<Range<u32>>,
    /// Pairs of an end and a node, by descending ends. That node is the innermost wide node around every node
    /// below the end, down to the next pair's end.
    innermost: Vec<(u32, u32)>,
}

/// A wide node has more than this many descendants.
const FEW_DESCENDANTS: u32 = 128;
/// It has more than this many child nodes, which most nodes have not.
const FEW_CHILDREN: usize = 8;

impl ParentIndex {
    pub(super) fn new(data: &TreeData) -> Self {
        let is_large = |descendants: &Range<u32>| descendants.end - descendants.start > FEW_DESCENDANTS;
        let (mut wide, mut pending) = (Vec::new(), Vec::from_iter(Some(1..data.root()).filter(is_large)));
        // The last child is taken first, so the nodes come in reverse postorder.
        while let Some(descendants) = pending.pop() {
            let (mut first, mut children) = (descendants.start, 0);
            for child in data.child_nodes(descendants.end) {
                pending.extend(Some(first..child).filter(is_large));
                (first, children) = (child + 1, children + 1);
            }
            wide.extend(Some(descendants).filter(|_| children > FEW_CHILDREN));
        }
        wide.reverse();
        Self::of_wide(wide)
    }

    fn of_wide(wide: Vec<Range<u32>>) -> Self {
        let (mut innermost, mut open) = (Vec::with_capacity(2 * wide.len()), Vec::<&Range<u32>>::new());
        // The sentinel node comes last, and closes every range.
        for next in wide.iter().rev().chain((!wide.is_empty()).then_some(&(0..0))) {
            while let Some(closed) = open.pop_if(|last| last.start > next.end) {
                innermost.push((closed.start, open.last().map_or(0, |outer| outer.end)));
            }
            innermost.push((next.end, next.end));
            open.push(next);
        }
        Self { wide, innermost }
    }
}

impl TreeData {
    pub(super) fn parent(&self, node: u32) -> Option<u32> {
        let (mut last, mut passed) = (node, 0);
        while let Some(next) = self.next_sibling(last) {
            (last, passed) = (next, passed + 1);
            if passed >= FEW_CHILDREN && last - node > FEW_DESCENDANTS {
                let innermost = &self.parent_index.innermost;
                return Some(innermost[innermost.partition_point(|&(end, _)| end > node) - 1].1);
            }
        }
        (last != self.root()).then(|| last + 1)
    }

    /// Brings the indexes up to date after an edit has made `text`. `distance_of` tells how far an old node has
    /// moved together with all its descendants, and `others` are the remaining nodes in ascending order.
    pub(crate) fn update_indexes(
        &mut self,
        text: Text,
        distance_of: impl Fn(u32) -> Option<u32>,
        others: impl Iterator<Item = u32>,
    ) {
        let moved = |old: &Range<u32>| {
            distance_of(old.end).map(|by| old.start.wrapping_add(by)..old.end.wrapping_add(by))
        };
        let mut wide: Vec<_> = self.parent_index.wide.iter().filter_map(moved).collect();
        // Remembering the latest result keeps a long left-recursive chain of nodes linear.
        let mut latest = 0..0;
        for node in others.filter(|&node| self.child_nodes(node).nth(FEW_CHILDREN).is_some()) {
            let first_children =
                successors(Some(node), |&node| self.first_child(node).filter(|_| node != latest.end));
            let first = first_children.last().unwrap_or(node);
            latest = if first == latest.end { latest.start..node } else { first..node };
            if node - latest.start > FEW_DESCENDANTS {
                wide.insert(wide.partition_point(|other| other.end < node), latest.clone());
            }
        }
        (self.parent_index, self.lines) = (ParentIndex::of_wide(wide), LineIndex::new(text));
    }

    #[inline]
    fn child_nodes(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        successors(self.first_child(node), |&child| self.next_sibling(child))
    }
}

/// The line and column after each block of the input, or zeros until they are first needed.
///
/// Atomics let a shared tree fill the index in. Threads that race write the same numbers.
pub(super) struct LineIndex(Vec<[AtomicU32; 2]>);

const TEXT_BLOCK: usize = 256;

/// A clone counts its lines afresh.
impl Clone for LineIndex {
    fn clone(&self) -> Self {
        Self(self.0.iter().map(|_| Default::default()).collect())
    }
}

impl LineIndex {
    pub(super) fn new(text: Text) -> Self {
        Self((0..text.bytes().len().saturating_sub(1) / TEXT_BLOCK).map(|_| Default::default()).collect())
    }

    pub(super) fn position(&self, text: Text, offset: usize) -> Position {
        if matches!(text, Text::Absent) {
            return Position::UNKNOWN;
        }
        let blocks = (offset / TEXT_BLOCK).min(self.0.len());
        let known = |block: usize| {
            let [line, column] = self.0[block].each_ref().map(|number| number.load(Relaxed) as usize);
            (line > 0 && column > 0).then_some((block + 1, Position { line, column }))
        };
        let (counted, mut position) = (0..blocks).rev().find_map(known).unwrap_or((0, Position::START));
        let start = |block: usize| (block * TEXT_BLOCK).max(text.bom());
        for block in counted..blocks {
            position = text.advance(position, start(block)..start(block + 1));
            self.0[block][0].store(position.line as u32, Relaxed);
            self.0[block][1].store(position.column as u32, Relaxed);
        }
        text.advance(position, start(blocks)..offset)
    }
}
