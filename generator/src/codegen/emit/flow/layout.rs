//! Reverse postorder and dominators (Cooper, Harvey and Kennedy 2001), and what follows from them.

use super::BlockId;
use crate::base::id::IdVec;
use crate::codegen::emit::digraph::reverse_postorder;

/// The layout of a reducible graph.
pub struct Layout {
    /// The reachable blocks in reverse postorder.
    blocks: Vec<BlockId>,
    rank: IdVec<BlockId, usize>,
    dominator: IdVec<BlockId, BlockId>,
    /// Whether some edge goes back to the block.
    pub is_loop: IdVec<BlockId, bool>,
    /// Whether several edges go forward to the block, so that it needs a label and cannot be written inline.
    pub is_merge: IdVec<BlockId, bool>,
    /// For each block, the merge blocks that it immediately dominates, in reverse postorder.
    pub dominated_merges: IdVec<BlockId, Vec<BlockId>>,
}

impl Layout {
    pub fn new(successors: &IdVec<BlockId, Vec<BlockId>>, entry: BlockId) -> Self {
        let count = successors.len();
        let mut layout = Layout {
            blocks: reverse_postorder(successors, &[entry]),
            rank: IdVec::filled(0, count),
            dominator: IdVec::filled(entry, count),
            is_loop: IdVec::filled(false, count),
            is_merge: IdVec::filled(false, count),
            dominated_merges: IdVec::filled(Vec::new(), count),
        };
        for (rank, &block) in layout.blocks.iter().enumerate() {
            layout.rank[block] = rank;
        }
        // Back edges of a reducible graph do not affect dominators, so one pass is enough.
        let mut reached = IdVec::filled(false, count);
        for from in layout.blocks.clone() {
            if layout.is_merge[from] {
                layout.dominated_merges[layout.dominator[from]].push(from);
            }
            for &to in &successors[from] {
                if layout.is_back_edge(from, to) {
                    layout.is_loop[to] = true;
                } else if std::mem::replace(&mut reached[to], true) {
                    layout.is_merge[to] = true;
                    layout.dominator[to] = layout.common_dominator(from, layout.dominator[to]);
                } else {
                    layout.dominator[to] = from;
                }
            }
        }
        layout
    }

    pub fn is_back_edge(&self, from: BlockId, to: BlockId) -> bool {
        self.rank[to] <= self.rank[from]
    }

    /// An estimate of how deeply the written code nests.
    pub fn depth(&self) -> usize {
        let mut depth = IdVec::filled(0, self.rank.len());
        for &block in &self.blocks[1..] {
            let (above, merges) = (self.dominator[block], &self.dominated_merges[self.dominator[block]]);
            let still_open =
                merges.iter().filter(|&&m| !self.is_merge[block] || self.rank[m] > self.rank[block]);
            depth[block] = depth[above] + usize::from(self.is_loop[above]) + still_open.count() + 1;
        }
        depth.into_iter().max().unwrap_or(0)
    }

    fn common_dominator(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            if self.rank[a] > self.rank[b] { a = self.dominator[a] } else { b = self.dominator[b] }
        }
        a
    }
}
