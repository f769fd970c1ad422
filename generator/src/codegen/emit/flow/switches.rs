//! Makes a graph reducible: a loop with several entries gets a switch on a variable as its only entry.

use super::BlockId;
use crate::base::id::IdVec;
use crate::base::sort::Sort;
use crate::codegen::emit::digraph::{cycles, predecessors, reverse_postorder};

/// The caller's blocks under their own ids, followed by the added blocks.
pub struct ReducibleGraph {
    pub blocks: IdVec<BlockId, Block>,
    pub successors: IdVec<BlockId, Vec<BlockId>>,
    pub entry: BlockId,
}

#[derive(Clone)]
pub enum Block {
    /// A block of the caller's graph.
    Code,
    /// Sets the variable to this case, and goes to its switch.
    SetNext(BlockId),
    /// Goes to the case that the variable names.
    Switch(Vec<BlockId>),
}

impl Block {
    pub fn cases(&self) -> &[BlockId] {
        match self {
            Block::Switch(cases) => cases,
            Block::Code | Block::SetNext(_) => &[],
        }
    }
}

impl ReducibleGraph {
    /// The graph with a switch for each loop that has several entries, outer loops first.
    pub fn reducible(successors: &IdVec<BlockId, Vec<BlockId>>, entry: BlockId) -> Self {
        let mut switches = Vec::new();
        let reachable = reverse_postorder(successors, &[entry]);
        let predecessors = predecessors(successors);
        let mut regions = vec![reachable];
        while let Some(region) = regions.pop() {
            for cycle in cycles(successors, &region) {
                let outside = |block: &BlockId| cycle.binary_search(block).is_err();
                let is_entry = |&block: &BlockId| block == entry || predecessors[block].iter().any(outside);
                let (entries, inner): (Vec<_>, Vec<_>) = cycle.iter().partition(|block| is_entry(block));
                if entries.len() > 1 {
                    switches.push(entries);
                }
                regions.push(inner);
            }
        }
        Self::with(successors, entry, switches)
    }

    /// The graph with a single switch. Its cases are the blocks that several edges reach, and the blocks
    /// that would otherwise be nested `max_depth` deep.
    pub fn flat(successors: &IdVec<BlockId, Vec<BlockId>>, entry: BlockId, max_depth: usize) -> Self {
        let reachable = reverse_postorder(successors, &[entry]);
        let mut edges_in = IdVec::filled(0, successors.len());
        edges_in[entry] = 1;
        reachable.iter().flat_map(|&from| &successors[from]).for_each(|&to| edges_in[to] += 1);
        let mut depth = IdVec::filled(0, successors.len());
        let mut cases = Vec::new();
        for block in reachable {
            if edges_in[block] > 1 || depth[block] >= max_depth {
                cases.push(block);
                depth[block] = 0;
            }
            successors[block].iter().for_each(|&to| depth[to] = depth[block] + 1);
        }
        cases.sort_stable();
        Self::with(successors, entry, vec![cases])
    }

    /// Sends every edge to a case through the case's switch.
    fn with(successors: &IdVec<BlockId, Vec<BlockId>>, entry: BlockId, switches: Vec<Vec<BlockId>>) -> Self {
        let blocks = IdVec::filled(Block::Code, successors.len());
        let mut graph = ReducibleGraph { blocks, successors: successors.clone(), entry };
        let mut switch_of = IdVec::filled(None, successors.len());
        for cases in switches {
            let switch = graph.add(Block::Switch(cases.clone()), cases.clone());
            cases.into_iter().for_each(|case| switch_of[case] = Some(switch));
        }
        let divert = |graph: &mut ReducibleGraph, to: BlockId| match switch_of[to] {
            Some(switch) => graph.add(Block::SetNext(to), vec![switch]),
            None => to,
        };
        graph.entry = divert(&mut graph, entry);
        for (from, targets) in successors.entries() {
            graph.successors[from] = targets.iter().map(|&to| divert(&mut graph, to)).collect();
        }
        graph
    }

    fn add(&mut self, block: Block, successors: Vec<BlockId>) -> BlockId {
        self.successors.push(successors);
        self.blocks.push(block)
    }
}
