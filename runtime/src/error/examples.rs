//! Picks the author's message for an error, from the examples of a `messages` block (Jeffery 2003).
//!
//! An error is described by the token that was found and by its *error states* (see
//! `LrTables::error_states`), which say which constructs the parser was in. The generator has run each
//! example, and has recorded the same description. An example applies if its token is the same, and one of
//! its *anchors* is among the error states. The anchors stand for the innermost unfinished construct.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::{Error, ErrorKind, Kind};
use crate::id::State;
use crate::metadata::{Strings, item_range};

/// The examples of a grammar, with their messages. All tables are empty if it has none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Examples {
    /// For each LR state, its *core*. States that differ only in their lookaheads share a core.
    pub cores: Cow<'static, [u32]>,
    /// For each example, the terminal that was found, or [`Examples::ANY_TOKEN`].
    pub terminals: Cow<'static, [u16]>,
    /// For each example, its [`Examples::detail`].
    pub details: Strings,
    /// For each example, two sorted lists of cores: its anchors, and those of all its error states.
    pub core_lists: Cow<'static, [u32]>,
    /// The index in `core_lists` at which each list ends.
    pub core_list_ends: Cow<'static, [u32]>,
    /// For each example, its message.
    pub messages: Strings,
}

impl Examples {
    /// The terminal of an example with `#[any_token]`.
    pub const ANY_TOKEN: u16 = u16::MAX;

    /// What tells `error` from other errors at the same terminal. All text that is no token has one
    /// terminal, and a message for a stray `!` should not be given for a `$`.
    pub fn detail(error: &Error) -> &str {
        match (error.kind(), error.found()) {
            (ErrorKind::Unclosed | ErrorKind::Indentation, _) => error.message(),
            (_, Some(found)) if found.kind() == Kind::ERROR => found.text(),
            _ => "",
        }
    }

    /// Whether an example with `#[any_token]` can apply to `error`. It cannot if the lexer has more to say,
    /// as about a bad escape.
    pub fn allows_any_token(error: &Error) -> bool {
        !error.0.has_lexical_reason
    }

    /// The cores of the states in `chains`, sorted and without repeats.
    pub fn cores_of(&self, chains: &[Vec<State>]) -> Vec<u32> {
        let mut cores = Vec::new();
        for core in chains.iter().flatten().map(|state| self.cores[state.index()]) {
            // The list is short, and a sort would add its code to every parser.
            if let Err(index) = cores.binary_search(&core) {
                cores.insert(index, core);
            }
        }
        cores
    }

    /// The message for `error`, whose error states are `chains`, if an example applies.
    ///
    /// Of several examples, one for the very token beats one for any token. After that, the example whose
    /// error states differ least from the error's wins, and then the first.
    pub(super) fn message(&self, error: &Error, chains: &[Vec<State>]) -> Option<&str> {
        if self.terminals.is_empty() {
            return None;
        }
        let (cores, found) = (self.cores_of(chains), error.found()?.kind());
        let list = |index| &self.core_lists[item_range(&self.core_list_ends, index)];
        let shared = |list: &[u32]| list.iter().filter(|core| cores.binary_search(core).is_ok()).count();
        let applies = |&example: &usize| {
            let has_token = match self.terminals[example] {
                Self::ANY_TOKEN => Self::allows_any_token(error),
                terminal => {
                    Kind::token(terminal) == found && self.details.get(example) == Self::detail(error)
                }
            };
            has_token && shared(list(2 * example)) > 0
        };
        let rank = |&example: &usize| {
            let own = list(2 * example + 1);
            (self.terminals[example] == Self::ANY_TOKEN, own.len() + cores.len() - 2 * shared(own))
        };
        (0..self.terminals.len()).filter(applies).min_by_key(rank).map(|example| self.messages.get(example))
    }
}
