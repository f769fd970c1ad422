//! A trie that maps the UTF-8 bytes of each character outside ASCII to the character's class. Equal
//! subtries are shared.

use std::ops::RangeInclusive;

use crate::base::sort::Sort;
use crate::theory::regular::{ClassId, Classes, Interner, Letter, LetterRange};

pub(super) const CONTINUATIONS: RangeInclusive<Letter> = 0x80..=0xBF;
pub(super) const LEADS: RangeInclusive<Letter> = 0xC2..=0xF4;
/// Marks a missing node or state. The rows are plain `u32`s so that they can be interned.
pub(super) const NONE: u32 = u32::MAX;

/// The trie. Its leaves are numbered first, and then its nodes.
pub(super) struct Trie {
    pub leaves: Vec<ClassId>,
    /// The 64 children of each node. Children come before their parents.
    pub nodes: Interner,
    /// The node of each lead byte.
    pub roots: Vec<u32>,
}

impl Trie {
    pub fn new(classes: &Classes) -> Self {
        let (low, high) =
            (LetterRange { first: 0x80, last: 0xD7FF }, LetterRange { first: 0xE000, last: 0x10_FFFF });
        let mut trie = Self {
            leaves: classes.intersecting(&[low, high]),
            nodes: Interner::default(),
            roots: Vec::new(),
        };
        let mut runs: Vec<(LetterRange, u32)> = Vec::new();
        for (leaf, &class) in trie.leaves.iter().enumerate() {
            runs.extend(classes.ranges(class).iter().map(|&range| (range, leaf as u32)));
        }
        runs.sort_stable();
        for lead in LEADS {
            // `valid` excludes overlong encodings, surrogates, and values beyond the last character.
            let (continuation_count, bits, valid) = match lead {
                0xC2..=0xDF => (1, lead & 0x1F, 0x80..=0x7FF),
                0xED => (2, lead & 0x0F, 0xD000..=0xD7FF),
                0xE0..=0xEF => (2, lead & 0x0F, 0x800..=0xFFFF),
                _ => (3, lead & 0x07, 0x1_0000..=0x10_FFFF),
            };
            let root = trie.node(&runs, bits << (6 * continuation_count), continuation_count, &valid);
            trie.roots.push(root);
        }
        trie
    }

    /// Builds the subtrie for the characters from `first` on that differ only in their last
    /// `continuation_count` bytes. `runs` holds the sorted ranges of characters, each with its leaf.
    fn node(
        &mut self,
        runs: &[(LetterRange, u32)],
        first: Letter,
        continuation_count: u32,
        valid: &RangeInclusive<Letter>,
    ) -> u32 {
        let last = first + ((1 << (6 * continuation_count)) - 1);
        if last < *valid.start() || first > *valid.end() {
            return NONE;
        }
        let mut runs = &runs[runs.partition_point(|(range, _)| range.last < first)..];
        let mut children = [NONE; 64];
        if continuation_count == 1 {
            for (child, letter) in children.iter_mut().zip(first..) {
                if runs[0].0.last < letter {
                    runs = &runs[1..];
                }
                *child = runs[0].1;
            }
        } else if runs[0].0.first <= first
            && runs[0].0.last >= last
            && valid.contains(&first)
            && valid.contains(&last)
        {
            // The whole subtrie lies in one class, so all its children are equal.
            children = [self.node(runs, first, continuation_count - 1, valid); 64];
        } else {
            for (child, byte) in children.iter_mut().zip(0..) {
                *child = self.node(
                    runs,
                    first + (byte << (6 * (continuation_count - 1))),
                    continuation_count - 1,
                    valid,
                );
            }
        }
        self.leaves.len() as u32 + self.nodes.intern(&children)
    }
}
