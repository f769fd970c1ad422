//! From a regular grammar to a finite automaton whose letters are the grammar's terminals.
//!
//! A grammar is regular by its shape if, within each group of rules that reach one another, the
//! recursion is all at the start of productions or all at their end (Mohri and Nederhof 2001).
//! `S = "a" S | L; L = L "b" | "c";` has two such groups, and the automaton of `a*cb*`.

mod expand;
mod recursion;

pub use recursion::Irregular;
pub(super) use recursion::Recursion;

use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::Cfg;
use crate::theory::regular::{Dfa, Nfa};
use expand::Sharing;

/// Whether `cfg` is regular by its shape. Useless productions count too, so drop them first.
pub fn check(cfg: &Cfg) -> Result<(), Irregular> {
    Recursion::new(cfg).irregular.first().map_or(Ok(()), |&(_, irregular)| Err(irregular))
}

/// An automaton with a start state for each start rule. A letter is a terminal's number.
///
/// # Panics
/// If `cfg` does not pass [`check`].
pub fn nfa(cfg: &Cfg, limits: &Limits) -> Result<Nfa, Exceeded> {
    expand::expand(cfg, Sharing::Minimal, limits)
}

/// Like [`nfa`], and often far larger, but its accepting paths are one to one with the trees.
pub fn runs(cfg: &Cfg, limits: &Limits) -> Result<Nfa, Exceeded> {
    expand::expand(cfg, Sharing::None, limits)
}

/// The minimal automaton of [`nfa`].
pub fn dfa(cfg: &Cfg, limits: &Limits) -> Result<Dfa, Exceeded> {
    Ok(nfa(cfg, limits)?.determinize(limits)?.minimize())
}

/// The limits for an automaton that nobody asked for. Another engine will do if it is large, so the
/// attempt ends soon after the automaton outgrows the grammar. A limit that the author set holds.
pub(super) fn modest(cfg: &Cfg, limits: &Limits) -> Limits {
    let size: usize = cfg.productions.iter().map(|production| production.right.len()).sum();
    let mut modest = Limits::default();
    for (limit, value) in [(Limit::DfaStates, 10_000 + size), (Limit::NfaStates, 100_000 + 8 * size)] {
        modest.set(limit, value.min(limit.default_value()));
    }
    limits.or(&modest)
}
