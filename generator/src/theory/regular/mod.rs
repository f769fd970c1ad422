//! Regular expressions and finite automata. A letter is a number, which may stand for a character, a
//! byte or a terminal.
//!
//! Thompson's construction turns a [`Regex`] into an [`Nfa`], the subset construction turns the NFA into a
//! [`Dfa`], and Hopcroft's algorithm minimises the DFA. An automaton may have several start states, and its
//! accepting states carry a [`Label`], so that one automaton can hold all the tokens of a lexer.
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
mod ordered;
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
    /// What an accepting state accepts, such as a kind of token. The caller defines the meaning.
    pub struct Label;
}

impl Label {
    /// The only label of an automaton that just accepts or rejects.
    pub const ACCEPT: Label = Label(0);
}

/// Checks a DFA under construction against [`Limit::DfaStates`]. A few states can be costly if their
/// rows or subsets are huge, so `work`, a count of table cells and subset members, is converted to
/// states too.
pub(crate) fn check_size(limits: &Limits, states: usize, work: usize) -> Result<(), Exceeded> {
    const WORK_PER_STATE: usize = 512;
    limits.check(Limit::DfaStates, states.max(work / WORK_PER_STATE))
}
