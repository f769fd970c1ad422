//! The lexer's automaton as direct code sees it: whole characters where their bytes do not matter.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::bytes::ByteSet;
use crate::analysis::lexer::Lexer;
use crate::base::id::{Id, IdVec};
use crate::base::sort::Sort;
use crate::codegen::emit::digraph::predecessors;
use crate::front::grammar::Alphabet;
use crate::theory::cfg::TerminalId;
use crate::theory::regular::StateId;

/// The moves of one state, worked out when first asked for.
pub struct Rows<'a> {
    lexer: &'a Lexer,
    alphabet: Alphabet,
    rows: IdVec<StateId, Option<Rc<Row>>>,
    reach: IdVec<StateId, FixedBitSet>,
}

pub type Row = [Option<StateId>; 256];

/// Where some bytes lead.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Step {
    Byte(StateId),
    /// Every character outside ASCII leads here, so its bytes need no look.
    Character(StateId),
    /// Characters outside ASCII lead to different places. That is rare, and left to the tables.
    Tables,
}

impl Step {
    pub fn target(self) -> Option<StateId> {
        match self {
            Step::Byte(to) | Step::Character(to) => Some(to),
            Step::Tables => None,
        }
    }
}

/// The well-formed UTF-8 sequences of more than one byte (Unicode, table 3-7).
const WIDE: [&[(u8, u8)]; 8] = [
    &[(0xc2, 0xdf), TAIL],
    &[(0xe0, 0xe0), (0xa0, 0xbf), TAIL],
    &[(0xe1, 0xec), TAIL, TAIL],
    &[(0xed, 0xed), (0x80, 0x9f), TAIL],
    &[(0xee, 0xef), TAIL, TAIL],
    &[(0xf0, 0xf0), (0x90, 0xbf), TAIL, TAIL],
    &[(0xf1, 0xf3), TAIL, TAIL, TAIL],
    &[(0xf4, 0xf4), (0x80, 0x8f), TAIL, TAIL],
];
const TAIL: (u8, u8) = (0x80, 0xbf);

impl<'a> Rows<'a> {
    pub fn new(lexer: &'a Lexer, alphabet: Alphabet, terminal_count: usize) -> Self {
        let dfa = lexer.dfa();
        let successors = dfa.states().map(|state| {
            let mut targets = Vec::new();
            dfa.for_each_move(state, |_, target| targets.push(target));
            targets.order_ids();
            targets.dedup();
            targets
        });
        let predecessors = predecessors(&successors.collect());
        let mut reach = IdVec::filled(FixedBitSet::with_capacity(terminal_count), predecessors.len());
        let mut pending: Vec<_> =
            dfa.states().filter_map(|state| Some((state, lexer.accept(state)?))).collect();
        while let Some((state, terminal)) = pending.pop() {
            if !reach[state].put(terminal.index()) {
                pending.extend(predecessors[state].iter().map(|&before| (before, terminal)));
            }
        }
        Self { lexer, alphabet, rows: IdVec::filled(None, predecessors.len()), reach }
    }

    pub fn accept(&self, state: StateId) -> Option<TerminalId> {
        self.lexer.accept(state)
    }

    /// The terminals that a scan can end with once it is in `state`.
    pub fn reach(&self, state: StateId) -> &FixedBitSet {
        &self.reach[state]
    }

    /// Whether a character can start with `byte`.
    pub fn is_lead(&self, byte: u8) -> bool {
        self.alphabet == Alphabet::Bytes || matches!(byte, 0..0x80 | 0xc2..=0xf4)
    }

    pub fn row(&mut self, state: StateId) -> Rc<Row> {
        let dfa = self.lexer.dfa();
        let row = self.rows[state].get_or_insert_with(|| {
            let mut row = [None; 256];
            dfa.for_each_move(state, |class, target| {
                for range in dfa.classes().ranges(class).iter().filter(|range| range.first < 256) {
                    row[range.first as usize..=range.last.min(255) as usize].fill(Some(target));
                }
            });
            Rc::new(row)
        });
        Rc::clone(row)
    }

    /// The moves of `state`, in the order of their lowest bytes.
    pub fn steps(&mut self, state: StateId) -> Vec<(ByteSet, Step)> {
        let row = self.row(state);
        let narrow = if self.alphabet == Alphabet::Chars { 128 } else { 256 };
        let mut steps: Vec<(ByteSet, Step)> = Vec::new();
        for (byte, target) in row[..narrow].iter().enumerate() {
            if let &Some(target) = target {
                add(&mut steps, ByteSet::from_iter([byte as u8]), Step::Byte(target));
            }
        }
        if narrow < 256 && row[0xc2..=0xf4].iter().any(Option::is_some) {
            steps.push((ByteSet::NON_ASCII, self.wide_target(state).map_or(Step::Tables, Step::Character)));
        }
        steps
    }

    /// The state to which every character outside ASCII leads, if there is one.
    fn wide_target(&mut self, state: StateId) -> Option<StateId> {
        let mut target = None;
        for sequence in WIDE {
            let mut states = vec![state];
            for &(first, last) in sequence {
                let mut next = Vec::new();
                for state in states {
                    for &to in &self.row(state)[usize::from(first)..=usize::from(last)] {
                        if !next.contains(&to?) {
                            next.push(to?);
                        }
                    }
                }
                states = next;
            }
            if states.len() > 1 || *target.get_or_insert(states[0]) != states[0] {
                return None;
            }
        }
        target
    }
}

/// Adds `bytes` to the entry for `key`, or makes one.
pub fn add<K: PartialEq>(entries: &mut Vec<(ByteSet, K)>, bytes: ByteSet, key: K) {
    match entries.iter_mut().find(|(_, other)| *other == key) {
        Some((set, _)) => *set = set.union(bytes),
        None => entries.push((bytes, key)),
    }
}
