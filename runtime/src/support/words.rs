//! Tells keywords from names by one multiplication and one comparison, with no branch for each byte.

use crate::id::Terminal;

/// The words that are some other token than the rest of their kind, under a perfect hash.
#[derive(Debug)]
pub struct Words<const SLOTS: usize, const WORDS: usize> {
    /// The hash function.
    pub multiplier: u64,
    /// For each hash value, the only word that can have it.
    pub slots: [u8; SLOTS],
    /// The words.
    pub words: [Word; WORDS],
    /// The token for every other word.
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

    /// The token that the bytes from `start` to `end` spell. There is at least one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terminal(&self, input: &[u8], start: usize, end: usize) -> Terminal {
        let length = end - start;
        let key = match input.get(start..).and_then(<[u8]>::first_chunk) {
            Some(&block) => u64::from_le_bytes(block) << (64 - 8 * length.min(8)) ^ length as u64,
            None => key_near_the_end(&input[start..end]),
        };
        let word = &self.words[usize::from(self.slots[slot(key, self.multiplier, SLOTS)]) % WORDS];
        let is_alike = (word.key == key) & (word.text.len() == length);
        if is_alike & (length > 8) {
            return if word.text == &input[start..end] { word.terminal } else { self.otherwise };
        }
        if is_alike { word.terminal } else { self.otherwise }
    }
}

/// What the hash sees of a word that is not empty: its first eight bytes and its length.
pub const fn key(text: &[u8]) -> u64 {
    let (mut head, mut i) = (0, 0);
    while i < text.len() && i < 8 {
        head = head >> 8 | (text[i] as u64) << 56;
        i += 1;
    }
    head ^ text.len() as u64
}

/// The hash value of a key, below `slots`, which is a power of two and at least 2.
#[inline(always)]
pub const fn slot(key: u64, multiplier: u64, slots: usize) -> usize {
    ((key ^ key >> 32).wrapping_mul(multiplier) >> (64 - slots.trailing_zeros())) as usize
}

#[cold]
fn key_near_the_end(text: &[u8]) -> u64 {
    key(text)
}
