//! Turns a DFA over characters into a DFA over the bytes of their UTF-8 encoding.
//!
//! The non-ASCII characters are sorted into their classes once, in a trie over continuation bytes. Each
//! state gets a copy of the trie with its own targets at the leaves. Equal copies are shared, so the
//! hundreds of states inside keywords all use the copy of the identifier. Each step of `\w{1,255}` has
//! other targets, however. If the copies grow too large, none is made, and `decoder` takes their place.
//!
//! The input is known to be valid UTF-8. A state that treats all non-ASCII characters alike therefore needs
//! no trie: any lead byte goes straight to the target, which loops on continuation bytes. So `[^"]*` stays
//! one state. The loop is harmless for other paths into the target, since those arrive after a whole
//! character, where no continuation byte can follow.

use super::decoder::Decoding;
use super::problem::Problem;
use super::trie::{CONTINUATIONS, LEADS, NONE, Trie};
use crate::base::id::Id;
use crate::base::limits::Limits;
use crate::theory::regular::{ClassId, Classes, Dfa, Interner, LetterRange, StateId, check_size};

/// The most states that copies of the trie may add. That is four copies for `\w`, and up to 800 kB of Rust.
const MAX_INNER_STATES: usize = 1_400;
/// The most nodes that may be visited to make copies, however many of the copies turn out equal.
const MAX_COPIED_NODES: usize = 100_000;

/// Returns a DFA that treats valid UTF-8 as the minimal DFA `chars` treats the decoded characters, and what
/// it leaves to a decoder.
pub(super) fn encode(chars: &Dfa, limits: &Limits) -> Result<(Dfa, Option<Decoding>), Problem> {
    let trie = Trie::new(chars.classes());
    let too_large = |exceeded| Problem::TooLarge(None, exceeded);
    if let Some(bytes) = with_copies(chars, &trie) {
        check_size(limits, bytes.state_count(), 0).map_err(too_large)?;
        return Ok((bytes.minimize(), None));
    }
    let mut decoding = Decoding::new(&trie, chars.state_count());
    let mut encoder = Encoder::new(chars, &trie, decoding.byte_sets());
    encoder.add_transitions(|bytes, targets| Some(decoding.add_stand_in(bytes, targets)));
    check_size(limits, encoder.bytes.state_count(), 0).map_err(too_large)?;
    decoding.check_size(&encoder.bytes)?;
    // The states of `chars` stay distinct, so only stand-ins could be merged, and that would be wrong.
    Ok((encoder.bytes, Some(decoding)))
}

/// The DFA in which states have copies of the trie, unless the copies are too large.
fn with_copies(chars: &Dfa, trie: &Trie) -> Option<Dfa> {
    let single_bytes = CONTINUATIONS.chain(LEADS).map(|byte| vec![LetterRange::single(byte)]);
    let mut encoder = Encoder::new(chars, trie, single_bytes.collect());
    let mut copies = Copies {
        trie,
        continuations: encoder.continuations.clone(),
        inner: Interner::default(),
        first_inner: chars.state_count(),
    };
    let mut copied_nodes = 0;
    encoder.add_transitions(|bytes, targets| {
        let lead_targets = copies.add(bytes, targets);
        copied_nodes += trie.nodes.len();
        (copies.inner.len() <= MAX_INNER_STATES && copied_nodes <= MAX_COPIED_NODES).then_some(lead_targets)
    })?;
    Some(encoder.bytes)
}

/// The DFA over bytes under construction. It starts with the states of `chars`, under the same ids.
struct Encoder<'a> {
    chars: &'a Dfa,
    trie: &'a Trie,
    /// Each class of `chars` that has ASCII letters, and the byte class of those letters.
    ascii: Vec<(ClassId, ClassId)>,
    /// The byte class of each continuation byte.
    continuations: Vec<ClassId>,
    bytes: Dfa,
}

impl<'a> Encoder<'a> {
    /// `others` are the sets of bytes outside ASCII that transitions will tell apart.
    fn new(chars: &'a Dfa, trie: &'a Trie, others: Vec<Vec<LetterRange>>) -> Self {
        let classes = chars.classes();
        let ascii: Vec<(ClassId, Vec<LetterRange>)> = classes
            .ids()
            .map(|class| (class, classes.ranges(class).iter().filter_map(ascii_part).collect::<Vec<_>>()))
            .filter(|(_, letters)| !letters.is_empty())
            .collect();
        let sets = ascii.iter().map(|(_, letters)| letters).chain(&others).map(Vec::as_slice);
        let byte_classes = Classes::separating(sets);
        let ascii =
            ascii.iter().map(|(class, letters)| (*class, byte_classes.of(letters[0].first))).collect();
        let continuations = CONTINUATIONS.map(|byte| byte_classes.of(byte)).collect();
        let mut bytes = Dfa::new(byte_classes);
        chars.states().for_each(|state| _ = bytes.add_state(chars.accept(state)));
        chars.starts().iter().for_each(|&start| bytes.add_start(start));
        Self { chars, trie, ascii, continuations, bytes }
    }

    /// Gives the states of `chars` their transitions. For a state that tells non-ASCII characters apart,
    /// `expand` gets the target for each leaf of the trie, and returns the target for each lead byte. If
    /// it returns `None`, so does this method.
    fn add_transitions(
        &mut self,
        mut expand: impl FnMut(&mut Dfa, &[u32]) -> Option<Vec<u32>>,
    ) -> Option<()> {
        let chars = self.chars;
        let leads: Vec<ClassId> = LEADS.map(|byte| self.bytes.classes().of(byte)).collect();
        let (mut rows, mut lead_targets) = (Interner::default(), Vec::new());
        for state in chars.states() {
            for &(class, byte_class) in &self.ascii {
                if let Some(to) = chars.step(state, class) {
                    self.bytes.set_transition(state, byte_class, to);
                }
            }
            let target = |&class: &ClassId| chars.step(state, class).map_or(NONE, |to| to.0);
            let targets: Vec<u32> = self.trie.leaves.iter().map(target).collect();
            // States with the same targets for all non-ASCII classes share one expansion.
            let row = rows.intern(&targets) as usize;
            if row == lead_targets.len() {
                lead_targets.push(match targets.iter().all(|&to| to == targets[0]) {
                    true => self.pass_over_any_character(targets[0]),
                    false => expand(&mut self.bytes, &targets)?,
                });
            }
            for (&class, &to) in leads.iter().zip(&lead_targets[row]) {
                if to != NONE {
                    self.bytes.set_transition(state, class, StateId(to));
                }
            }
        }
        Some(())
    }

    /// The target of each lead byte, for a state from which every non-ASCII character leads to `target`.
    fn pass_over_any_character(&mut self, target: u32) -> Vec<u32> {
        for &class in self.continuations.iter().filter(|_| target != NONE) {
            self.bytes.set_transition(StateId(target), class, StateId(target));
        }
        vec![target; self.trie.roots.len()]
    }
}

fn ascii_part(range: &LetterRange) -> Option<LetterRange> {
    (range.first <= 0x7F).then_some(LetterRange { first: range.first, last: range.last.min(0x7F) })
}

/// The copies of the trie that have been made.
struct Copies<'a> {
    trie: &'a Trie,
    /// The byte class of each continuation byte.
    continuations: Vec<ClassId>,
    /// The transitions of the states inside a character. Those states are numbered from `first_inner`.
    inner: Interner,
    first_inner: usize,
}

impl Copies<'_> {
    /// Adds a copy with `targets` at its leaves to `bytes`, and returns the target of each lead byte.
    fn add(&mut self, bytes: &mut Dfa, targets: &[u32]) -> Vec<u32> {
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
            states.push(if row == [NONE; 64] { NONE } else { self.inner_state(bytes, &row) });
        }
        self.trie.roots.iter().map(|&root| states[root as usize]).collect()
    }

    /// Finds or creates the state inside a character whose targets on the continuation bytes are `row`.
    fn inner_state(&mut self, bytes: &mut Dfa, row: &[u32]) -> u32 {
        let state = StateId::new(self.first_inner + self.inner.intern(row) as usize);
        if state.index() == bytes.state_count() {
            bytes.add_state(None);
            for (&class, &to) in self.continuations.iter().zip(row).filter(|&(_, &to)| to != NONE) {
                bytes.set_transition(state, class, StateId(to));
            }
        }
        state.0
    }
}
