//! Inlines the helper rules of options and groups, where that removes a conflict.
//!
//! **Problem.** Lowering turns `"a"? "a" "b"` into `H "a" "b"` with `H = "a" | ()`. On the first `"a"`,
//! the parser must decide whether `H` is empty before it has seen enough: a shift/reduce conflict that
//! the author never wrote. Inlining every helper rule would avoid such conflicts, but `n` options in a
//! row would make `2^n` productions.
//!
//! **Idea.** Inline on demand, in rounds. Each round builds the automaton, finds the uses of helper
//! rules whose reductions are in a conflict, and inlines the leftmost such use in each production. In
//! the example, the empty reduction of `H` is in conflict on `"a"`, and `"a"` can follow `H` in
//! `H "a" "b"`. Inlining there gives `"a" "a" "b" | "a" "b"`, which has no conflict. A conflict that
//! runs through thirty options in a row costs about thirty productions in this way.
//!
//! A *quick* pass inlines every such use at once, and gives up early. That is enough for most grammars,
//! but it fails on `"x"? "a"? "b"? "c" | "a"? "b"? "d"` with more options: once `"x"?` and the second `"a"?`
//! are gone, the first `"a"?` meets the second `"b"?`, and so on until every combination is spelled out.
//! So a *thorough* pass starts again, and lets the second alternative wait, since the first is about to
//! reach the same helper rule. Both then reduce that rule alike, and only `"x"?` is inlined. The thorough
//! pass takes more rounds, and stops at the limit `inlining_steps`.
//!
//! If conflicts remain when the rounds end, inlining is undone in each alternative where it did not
//! help, so that an ambiguous grammar does not grow for nothing.
//!
//! **Why it is right.** Inlining keeps the language and the trees, so the heuristics here affect only
//! the size of the automaton and which conflicts it has. They can stop at any point.

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inline::Variants;
use super::inline_first::could_hide_choice;
use super::inline_sites::{
    Site, Sites, conflicting_reductions, find_sites, has_lasting_conflict, is_option_or_group,
};
use super::left_corners::LeftCorners;
use super::{Attempt, build_cost};
use crate::base::limits::{Exceeded, Limit};
use crate::base::options::Engine;
use crate::front::grammar::{AlternativeId, Grammar, HelperKind, Origin, Part, RuleKind};
use crate::theory::cfg::{ProductionId, Symbol, TerminalId};

/// Every grammar may have this many rounds of the quick pass. Further rounds run only while the total cost
/// is within [`QUICK_BUDGET`] and the conflicts do not multiply, as they do when an ambiguity is copied.
const MIN_ROUNDS: usize = 4;
/// The total [`build_cost`] up to which the quick pass goes on.
const QUICK_BUDGET: usize = 400_000;
/// The total size that one alternative's variants can reach in the quick pass.
const QUICK_MAX_SIZE: usize = 8192;
/// The limit on how deeply inlined alternatives nest within a variant.
const MAX_DEPTH: usize = 64;
/// The thorough pass gets only one such share of its steps if the grammar cannot become LR(1) anyway.
const SHARES_IF_HOPELESS: usize = 10;
/// A symbol in a variant costs about this many steps in each automaton that is built from it.
const STEPS_PER_SYMBOL: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pass {
    Quick,
    Thorough,
}

/// For each alternative that has had a helper rule inlined, the lookaheads of the conflicts that were
/// the reason.
type TargetLookaheads = FxHashMap<AlternativeId, BTreeSet<TerminalId>>;

/// Starts from `variants` and returns the best attempt found. The work of all attempts is added to
/// `work`.
pub(super) fn inline_where_useful(
    grammar: &Grammar,
    variants: Variants,
    exact: &FixedBitSet,
    work: &mut usize,
) -> Result<Attempt, Exceeded> {
    let original = Attempt::new(grammar, variants, exact, work)?;
    let has_helpers = grammar.rules.ids().any(|rule| is_option_or_group(grammar, rule));
    // Where the author accepts conflicts, removing some is not worth building a huge automaton again.
    let is_too_costly = grammar.settings.takes_first_tree
        && grammar.settings.engine.is_none()
        && build_cost(&original.automaton) > grammar.settings.limits.get(Limit::InliningSteps);
    if original.automaton.conflicts.is_empty() || !has_helpers || is_too_costly {
        return Ok(original);
    }
    let quick = Rounds::run(grammar, &original, Pass::Quick, exact, work);
    // Conflicts are expected of the general engines, of single characters and under `#![ambiguity(first)]`, and
    // are not worth a second pass.
    let expects_conflicts = grammar.settings.scannerless.is_some()
        || grammar.settings.takes_first_tree && grammar.settings.engine.is_none()
        || matches!(grammar.settings.engine, Some((Engine::Pda | Engine::Cyk, _)));
    // In a grammar that cannot become LR(1), the second pass can only spare a run of options its conflict.
    let needs_second_pass = quick.is_cut_short
        && !expects_conflicts
        && (!has_lasting_conflict(grammar, quick.current())
            || quick.targets.keys().any(|&id| has_many_options(grammar, id)));
    let quick = quick.best(exact, work);
    if !needs_second_pass || quick.as_ref().is_some_and(|quick| quick.automaton.conflicts.is_empty()) {
        return Ok(quick.unwrap_or(original));
    }

    let thorough = Rounds::run(grammar, &original, Pass::Thorough, exact, work);
    let inlining_limit =
        (thorough.is_cut_short && !has_lasting_conflict(grammar, thorough.current())).then(|| Exceeded {
            limit: Limit::InliningSteps,
            value: grammar.settings.limits.get(Limit::InliningSteps),
        });
    let thorough = thorough.best(exact, work);
    let quick = quick.unwrap_or(original);
    let best = thorough.filter(|thorough| has_fewer_conflicts(thorough, &quick)).unwrap_or(quick);
    Ok(Attempt { inlining_limit, ..best })
}

/// Whether `alternative` has more options than the quick pass is sure to have rounds for.
fn has_many_options(grammar: &Grammar, alternative: AlternativeId) -> bool {
    let is_option = |part: &&Part| matches!(part.symbol, Symbol::Rule(rule) if grammar.rules[rule].kind == RuleKind::Helper(HelperKind::Optional));
    grammar.alternatives[alternative].parts.iter().filter(is_option).count() >= MIN_ROUNDS
}

/// The rounds of one pass.
struct Rounds<'a> {
    grammar: &'a Grammar,
    original: &'a Attempt,
    /// The result of the last round, if there was a round.
    latest: Option<Attempt>,
    targets: TargetLookaheads,
    /// Whether the rounds stopped at a bound, with helper rules still to inline.
    is_cut_short: bool,
}

impl<'a> Rounds<'a> {
    fn run(
        grammar: &'a Grammar,
        original: &'a Attempt,
        pass: Pass,
        exact: &FixedBitSet,
        work: &mut usize,
    ) -> Self {
        let mut rounds =
            Self { grammar, original, latest: None, targets: Default::default(), is_cut_short: false };
        let max_steps = grammar.settings.limits.get(Limit::InliningSteps);
        let max_size = if pass == Pass::Quick { QUICK_MAX_SIZE } else { max_steps / STEPS_PER_SYMBOL };
        let (max_cost, work_before, mut cost) =
            (4 * build_cost(&original.automaton) + QUICK_BUDGET / 4, *work, 0);
        for round in 0.. {
            let current = rounds.latest.as_ref().unwrap_or(original);
            let sites = find_sites(grammar, current, pass == Pass::Thorough);
            rounds.is_cut_short = !sites.is_empty();
            cost += build_cost(&current.automaton);
            let conflicts_multiply = round >= MIN_ROUNDS
                && current.automaton.conflicts.len() > 2 * original.automaton.conflicts.len() + 4;
            // The next round costs at least as much as this one did.
            let steps = *work - work_before + build_cost(&current.automaton);
            let must_stop = match pass {
                Pass::Quick => {
                    conflicts_multiply
                        || round >= MIN_ROUNDS && cost > QUICK_BUDGET
                        || build_cost(&current.automaton) > max_cost
                }
                Pass::Thorough => {
                    steps > max_steps
                        || (conflicts_multiply || steps > max_steps / SHARES_IF_HOPELESS)
                            && has_lasting_conflict(grammar, current)
                }
            };
            if must_stop {
                break;
            }
            let Some(variants) = inline_sites(grammar, current, sites, max_size, &mut rounds.targets) else {
                break;
            };
            // The original automaton is still usable, so exceeding a limit here is not an error.
            let Ok(next) = Attempt::new(grammar, variants, exact, work) else { break };
            if rounds.latest.insert(next).automaton.conflicts.is_empty() {
                rounds.is_cut_short = false;
                break;
            }
        }
        rounds
    }

    fn current(&self) -> &Attempt {
        self.latest.as_ref().unwrap_or(self.original)
    }

    /// The attempt to keep, unless the rounds did not improve on the original.
    fn best(self, exact: &FixedBitSet, work: &mut usize) -> Option<Attempt> {
        let (latest, mut targets) = (self.latest?, self.targets);
        if latest.automaton.conflicts.is_empty() {
            return Some(latest);
        }
        // Conflicts remain. An alternative keeps its inlining only if that freed it from the conflicts on
        // at least one of the lookaheads that it was inlined for.
        let remaining = conflicted_alternatives(&latest);
        targets.retain(|&alternative, terminals| {
            terminals.iter().any(|&t| !remaining.contains(&(alternative, t)))
        });
        if targets.is_empty() {
            return None;
        }
        let mut variants = self.original.variants.clone();
        for &alternative in targets.keys() {
            variants.by_alternative[alternative].clone_from(&latest.variants.by_alternative[alternative]);
        }
        let kept = Attempt::new(self.grammar, variants, exact, work).ok();
        kept.filter(|kept| has_fewer_conflicts(kept, self.original))
    }
}

/// Whether `kept` is an improvement on `original`.
///
/// Inlining the group in `E ("+" | "-" | "*") E` lets precedence apply to its operators. If one
/// operator has no level, its conflicts then occur once for each copy of the alternative, and their
/// number can rise. So where precedence has resolved something, conflicts are also counted by the
/// author's alternatives.
fn has_fewer_conflicts(kept: &Attempt, original: &Attempt) -> bool {
    kept.automaton.conflicts.len() < original.automaton.conflicts.len()
        || kept.automaton.has_resolved_conflicts
            && conflicted_alternatives(kept).len() < conflicted_alternatives(original).len()
}

/// The author's alternatives that take part in a conflicting reduction, each paired with the lookahead
/// of the conflict.
fn conflicted_alternatives(attempt: &Attempt) -> FxHashSet<(AlternativeId, TerminalId)> {
    fn add(origin: &Origin, alternatives: &mut BTreeSet<AlternativeId>) {
        alternatives.insert(origin.alternative);
        origin.parts.iter().flatten().for_each(|inner| add(inner, alternatives));
    }
    let mut cache = FxHashMap::default();
    let mut conflicted = FxHashSet::default();
    for (state, terminal, production) in conflicting_reductions(attempt) {
        let alternatives = cache.entry((state, production)).or_insert_with(|| {
            let mut alternatives = BTreeSet::new();
            add(&attempt.bnf.origins[production], &mut alternatives);
            // An empty reduction has read nothing of its own, so it also counts against the productions
            // that have its rule after the dot.
            let reduced = &attempt.bnf.cfg.productions[production];
            let goto =
                attempt.automaton.states[state].goto(reduced.left).filter(|_| reduced.right.is_empty());
            for item in goto.iter().flat_map(|&goto| &attempt.automaton.states[goto].kernel) {
                add(&attempt.bnf.origins[item.production], &mut alternatives);
            }
            alternatives
        });
        conflicted.extend(alternatives.iter().map(|&alternative| (alternative, terminal)));
    }
    conflicted
}

/// Inlines the helper rule at each site, and records the lookaheads in `targets`. Returns `None` if no
/// site could be inlined without the variants of its alternative growing beyond `max_size`.
fn inline_sites(
    grammar: &Grammar,
    attempt: &Attempt,
    sites: Sites,
    max_size: usize,
    targets: &mut TargetLookaheads,
) -> Option<Variants> {
    let mut variants = attempt.variants.clone();
    let mut changed = false;
    let corners = grammar.takes_first_trees().then(|| LeftCorners::new(&attempt.bnf.cfg));
    // Inlining shifts the indices of the later variants, so the productions are taken from last to
    // first.
    for (production, Site { position, lookaheads }) in sites.into_iter().rev() {
        let alternative = attempt.bnf.origins[production].alternative;
        // The productions are sorted by alternative, so the distance from the alternative's first
        // production, not counting copies, is the index of the variant.
        let first = attempt.bnf.origins.partition_point(|origin| origin.alternative < alternative);
        let index = (first as u32..production.0)
            .filter(|&id| !attempt.bnf.is_copy(grammar, ProductionId(id)))
            .count();
        let outer = &variants.by_alternative[alternative][index];
        let Symbol::Rule(helper) = outer.right[position] else { continue };
        let siblings = &attempt.variants.by_alternative[alternative];
        if corners.as_ref().is_some_and(|corners| could_hide_choice(corners, siblings, outer, position)) {
            continue;
        }

        let inners = || attempt.variants.of_rule(grammar, helper);
        let size: usize = variants.by_alternative[alternative].iter().map(|variant| variant.size).sum();
        let added: usize = inners().map(|inner| outer.size + inner.size).sum();
        if size + added > max_size || inners().any(|inner| outer.depth + inner.depth > MAX_DEPTH) {
            continue;
        }
        let expanded: Vec<_> = inners().map(|inner| outer.inline_at(position, inner)).collect();
        variants.by_alternative[alternative].splice(index..=index, expanded);
        targets.entry(alternative).or_default().extend(lookaheads);
        changed = true;
    }
    changed.then_some(variants)
}
