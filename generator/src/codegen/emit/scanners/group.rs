//! The part of the lexer's automaton behind some first bytes, as the blocks of one function.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bytes::ByteSet;
use super::rows::{Rows, Step, add};
use super::words::{Shadows, WordTable};
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::codegen::emit::digraph::{cycles, reverse_postorder};
use crate::codegen::emit::flow::BlockId;
use crate::theory::cfg::TerminalId;
use crate::theory::regular::StateId;

/// A group with more blocks is left to the tables.
const MOST_BLOCKS: usize = 150;

pub const FIRST: BlockId = BlockId(0);

pub struct Group {
    pub first_bytes: ByteSet,
    /// Every terminal that a scan can give, sorted.
    pub terminals: Vec<TerminalId>,
    /// A start state from which the tables scan the same tokens.
    pub start: StateId,
    pub blocks: IdVec<BlockId, Block>,
    /// Whether a scan can run on without bound after its last accepting position, and then fall
    /// back: with `a` and `a*b`, each of a million `a` would be scanned to the end.
    pub can_rescan: bool,
}

#[derive(Default)]
pub struct Block {
    /// The bytes on which it loops.
    pub run: ByteSet,
    pub accept: Option<TerminalId>,
    /// The keywords that are accepted in place of `accept`.
    pub words: Option<WordTable>,
    pub moves: Vec<(ByteSet, Move)>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Move {
    /// Take the byte, and then these, as the only way on from it.
    Bytes(Vec<u8>, BlockId),
    Character(BlockId),
    Tables,
}

impl Group {
    pub fn new(rows: &mut Rows, shadows: &mut Shadows, start: StateId, steps: &[(ByteSet, Step)]) -> Self {
        let first_bytes = steps.iter().fold(ByteSet::default(), |all, &(bytes, _)| all.union(bytes));
        let row = rows.row(start);
        let targets =
            first_bytes.iter().filter(|&byte| rows.is_lead(byte)).filter_map(|byte| row[usize::from(byte)]);
        let mut terminals: Vec<_> =
            targets.flat_map(|to| rows.reach(to).ones()).map(TerminalId::new).collect();
        terminals.order_ids();
        terminals.dedup();
        let mut builder = Builder {
            rows,
            shadows,
            unhashed: FxHashSet::default(),
            ids: FxHashMap::default(),
            states: Vec::new(),
        };
        let blocks = builder.blocks(start, first_bytes, steps).unwrap_or_else(|| {
            vec![Block { moves: vec![(first_bytes, Move::Tables)], ..Block::default() }].into()
        });
        let group = Self { first_bytes, terminals, start, blocks, can_rescan: false };
        Self { can_rescan: group.loops_after_accepting(), ..group }
    }

    /// The terminal, if each first byte is a whole token of that one kind.
    pub fn single_byte(&self) -> Option<TerminalId> {
        match &self.blocks[FIRST].moves[..] {
            [(_, Move::Bytes(rest, to))] if rest.is_empty() && self.blocks[*to].is_last() => {
                self.blocks[*to].accept
            }
            _ => None,
        }
    }

    pub fn successors(&self) -> IdVec<BlockId, Vec<BlockId>> {
        self.blocks
            .iter()
            .map(|block| block.moves.iter().filter_map(|(_, to)| to.target()).collect())
            .collect()
    }

    /// Whether it may hand a token over to the tables.
    pub fn needs_memo(&self) -> bool {
        self.can_rescan
            || self.blocks.iter().flat_map(|block| &block.moves).any(|(_, to)| *to == Move::Tables)
    }

    /// No fewer bytes than its own code can read beyond the end of the token that it gives.
    pub fn longest_fall_back(&self) -> usize {
        let moves = self.beyond_accepting().into_iter().flat_map(|id| &self.blocks[id].moves);
        let wasted = moves.map(|(_, to)| match to {
            Move::Bytes(rest, to) => rest.len() + usize::from(self.blocks[*to].accept.is_none()),
            Move::Character(_) | Move::Tables => 4,
        });
        wasted.sum()
    }

    /// The accepting blocks and all that follow them.
    fn beyond_accepting(&self) -> Vec<BlockId> {
        let accepting: Vec<_> = self.blocks.ids().filter(|&id| self.blocks[id].accept.is_some()).collect();
        reverse_postorder(&self.successors(), &accepting)
    }

    fn loops_after_accepting(&self) -> bool {
        let (successors, mut beyond) = (self.successors(), self.beyond_accepting());
        beyond.retain(|&id| self.blocks[id].accept.is_none());
        beyond.iter().any(|&id| !self.blocks[id].run.is_empty() || successors[id].contains(&id))
            || !cycles(&successors, &beyond).is_empty()
    }
}

impl Block {
    pub fn is_last(&self) -> bool {
        self.run.is_empty() && self.moves.is_empty()
    }
}

impl Move {
    pub fn target(&self) -> Option<BlockId> {
        match *self {
            Move::Bytes(_, to) | Move::Character(to) => Some(to),
            Move::Tables => None,
        }
    }
}

struct Builder<'a, 'r> {
    rows: &'a mut Rows<'r>,
    shadows: &'a mut Shadows,
    /// The loops whose keywords fit no table, so that their shadows stay blocks of their own.
    unhashed: FxHashSet<StateId>,
    ids: FxHashMap<StateId, BlockId>,
    /// The state of each block after the first.
    states: Vec<StateId>,
}

impl Builder<'_, '_> {
    fn blocks(
        &mut self,
        start: StateId,
        first_bytes: ByteSet,
        steps: &[(ByteSet, Step)],
    ) -> Option<IdVec<BlockId, Block>> {
        'again: loop {
            self.ids.clear();
            self.states.clear();
            let mut blocks = IdVec::from(vec![self.block(None, steps)]);
            while let Some(&state) = self.states.get(blocks.len() - 1) {
                let steps = self.rows.steps(state);
                blocks.push(self.block(Some(state), &steps));
                if blocks.len() > MOST_BLOCKS {
                    return None;
                }
            }
            for (block, &state) in blocks.iter_mut().skip(1).zip(&self.states) {
                if self.shadows.loop_of(self.rows, state) == Some(state) && !self.unhashed.contains(&state) {
                    let Some(table) = self.shadows.table(self.rows, start, first_bytes, state) else {
                        self.unhashed.insert(state);
                        continue 'again;
                    };
                    block.words = Some(table).filter(|table| !table.words.is_empty());
                }
            }
            return Some(blocks);
        }
    }

    fn block(&mut self, state: Option<StateId>, steps: &[(ByteSet, Step)]) -> Block {
        let mut block = Block { accept: state.and_then(|state| self.rows.accept(state)), ..Block::default() };
        for &(bytes, step) in steps {
            match step {
                Step::Byte(to) | Step::Character(to) if Some(to) == state => {
                    block.run = block.run.union(bytes)
                }
                Step::Byte(to) => {
                    let (rest, to) = self.forced(to);
                    add(&mut block.moves, bytes, Move::Bytes(rest, self.id(to)));
                }
                Step::Character(to) => add(&mut block.moves, bytes, Move::Character(self.id(to))),
                Step::Tables => add(&mut block.moves, bytes, Move::Tables),
            }
        }
        block
    }

    /// The bytes that must follow in `state`, as `rue` does after the `t` of `true`, and where they lead.
    fn forced(&mut self, mut state: StateId) -> (Vec<u8>, StateId) {
        let mut bytes = Vec::new();
        // The automaton has no dead state, so a forced path ends.
        while self.rows.accept(state).is_none() {
            match self.rows.steps(state)[..] {
                [(only, Step::Byte(to))] if only.len() == 1 => {
                    bytes.extend(only.iter());
                    state = to;
                }
                _ => break,
            }
        }
        (bytes, state)
    }

    fn id(&mut self, state: StateId) -> BlockId {
        let main = self.shadows.loop_of(self.rows, state).filter(|main| !self.unhashed.contains(main));
        let state = main.unwrap_or(state);
        *self.ids.entry(state).or_insert_with(|| {
            self.states.push(state);
            BlockId::new(self.states.len())
        })
    }
}
