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
//! If conflicts remain when the rounds end, inlining is undone in each alternative where it did not
//! help, so that an ambiguous grammar does not grow for nothing.
//!
//! **Why it is right.** Inlining keeps the language and the trees, so the heuristics here affect only
//! the size of the automaton and which conflicts it has. They can stop at any point.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inline::Variants;
use super::left_corners::LeftCorners;
use super::{Attempt, build_cost};
use crate::base::id::IdVec;
use crate::base::limits::Exceeded;
use crate::base::sort::{Sort, sorted_groups, sorted_set};
use crate::front::grammar::{AlternativeId, Grammar, HelperKind, Origin, RuleKind};
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::{Action, StateId};

/// Every grammar may have this many rounds of inlining. Further rounds run only while the total cost is
/// within [`COST_BUDGET`] and the conflicts do not multiply, as they do when an ambiguity is copied.
const MIN_ROUNDS: usize = 4;
/// The total [`build_cost`] up to which rounds go on.
const COST_BUDGET: usize = 400_000;
/// The limit on the total size of one alternative's variants.
const MAX_SIZE: usize = 8192;
/// The limit on how deeply inlined alternatives nest within a variant.
const MAX_DEPTH: usize = 64;

/// A use of a helper rule that should be inlined.
struct Site {
    /// The position of the helper rule in its production.
    position: usize,
    /// The lookaheads of the conflicts that inlining in this production should remove.
    lookaheads: BTreeSet<TerminalId>,
}

/// The sites of one round. A production has at most one.
type Sites = BTreeMap<ProductionId, Site>;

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
    if original.automaton.conflicts.is_empty() || !has_helpers {
        return Ok(original);
    }

    let mut targets = TargetLookaheads::default();
    let (mut latest, mut spent) = (None::<Attempt>, 0);
    let max_cost = 4 * build_cost(&original.automaton) + COST_BUDGET / 4;
    for round in 0.. {
        let current = latest.as_ref().unwrap_or(&original);
        spent += build_cost(&current.automaton);
        let conflicts_multiply =
            current.automaton.conflicts.len() > 2 * original.automaton.conflicts.len() + 4;
        let is_unpromising = round >= MIN_ROUNDS && (spent > COST_BUDGET || conflicts_multiply);
        if is_unpromising || build_cost(&current.automaton) > max_cost {
            break;
        }
        let Some(variants) = inline_sites(grammar, current, find_sites(grammar, current), &mut targets)
        else {
            break;
        };
        // The original automaton is still usable, so exceeding a limit here is not an error.
        let Ok(next) = Attempt::new(grammar, variants, exact, work) else { break };
        if next.automaton.conflicts.is_empty() {
            return Ok(next);
        }
        latest = Some(next);
    }
    let Some(latest) = latest else { return Ok(original) };

    // Conflicts remain. An alternative keeps its inlining only if that freed it from the conflicts on
    // at least one of the lookaheads that it was inlined for.
    let remaining = conflicted_alternatives(&latest);
    targets
        .retain(|&alternative, terminals| terminals.iter().any(|&t| !remaining.contains(&(alternative, t))));
    if targets.is_empty() {
        return Ok(original);
    }
    let mut variants = original.variants.clone();
    for &alternative in targets.keys() {
        variants.by_alternative[alternative].clone_from(&latest.variants.by_alternative[alternative]);
    }
    let kept = Attempt::new(grammar, variants, exact, work).ok();
    Ok(kept.filter(|kept| has_fewer_conflicts(kept, &original)).unwrap_or(original))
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

/// Whether `rule` is a helper rule that can be inlined. The helper rule of a list cannot, since it is
/// recursive.
fn is_option_or_group(grammar: &Grammar, rule: RuleId) -> bool {
    matches!(grammar.rules[rule].kind, RuleKind::Helper(HelperKind::Optional | HelperKind::Group))
}

/// Each reduction that takes part in a conflict, as its state, its lookahead and its production.
fn conflicting_reductions(attempt: &Attempt) -> impl Iterator<Item = (StateId, TerminalId, ProductionId)> {
    let automaton = &attempt.automaton;
    let cells =
        automaton.conflicts.iter().flat_map(|c| c.states.iter().map(move |&state| (state, c.terminal)));
    cells.flat_map(|(state, terminal)| {
        automaton.states[state].actions_on(terminal).filter_map(move |action| match action {
            Action::Reduce(production) => Some((state, terminal, production)),
            _ => None,
        })
    })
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

/// Finds the uses of helper rules that the conflicts of `attempt` may be due to.
fn find_sites(grammar: &Grammar, attempt: &Attempt) -> Sites {
    let (cfg, states) = (&attempt.bnf.cfg, &attempt.automaton.states);
    let by_reduction = sorted_groups(
        conflicting_reductions(attempt).map(|(state, terminal, production)| ((state, production), terminal)),
    );
    let (predecessors, corners) = (attempt.automaton.predecessors(), LeftCorners::new(cfg));
    let mut sites = Sites::new();
    let mut add = |production, position, terminal| {
        let site = sites.entry(production).or_insert(Site { position, lookaheads: BTreeSet::new() });
        site.position = site.position.min(position);
        site.lookaheads.insert(terminal);
    };
    for ((state, id), terminals) in by_reduction {
        if corners.is_exhausted() {
            break;
        }
        let production = &cfg.productions[id];
        // The conflict is about reducing a helper rule. The kernel items of the states that the
        // reduction leads to are the uses of that rule, and a use matters if the conflict's lookahead
        // can follow it.
        if is_option_or_group(grammar, production.left) {
            let bases = states_back(state, production.right.len(), &predecessors);
            let gotos = sorted_set(bases.iter().filter_map(|&base| states[base].goto(production.left)));
            let mut parents: Vec<_> = gotos.iter().flat_map(|&goto| &states[goto].kernel).collect();
            parents.sort_stable();
            parents.dedup();
            for parent in parents.into_iter().take_while(|_| !corners.is_exhausted()) {
                let rest = &cfg.productions[parent.production].right[parent.dot as usize..];
                for &terminal in
                    terminals.iter().filter(|&&terminal| corners.allows_lookahead(rest, terminal))
                {
                    add(parent.production, parent.dot as usize - 1, terminal);
                }
            }
        }
        // The conflict is a shift/reduce conflict that precedence could resolve, if the production had
        // the level of the operator that a helper rule hides.
        if let Some(position) = hidden_operator_position(grammar, &production.right) {
            let is_shifted = |t| matches!(states[state].actions_on(t).next(), Some(Action::Shift(_)));
            for &terminal in terminals.iter().filter(|&&t| grammar.tokens[t].level.is_some() && is_shifted(t))
            {
                add(id, position, terminal);
            }
        }
    }
    sites
}

/// The states from which `distance` transitions lead to `state`.
fn states_back(state: StateId, distance: usize, predecessors: &IdVec<StateId, Vec<StateId>>) -> Vec<StateId> {
    (0..distance).fold(vec![state], |states, _| {
        let mut earlier: Vec<StateId> =
            states.iter().flat_map(|&state| &predecessors[state]).copied().collect();
        earlier.sort_ids();
        earlier.dedup();
        earlier
    })
}

/// A production takes its precedence from its last token. This finds a helper rule after that token
/// which contains a precedence of its own, such as the group in `E ("+" | "-") E`.
fn hidden_operator_position(grammar: &Grammar, right: &[Symbol]) -> Option<usize> {
    let tail = right.iter().enumerate().rev().map_while(|(position, &symbol)| match symbol {
        Symbol::Rule(rule) => Some((position, rule)),
        Symbol::Terminal(_) => None,
    });
    tail.into_iter().find(|&(_, rule)| contains_precedence(grammar, rule)).map(|(position, _)| position)
}

/// Whether inlining `helper`, and what can be inlined within it, would expose a token or an alternative
/// that has a precedence level.
fn contains_precedence(grammar: &Grammar, helper: RuleId) -> bool {
    let (mut pending, mut seen) = (vec![helper], FxHashSet::default());
    while let Some(rule) = pending.pop() {
        let can_be_inlined = is_option_or_group(grammar, rule) || grammar.rules[rule].inline;
        if !can_be_inlined || !seen.insert(rule) {
            continue;
        }
        for alternative in grammar.rules[rule].alternatives.iter().map(|&id| &grammar.alternatives[id]) {
            if alternative.level.is_some() {
                return true;
            }
            for part in &alternative.parts {
                match part.symbol {
                    Symbol::Terminal(terminal) if grammar.tokens[terminal].level.is_some() => return true,
                    Symbol::Terminal(_) => {}
                    Symbol::Rule(inner) => pending.push(inner),
                }
            }
        }
    }
    false
}

/// Inlines the helper rule at each site, and records the lookaheads in `targets`. Returns `None` if no
/// site could be inlined within the limits.
fn inline_sites(
    grammar: &Grammar,
    attempt: &Attempt,
    sites: Sites,
    targets: &mut TargetLookaheads,
) -> Option<Variants> {
    let mut variants = attempt.variants.clone();
    let mut changed = false;
    // Inlining shifts the indices of the later variants, so the productions are taken from last to
    // first.
    for (production, Site { position, lookaheads }) in sites.into_iter().rev() {
        let alternative = attempt.bnf.origins[production].alternative;
        // The productions are sorted by alternative, so the distance from the alternative's first
        // production is the index of the variant.
        let first = attempt.bnf.origins.partition_point(|origin| origin.alternative < alternative);
        let index = production.0 as usize - first;
        let outer = &variants.by_alternative[alternative][index];
        let Symbol::Rule(helper) = outer.right[position] else { continue };

        let inners = || attempt.variants.of_rule(grammar, helper);
        let size: usize = variants.by_alternative[alternative].iter().map(|variant| variant.size).sum();
        let added: usize = inners().map(|inner| outer.size + inner.size).sum();
        if size + added > MAX_SIZE || inners().any(|inner| outer.depth + inner.depth > MAX_DEPTH) {
            continue;
        }
        let expanded: Vec<_> = inners().map(|inner| outer.inline_at(position, inner)).collect();
        variants.by_alternative[alternative].splice(index..=index, expanded);
        targets.entry(alternative).or_default().extend(lookaheads);
        changed = true;
    }
    changed.then_some(variants)
}
