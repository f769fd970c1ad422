//! The lexer's states inside a character, for a lexer that has too many to give each a row.
//!
//! A state that tells characters outside ASCII apart needs further states for their continuation bytes:
//! about 300 for `\w`. `\w{1,255}` has 255 such states, and would need 80,000 rows. A large lexer
//! therefore has one *decoder*, a trie that sorts characters into classes, and for each of those states
//! only a list of its targets by class. A *decoding state* is a pair of such a list and a node of the trie.
//!
//! Decoding states are numbered from just past the end of [`LexTables::rows`]. The bounds check that every
//! lookup has anyway thus detects them, and a lexer without them pays nothing.

use alloc::borrow::Cow;

use super::tables::{LexState, LexTables};

/// The transitions of the decoding states. It is empty if every state has a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoder {
    /// For each node, its 64 children, one for each continuation byte. A child below `class_count` is
    /// a class, and any other is `class_count` plus a node.
    pub trie: Cow<'static, [u32]>,
    /// The lists of targets, each with a [`LexState`] for each class.
    pub targets: Cow<'static, [u32]>,
    /// The number of classes of characters outside ASCII.
    pub class_count: u32,
}

impl Decoder {
    /// The number of continuation bytes, and so of a node's children.
    pub const FAN_OUT: usize = 64;

    fn node_count(&self) -> usize {
        self.trie.len() / Self::FAN_OUT
    }

    /// The decoding state for `list` and `node`, in tables whose rows have `rows_length` entries.
    pub fn state(&self, rows_length: usize, list: usize, node: usize) -> LexState {
        LexState((rows_length + 1 + list * self.node_count() + node) as u32)
    }
}

impl LexTables {
    /// Whether `state` is a decoding state, which has no row and accepts nothing.
    #[inline(always)]
    pub fn is_decoding(&self, state: LexState) -> bool {
        state.0 as usize >= self.rows.len()
    }

    /// The list and the node of the decoding state `state`.
    fn list_and_node(&self, state: LexState) -> (usize, usize) {
        let (index, node_count) = (state.0 as usize - self.rows.len() - 1, self.decoder.node_count());
        (index / node_count, index % node_count)
    }

    fn target_list(&self, list: usize) -> &[u32] {
        let length = self.decoder.class_count as usize;
        &self.decoder.targets[list * length..][..length]
    }

    /// The transition of the decoding state `state` on `byte`.
    #[cold]
    #[inline(never)]
    pub(super) fn step_decoding(&self, state: LexState, byte: u8) -> LexState {
        if byte & 0xC0 != 0x80 {
            return LexState::DEAD;
        }
        let (list, node) = self.list_and_node(state);
        let child = self.decoder.trie[node * Decoder::FAN_OUT + usize::from(byte & 0x3F)];
        match child.checked_sub(self.decoder.class_count) {
            Some(node) => self.decoder.state(self.rows.len(), list, node as usize),
            None => LexState(self.target_list(list)[child as usize]),
        }
    }

    /// Calls `visit` with `state`. If that is a decoding state, it is called instead with the target for
    /// each class of characters, so that a search of the automaton need not walk the trie.
    pub(super) fn for_each_decoded(&self, state: LexState, mut visit: impl FnMut(LexState)) {
        if self.is_decoding(state) {
            self.target_list(self.list_and_node(state).0).iter().for_each(|&target| visit(LexState(target)));
        } else {
            visit(state);
        }
    }

    /// Does what [`run`](Self::run) does, for a run that meets decoding states. It ends between two
    /// characters, so the state that it returns has a row.
    #[cold]
    #[inline(never)]
    pub(super) fn run_decoding(&self, input: &[u8], at: usize, mut state: LexState) -> (LexState, usize) {
        let mut last = (state, at);
        for (end, &byte) in (at + 1..).zip(&input[at..]) {
            state = self.step(state, byte);
            if state == LexState::DEAD {
                break;
            } else if !self.is_decoding(state) {
                last = (state, end);
            }
        }
        last
    }
}
