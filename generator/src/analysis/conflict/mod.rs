//! Builds a grammar's LR automaton with as few conflicts as possible, and explains the conflicts that
//! remain.
//!
//! [`resolve`] applies three means against shift/reduce and reduce/reduce conflicts:
//!
//! 1. Inlining, of the `#[inline]` rules (`inline`) and of the helper rules that cause a conflict
//!    (`inline_helpers`). It never changes the language, and `action_order` keeps it from reordering
//!    actions where it can.
//! 2. Precedence, which `theory::lr` applies to every automaton that is tried.
//! 3. Under `#![conflicts(yacc)]`, yacc's defaults for whatever is left.
//!
//! Before all that, [`add_layers`] rewrites the rules that have precedence by alternative.
//!
//! [`explain()`] reports the remaining conflicts in terms of the author's rules. It is a separate step
//! because it searches for examples, which a grammar that is meant for GLR does not need.

mod action_order;
mod explain;
mod inline;
mod inline_first;
mod inline_helpers;
mod inline_sites;
mod left_corners;
mod operators;
mod problem;

pub use explain::{ambiguous_sentences, explain};
pub(super) use explain::{explain_hidden_operators, list, sentence};
pub use operators::add_layers;
pub(super) use problem::token_name;

use fixedbitset::FixedBitSet;

use crate::base::diagnostic::Diagnostic;
use crate::base::id::Id;
use crate::base::limits::Exceeded;
use crate::base::options::Engine;
use crate::base::sort::sorted_set;
use crate::front::grammar::{Bnf, END, Grammar};
use crate::theory::cfg::TerminalId;
use crate::theory::lr::{Automaton, Conflict, ConflictPolicy, Copies, Lr0, State};
pub use action_order::context_user;
use inline::Variants;
use problem::Problem;

/// The productions that the engines reduce, their LR automaton, and its remaining conflicts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolution {
    /// The productions, with the `#[inline]` rules and some helper rules inlined.
    pub bnf: Bnf,
    /// The LR automaton of `bnf`.
    pub automaton: Automaton,
    /// The unresolved conflicts. If there are none, the automaton is deterministic.
    pub conflicts: Vec<Conflict>,
    /// Whether precedence or `#![conflicts(yacc)]` resolved a conflict, which may have removed words
    /// from the language.
    pub precedence_resolved: bool,
    /// Errors and warnings about inlining and precedence. Reports on conflicts come from [`explain()`].
    pub diagnostics: Vec<Diagnostic>,
    /// The total work of building all the automata that were tried: their [`build_cost`] and their
    /// items. It scales the budget for trying out remedies.
    work: usize,
    /// The limit at which the inlining of helper rules stopped, if more might have removed the conflicts.
    inlining_limit: Option<Exceeded>,
}

/// Builds the LR automaton of `grammar`, and resolves as many conflicts as inlining and precedence can.
/// The lookaheads are exact for the terminals in `exact`, as [`lr::build`](crate::theory::lr::build) describes.
pub fn resolve(grammar: &Grammar, exact: &FixedBitSet) -> Result<Resolution, Exceeded> {
    let mut problems = Vec::new();
    let variants = Variants::new(grammar, &mut problems)?;
    let mut work = 0;
    let attempt = inline_helpers::inline_where_useful(grammar, variants, exact, &mut work)?;
    let Attempt { variants, mut bnf, mut automaton, inlining_limit } =
        action_order::restore(grammar, attempt, exact, &mut work);
    problems.extend(action_order::late_actions(grammar, &bnf).into_iter().map(Problem::LateAction));
    // Yacc's defaults can remove words from the language and inlining cannot, so the defaults come
    // last.
    if grammar.settings.yacc_defaults && !automaton.conflicts.is_empty() {
        bnf = variants.bnf(grammar);
        automaton = build_automaton(grammar, &mut bnf, ConflictPolicy::YaccDefaults, exact)?;
    }

    if let Some(endless) = automaton.reduction_loop {
        let alternative = bnf.origins[endless.production].alternative;
        problems.push(Problem::Endless { alternative, terminal: endless.terminal });
    }
    // A level whose token is still in a conflict is not reported as unused: the author has begun to
    // resolve that conflict, and removing the level would be the wrong advice.
    let in_conflict =
        automaton.conflicts.iter().filter_map(|conflict| grammar.token_of(conflict.terminal).level);
    let used = sorted_set(
        in_conflict.chain(automaton.used_levels.iter().chain(&grammar.layers.used_levels).copied()),
    );
    problems.extend(grammar.levels.ids().filter(|level| !used.contains(level)).map(Problem::UnusedLevel));
    Ok(Resolution {
        conflicts: automaton.conflicts.clone(),
        precedence_resolved: automaton.has_resolved_conflicts || !grammar.layers.productions.is_empty(),
        diagnostics: problems.into_iter().map(|problem| problem.diagnostic(grammar)).collect(),
        bnf,
        automaton,
        work,
        inlining_limit,
    })
}

/// The LR automaton of `bnf`, with exact lookaheads for the tokens in `exact`. If the tests on the next token
/// need copies of rules, they are added to `bnf`.
pub fn build_automaton(
    grammar: &Grammar,
    bnf: &mut Bnf,
    policy: ConflictPolicy,
    exact: &FixedBitSet,
) -> Result<Automaton, Exceeded> {
    let limits = &grammar.settings.limits;
    // Only GLR can gather the exact lookaheads from its stacks, and `#[classify]` needs a plain LR parser too.
    let may_gather =
        matches!(grammar.settings.engine, None | Some((Engine::Pda, _))) && !grammar.classifies();
    let finish = |lr0: Lr0, bnf: &Bnf, exact: &FixedBitSet| {
        let lr0 = if may_gather { lr0.exact_only_if_small() } else { lr0 };
        lr0.finish(&bnf.cfg, &bnf.precedence(grammar), policy, exact, limits)
    };
    let Some(restrictions) = bnf.restrictions(grammar) else {
        return finish(Lr0::new(&bnf.cfg, END, limits)?, bnf, exact);
    };
    let (lr0, Copies { cfg, originals }) = Lr0::restricted(&bnf.cfg, &restrictions, END, limits)?;
    *bnf = Bnf { cfg, origins: originals.iter().map(|&original| bnf.origins[original].clone()).collect() };
    let is_exact = |&lookahead: &TerminalId| exact.contains(grammar.token_id(lookahead).index());
    let exact = grammar.lookaheads().filter(is_exact).map(Id::index).collect();
    finish(lr0, bnf, &exact)
}

/// One choice of what to inline, with the productions and the automaton that result.
#[derive(Clone)]
struct Attempt {
    variants: Variants,
    bnf: Bnf,
    automaton: Automaton,
    /// See [`Resolution::inlining_limit`].
    inlining_limit: Option<Exceeded>,
}

impl Attempt {
    /// Builds the automaton of `variants`, and adds the work that this took to `work`.
    fn new(
        grammar: &Grammar,
        variants: Variants,
        exact: &FixedBitSet,
        work: &mut usize,
    ) -> Result<Self, Exceeded> {
        let mut bnf = variants.bnf(grammar);
        let automaton = build_automaton(grammar, &mut bnf, ConflictPolicy::Keep, exact)?;
        *work += build_cost(&automaton) + closure_size(&automaton);
        Ok(Self { variants, bnf, automaton, inlining_limit: None })
    }
}

/// A measure of the work that it takes to build `automaton`.
fn build_cost(automaton: &Automaton) -> usize {
    let states = automaton.states.iter();
    states.map(|state| 10 + state.kernel.len() + state.actions.len() + state.gotos.len()).sum()
}

/// The number of items with a symbol after the dot, in the closures of all states. Inlining can make
/// this number large even in an automaton with few states.
fn closure_size(automaton: &Automaton) -> usize {
    let transitions = automaton.states.iter().flat_map(State::transitions);
    transitions.map(|(_, target)| automaton.states[target].kernel.len()).sum()
}
