//! DFA minimisation by Hopcroft's algorithm (1971), in O(m log n) for m transitions and n states.
//!
//! The states start in one block for each label. Each block in turn serves as a *splitter*: for each
//! class of letters, it splits every block into the states that enter the splitter on that class and
//! the states that do not. When a block splits, only the smaller half has to become a new splitter. In
//! `ab|cb`, no splitter separates the states after `a` and after `c`, so they become one state.
//!
//! Hopcroft assumes that no transition is missing. Like Valmari and Lehtinen (2008), we allow missing
//! transitions: dead states are dropped first, and every initial block serves as a splitter.

use std::ops::Range;

use super::{ClassId, Dfa, Interner, StateId};
use crate::base::id::{Id, IdVec, ids};
use crate::base::sort::Sort;

ids! {
    /// A block of the partition: states that no splitter has separated yet.
    struct BlockId;
}

impl Dfa {
    /// The smallest automaton that gives each word the same label from each start state.
    ///
    /// The result is canonical: its states are numbered breadth first, by start state and then by
    /// letter, and its classes are as coarse as possible. It has no dead state, except for a start
    /// state whose language is empty.
    pub fn minimize(&self) -> Dfa {
        let incoming = Incoming::new(self);
        let mut partition = Partition::by_label(self, live_states(self, &incoming));
        let mut sources: IdVec<ClassId, Vec<StateId>> = IdVec::filled(Vec::new(), self.classes().count());
        let mut entering = Vec::new();
        // The smaller half of a split gets the new id, so visiting the blocks in order serves as the
        // work list.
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

/// The reversed transitions: for each state, the class and the source of each transition into it.
struct Incoming {
    /// The transitions into state `i` are `transitions[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    transitions: Vec<(ClassId, StateId)>,
}

impl Incoming {
    fn new(dfa: &Dfa) -> Self {
        // A counting sort by target. Each bound starts at the end of its range, and filling moves it to
        // the start.
        let mut bounds = vec![0; dfa.state_count() + 1];
        let ends = bounds.as_mut_slice();
        for from in dfa.states() {
            dfa.for_each_transition(from, |_, to| ends[to.index()] += 1);
        }
        for state in 1..ends.len() {
            ends[state] += ends[state - 1];
        }
        let mut transitions = vec![(ClassId(0), StateId(0)); ends[dfa.state_count()]];
        let entries = transitions.as_mut_slice();
        for from in dfa.states() {
            dfa.for_each_transition(from, |class, to| {
                ends[to.index()] -= 1;
                entries[ends[to.index()]] = (class, from);
            });
        }
        Self { bounds, transitions }
    }

    fn of(&self, state: StateId) -> &[(ClassId, StateId)] {
        &self.transitions[self.bounds[state.index()]..self.bounds[state.index() + 1]]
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

/// A partition of the live states, which are ordered so that each block is a contiguous range.
struct Partition {
    states: Vec<StateId>,
    /// For each state, its block and its index in `states`.
    locations: IdVec<StateId, (BlockId, u32)>,
    blocks: IdVec<BlockId, Block>,
    /// During a split, the blocks that have a marked state.
    touched: Vec<BlockId>,
}

/// The block of every dead state.
const DEAD: BlockId = BlockId(u32::MAX);

#[derive(Clone, Copy)]
struct Block {
    start: u32,
    /// During a split, the marked states are gathered between `start` and this index.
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
        states.sort_stable_by_key(|&state| dfa.accept(state));
        let mut locations = IdVec::filled((DEAD, 0), dfa.state_count());
        let mut blocks = IdVec::default();
        let mut index = 0;
        for same_label in states.chunk_by(|&a, &b| dfa.accept(a) == dfa.accept(b)) {
            let block = blocks.push(Block::new(index, index + same_label.len() as u32));
            for &state in same_label {
                locations[state] = (block, index);
                index += 1;
            }
        }
        Self { states, locations, blocks, touched: Vec::new() }
    }

    /// Separates the `marked` states from the other states of their blocks. They must be live and
    /// distinct.
    fn split(&mut self, mut marked: &[StateId]) {
        let states = self.states.as_mut_slice();
        while let [state, rest @ ..] = marked {
            marked = rest;
            let (id, index) = self.locations[*state];
            debug_assert!(id.0 != DEAD.0, "a predecessor of a live state is live");
            let block = &mut self.blocks[id];
            if block.end - block.start == 1 {
                continue;
            } else if block.marked == block.start {
                self.touched.push(id);
            }
            // Swap the state to the end of the marked part of its block.
            let other = states[block.marked as usize];
            (states[index as usize], self.locations[other].1) = (other, index);
            (states[block.marked as usize], self.locations[*state].1) = (*state, block.marked);
            block.marked += 1;
        }
        while let Some(id) = self.touched.pop() {
            let Block { start, marked, end } = self.blocks[id];
            let (front, back) = (Block::new(start, marked), Block::new(marked, end));
            let (smaller, larger) = if marked - start < end - marked { (front, back) } else { (back, front) };
            self.blocks[id] = larger;
            // A block whose states are all marked does not split.
            if marked < end {
                let new = self.blocks.push(smaller);
                for &state in &states[smaller.range()] {
                    self.locations[state].0 = new;
                }
            }
        }
    }
}

/// The automaton with one state for each block that a start state reaches, numbered breadth first.
fn quotient(dfa: &Dfa, partition: &Partition) -> Dfa {
    // All dead states share one extra entry, which only a start state can use.
    let dead = partition.blocks.len();
    let mut numbers: Vec<Option<StateId>> = vec![None; dead + 1];
    let mut number = |state: StateId, members: &mut Vec<StateId>| {
        *numbers[partition.locations[state].0.index().min(dead)].get_or_insert_with(|| {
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
        dfa.for_each_transition(member, |class, to| {
            if partition.locations[to].0.0 != DEAD.0 {
                minimal.set_transition(state, class, number(to, &mut members));
            }
        });
    }
    minimal
}

/// Joins the classes of letters whose columns in the table are equal.
fn merge_columns(dfa: Dfa) -> Dfa {
    let width = dfa.classes().count();
    let (mut columns, mut column) = (Interner::default(), vec![0; dfa.state_count()]);
    let (mut new_classes, mut kept) = (Vec::new(), Vec::new());
    for class in 0..width {
        let (cells, table, mut state) = (column.as_mut_slice(), dfa.table.as_slice(), 0);
        while state < cells.len() {
            cells[state] = table[state * width + class];
            state += 1;
        }
        new_classes.push(columns.intern(&column) as usize);
        if kept.len() < columns.len() {
            kept.push(class);
        }
    }
    if kept.len() == width {
        return dfa;
    }
    let mut merged = Dfa::new(dfa.classes().merged(&new_classes));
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
