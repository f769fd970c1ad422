//! Removes unit productions, whose right-hand side is a single rule (Hopcroft and Ullman, 1979).
//!
//! A rule takes over the non-unit productions of every rule that it reaches through unit productions,
//! so `A = B | "a"; B = "b"` becomes `A = "b" | "a"`. Doing so for every rule of a long chain would be
//! quadratic. So only the rules that are still needed afterwards are processed, innermost first, and a
//! search reuses the result of any finished rule that it meets.

use rustc_hash::FxHashMap;

use super::{Form, Output};
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit};
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{Production, ProductionId, RuleId, Symbol};

/// The searches may visit this many productions for each symbol that the size limit allows.
const VISITS_PER_SYMBOL: usize = 32;

/// Runs [`Pass::RemoveUnits`](super::Pass::RemoveUnits).
pub(super) fn remove(form: &mut Form, out: &mut Output) -> Result<(), Exceeded> {
    let cfg = &form.cfg;
    // A rule is needed if it is a start rule or occurs in a non-unit production.
    let mut needed = IdVec::filled(false, cfg.rule_count);
    let mut units = IdVec::filled(Vec::new(), cfg.rule_count);
    cfg.starts.iter().for_each(|&start| needed[start] = true);
    for production in &cfg.productions {
        match unit_target(production) {
            Some(rule) => units[production.left].push(rule),
            None => production.rules().for_each(|rule| needed[rule] = true),
        }
    }
    // Productions with equal right-hand sides share a representative, so that no rule gets a duplicate.
    let mut first_with_right = FxHashMap::default();
    let first_equal: IdVec<ProductionId, ProductionId> = cfg
        .productions
        .entries()
        .map(|(id, production)| *first_with_right.entry(&production.right).or_insert(id))
        .collect();

    let (components, by_rule) = (Components::new(&units), cfg.productions_by_rule());
    // The non-unit productions of each finished component. All the rules of a component have the same
    // productions.
    let mut done = IdVec::<_, Option<Vec<ProductionId>>>::filled(None, components.members.len());
    // These two tables record the rule whose search last met a rule or a right-hand side, so they need
    // no clearing between searches.
    let mut entered_for = IdVec::filled(None, cfg.rule_count);
    let mut taken_for = IdVec::filled(None, cfg.productions.len());
    let mut visits = 0;
    for rule in components.members.iter().flatten().copied().filter(|&rule| needed[rule]) {
        let mut found = Vec::new();
        let mut pending: Vec<ProductionId> = by_rule[rule].iter().rev().copied().collect();
        entered_for[rule] = Some(rule);
        if let Some(known) = &done[components.component_of[rule]] {
            pending = known.iter().rev().copied().collect();
        }
        while let Some(id) = pending.pop() {
            visits += 1;
            match unit_target(&cfg.productions[id]) {
                Some(next) if entered_for[next].replace(rule) != Some(rule) => {
                    pending.extend(
                        done[components.component_of[next]].as_ref().unwrap_or(&by_rule[next]).iter().rev(),
                    );
                }
                None if taken_for[first_equal[id]].replace(rule) != Some(rule) => {
                    out.push(rule, cfg.productions[id].right.clone(), form.productions[id])?;
                    found.push(id);
                }
                _ => {}
            }
        }
        out.limits.check(Limit::NormalFormSize, visits / VISITS_PER_SYMBOL)?;
        done[components.component_of[rule]] = Some(found);
    }
    Ok(())
}

fn unit_target(production: &Production) -> Option<RuleId> {
    match production.right[..] {
        [Symbol::Rule(rule)] => Some(rule),
        _ => None,
    }
}
