//! One scanner: the part of the lexer's DFA behind some first bytes, as the blocks of a function.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::{ByteAutomaton, Transition, add_bytes};
use super::bytes::ByteSet;
use super::keywords::{KeywordStates, KeywordTable};
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::codegen::emit::digraph::{cycles, reverse_postorder};
use crate::codegen::emit::flow::BlockId;
use crate::theory::cfg::TerminalId;
use crate::theory::regular::StateId;

/// A scanner with more blocks is left to the tables.
const MAX_BLOCKS: usize = 150;

/// The block in which a scanner starts.
pub const FIRST: BlockId = BlockId(0);

pub struct Scanner {
    pub first_bytes: ByteSet,
    /// Every terminal that a scan can give, sorted.
    pub terminals: Vec<TerminalId>,
    /// A start state from which the tables scan the same tokens.
    pub start: StateId,
    pub blocks: IdVec<BlockId, Block>,
    /// Whether a scan can read arbitrarily far beyond its last match and then backtrack. With the tokens
    /// `a` and `a*b`, each of a million `a`s would be scanned to the end of the input. Such a scanner
    /// lets the tables backtrack, since their memo keeps that linear.
    pub can_rescan: bool,
}

/// A state of the DFA, or a name's loop together with its keyword states.
#[derive(Default)]
pub struct Block {
    /// The bytes on which the state loops to itself.
    pub run: ByteSet,
    pub accept: Option<TerminalId>,
    /// The keywords that are accepted in place of `accept`.
    pub words: Option<KeywordTable>,
    pub exits: Vec<(ByteSet, Exit)>,
}

/// How a block is left on some bytes.
#[derive(Clone, PartialEq, Eq)]
pub enum Exit {
    /// Consume the byte, and then these bytes, which are the only way to go on.
    Bytes(Vec<u8>, BlockId),
    /// Consume a whole character outside ASCII.
    Character(BlockId),
    /// Scan the token again from the tables.
    Tables,
}

impl Scanner {
    pub fn new(
        automaton: &mut ByteAutomaton,
        keyword_states: &mut KeywordStates,
        start: StateId,
        transitions: &[(ByteSet, Transition)],
    ) -> Self {
        let first_bytes = transitions.iter().fold(ByteSet::default(), |all, &(bytes, _)| all.union(bytes));
        let row = automaton.row(start);
        let targets = first_bytes
            .iter()
            .filter(|&byte| automaton.is_lead(byte))
            .filter_map(|byte| row[usize::from(byte)]);
        let mut terminals: Vec<_> =
            targets.flat_map(|to| automaton.reachable_terminals(to).ones()).map(TerminalId::new).collect();
        terminals.sort_ids();
        terminals.dedup();
        let mut builder = Builder {
            automaton,
            keyword_states,
            unhashed_loops: FxHashSet::default(),
            ids: FxHashMap::default(),
            states: Vec::new(),
        };
        let blocks = builder.blocks(start, first_bytes, transitions).unwrap_or_else(|| {
            vec![Block { exits: vec![(first_bytes, Exit::Tables)], ..Block::default() }].into()
        });
        let scanner = Self { first_bytes, terminals, start, blocks, can_rescan: false };
        Self { can_rescan: scanner.loops_after_accepting(), ..scanner }
    }

    /// The terminal, if each first byte is a whole token of that one kind.
    pub fn single_byte(&self) -> Option<TerminalId> {
        match &self.blocks[FIRST].exits[..] {
            [(_, Exit::Bytes(rest, to))] if rest.is_empty() && self.blocks[*to].is_leaf() => {
                self.blocks[*to].accept
            }
            _ => None,
        }
    }

    pub fn successors(&self) -> IdVec<BlockId, Vec<BlockId>> {
        self.blocks
            .iter()
            .map(|block| block.exits.iter().filter_map(|(_, to)| to.target()).collect())
            .collect()
    }

    /// Whether the scanner may hand a token over to the tables, which need the memo.
    pub fn needs_memo(&self) -> bool {
        self.can_rescan
            || self.blocks.iter().flat_map(|block| &block.exits).any(|(_, to)| *to == Exit::Tables)
    }

    /// An upper bound on how many bytes the scanner's own code reads beyond the end of its token.
    pub fn max_backtrack(&self) -> usize {
        let exits = self.blocks_from_accepting().into_iter().flat_map(|id| &self.blocks[id].exits);
        let wasted = exits.map(|(_, to)| match to {
            Exit::Bytes(rest, to) => rest.len() + usize::from(self.blocks[*to].accept.is_none()),
            Exit::Character(_) | Exit::Tables => 4,
        });
        wasted.sum()
    }

    /// The accepting blocks, and every block that they reach.
    fn blocks_from_accepting(&self) -> Vec<BlockId> {
        let accepting: Vec<_> = self.blocks.ids().filter(|&id| self.blocks[id].accept.is_some()).collect();
        reverse_postorder(&self.successors(), &accepting)
    }

    fn loops_after_accepting(&self) -> bool {
        let (successors, mut beyond) = (self.successors(), self.blocks_from_accepting());
        beyond.retain(|&id| self.blocks[id].accept.is_none());
        beyond.iter().any(|&id| !self.blocks[id].run.is_empty() || successors[id].contains(&id))
            || !cycles(&successors, &beyond).is_empty()
    }
}

impl Block {
    pub fn is_leaf(&self) -> bool {
        self.run.is_empty() && self.exits.is_empty()
    }
}

impl Exit {
    pub fn target(&self) -> Option<BlockId> {
        match *self {
            Exit::Bytes(_, to) | Exit::Character(to) => Some(to),
            Exit::Tables => None,
        }
    }
}

struct Builder<'a, 'r> {
    automaton: &'a mut ByteAutomaton<'r>,
    keyword_states: &'a mut KeywordStates,
    /// The name loops whose keywords fit no hash table. Their keyword states stay blocks of their own.
    unhashed_loops: FxHashSet<StateId>,
    ids: FxHashMap<StateId, BlockId>,
    /// The state of each block after the first.
    states: Vec<StateId>,
}

impl Builder<'_, '_> {
    /// The blocks, or `None` if they are too many. The work starts again whenever the keywords of a name
    /// loop turn out to fit no hash table.
    fn blocks(
        &mut self,
        start: StateId,
        first_bytes: ByteSet,
        transitions: &[(ByteSet, Transition)],
    ) -> Option<IdVec<BlockId, Block>> {
        'again: loop {
            self.ids.clear();
            self.states.clear();
            let mut blocks = IdVec::from(vec![self.block(None, transitions)]);
            while let Some(&state) = self.states.get(blocks.len() - 1) {
                let transitions = self.automaton.transitions(state);
                blocks.push(self.block(Some(state), &transitions));
                if blocks.len() > MAX_BLOCKS {
                    return None;
                }
            }
            for (block, &state) in blocks.iter_mut().skip(1).zip(&self.states) {
                if self.keyword_states.name_loop_of(self.automaton, state) == Some(state)
                    && !self.unhashed_loops.contains(&state)
                {
                    let Some(table) = self.keyword_states.table(self.automaton, start, first_bytes, state)
                    else {
                        self.unhashed_loops.insert(state);
                        continue 'again;
                    };
                    block.words = Some(table).filter(|table| !table.words.is_empty());
                }
            }
            return Some(blocks);
        }
    }

    fn block(&mut self, state: Option<StateId>, transitions: &[(ByteSet, Transition)]) -> Block {
        let mut block =
            Block { accept: state.and_then(|state| self.automaton.accept(state)), ..Block::default() };
        for &(bytes, transition) in transitions {
            match transition {
                Transition::Byte(to) | Transition::Character(to) if Some(to) == state => {
                    block.run = block.run.union(bytes)
                }
                Transition::Byte(to) => {
                    let (rest, to) = self.forced_path(to);
                    add_bytes(&mut block.exits, bytes, Exit::Bytes(rest, self.id(to)));
                }
                Transition::Character(to) => add_bytes(&mut block.exits, bytes, Exit::Character(self.id(to))),
                Transition::Tables => add_bytes(&mut block.exits, bytes, Exit::Tables),
            }
        }
        block
    }

    /// The bytes that must follow in `state`, as `rue` does after the `t` of `true`, and where they lead.
    fn forced_path(&mut self, mut state: StateId) -> (Vec<u8>, StateId) {
        let mut bytes = Vec::new();
        // The automaton has no dead state, so a forced path ends.
        while self.automaton.accept(state).is_none() {
            match self.automaton.transitions(state)[..] {
                [(only, Transition::Byte(to))] if only.len() == 1 => {
                    bytes.extend(only.iter());
                    state = to;
                }
                _ => break,
            }
        }
        (bytes, state)
    }

    /// The block for `state`. A keyword state gets the block of its name loop.
    fn id(&mut self, state: StateId) -> BlockId {
        let name_loop = self
            .keyword_states
            .name_loop_of(self.automaton, state)
            .filter(|name_loop| !self.unhashed_loops.contains(name_loop));
        let state = name_loop.unwrap_or(state);
        *self.ids.entry(state).or_insert_with(|| {
            self.states.push(state);
            BlockId::new(self.states.len())
        })
    }
}
