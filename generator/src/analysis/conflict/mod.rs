//! Conflicts, removed by inlining or explained in the author's rules.

mod corners;
mod explain;

mod helpers;
mod inline;
mod problem;

pub use explain::{ambiguous_sentences, explain};

use fixedbitset::FixedBitSet;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Exceeded;
use crate::base::sort::set_of;
use crate::front::grammar::{Bnf, END, Grammar};
use crate::theory::lr::{self, Automaton, Conflict, Leftovers, State};
use inline::Variants;
use problem::Problem;

/// The productions that the engines run on, and their automaton.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolution {
    /// The productions, with `#[inline]` rules and some helpers put in place.
    pub bnf: Bnf,
    /// Their automaton.
    pub automaton: Automaton,
    /// The conflicts that are left. With none, the automaton is deterministic.
    pub conflicts: Vec<Conflict>,
    /// Whether precedence or `#![conflicts(yacc)]` settled any, which may have removed words.
    pub precedence_settled: bool,
    /// Errors, with which no parser may be made, and warnings. `explain` has those on conflicts.
    pub diagnostics: Vec<Diagnostic>,
    /// The [`cost`] and the items of all the automata that were tried.
    work: usize,
}

/// Builds the automaton, with as few conflicts as inlining and precedence leave.
/// See [`lr::build`] for `exact`.
pub fn resolve(grammar: &Grammar, exact: &FixedBitSet) -> Result<Resolution, Exceeded> {
    let mut problems = Vec::new();
    let variants = Variants::new(grammar, &mut problems)?;
    let mut work = 0;
    let Attempt { bnf, mut automaton, .. } = helpers::put_in_place(grammar, variants, exact, &mut work)?;
    // Defaults can remove words and inlining cannot, so they come last.
    if grammar.settings.yacc_defaults && !automaton.conflicts.is_empty() {
        let (precedence, limits) = (bnf.precedence(grammar), &grammar.settings.limits);
        automaton = lr::build_with(&bnf.cfg, END, &precedence, Leftovers::YaccDefaults, exact, limits)?;
    }

    if let Some(endless) = automaton.endless {
        let alternative = bnf.origins[endless.production].alternative;
        problems.push(Problem::Endless { alternative, terminal: endless.terminal });
    }
    // A level whose token is still in a conflict is unfinished, not unused.
    let contested = automaton.conflicts.iter().filter_map(|conflict| grammar.tokens[conflict.terminal].level);
    let used = set_of(contested.chain(automaton.used_levels.iter().copied()));
    problems.extend(grammar.levels.ids().filter(|level| !used.contains(level)).map(Problem::UnusedLevel));
    Ok(Resolution {
        conflicts: automaton.conflicts.clone(),
        precedence_settled: automaton.settled,
        diagnostics: problems.into_iter().map(|problem| problem.diagnostic(grammar)).collect(),
        bnf,
        automaton,
        work,
    })
}

/// One choice of what to put in place, and its automaton.
#[derive(Clone)]
struct Attempt {
    variants: Variants,
    bnf: Bnf,
    automaton: Automaton,
}

impl Attempt {
    /// Adds what it took to `work`.
    fn new(
        grammar: &Grammar,
        variants: Variants,
        exact: &FixedBitSet,
        work: &mut usize,
    ) -> Result<Self, Exceeded> {
        let bnf = variants.bnf(grammar);
        let automaton = lr::build(&bnf.cfg, END, &bnf.precedence(grammar), exact, &grammar.settings.limits)?;
        *work += cost(&automaton) + closure_size(&automaton);
        Ok(Self { variants, bnf, automaton })
    }
}

/// A measure of the work that it takes to build `automaton`.
fn cost(automaton: &Automaton) -> usize {
    let states = automaton.states.iter();
    states.map(|state| 10 + state.kernel.len() + state.actions.len() + state.gotos.len()).sum()
}

/// The items of all states. Expansion can make them many in an automaton of few states.
fn closure_size(automaton: &Automaton) -> usize {
    let transitions = automaton.states.iter().flat_map(State::transitions);
    transitions.map(|(_, target)| automaton.states[target].kernel.len()).sum()
}
