//! An interner for slices of numbers, such as the subsets of the subset construction.
//!
//! Constructions spend most of their time here. So all slices share one allocation, and the hash table
//! is written out in plain loops, which are quick even in an unoptimised build.

/// Distinct slices of numbers, numbered from 0 in the order in which they were first interned.
#[derive(Clone, Debug)]
pub(crate) struct Interner {
    items: Vec<u32>,
    /// Slice `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    /// A hash table of pairs `(hash, number)` with linear probing. Its length is a power of two, and it
    /// is at most half full.
    slots: Vec<(u32, u32)>,
}

/// An unused slot. No slice has this number.
const FREE: (u32, u32) = (0, u32::MAX);

impl Default for Interner {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0], slots: vec![FREE; 16] }
    }
}

impl Interner {
    /// The number of `slice`. A new slice gets the next number, which is [`len`](Self::len) before the
    /// call.
    pub(crate) fn intern(&mut self, slice: &[u32]) -> u32 {
        let (hash, mask) = (hash(slice), self.slots.len() - 1);
        let mut index = hash as usize & mask;
        loop {
            let (seen, number) = self.slots.as_slice()[index];
            if number == FREE.1 {
                break;
            } else if seen == hash && self.get(number) == slice {
                return number;
            }
            index = (index + 1) & mask;
        }
        let number = self.len() as u32;
        self.slots[index] = (hash, number);
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len());
        if self.len() * 2 > mask {
            self.grow();
        }
        number
    }

    #[inline(always)]
    pub(crate) fn get(&self, number: u32) -> &[u32] {
        let bounds = self.bounds.as_slice();
        &self.items.as_slice()[bounds[number as usize]..bounds[number as usize + 1]]
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn grow(&mut self) {
        let mut slots = vec![FREE; self.slots.len() * 2];
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|slot| slot.1 != FREE.1) {
            let mut index = slot.0 as usize & mask;
            while slots[index].1 != FREE.1 {
                index = (index + 1) & mask;
            }
            slots[index] = slot;
        }
        self.slots = slots;
    }
}

fn hash(mut slice: &[u32]) -> u32 {
    let mut hash = 1u64;
    while let [item, rest @ ..] = slice {
        hash = (hash ^ (hash >> 29) ^ *item as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        slice = rest;
    }
    (hash >> 32) as u32
}
