//! Builds the runtime's `Decoder`, for a lexer in which copies of the trie would be too large.
//!
//! The states inside a character then get no rows. In the generator's DFA, one *stand-in* without
//! transitions takes the place of each copy. In the tables, a transition into a stand-in leads to a state of
//! the decoder.

use keller_runtime::lexing::{Decoder, LexState};

use super::problem::Problem;
use super::trie::{CONTINUATIONS, LEADS, NONE, Trie};
use crate::base::id::{Id, IdVec};
use crate::base::sort::sorted_groups;
use crate::theory::regular::{Dfa, Letter, LetterRange, StateId};

/// What a lexer's DFA leaves to the decoder.
#[derive(Clone, Debug)]
pub(super) struct Decoding {
    /// The decoder without its targets, which depend on the layout of the tables.
    decoder: Decoder,
    /// For each lead byte, its node of the trie, and the classes of the characters that it begins.
    leads: Vec<(usize, Vec<u32>)>,
    /// The stand-ins are the last states of the DFA, and are numbered from here.
    first_stand_in: usize,
    /// For each stand-in, the target for each class.
    targets: Vec<Vec<Option<StateId>>>,
}

impl Decoding {
    pub fn new(trie: &Trie, first_stand_in: usize) -> Self {
        let class_count = trie.leaves.len() as u32;
        let (mut children, mut classes_below) =
            (Vec::new(), (0..class_count).map(|class| vec![class]).collect::<Vec<_>>());
        for node in 0..trie.nodes.len() as u32 {
            let own = trie.nodes.get(node);
            let mut classes: Vec<u32> = own
                .iter()
                .filter_map(|&child| classes_below.get(child as usize))
                .flatten()
                .copied()
                .collect();
            classes.sort_unstable();
            classes.dedup();
            classes_below.push(classes);
            // Only invalid UTF-8 leads to a missing child, so any class can stand there.
            children.extend(own.iter().map(|&child| if child == NONE { 0 } else { child }));
        }
        let lead = |&root: &u32| ((root - class_count) as usize, classes_below[root as usize].clone());
        Self {
            decoder: Decoder { trie: children.into(), class_count, ..Decoder::new() },
            leads: trie.roots.iter().map(lead).collect(),
            first_stand_in,
            targets: Vec::new(),
        }
    }

    /// The sets of bytes outside ASCII that need a column each: all the continuation bytes, and the lead
    /// bytes of each node.
    pub fn byte_sets(&self) -> Vec<Vec<LetterRange>> {
        let leads = LEADS.zip(&self.leads).map(|(byte, &(node, _))| (node, LetterRange::single(byte)));
        let continuations = LetterRange { first: *CONTINUATIONS.start(), last: *CONTINUATIONS.end() };
        sorted_groups(leads).into_iter().map(|(_, bytes)| bytes).chain([vec![continuations]]).collect()
    }

    /// Adds the stand-in that has `targets` to `bytes`, and returns the target of each lead byte.
    pub fn add_stand_in(&mut self, bytes: &mut Dfa, targets: &[u32]) -> Vec<u32> {
        let stand_in = bytes.add_state(None);
        debug_assert_eq!(stand_in.index(), self.first_stand_in + self.targets.len());
        self.targets.push(targets.iter().map(|&to| (to != NONE).then_some(StateId(to))).collect());
        let leads_on = |classes: &[u32]| classes.iter().any(|&class| targets[class as usize] != NONE);
        self.leads.iter().map(|(_, classes)| if leads_on(classes) { stand_in.0 } else { NONE }).collect()
    }

    /// Fails unless the states of `bytes` and of the decoder can all be numbered in the tables.
    pub fn check_size(&self, bytes: &Dfa) -> Result<(), Problem> {
        let rows_length = (bytes.state_count() as u64 + 1) * (bytes.classes().count() as u64 + 1);
        let decoding_states = self.targets.len() as u64 * (self.decoder.trie.len() / Decoder::FAN_OUT) as u64;
        if rows_length + decoding_states < 1 << 31 { Ok(()) } else { Err(Problem::TooManyStates) }
    }

    /// The target for each class, if `state` is a stand-in.
    pub fn targets_of(&self, state: StateId) -> Option<&[Option<StateId>]> {
        Some(&self.targets[state.index().checked_sub(self.first_stand_in)?])
    }

    /// The state of the decoder in which `lead` arrives, if its target `to` is a stand-in.
    pub fn entered_state(&self, to: StateId, lead: Letter, rows_length: usize) -> Option<LexState> {
        let list = to.index().checked_sub(self.first_stand_in)?;
        Some(self.decoder.state(rows_length, list, self.leads[(lead - LEADS.start()) as usize].0))
    }

    /// The finished decoder, for tables in which the states have the numbers `table_states`.
    pub fn decoder(&self, table_states: &IdVec<StateId, LexState>) -> Decoder {
        let targets =
            self.targets.iter().flatten().map(|to| to.map_or(LexState::DEAD, |to| table_states[to]).0);
        Decoder { targets: targets.collect(), ..self.decoder.clone() }
    }
}
