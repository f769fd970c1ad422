//! Sparse rows overlaid in one array, fullest first (Tarjan and Yao 1979).
//!
//! Equal rows share a start and different rows never do, so a cell's key shows whose it is: rows
//! `{0: a, 2: b}` and `{0: c}` start at 0 and 1, giving the values `a c b` and the keys `0 0 2`.
//! We try 64 starts at a time, and a row searches on from where the last row of its size fitted,
//! which keeps the whole near linear.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::base::sort::Sort;

/// Keys and their values, in ascending order of the keys.
pub(super) type Row = Vec<(u32, u32)>;

pub(super) struct Comb {
    /// For each row, the place of its key 0.
    pub starts: Vec<u32>,
    pub values: Vec<u32>,
    /// For each place, the key that it is for; in a gap, one that no row has.
    pub keys: Vec<u32>,
}

impl Comb {
    /// Overlays rows whose keys are below `width`.
    pub fn new(rows: &[Row], width: usize) -> Self {
        let mut comb = Self { starts: vec![0; rows.len()], values: Vec::new(), keys: Vec::new() };
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.order_by_key(|&row| Reverse(rows[row].len()));

        let (mut filled, mut started) = (Bits::default(), Bits::default());
        let mut placed = FxHashMap::<&Row, u32>::default();
        let (mut size_class, mut last_place) = (None, 0);
        for index in order {
            let row = &rows[index];
            comb.starts[index] = *placed.entry(row).or_insert_with(|| {
                // Past the end, an empty row's lookups fail at the bounds check.
                let Some(&(first_key, _)) = row.first() else { return comb.keys.len() as u32 };
                if size_class.replace(row.len().ilog2()) != Some(row.len().ilog2()) {
                    last_place = 0;
                }
                let from = usize::saturating_sub(last_place, first_key as usize + LOOK_BACK);
                let start = first_fit(row, from, &filled, &started);
                last_place = start + first_key as usize;
                started.insert(start);
                comb.put(row, start, width, &mut filled);
                start as u32
            });
        }
        comb
    }

    fn put(&mut self, row: &Row, start: usize, width: usize, filled: &mut Bits) {
        let end = row.last().map_or(0, |&(key, _)| start + key as usize + 1).max(self.keys.len());
        self.keys.resize(end, width as u32);
        self.values.resize(end, 0);
        for &(key, value) in row {
            let place = start + key as usize;
            filled.insert(place);
            (self.keys[place], self.values[place]) = (key, value);
        }
    }
}

/// How far before the last fit a search begins, to use the gaps that were just passed over.
const LOOK_BACK: usize = 1024;

fn first_fit(row: &Row, mut from: usize, filled: &Bits, started: &Bits) -> usize {
    loop {
        let mut fitting = !started.window(from);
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

/// A set of places that grows as needed.
#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn insert(&mut self, place: usize) {
        if self.0.len() < place / 64 + 2 {
            self.0.resize(place / 64 + 2, 0);
        }
        self.0[place / 64] |= 1 << (place % 64);
    }

    /// The 64 bits from `place` on. The last word is always zero.
    fn window(&self, place: usize) -> u64 {
        let (words, word) = (self.0.as_slice(), place / 64);
        if word + 1 >= words.len() {
            return 0;
        }
        (((words[word + 1] as u128) << 64 | words[word] as u128) >> (place % 64)) as u64
    }
}
