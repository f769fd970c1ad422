//! Turns a regular grammar into a finite automaton whose letters are the grammar's terminals.
//!
//! Whether a context-free language is regular is undecidable, so the test is on the form of the rules.
//! A grammar is *strongly regular* if, within each strongly connected component of rules, the recursion
//! is all at the start of productions or all at their end (Mohri and Nederhof 2001).
//! `S = "a" S | L; L = L "b" | "c";` has two such components, and gives the automaton of `a*cb*`.

mod expand;
mod recursion;

pub use recursion::Irregular;
pub(super) use recursion::Recursion;

use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::Cfg;
use crate::theory::regular::{Dfa, Nfa};
use expand::Sharing;

/// Checks that `cfg` is strongly regular. Useless productions count too, so the caller should drop them
/// first.
pub fn check_strongly_regular(cfg: &Cfg) -> Result<(), Irregular> {
    Recursion::new(cfg).irregular.first().map_or(Ok(()), |&(_, irregular)| Err(irregular))
}

/// An NFA with a start state for each start rule. Each letter is the index of a terminal.
pub fn nfa(cfg: &Cfg, limits: &Limits) -> Result<Nfa, Exceeded> {
    expand::expand(cfg, Sharing::Minimal, limits)
}

/// Like [`nfa`], but the accepting paths correspond one to one to the grammar's trees. The automaton is
/// often far larger.
pub fn tree_preserving_nfa(cfg: &Cfg, limits: &Limits) -> Result<Nfa, Exceeded> {
    expand::expand(cfg, Sharing::None, limits)
}

/// The minimal DFA for the language of [`nfa`].
pub fn dfa(cfg: &Cfg, limits: &Limits) -> Result<Dfa, Exceeded> {
    Ok(nfa(cfg, limits)?.determinize(limits)?.minimize())
}

/// The limits for an automaton that the author did not ask for. Another engine will do if the automaton
/// is large, so the attempt ends soon after the automaton outgrows the grammar. A limit that the author
/// has set takes priority.
pub(super) fn reduced_limits(cfg: &Cfg, limits: &Limits) -> Limits {
    let size: usize = cfg.productions.iter().map(|production| production.right.len()).sum();
    let mut defaults = Limits::default();
    for (limit, value) in [(Limit::DfaStates, 10_000 + size), (Limit::NfaStates, 100_000 + 8 * size)] {
        defaults.set(limit, value.min(limit.default_value()));
    }
    limits.or(&defaults)
}
