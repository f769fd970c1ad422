//! Two small indexes that keep `parent` and `position` quick in large trees.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::TreeData;
use crate::error::{Position, Text};

/// Sorted pairs of a child and its parent.
///
/// A node finds its parent by walking to its last sibling, which in a long list could take a million
/// steps. So a child of a large node has an entry here if its next sibling is in another block of nodes.
/// A walk then meets an entry within about one block.
#[derive(Clone, Default)]
pub(super) struct ParentIndex(Vec<(u32, u32)>);

const NODE_BLOCK: u32 = 128;
/// This many children of a node need no entry. Most nodes have no more.
const FEW_CHILDREN: u32 = 8;

impl ParentIndex {
    pub(super) fn new(data: &TreeData) -> Self {
        let mut entries = Vec::new();
        // The nodes with more than a block of descendants, each with the index before its descendants.
        let mut pending = Vec::new();
        if data.root() > NODE_BLOCK {
            pending.push((data.root(), 0));
        }
        while let Some((parent, mut before)) = pending.pop() {
            let mut next = data.first_child(parent);
            let mut passed = 0;
            while let Some(child) = next {
                if child - before > NODE_BLOCK {
                    pending.push((child, before));
                }
                (next, before, passed) = (data.next_sibling(child), child, passed + 1);
                if passed > FEW_CHILDREN && next.is_some_and(|next| next / NODE_BLOCK != child / NODE_BLOCK) {
                    entries.push((child, parent));
                }
            }
        }
        entries.sort_unstable();
        Self(entries)
    }
}

impl TreeData {
    pub(super) fn parent(&self, mut node: u32) -> Option<u32> {
        while let Some(next) = self.next_sibling(node) {
            let entries = if next / NODE_BLOCK == node / NODE_BLOCK { &[] } else { &self.parent_index.0[..] };
            if let Ok(found) = entries.binary_search_by_key(&node, |&(child, _)| child) {
                return Some(self.parent_index.0[found].1);
            }
            node = next;
        }
        (node != self.root()).then(|| node + 1)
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
