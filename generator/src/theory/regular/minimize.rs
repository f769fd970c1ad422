//! Minimisation (Hopcroft 1971), in O(m log n) for m moves and n states.
//!
//! States start in one block for each label. A block splits every other into the states that enter
//! it on some class and those that do not, and of two new halves only the smaller has to split others
//! again. We depart from Hopcroft in allowing missing moves, as Valmari and Lehtinen (2008) do: dead
//! states are dropped first, and every initial block gets its turn. In `ab|cb`, no block separates the
//! states after `a` and after `c`, so they become one.

use std::ops::Range;

use super::{ClassId, Dfa, Interner, StateId};
use crate::base::id::{Id, IdVec, ids};
use crate::base::sort::Sort;

ids! {
    /// A set of states that nothing has told apart yet.
    struct BlockId;
}

impl Dfa {
    /// The smallest automaton that gives each word the same label from each start state.
    ///
    /// Its states are numbered breadth-first, by start state and then by letter, and its classes are as
    /// coarse as can be. It has no dead state, except as a start state whose language is empty.
    pub fn minimize(&self) -> Dfa {
        let incoming = Incoming::new(self);
        let mut partition = Partition::by_label(self, live_states(self, &incoming));
        let mut sources: IdVec<ClassId, Vec<StateId>> = IdVec::filled(Vec::new(), self.classes().count());
        let mut entering = Vec::new();
        // The smaller half of a split is the new block, so taking the blocks in order is the work list.
        let mut splitter = 0;
        while splitter < partition.blocks.len() {
            for &state in &partition.states[partition.blocks[BlockId::new(splitter)].range()] {
                for &(class, from) in incoming.of(state) {
                    if sources[class].is_empty() {
                        entering.push(class);
                    }
                    sources[class].push(from);
                }
            }
            while let Some(class) = entering.pop() {
                partition.split(&sources[class]);
                sources[class].clear();
            }
            splitter += 1;
        }
        merge_columns(quotient(self, &partition))
    }
}

/// The moves into each state.
struct Incoming {
    bounds: Vec<usize>,
    moves: Vec<(ClassId, StateId)>,
}

impl Incoming {
    fn new(dfa: &Dfa) -> Self {
        let mut bounds = vec![0; dfa.state_count() + 1];
        let ends = bounds.as_mut_slice();
        for from in dfa.states() {
            dfa.for_each_move(from, |_, to| ends[to.index()] += 1);
        }
        for state in 1..ends.len() {
            ends[state] += ends[state - 1];
        }
        let mut moves = vec![(ClassId(0), StateId(0)); ends[dfa.state_count()]];
        let places = moves.as_mut_slice();
        for from in dfa.states() {
            dfa.for_each_move(from, |class, to| {
                ends[to.index()] -= 1;
                places[ends[to.index()]] = (class, from);
            });
        }
        Self { bounds, moves }
    }

    fn of(&self, state: StateId) -> &[(ClassId, StateId)] {
        &self.moves[self.bounds[state.index()]..self.bounds[state.index() + 1]]
    }
}

/// The states from which some word is accepted.
fn live_states(dfa: &Dfa, incoming: &Incoming) -> Vec<StateId> {
    let mut is_live: IdVec<StateId, bool> = dfa.states().map(|state| dfa.accept(state).is_some()).collect();
    let mut live: Vec<StateId> = dfa.states().filter(|&state| is_live[state]).collect();
    let mut next = 0;
    while let Some(&state) = live.get(next) {
        next += 1;
        for &(_, from) in incoming.of(state) {
            if !is_live[from] {
                is_live[from] = true;
                live.push(from);
            }
        }
    }
    live
}

/// The live states, ordered so that each block is a range.
struct Partition {
    states: Vec<StateId>,
    /// Each live state's block, and its index in `states`.
    places: IdVec<StateId, (BlockId, u32)>,
    blocks: IdVec<BlockId, Block>,
    touched: Vec<BlockId>,
}

/// The block of every dead state.
const DEAD: BlockId = BlockId(u32::MAX);

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    /// During a split, the states that leave lie before this index.
    marked: u32,
    end: u32,
}

impl Block {
    fn new(start: u32, end: u32) -> Self {
        Self { start, marked: start, end }
    }

    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Partition {
    fn by_label(dfa: &Dfa, mut states: Vec<StateId>) -> Self {
        states.order_by_key(|&state| dfa.accept(state));
        let mut places = IdVec::filled((DEAD, 0), dfa.state_count());
        let mut blocks = IdVec::default();
        let mut at = 0;
        for group in states.chunk_by(|&a, &b| dfa.accept(a) == dfa.accept(b)) {
            let block = blocks.push(Block::new(at, at + group.len() as u32));
            for &state in group {
                places[state] = (block, at);
                at += 1;
            }
        }
        Self { states, places, blocks, touched: Vec::new() }
    }

    /// Separates `marked`, which are live and distinct, from the other states of their blocks.
    fn split(&mut self, mut marked: &[StateId]) {
        let states = self.states.as_mut_slice();
        while let [state, rest @ ..] = marked {
            marked = rest;
            let (id, at) = self.places[*state];
            let block = &mut self.blocks[id];
            if block.end - block.start == 1 {
                continue;
            } else if block.marked == block.start {
                self.touched.push(id);
            }
            let other = states[block.marked as usize];
            (states[at as usize], self.places[other].1) = (other, at);
            (states[block.marked as usize], self.places[*state].1) = (*state, block.marked);
            block.marked += 1;
        }
        while let Some(id) = self.touched.pop() {
            let Block { start, marked, end } = self.blocks[id];
            let (front, back) = (Block::new(start, marked), Block::new(marked, end));
            let (smaller, larger) = if marked - start < end - marked { (front, back) } else { (back, front) };
            self.blocks[id] = larger;
            if marked < end {
                let new = self.blocks.push(smaller);
                for &state in &states[smaller.range()] {
                    self.places[state].0 = new;
                }
            }
        }
    }
}

/// One state for each block that a start state reaches, numbered breadth-first.
fn quotient(dfa: &Dfa, partition: &Partition) -> Dfa {
    // The dead states share the last number.
    let dead = partition.blocks.len();
    let mut numbers: Vec<Option<StateId>> = vec![None; dead + 1];
    let mut number = |state: StateId, members: &mut Vec<StateId>| {
        *numbers[partition.places[state].0.index().min(dead)].get_or_insert_with(|| {
            members.push(state);
            StateId::new(members.len() - 1)
        })
    };
    let mut members = Vec::new();
    let mut minimal = Dfa::new(dfa.classes().clone());
    for &start in dfa.starts() {
        minimal.add_start(number(start, &mut members));
    }
    while let Some(&member) = members.get(minimal.state_count()) {
        let state = minimal.add_state(dfa.accept(member));
        dfa.for_each_move(member, |class, to| {
            if partition.places[to].0.0 != DEAD.0 {
                minimal.set_move(state, class, number(to, &mut members));
            }
        });
    }
    minimal
}

/// Joins the classes on which every state moves alike.
fn merge_columns(dfa: Dfa) -> Dfa {
    let width = dfa.classes().count();
    let (mut columns, mut column) = (Interner::default(), vec![0; dfa.state_count()]);
    let (mut groups, mut kept) = (Vec::new(), Vec::new());
    for class in 0..width {
        let (cells, table, mut state) = (column.as_mut_slice(), dfa.table.as_slice(), 0);
        while state < cells.len() {
            cells[state] = table[state * width + class];
            state += 1;
        }
        groups.push(columns.intern(&column) as usize);
        if kept.len() < columns.len() {
            kept.push(class);
        }
    }
    if kept.len() == width {
        return dfa;
    }
    let mut merged = Dfa::new(dfa.classes().merged(&groups));
    dfa.starts().iter().for_each(|&start| merged.add_start(start));
    for state in dfa.states() {
        merged.add_state(dfa.accept(state));
        let row = dfa.row(state);
        for (cell, &class) in merged.table[state.index() * kept.len()..].iter_mut().zip(&kept) {
            *cell = row[class];
        }
    }
    merged
}
