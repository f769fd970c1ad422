//! Tells keywords from identifiers with a perfect hash.
//!
//! A lookup takes one multiplication and one comparison, where an automaton would branch on each byte. The
//! generator searches for a multiplier under which no two keywords collide.

use crate::id::Terminal;

/// A perfect hash table of keywords.
#[derive(Debug)]
pub struct Words<const SLOTS: usize, const WORDS: usize> {
    /// The multiplier that defines the hash function.
    pub multiplier: u64,
    /// For each hash value, the index of the only keyword that can have that value.
    pub slots: [u8; SLOTS],
    /// The keywords.
    pub words: [Word; WORDS],
    /// The token for a word that is no keyword.
    pub otherwise: Terminal,
}

/// One keyword.
#[derive(Debug)]
pub struct Word {
    key: u64,
    text: &'static [u8],
    terminal: Terminal,
}

impl Word {
    /// The keyword `text`.
    pub const fn new(text: &'static [u8], terminal: Terminal) -> Self {
        Self { key: key(text), text, terminal }
    }
}

impl<const SLOTS: usize, const WORDS: usize> Words<SLOTS, WORDS> {
    /// The table that finds `words` through `slots` under the hash function `multiplier`.
    pub const fn new(multiplier: u64, slots: [u8; SLOTS], words: [Word; WORDS], otherwise: Terminal) -> Self {
        Self { multiplier, slots, words, otherwise }
    }

    /// The token that the bytes from `start` to `end` spell. The range must not be empty.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terminal(&self, input: &[u8], start: usize, end: usize) -> Terminal {
        let length = end - start;
        // One load and one shift compute the same value as the function `key`, if eight bytes are left.
        let key = match input.get(start..).and_then(<[u8]>::first_chunk) {
            Some(&block) => u64::from_le_bytes(block) << (64 - 8 * length.min(8)) ^ length as u64,
            None => key_near_the_end(&input[start..end]),
        };
        let word = &self.words[usize::from(self.slots[slot(key, self.multiplier, SLOTS)]) % WORDS];
        let is_match = (word.key == key) & (word.text.len() == length);
        // The key covers only eight bytes, so a longer word is compared in full.
        if is_match & (length > 8) {
            return if word.text == &input[start..end] { word.terminal } else { self.otherwise };
        }
        if is_match { word.terminal } else { self.otherwise }
    }
}

/// The value that is hashed for a nonempty word: its first eight bytes, mixed with its length.
pub const fn key(text: &[u8]) -> u64 {
    let (mut head, mut i) = (0, 0);
    while i < text.len() && i < 8 {
        head = head >> 8 | (text[i] as u64) << 56;
        i += 1;
    }
    head ^ text.len() as u64
}

/// The hash value of `key`. It is less than `slots`, which must be a power of two and at least 2.
#[inline(always)]
pub const fn slot(key: u64, multiplier: u64, slots: usize) -> usize {
    ((key ^ key >> 32).wrapping_mul(multiplier) >> (64 - slots.trailing_zeros())) as usize
}

#[cold]
fn key_near_the_end(text: &[u8]) -> u64 {
    key(text)
}
