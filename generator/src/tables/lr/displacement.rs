//! Row displacement (Tarjan and Yao 1979): sparse rows are overlaid in one array, fullest first, each
//! at an offset where its cells fall into gaps.
//!
//! Equal rows share a start and different rows never do. So a lookup of key `k` at `start + k` has
//! found a cell of its own row exactly if the key stored there is `k`. The rows `{0: a, 2: b}` and
//! `{0: c}` start at 0 and 1, giving the values `a c b` and the keys `0 0 2`.
//!
//! Two things keep the packing close to linear time. Bit sets test 64 starts at once, and the search
//! for a row resumes near where the last row of about its size fitted.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::base::sort::Sort;

/// The cells of a row as pairs of a key and a value, in ascending order of the keys.
pub(super) type Row = Vec<(u32, u32)>;

/// Rows overlaid in one array.
pub(super) struct PackedRows {
    /// For each row, the index at which its key 0 would be.
    pub starts: Vec<u32>,
    pub values: Vec<u32>,
    /// For each index, the key of the cell there. A gap holds the table's width, which is no row's key.
    pub keys: Vec<u32>,
}

impl PackedRows {
    /// Overlays rows whose keys are below `width`.
    pub fn new(rows: &[Row], width: usize) -> Self {
        let mut packed = Self { starts: vec![0; rows.len()], values: Vec::new(), keys: Vec::new() };
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_stable_by_key(|&row| Reverse(rows[row].len()));

        let (mut filled, mut used_starts) = (BitSet::default(), BitSet::default());
        let mut start_of_row = FxHashMap::<&Row, u32>::default();
        let (mut size_class, mut last_fit) = (None, 0);
        for index in order {
            let row = &rows[index];
            packed.starts[index] = *start_of_row.entry(row).or_insert_with(|| {
                // Empty rows come last and start past the end, so their lookups fail at the bounds
                // check.
                let Some(&(first_key, _)) = row.first() else { return packed.keys.len() as u32 };
                // A much smaller row may fit into gaps that the larger rows passed over, so its search
                // starts afresh.
                if size_class.replace(row.len().ilog2()) != Some(row.len().ilog2()) {
                    last_fit = 0;
                }
                let from = usize::saturating_sub(last_fit, first_key as usize + LOOK_BACK);
                let start = first_fit(row, from, &filled, &used_starts);
                last_fit = start + first_key as usize;
                used_starts.insert(start);
                packed.insert_row(row, start, width, &mut filled);
                start as u32
            });
        }
        packed
    }

    fn insert_row(&mut self, row: &Row, start: usize, width: usize, filled: &mut BitSet) {
        let end = row.last().map_or(0, |&(key, _)| start + key as usize + 1).max(self.keys.len());
        self.keys.resize(end, width as u32);
        self.values.resize(end, 0);
        for &(key, value) in row {
            let index = start + key as usize;
            debug_assert_eq!(self.keys[index], width as u32, "rows never overlap");
            filled.insert(index);
            (self.keys[index], self.values[index]) = (key, value);
        }
    }
}

/// A search begins this many cells before the last fit, to use the gaps that were just passed over.
const LOOK_BACK: usize = 1024;

/// The first unused start, at or after `from`, at which every cell of `row` falls into a gap.
fn first_fit(row: &Row, mut from: usize, filled: &BitSet, used_starts: &BitSet) -> usize {
    loop {
        // Bit `i` says whether the start `from + i` is still possible.
        let mut fitting = !used_starts.window(from);
        let mut cells = row.as_slice();
        while let [(key, _), rest @ ..] = cells
            && fitting != 0
        {
            fitting &= !filled.window(from + *key as usize);
            cells = rest;
        }
        if fitting != 0 {
            return from + fitting.trailing_zeros() as usize;
        }
        from += 64;
    }
}

/// A set of indices that grows as needed. Its last word is always zero, so that a window can read two
/// words.
#[derive(Default)]
struct BitSet(Vec<u64>);

impl BitSet {
    fn insert(&mut self, index: usize) {
        if self.0.len() < index / 64 + 2 {
            self.0.resize(index / 64 + 2, 0);
        }
        self.0[index / 64] |= 1 << (index % 64);
    }

    /// The 64 bits that start at `index`.
    fn window(&self, index: usize) -> u64 {
        let (words, word) = (self.0.as_slice(), index / 64);
        if word + 1 >= words.len() {
            return 0;
        }
        (((words[word + 1] as u128) << 64 | words[word] as u128) >> (index % 64)) as u64
    }
}
