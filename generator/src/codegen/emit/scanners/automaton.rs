//! The lexer's DFA as scanners see it: by bytes within ASCII, and by whole characters outside it.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::bytes::ByteSet;
use crate::analysis::lexer::Lexer;
use crate::base::id::{Id, IdVec};
use crate::codegen::emit::digraph::predecessors;
use crate::front::grammar::Alphabet;
use crate::theory::cfg::TerminalId;
use crate::theory::regular::StateId;

/// The lexer's DFA, with each state's row of 256 transitions computed on first use.
pub struct ByteAutomaton<'a> {
    lexer: &'a Lexer,
    alphabet: Alphabet,
    rows: IdVec<StateId, Option<Rc<Row>>>,
    reachable_terminals: IdVec<StateId, FixedBitSet>,
}

pub type Row = [Option<StateId>; 256];

/// Where a set of bytes leads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Transition {
    Byte(StateId),
    /// Every character outside ASCII leads here, so only its length matters.
    Character(StateId),
    /// Characters outside ASCII lead to different states, or the target is conditional. Both are rare, and
    /// left to the tables.
    Tables,
}

impl Transition {
    pub fn target(self) -> Option<StateId> {
        match self {
            Transition::Byte(to) | Transition::Character(to) => Some(to),
            Transition::Tables => None,
        }
    }
}

/// The well-formed UTF-8 sequences of more than one byte (Unicode, table 3-7).
const MULTI_BYTE_SEQUENCES: [&[(u8, u8)]; 8] = [
    &[(0xc2, 0xdf), CONTINUATION],
    &[(0xe0, 0xe0), (0xa0, 0xbf), CONTINUATION],
    &[(0xe1, 0xec), CONTINUATION, CONTINUATION],
    &[(0xed, 0xed), (0x80, 0x9f), CONTINUATION],
    &[(0xee, 0xef), CONTINUATION, CONTINUATION],
    &[(0xf0, 0xf0), (0x90, 0xbf), CONTINUATION, CONTINUATION],
    &[(0xf1, 0xf3), CONTINUATION, CONTINUATION, CONTINUATION],
    &[(0xf4, 0xf4), (0x80, 0x8f), CONTINUATION, CONTINUATION],
];
const CONTINUATION: (u8, u8) = (0x80, 0xbf);

impl<'a> ByteAutomaton<'a> {
    pub fn new(lexer: &'a Lexer, alphabet: Alphabet, terminal_count: usize) -> Self {
        let dfa = lexer.dfa();
        let predecessors = predecessors(&dfa.states().map(|state| lexer.successors(state)).collect());
        let mut reachable_terminals =
            IdVec::filled(FixedBitSet::with_capacity(terminal_count), predecessors.len());
        let mut pending: Vec<_> = dfa
            .states()
            .flat_map(|state| lexer.possible_tokens(state).map(move |token| (state, token)))
            .collect();
        while let Some((state, terminal)) = pending.pop() {
            if !reachable_terminals[state].put(terminal.index()) {
                pending.extend(predecessors[state].iter().map(|&before| (before, terminal)));
            }
        }
        Self { lexer, alphabet, rows: IdVec::filled(None, predecessors.len()), reachable_terminals }
    }

    pub fn accept(&self, state: StateId) -> Option<TerminalId> {
        self.lexer.accept(state)
    }

    /// The terminals that a scan can end with once it is in `state`.
    pub fn reachable_terminals(&self, state: StateId) -> &FixedBitSet {
        &self.reachable_terminals[state]
    }

    /// Whether a character can start with `byte`.
    pub fn is_lead(&self, byte: u8) -> bool {
        self.alphabet == Alphabet::Bytes || matches!(byte, 0..0x80 | 0xc2..=0xf4)
    }

    pub fn row(&mut self, state: StateId) -> Rc<Row> {
        let dfa = self.lexer.dfa();
        let row = self.rows[state].get_or_insert_with(|| {
            let mut row = [None; 256];
            dfa.for_each_transition(state, |class, target| {
                for range in dfa.classes().ranges(class).iter().filter(|range| range.first < 256) {
                    row[range.first as usize..=range.last.min(255) as usize].fill(Some(target));
                }
            });
            Rc::new(row)
        });
        Rc::clone(row)
    }

    /// The transitions of `state`, in the order of their lowest bytes.
    pub fn transitions(&mut self, state: StateId) -> Vec<(ByteSet, Transition)> {
        let row = self.row(state);
        let single_bytes = if self.alphabet == Alphabet::Chars { 128 } else { 256 };
        let mut transitions: Vec<(ByteSet, Transition)> = Vec::new();
        for (byte, target) in row[..single_bytes].iter().enumerate() {
            if let &Some(target) = target {
                let transition = if self.lexer.is_conditional(target) {
                    Transition::Tables
                } else {
                    Transition::Byte(target)
                };
                add_bytes(&mut transitions, ByteSet::from_iter([byte as u8]), transition);
            }
        }
        if single_bytes < 256 && row[0xc2..=0xf4].iter().any(Option::is_some) {
            let target = self.non_ascii_target(state).filter(|&target| !self.lexer.is_conditional(target));
            transitions.push((ByteSet::NON_ASCII, target.map_or(Transition::Tables, Transition::Character)));
        }
        transitions
    }

    /// The state to which every character outside ASCII leads, if there is one.
    fn non_ascii_target(&mut self, state: StateId) -> Option<StateId> {
        let mut target = None;
        for sequence in MULTI_BYTE_SEQUENCES {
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
pub fn add_bytes<K: PartialEq>(entries: &mut Vec<(ByteSet, K)>, bytes: ByteSet, key: K) {
    match entries.iter_mut().find(|(_, other)| *other == key) {
        Some((set, _)) => *set = set.union(bytes),
        None => entries.push((bytes, key)),
    }
}
