//! Regular languages as pure theory. A letter is a number: a character, a byte or a terminal.
//!
//! A [`Regex`] becomes an [`Nfa`], the subset construction makes that a [`Dfa`], and Hopcroft's
//! algorithm makes it minimal. An automaton may have several start states, and its accepting states
//! carry a [`Label`], so that one automaton can hold all the tokens of a lexer.
//!
//! ```
//! use keller_generator::limits::Limits;
//! use keller_generator::theory::regular::{Dfa, Regex};
//!
//! let pairs = Regex::word([7, 8]).repeat(1, None);
//! let dfa = Dfa::from_regex(&pairs, &Limits::default())?;
//! assert_eq!(dfa.state_count(), 3);
//! assert_eq!(dfa.shortest_word(), Some(vec![7, 8]));
//! # Ok::<(), keller_generator::limits::Exceeded>(())
//! ```

mod classes;
mod dfa;
mod interner;
mod minimize;
mod nfa;
mod product;
mod regex;
mod subset;
#[cfg(test)]
mod tests;
mod thompson;

pub use classes::{ClassId, Classes};
pub use dfa::Dfa;
pub(crate) use interner::Interner;
pub use nfa::Nfa;
pub use regex::{Letter, LetterRange, Regex};

use crate::base::id::ids;
use crate::base::limits::{Exceeded, Limit, Limits};

ids! {
    /// A state of an [`Nfa`] or a [`Dfa`].
    pub struct StateId;
    /// What an accepting state accepts. Its meaning is the caller's.
    pub struct Label;
}

impl Label {
    /// The label of an automaton that only says yes or no.
    pub const ACCEPT: Label = Label(0);
}

/// Checks a deterministic automaton under construction. Few states can still be costly if their rows
/// or their subsets are huge, so `work`, a count of cells and members, weighs as states too.
pub(crate) fn check_size(limits: &Limits, states: usize, work: usize) -> Result<(), Exceeded> {
    const WORK_PER_STATE: usize = 512;
    limits.check(Limit::DfaStates, states.max(work / WORK_PER_STATE))
}
