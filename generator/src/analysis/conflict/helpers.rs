//! Puts optional parts and groups in place, where that removes a conflict.
//!
//! In `"a"? "a" "b"` the parser must say whether the option is empty before it has seen enough.
//! With the option in place, `"a" "b" | "a" "a" "b"`, there is nothing to say. We expand one use in
//! one production at a time, as the conflicts call for it, so thirty options in a row give at most
//! thirty productions for a conflict that runs through them all. What did not help is taken back.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::corners::Corners;
use super::inline::Variants;
use super::{Attempt, cost};
use crate::base::id::IdVec;
use crate::base::limits::Exceeded;
use crate::base::sort::{Sort, grouped, set_of};
use crate::front::grammar::{AlternativeId, Grammar, Helper, Origin, RuleKind};
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::{Action, StateId};

/// Every grammar gets this many rounds of expansion. It gets more while their total cost is small
/// and the conflicts only move on; an ambiguity makes them multiply.
const SURE_ROUNDS: usize = 4;
const SMALL_COST: usize = 400_000;
/// Bounds on the size of what one alternative expands to, and on the nesting within it.
const MAX_SIZE: usize = 8192;
const MAX_DEPTH: usize = 64;

/// The uses of helpers to expand: for a production, a position and the terminals that call for it.
type Sites = BTreeMap<ProductionId, (usize, BTreeSet<TerminalId>)>;

/// For each alternative that has been expanded, the terminals that called for it.
type Aims = FxHashMap<AlternativeId, BTreeSet<TerminalId>>;

pub(super) fn put_in_place(
    grammar: &Grammar,
    variants: Variants,
    exact: &FixedBitSet,
    work: &mut usize,
) -> Result<Attempt, Exceeded> {
    let plain = Attempt::new(grammar, variants, exact, work)?;
    let has_helpers = grammar.rules.ids().any(|rule| is_expandable(grammar, rule));
    if plain.automaton.conflicts.is_empty() || !has_helpers {
        return Ok(plain);
    }

    let mut aims = Aims::default();
    let (mut latest, mut spent) = (None::<Attempt>, 0);
    let largest = 4 * cost(&plain.automaton) + SMALL_COST / 4;
    for round in 0.. {
        let current = latest.as_ref().unwrap_or(&plain);
        spent += cost(&current.automaton);
        let multiplies = current.automaton.conflicts.len() > 2 * plain.automaton.conflicts.len() + 4;
        if round >= SURE_ROUNDS && (spent > SMALL_COST || multiplies) || cost(&current.automaton) > largest {
            break;
        }
        let Some(variants) = expand(grammar, current, sites(grammar, current), &mut aims) else { break };
        // Expansion is only an attempt, so a limit that it runs into is no error.
        let Ok(next) = Attempt::new(grammar, variants, exact, work) else { break };
        if next.automaton.conflicts.is_empty() {
            return Ok(next);
        }
        latest = Some(next);
    }
    let Some(latest) = latest else { return Ok(plain) };

    let troubled = troubled(&latest);
    aims.retain(|&alternative, terminals| terminals.iter().any(|&t| !troubled.contains(&(alternative, t))));
    if aims.is_empty() {
        return Ok(plain);
    }
    let mut variants = plain.variants.clone();
    for &alternative in aims.keys() {
        variants.of[alternative].clone_from(&latest.variants.of[alternative]);
    }
    let kept = Attempt::new(grammar, variants, exact, work).ok();
    Ok(kept.filter(|kept| is_better(kept, &plain)).unwrap_or(plain))
}

/// Whether `kept` is in less trouble. Where a group of operators has met its precedence, its copies
/// multiply the conflicts of an operator that has none, so there we count the author's alternatives.
fn is_better(kept: &Attempt, plain: &Attempt) -> bool {
    kept.automaton.conflicts.len() < plain.automaton.conflicts.len()
        || kept.automaton.settled && troubled(kept).len() < troubled(plain).len()
}

fn is_expandable(grammar: &Grammar, rule: RuleId) -> bool {
    matches!(grammar.rules[rule].kind, RuleKind::Helper(Helper::Optional | Helper::Group))
}

/// Each reduction that is in a conflict, with its state and terminal.
fn contested(attempt: &Attempt) -> impl Iterator<Item = (StateId, TerminalId, ProductionId)> {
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

/// The alternatives that are being read where a conflict is, each with the conflict's terminal.
fn troubled(attempt: &Attempt) -> FxHashSet<(AlternativeId, TerminalId)> {
    fn add(origin: &Origin, alternatives: &mut BTreeSet<AlternativeId>) {
        alternatives.insert(origin.alternative);
        origin.parts.iter().flatten().for_each(|inner| add(inner, alternatives));
    }
    let mut known = FxHashMap::default();
    let mut troubled = FxHashSet::default();
    for (state, terminal, production) in contested(attempt) {
        let alternatives = known.entry((state, production)).or_insert_with(|| {
            let mut alternatives = BTreeSet::new();
            add(&attempt.bnf.origins[production], &mut alternatives);
            // An empty reduction belongs to the productions that wait for it.
            let reduced = &attempt.bnf.cfg.productions[production];
            let goto =
                attempt.automaton.states[state].goto(reduced.left).filter(|_| reduced.right.is_empty());
            for item in goto.iter().flat_map(|&goto| &attempt.automaton.states[goto].kernel) {
                add(&attempt.bnf.origins[item.production], &mut alternatives);
            }
            alternatives
        });
        troubled.extend(alternatives.iter().map(|&alternative| (alternative, terminal)));
    }
    troubled
}

fn sites(grammar: &Grammar, attempt: &Attempt) -> Sites {
    let (cfg, states) = (&attempt.bnf.cfg, &attempt.automaton.states);
    let by_reduction =
        grouped(contested(attempt).map(|(state, terminal, production)| ((state, production), terminal)));
    let (predecessors, corners) = (attempt.automaton.predecessors(), Corners::new(cfg));
    let mut sites = Sites::new();
    let mut add = |production, position, terminal| {
        let site = sites.entry(production).or_insert((position, BTreeSet::new()));
        site.0 = site.0.min(position);
        site.1.insert(terminal);
    };
    for ((state, id), terminals) in by_reduction {
        if corners.is_exhausted() {
            break;
        }
        let production = &cfg.productions[id];
        if is_expandable(grammar, production.left) {
            let bases = states_back(state, production.right.len(), &predecessors);
            let gotos = set_of(bases.iter().filter_map(|&base| states[base].goto(production.left)));
            let mut users: Vec<_> = gotos.iter().flat_map(|&goto| &states[goto].kernel).collect();
            users.order();
            users.dedup();
            for user in users.into_iter().take_while(|_| !corners.is_exhausted()) {
                let rest = &cfg.productions[user.production].right[user.dot as usize..];
                for &terminal in terminals.iter().filter(|&&terminal| corners.admit(rest, terminal)) {
                    add(user.production, user.dot as usize - 1, terminal);
                }
            }
        }
        if let Some(position) = hidden_operator(grammar, &production.right) {
            let is_shifted = |t| matches!(states[state].actions_on(t).next(), Some(Action::Shift(_)));
            for &terminal in terminals.iter().filter(|&&t| grammar.tokens[t].level.is_some() && is_shifted(t))
            {
                add(id, position, terminal);
            }
        }
    }
    sites
}

fn states_back(state: StateId, distance: usize, predecessors: &IdVec<StateId, Vec<StateId>>) -> Vec<StateId> {
    (0..distance).fold(vec![state], |states, _| {
        let mut earlier: Vec<StateId> =
            states.iter().flat_map(|&state| &predecessors[state]).copied().collect();
        earlier.order_ids();
        earlier.dedup();
        earlier
    })
}

/// The position of a helper after the last token that may hold the token which gives the
/// production its precedence, as in `E ("+" | "-") E`.
fn hidden_operator(grammar: &Grammar, right: &[Symbol]) -> Option<usize> {
    let tail = right.iter().enumerate().rev().map_while(|(position, &symbol)| match symbol {
        Symbol::Rule(rule) => Some((position, rule)),
        Symbol::Terminal(_) => None,
    });
    tail.into_iter().find(|&(_, rule)| holds_level(grammar, rule)).map(|(position, _)| position)
}

fn holds_level(grammar: &Grammar, helper: RuleId) -> bool {
    let (mut pending, mut seen) = (vec![helper], FxHashSet::default());
    while let Some(rule) = pending.pop() {
        let is_open = is_expandable(grammar, rule) || grammar.rules[rule].inline;
        if !is_open || !seen.insert(rule) {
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

/// The variants with the sites expanded, or `None` if there is room for none.
fn expand(grammar: &Grammar, attempt: &Attempt, sites: Sites, aims: &mut Aims) -> Option<Variants> {
    let mut variants = attempt.variants.clone();
    let mut changed = false;
    // From the last, so that the variants still to come keep their places.
    for (production, (position, terminals)) in sites.into_iter().rev() {
        let alternative = attempt.bnf.origins[production].alternative;
        let first = attempt.bnf.origins.partition_point(|origin| origin.alternative < alternative);
        let place = production.0 as usize - first;
        let outer = &variants.of[alternative][place];
        let Symbol::Rule(helper) = outer.right[position] else { continue };

        let inners = || attempt.variants.of_rule(grammar, helper);
        let size: usize = variants.of[alternative].iter().map(|variant| variant.size).sum();
        let added: usize = inners().map(|inner| outer.size + inner.size).sum();
        if size + added > MAX_SIZE || inners().any(|inner| outer.depth + inner.depth > MAX_DEPTH) {
            continue;
        }
        let expanded: Vec<_> = inners().map(|inner| outer.with(position, inner)).collect();
        variants.of[alternative].splice(place..=place, expanded);
        aims.entry(alternative).or_default().extend(terminals);
        changed = true;
    }
    changed.then_some(variants)
}
