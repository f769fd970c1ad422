//! Numbers distinct slices. Constructions spend most of their time here, so the slices share one
//! allocation and the loops are plain enough to be quick without optimisation.

/// Distinct slices of numbers, numbered from 0 in order of arrival.
#[derive(Clone, Debug)]
pub(crate) struct Interner {
    items: Vec<u32>,
    /// Slice `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    /// An open-addressed table of (hash, number).
    slots: Vec<(u32, u32)>,
}

const FREE: (u32, u32) = (0, u32::MAX);

impl Default for Interner {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0], slots: vec![FREE; 16] }
    }
}

impl Interner {
    /// The number of `slice`, which is the old [`len`](Self::len) if it is new.
    pub(crate) fn intern(&mut self, slice: &[u32]) -> u32 {
        let (hash, mask) = (hash(slice), self.slots.len() - 1);
        let mut at = hash as usize & mask;
        loop {
            let (seen, number) = self.slots.as_slice()[at];
            if number == FREE.1 {
                break;
            } else if seen == hash && self.get(number) == slice {
                return number;
            }
            at = (at + 1) & mask;
        }
        let number = self.len() as u32;
        self.slots[at] = (hash, number);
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
            let mut at = slot.0 as usize & mask;
            while slots[at].1 != FREE.1 {
                at = (at + 1) & mask;
            }
            slots[at] = slot;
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
