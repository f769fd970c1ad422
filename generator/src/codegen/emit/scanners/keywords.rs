//! Finds the keywords in the lexer's DFA, and builds a perfect hash table for them.
//!
//! With the tokens `[a-z]+` and `if`, one state loops on letters and accepts a name: the *name loop*. The
//! states after `i` and `if` have the same transitions, up to other such states, and differ only in what
//! they accept. They are the loop's *keyword states*. Direct code runs the name loop in place of all of
//! them, which a vector kernel can do, and looks the whole word up afterwards.

use fixedbitset::FixedBitSet;
use keller_runtime::support::words::{key, slot};
use rustc_hash::FxHashMap;

use super::automaton::{ByteAutomaton, Transition};
use super::bytes::ByteSet;
use crate::base::id::Id;
use crate::base::sort::Sort;
use crate::theory::cfg::TerminalId;
use crate::theory::regular::StateId;

/// No keyword is longer, which bounds the recursion.
const MAX_KEYWORD_LENGTH: usize = 64;
/// A slot holds the number of its word in one byte.
const MAX_KEYWORDS: usize = 256;
const MAX_SEARCH_STEPS: usize = 20_000;

/// Remembers the name loop of each state that has been asked about.
#[derive(Default)]
pub struct KeywordStates {
    name_loop_of: FxHashMap<StateId, Option<StateId>>,
}

/// The keywords of one name loop, under a perfect hash.
pub struct KeywordTable {
    pub words: Vec<(Vec<u8>, TerminalId)>,
    pub multiplier: u64,
    pub slots: Vec<u8>,
}

impl KeywordStates {
    /// The name loop that `state` is, or of which it is a keyword state.
    pub fn name_loop_of(&mut self, automaton: &mut ByteAutomaton, state: StateId) -> Option<StateId> {
        self.find(automaton, state, 0)
    }

    fn find(&mut self, automaton: &mut ByteAutomaton, state: StateId, depth: usize) -> Option<StateId> {
        if let Some(&known) = self.name_loop_of.get(&state) {
            return known;
        }
        // A state on a longer cycle finds this entry, and so is no keyword state.
        self.name_loop_of.insert(state, None);
        automaton.accept(state).filter(|_| depth < MAX_KEYWORD_LENGTH)?;
        let transitions = automaton.transitions(state);
        let name_loop = if transitions.iter().any(|&(_, transition)| transition == Transition::Byte(state)) {
            state
        } else {
            // The transition on the most bytes is the likeliest to lead to the name loop.
            let single_bytes = transitions.iter().filter_map(|&(bytes, transition)| match transition {
                Transition::Byte(to) => Some((bytes.len(), to)),
                Transition::Character(_) | Transition::Tables => None,
            });
            let name_loop = self.find(automaton, single_bytes.max()?.1, depth + 1)?;
            for ((byte, &own), &from_loop) in
                (0..=255).zip(automaton.row(state).iter()).zip(automaton.row(name_loop).iter())
            {
                let differs = own != from_loop && automaton.is_lead(byte);
                if differs
                    && (from_loop != Some(name_loop)
                        || self.find(automaton, own?, depth + 1) != Some(name_loop))
                {
                    return None;
                }
            }
            name_loop
        };
        self.name_loop_of.insert(state, Some(name_loop));
        Some(name_loop)
    }

    /// The table of the words that start with one of `first_bytes`, end in a keyword state of `name_loop`,
    /// and are not plain names. `None` if they are too many, or too alike to hash.
    pub fn table(
        &mut self,
        automaton: &mut ByteAutomaton,
        start: StateId,
        first_bytes: ByteSet,
        name_loop: StateId,
    ) -> Option<KeywordTable> {
        let keyword_states =
            self.name_loop_of.iter().filter(|&(_, &of)| of == Some(name_loop)).map(|(&shadow, _)| shadow);
        let mut keywords = FixedBitSet::new();
        for terminal in keyword_states
            .filter_map(|s| automaton.accept(s))
            .filter(|&t| Some(t) != automaton.accept(name_loop))
        {
            keywords.grow_and_insert(terminal.index());
        }
        let (mut words, mut steps) = (Vec::new(), 0);
        let mut pending = vec![(start, Vec::new())];
        while let Some((state, text)) = pending.pop() {
            let terminal =
                automaton.accept(state).filter(|&terminal| Some(terminal) != automaton.accept(name_loop));
            if let Some(terminal) = terminal
                .filter(|_| !text.is_empty() && self.name_loop_of(automaton, state) == Some(name_loop))
            {
                words.push((text.clone(), terminal));
            }
            for (byte, &target) in (0..=255).zip(automaton.row(state).iter()) {
                let Some(target) = target.filter(|_| !text.is_empty() || first_bytes.contains(byte)) else {
                    continue;
                };
                if !automaton.reachable_terminals(target).is_disjoint(&keywords) {
                    pending.push((target, [&text[..], &[byte]].concat()));
                    steps += 1;
                }
            }
            if steps > MAX_SEARCH_STEPS || words.len() > MAX_KEYWORDS || text.len() > 2 * MAX_KEYWORD_LENGTH {
                return None;
            }
        }
        words.sort_stable();
        hash(words)
    }
}

/// Finds a perfect hash by trying multipliers in ever larger tables. They come from a linear congruential
/// generator with a fixed seed, so the output is the same on every run.
fn hash(words: Vec<(Vec<u8>, TerminalId)>) -> Option<KeywordTable> {
    let keys: Vec<u64> = words.iter().map(|(text, _)| key(text)).collect();
    let smallest = (2 * words.len()).next_power_of_two().max(2);
    let mut multiplier = 0x9e37_79b9_7f4a_7c15_u64;
    for size in (0..6).map(|doublings| smallest << doublings) {
        for _ in 0..200 {
            multiplier =
                multiplier.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_406);
            let mut slots = vec![None; size];
            let mut numbered = keys.iter().zip(0..=u8::MAX);
            if numbered.all(|(&key, word)| slots[slot(key, multiplier, size)].replace(word).is_none()) {
                let slots = slots.into_iter().map(Option::unwrap_or_default).collect();
                return Some(KeywordTable { words, multiplier, slots });
            }
        }
    }
    None
}
