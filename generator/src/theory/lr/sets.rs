//! Interned, sparse sets of terminals, for lookaheads.
//!
//! A large grammar has a million lookahead sets, but only a few hundred different ones. So each
//! distinct set is stored once and named by an id, and operations are memoised: most end at a
//! comparison of ids. A set stores only its non-zero 64-bit words. With dense sets, 50,000 rules with a
//! token each would take 50,000 squared bits.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::check_size;
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::TerminalId;

ids! {
    /// A set in [`Sets`]. Equal sets have equal ids.
    pub(super) struct SetId;
}

pub(super) const EMPTY: SetId = SetId(0);

impl Default for SetId {
    fn default() -> Self {
        EMPTY
    }
}

/// One word of a bit set: the members among the 64 terminals that start at `64 * index`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Word {
    index: u32,
    bits: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Union,
    Intersection,
    Difference,
}

/// The store of all sets made so far.
pub(super) struct Sets {
    /// The non-zero words of each set, sorted by index.
    words: IdVec<SetId, Rc<[Word]>>,
    ids: FxHashMap<Rc<[Word]>, SetId>,
    /// The memoised results of binary operations.
    results: FxHashMap<(Operation, SetId, SetId), SetId>,
    /// A dense bit set in which a union is gathered. It is all zero between operations.
    scratch: Vec<u64>,
    /// The indices of the non-zero words of `scratch`.
    touched: Vec<u32>,
    /// For each set, the number of the last call of `union_of` that included it. Repeated operands are
    /// skipped by this stamp.
    stamps: IdVec<SetId, u64>,
    /// The number of calls of `union_of` so far.
    unions: u64,
    stored_words: usize,
    limits: Limits,
}

impl Sets {
    pub fn new(terminal_count: usize, limits: &Limits) -> Self {
        let mut sets = Self {
            words: IdVec::default(),
            ids: FxHashMap::default(),
            results: FxHashMap::default(),
            scratch: vec![0; terminal_count.div_ceil(64)],
            touched: Vec::new(),
            stamps: IdVec::default(),
            unions: 0,
            stored_words: 0,
            limits: limits.clone(),
        };
        let empty = sets.intern(&[]);
        debug_assert_eq!(empty, EMPTY);
        sets
    }

    /// Fails once the sets take more memory than the limit on the automaton allows.
    pub fn check_size(&self) -> Result<(), Exceeded> {
        check_size(&self.limits, 0, self.stored_words + self.results.len())
    }

    /// The set of `terminals`, which may come in any order.
    pub fn of(&mut self, terminals: impl IntoIterator<Item = TerminalId>) -> SetId {
        for terminal in terminals {
            self.add(Word { index: terminal.0 / 64, bits: 1 << (terminal.0 % 64) });
        }
        self.take_scratch()
    }

    /// The set of the terminals whose bits are set.
    pub fn of_bits(&mut self, terminals: &FixedBitSet) -> SetId {
        self.of(terminals.ones().map(TerminalId::new))
    }

    pub fn contains(&self, set: SetId, terminal: TerminalId) -> bool {
        let words = &self.words[set];
        let found = words.binary_search_by_key(&(terminal.0 / 64), |word| word.index);
        found.is_ok_and(|found| words[found].bits >> (terminal.0 % 64) & 1 == 1)
    }

    /// The members of `set`, in ascending order.
    pub fn members(&self, set: SetId) -> Vec<TerminalId> {
        let mut members = Vec::new();
        for &Word { index, mut bits } in self.words[set].iter() {
            while bits != 0 {
                members.push(TerminalId(index * 64 + bits.trailing_zeros()));
                bits &= bits - 1;
            }
        }
        members
    }

    /// The union of many sets. Unlike repeated calls of `union`, this interns no intermediate result.
    pub fn union_of(&mut self, sets: &[SetId]) -> SetId {
        self.unions += 1;
        let (mut first, mut several) = (EMPTY, false);
        for &set in sets {
            // Comparing the raw numbers avoids a function call in an unoptimised build.
            if set.0 == EMPTY.0 || self.stamps[set] == self.unions {
                continue;
            }
            self.stamps[set] = self.unions;
            if first.0 == EMPTY.0 {
                first = set;
            } else {
                several = true;
                self.add_all(set);
            }
        }
        if !several {
            return first;
        }
        self.add_all(first);
        self.take_scratch()
    }

    pub fn union(&mut self, a: SetId, b: SetId) -> SetId {
        match (a, b) {
            (EMPTY, set) | (set, EMPTY) => set,
            _ if a == b => a,
            _ => self.apply(Operation::Union, a, b),
        }
    }

    pub fn intersection(&mut self, a: SetId, b: SetId) -> SetId {
        match (a, b) {
            (EMPTY, _) | (_, EMPTY) => EMPTY,
            _ if a == b => a,
            _ => self.apply(Operation::Intersection, a, b),
        }
    }

    pub fn difference(&mut self, a: SetId, b: SetId) -> SetId {
        match (a, b) {
            (EMPTY, _) | (_, EMPTY) => a,
            _ if a == b => EMPTY,
            _ => self.apply(Operation::Difference, a, b),
        }
    }

    fn apply(&mut self, operation: Operation, a: SetId, b: SetId) -> SetId {
        if let Some(&result) = self.results.get(&(operation, a, b)) {
            return result;
        }
        let result = if operation == Operation::Union {
            self.union_of(&[a, b])
        } else {
            let others = &self.words[b];
            let kept = self.words[a].iter().filter_map(|&Word { index, bits }| {
                let other = others.binary_search_by_key(&index, |word| word.index);
                let other = other.map_or(0, |found| others[found].bits);
                let bits = bits & if operation == Operation::Intersection { other } else { !other };
                (bits != 0).then_some(Word { index, bits })
            });
            self.intern(&kept.collect::<Vec<_>>())
        };
        self.results.insert((operation, a, b), result);
        result
    }

    fn add_all(&mut self, set: SetId) {
        for &word in self.words[set].clone().iter() {
            self.add(word);
        }
    }

    fn add(&mut self, word: Word) {
        let bits = &mut self.scratch.as_mut_slice()[word.index as usize];
        if *bits == 0 {
            self.touched.push(word.index);
        }
        *bits |= word.bits;
    }

    /// Interns the set that `scratch` holds, and clears `scratch`.
    fn take_scratch(&mut self) -> SetId {
        self.touched.sort_unstable();
        let take = |index| Word { index, bits: std::mem::take(&mut self.scratch[index as usize]) };
        let words: Vec<Word> = self.touched.drain(..).map(take).collect();
        self.intern(&words)
    }

    fn intern(&mut self, words: &[Word]) -> SetId {
        if let Some(&id) = self.ids.get(words) {
            return id;
        }
        let words: Rc<[Word]> = words.into();
        self.stored_words += words.len();
        self.ids.insert(words.clone(), self.words.next_id());
        self.stamps.push(0);
        self.words.push(words)
    }
}
