//! A hash map from three numbers to one, which is cleared in constant time.
//!
//! The GLR step clears its map for every token, and `no_std` offers no hash map.

use alloc::vec::Vec;

/// Open addressing with linear probing. A slot from an earlier generation counts as free.
#[derive(Clone, Debug, Default)]
pub(crate) struct TripleMap {
    slots: Vec<Slot>,
    len: usize,
    /// The number of times that the map was cleared. A slot in use holds this number plus one.
    generation: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    key: [u32; 3],
    value: u32,
    generation: u32,
}

impl TripleMap {
    /// The value of `key`, and whether the key is new. A new key is inserted with the value zero.
    #[inline]
    pub(crate) fn entry(&mut self, key: [u32; 3]) -> (&mut u32, bool) {
        if self.len * 2 >= self.slots.len() {
            self.grow();
        }
        let (index, is_new) = self.find(key);
        if is_new {
            self.len += 1;
            self.slots[index] = Slot { key, value: 0, generation: self.generation + 1 };
        }
        (&mut self.slots[index].value, is_new)
    }

    #[inline]
    pub(crate) fn get(&self, key: [u32; 3]) -> Option<u32> {
        let (index, is_free) = (self.len > 0).then(|| self.find(key))?;
        (!is_free).then(|| self.slots[index].value)
    }

    /// The slot that holds `key` or would hold it, and whether that slot is free. Some slot must be free.
    #[inline(always)]
    fn find(&self, key: [u32; 3]) -> (usize, bool) {
        let (current, last) = (self.generation + 1, self.slots.len() - 1);
        // Fibonacci hashing: the high bits of the product are the index.
        let mixed = (u64::from(key[0] ^ key[1].rotate_left(20)) << 32 | u64::from(key[2]))
            .wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut index = (mixed >> (last as u64).leading_zeros()) as usize;
        loop {
            let slot = &self.slots[index];
            if slot.generation != current {
                return (index, true);
            }
            if slot.key[2] == key[2] && slot.key[1] == key[1] && slot.key[0] == key[0] {
                return (index, false);
            }
            index = (index + 1) & last;
        }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.len = 0;
        self.generation += 1;
        if self.generation == u32::MAX {
            *self = Self::default();
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.slots.len() * size_of::<Slot>()
    }

    #[cold]
    fn grow(&mut self) {
        let slots = alloc::vec![Slot::default(); (self.slots.len() * 2).max(128)];
        self.len = 0;
        for slot in core::mem::replace(&mut self.slots, slots) {
            if slot.generation == self.generation + 1 {
                *self.entry(slot.key).0 = slot.value;
            }
        }
    }
}
