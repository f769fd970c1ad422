//! Turns a DFA over characters into a DFA over the bytes of their UTF-8 encoding.
//!
//! The non-ASCII characters are sorted into their classes once, in a trie over continuation bytes in which
//! equal subtries are shared. Each state gets a copy of the trie with its own targets at the leaves. Equal
//! copies are shared too, so the hundreds of states inside keywords all use the copy of the identifier.
//!
//! The input is known to be valid UTF-8. A state that treats all non-ASCII characters alike therefore needs
//! no trie: any lead byte goes straight to the target, which loops on continuation bytes. So `[^"]*` stays
//! one state. The loop is harmless for other paths into the target, since those arrive after a whole
//! character, where no continuation byte can follow.

use std::ops::RangeInclusive;

use super::problem::Problem;
use crate::base::id::Id;
use crate::base::limits::Limits;
use crate::base::sort::Sort;
use crate::theory::regular::{ClassId, Classes, Dfa, Interner, Letter, LetterRange, StateId, check_size};

const CONTINUATIONS: RangeInclusive<Letter> = 0x80..=0xBF;
const LEADS: RangeInclusive<Letter> = 0xC2..=0xF4;
/// Marks a missing node or state. The rows are plain `u32`s so that they can be interned.
const NONE: u32 = u32::MAX;

/// Returns a DFA that treats valid UTF-8 as `chars` treats the decoded characters.
pub(super) fn encode(chars: &Dfa, limits: &Limits) -> Result<Dfa, Problem> {
    let classes = chars.classes();
    let ascii: Vec<(ClassId, Vec<LetterRange>)> = classes
        .ids()
        .map(|class| (class, classes.ranges(class).iter().filter_map(ascii_part).collect::<Vec<_>>()))
        .filter(|(_, letters)| !letters.is_empty())
        .collect();
    let others: Vec<[LetterRange; 1]> =
        CONTINUATIONS.chain(LEADS).map(|byte| [LetterRange::single(byte)]).collect();
    let sets =
        ascii.iter().map(|(_, letters)| letters.as_slice()).chain(others.iter().map(|byte| byte.as_slice()));
    let byte_classes = Classes::separating(sets);
    let ascii: Vec<_> =
        ascii.iter().map(|(class, letters)| (*class, byte_classes.of(letters[0].first))).collect();

    let mut encoder = Encoder {
        trie: Trie::new(classes),
        continuations: CONTINUATIONS.map(|byte| byte_classes.of(byte)).collect(),
        inner: Interner::default(),
        first_inner: chars.state_count(),
        bytes: Dfa::new(byte_classes.clone()),
    };
    chars.states().for_each(|state| _ = encoder.bytes.add_state(chars.accept(state)));
    chars.starts().iter().for_each(|&start| encoder.bytes.add_start(start));

    let leads: Vec<ClassId> = LEADS.map(|byte| byte_classes.of(byte)).collect();
    let (mut rows, mut lead_targets, mut work) = (Interner::default(), Vec::new(), 0);
    for state in chars.states() {
        for &(class, byte_class) in &ascii {
            if let Some(to) = chars.step(state, class) {
                encoder.bytes.set_transition(state, byte_class, to);
            }
        }
        let target = |&class: &ClassId| chars.step(state, class).map_or(NONE, |to| to.0);
        let targets: Vec<u32> = encoder.trie.leaves.iter().map(target).collect();
        // States with the same targets for all non-ASCII classes share one copy of the trie.
        let row = rows.intern(&targets) as usize;
        if row == lead_targets.len() {
            lead_targets.push(encoder.lead_targets(&targets));
            work += encoder.trie.nodes.len() * 64;
        }
        for (&class, &to) in leads.iter().zip(&lead_targets[row]) {
            if to != NONE {
                encoder.bytes.set_transition(state, class, StateId(to));
            }
        }
        check_size(limits, encoder.bytes.state_count(), work)
            .map_err(|exceeded| Problem::TooLarge(None, exceeded))?;
    }
    Ok(encoder.bytes)
}

fn ascii_part(range: &LetterRange) -> Option<LetterRange> {
    (range.first <= 0x7F).then_some(LetterRange { first: range.first, last: range.last.min(0x7F) })
}

struct Encoder {
    trie: Trie,
    /// The byte class of each continuation byte.
    continuations: Vec<ClassId>,
    /// The transitions of the states inside a character. Those states are numbered from `first_inner`.
    inner: Interner,
    first_inner: usize,
    bytes: Dfa,
}

impl Encoder {
    /// The target of each lead byte, for a state whose targets on the trie's leaves are `targets`.
    fn lead_targets(&mut self, targets: &[u32]) -> Vec<u32> {
        if targets.iter().all(|&to| to == targets[0]) {
            for &class in self.continuations.iter().filter(|_| targets[0] != NONE) {
                self.bytes.set_transition(StateId(targets[0]), class, StateId(targets[0]));
            }
            return vec![targets[0]; self.trie.roots.len()];
        }
        // The state for each leaf and then each node. Children come before their parents.
        let mut states = targets.to_vec();
        let mut row = [NONE; 64];
        for node in 0..self.trie.nodes.len() as u32 {
            let (children, known, mut byte) = (self.trie.nodes.get(node), states.as_slice(), 0);
            // This loop is hot, and an iterator would be slow in the unoptimised builds of `build.rs`.
            while byte < 64 {
                row[byte] = if children[byte] == NONE { NONE } else { known[children[byte] as usize] };
                byte += 1;
            }
            states.push(if row == [NONE; 64] { NONE } else { self.inner_state(&row) });
        }
        self.trie.roots.iter().map(|&root| states[root as usize]).collect()
    }

    /// Finds or creates the state inside a character whose targets on the continuation bytes are `row`.
    fn inner_state(&mut self, row: &[u32]) -> u32 {
        let state = StateId::new(self.first_inner + self.inner.intern(row) as usize);
        if state.index() == self.bytes.state_count() {
            self.bytes.add_state(None);
            for (&class, &to) in self.continuations.iter().zip(row).filter(|&(_, &to)| to != NONE) {
                self.bytes.set_transition(state, class, StateId(to));
            }
        }
        state.0
    }
}

/// Maps the bytes of each non-ASCII character to its class. Leaves are numbered first, then nodes.
struct Trie {
    leaves: Vec<ClassId>,
    /// The 64 children of each node.
    nodes: Interner,
    /// The node of each lead byte.
    roots: Vec<u32>,
}

impl Trie {
    fn new(classes: &Classes) -> Self {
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
