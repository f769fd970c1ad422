//! Reverse postorder and dominators (Cooper, Harvey and Kennedy 2001), and what follows from them.

use super::BlockId;
use crate::base::id::IdVec;
use crate::codegen::emit::digraph::reverse_postorder;

/// The layout of a reducible graph.
pub struct Order {
    /// The reachable blocks, each before all that it reaches without going back.
    blocks: Vec<BlockId>,
    rank: IdVec<BlockId, usize>,
    dominator: IdVec<BlockId, BlockId>,
    /// Whether some edge goes back to the block.
    pub is_loop: IdVec<BlockId, bool>,
    /// Whether several edges go forward to the block, so that it cannot stand in place of one.
    pub is_merge: IdVec<BlockId, bool>,
    /// The merges whose immediate dominator the block is, in order.
    pub merges_under: IdVec<BlockId, Vec<BlockId>>,
}

impl Order {
    pub fn new(successors: &IdVec<BlockId, Vec<BlockId>>, entry: BlockId) -> Self {
        let count = successors.len();
        let mut order = Order {
            blocks: reverse_postorder(successors, &[entry]),
            rank: IdVec::filled(0, count),
            dominator: IdVec::filled(entry, count),
            is_loop: IdVec::filled(false, count),
            is_merge: IdVec::filled(false, count),
            merges_under: IdVec::filled(Vec::new(), count),
        };
        for (rank, &block) in order.blocks.iter().enumerate() {
            order.rank[block] = rank;
        }
        // Back edges of a reducible graph do not bear on dominators, so one pass is enough.
        let mut reached = IdVec::filled(false, count);
        for from in order.blocks.clone() {
            if order.is_merge[from] {
                order.merges_under[order.dominator[from]].push(from);
            }
            for &to in &successors[from] {
                if order.goes_back(from, to) {
                    order.is_loop[to] = true;
                } else if std::mem::replace(&mut reached[to], true) {
                    order.is_merge[to] = true;
                    order.dominator[to] = order.common_dominator(from, order.dominator[to]);
                } else {
                    order.dominator[to] = from;
                }
            }
        }
        order
    }

    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.rank[to] <= self.rank[from]
    }

    /// About how deeply the written code nests.
    pub fn depth(&self) -> usize {
        let mut depth = IdVec::filled(0, self.rank.len());
        for &block in &self.blocks[1..] {
            let (above, merges) = (self.dominator[block], &self.merges_under[self.dominator[block]]);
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
