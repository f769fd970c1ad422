//! Finds the keywords in the lexer's automaton.
//!
//! With tokens `[a-z]+` and `if`, the states after `i` and `if` move as the looping state of names
//! does, and differ from it only in what they accept. Such states are its *shadows*. Direct code
//! runs the loop for all of them, and looks the whole word up afterwards.

use fixedbitset::FixedBitSet;
use keller_runtime::support::words::{key, slot};
use rustc_hash::FxHashMap;

use super::bytes::ByteSet;
use super::rows::{Rows, Step};
use crate::base::id::Id;
use crate::base::sort::Sort;
use crate::theory::cfg::TerminalId;
use crate::theory::regular::StateId;

/// No keyword is longer, which bounds the recursion.
const LONGEST: usize = 64;
/// A slot holds the number of its word in one byte.
const MOST_WORDS: usize = 256;
const MOST_STEPS: usize = 20_000;

#[derive(Default)]
pub struct Shadows {
    loop_of: FxHashMap<StateId, Option<StateId>>,
}

/// The keywords that shadow one loop, under a perfect hash.
pub struct WordTable {
    pub words: Vec<(Vec<u8>, TerminalId)>,
    pub multiplier: u64,
    pub slots: Vec<u8>,
}

impl Shadows {
    /// The accepting, looping state that `state` is or shadows.
    pub fn loop_of(&mut self, rows: &mut Rows, state: StateId) -> Option<StateId> {
        self.find(rows, state, 0)
    }

    fn find(&mut self, rows: &mut Rows, state: StateId, depth: usize) -> Option<StateId> {
        if let Some(&known) = self.loop_of.get(&state) {
            return known;
        }
        // A state on a longer cycle meets this mark, and so is no shadow.
        self.loop_of.insert(state, None);
        rows.accept(state).filter(|_| depth < LONGEST)?;
        let steps = rows.steps(state);
        let main = if steps.iter().any(|&(_, step)| step == Step::Byte(state)) {
            state
        } else {
            let narrow = steps.iter().filter_map(|&(bytes, step)| match step {
                Step::Byte(to) => Some((bytes.len(), to)),
                Step::Character(_) | Step::Tables => None,
            });
            let main = self.find(rows, narrow.max()?.1, depth + 1)?;
            for ((byte, &own), &mains) in (0..=255).zip(rows.row(state).iter()).zip(rows.row(main).iter()) {
                let differs = own != mains && rows.is_lead(byte);
                if differs && (mains != Some(main) || self.find(rows, own?, depth + 1) != Some(main)) {
                    return None;
                }
            }
            main
        };
        self.loop_of.insert(state, Some(main));
        Some(main)
    }

    /// Every word that starts with one of `first_bytes` and ends in a shadow of `main` that accepts
    /// some other terminal than it does. `None` if they are too many, or too alike to hash.
    pub fn table(
        &mut self,
        rows: &mut Rows,
        start: StateId,
        first_bytes: ByteSet,
        main: StateId,
    ) -> Option<WordTable> {
        let shadows = self.loop_of.iter().filter(|&(_, &of)| of == Some(main)).map(|(&shadow, _)| shadow);
        let mut keywords = FixedBitSet::new();
        for terminal in shadows.filter_map(|s| rows.accept(s)).filter(|&t| Some(t) != rows.accept(main)) {
            keywords.grow_and_insert(terminal.index());
        }
        let (mut words, mut steps) = (Vec::new(), 0);
        let mut pending = vec![(start, Vec::new())];
        while let Some((state, text)) = pending.pop() {
            let terminal = rows.accept(state).filter(|&terminal| Some(terminal) != rows.accept(main));
            if let Some(terminal) = terminal.filter(|_| self.loop_of(rows, state) == Some(main)) {
                words.push((text.clone(), terminal));
            }
            for (byte, &target) in (0..=255).zip(rows.row(state).iter()) {
                let Some(target) = target.filter(|_| !text.is_empty() || first_bytes.contains(byte)) else {
                    continue;
                };
                if !rows.reach(target).is_disjoint(&keywords) {
                    pending.push((target, [&text[..], &[byte]].concat()));
                    steps += 1;
                }
            }
            if steps > MOST_STEPS || words.len() > MOST_WORDS || text.len() > 2 * LONGEST {
                return None;
            }
        }
        words.order();
        hash(words)
    }
}

/// Tries multipliers in a fixed order, in ever larger tables.
fn hash(words: Vec<(Vec<u8>, TerminalId)>) -> Option<WordTable> {
    let keys: Vec<u64> = words.iter().map(|(text, _)| key(text)).collect();
    let smallest = (2 * words.len()).next_power_of_two().max(2);
    let mut multiplier = 0x9e37_79b9_7f4a_7c15_u64;
    for size in (0..6).map(|doublings| smallest << doublings) {
        for _ in 0..200 {
            multiplier =
                multiplier.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_406);
            let mut slots = vec![None; size];
            let mut places = keys.iter().zip(0..=u8::MAX);
            if places.all(|(&key, word)| slots[slot(key, multiplier, size)].replace(word).is_none()) {
                let slots = slots.into_iter().map(Option::unwrap_or_default).collect();
                return Some(WordTable { words, multiplier, slots });
            }
        }
    }
    None
}
