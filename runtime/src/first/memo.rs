//! Remembers the outcomes of recent comparisons, in space proportional to the forest.
//!
//! Dense ambiguity compares a cubic number of pairs, but each token needs only the pairs of the last few tokens.
//! So there are two generations, and when the newer is full, the older is forgotten.

use alloc::vec::Vec;

use super::compare::Outcome;
use crate::engines::glr::TripleMap;

/// The ids of two raw nodes.
pub(super) type Key = [u32; 2];

/// A generation holds one outcome for this many nodes of the forest, and [`SPARE_OUTCOMES`] more.
const NODES_PER_OUTCOME: usize = 3;
const SPARE_OUTCOMES: usize = 1024;

#[derive(Default)]
pub(super) struct Memo {
    newer: Generation,
    older: Generation,
}

#[derive(Default)]
struct Generation {
    /// Maps a key to an index into `outcomes`.
    indices: TripleMap,
    outcomes: Vec<Outcome>,
}

impl Memo {
    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<Outcome> {
        let find =
            |it: &Generation| it.indices.get([key[0], 0, key[1]]).map(|index| it.outcomes[index as usize]);
        find(&self.newer).or_else(|| find(&self.older))
    }

    pub(super) fn insert(&mut self, key: Key, outcome: Outcome, forest_size: usize) {
        if self.newer.outcomes.len() > forest_size / NODES_PER_OUTCOME + SPARE_OUTCOMES {
            core::mem::swap(&mut self.newer, &mut self.older);
            self.newer.clear();
        }
        *self.newer.indices.entry([key[0], 0, key[1]]).0 = self.newer.outcomes.len() as u32;
        self.newer.outcomes.push(outcome);
    }

    /// Forgets all outcomes, which is needed when the forest is cleared.
    pub(super) fn clear(&mut self) {
        self.newer.clear();
        self.older.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        let bytes = |it: &Generation| it.indices.bytes() + it.outcomes.capacity() * size_of::<Outcome>();
        bytes(&self.newer) + bytes(&self.older)
    }
}

impl Generation {
    fn clear(&mut self) {
        self.indices.clear();
        self.outcomes.clear();
    }
}
