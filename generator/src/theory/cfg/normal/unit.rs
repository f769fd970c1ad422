//! Removal of unit productions (Hopcroft and Ullman, 1979): a rule takes over the other productions
//! of every rule that it reaches by unit steps, so `A = B | "a"; B = "b"` becomes `A = "b" | "a"`.
//!
//! We do so only for the rules that are still needed, innermost first, and a search stops at a rule
//! that is done. A long chain then costs no more than its result.

use rustc_hash::FxHashMap;

use super::{Form, Output};
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit};
use crate::theory::cfg::graph::Groups;
use crate::theory::cfg::{Production, ProductionId, RuleId, Symbol};

/// How many productions the searches may visit for each symbol that the result may have.
const VISITS_PER_SYMBOL: usize = 32;

pub(super) fn remove(form: &mut Form, out: &mut Output) -> Result<(), Exceeded> {
    let cfg = &form.cfg;
    let mut needed = IdVec::filled(false, cfg.rule_count);
    let mut units = IdVec::filled(Vec::new(), cfg.rule_count);
    cfg.starts.iter().for_each(|&start| needed[start] = true);
    for production in &cfg.productions {
        match unit_target(production) {
            Some(rule) => units[production.left].push(rule),
            None => production.rules().for_each(|rule| needed[rule] = true),
        }
    }
    let mut firsts = FxHashMap::default();
    let first_equal: IdVec<ProductionId, ProductionId> = cfg
        .productions
        .entries()
        .map(|(id, production)| *firsts.entry(&production.right).or_insert(id))
        .collect();

    let (groups, by_rule) = (Groups::new(&units), cfg.productions_by_rule());
    let mut done = IdVec::<_, Option<Vec<ProductionId>>>::filled(None, groups.members.len());
    let mut entered_for = IdVec::filled(None, cfg.rule_count);
    let mut taken_for = IdVec::filled(None, cfg.productions.len());
    let mut visits = 0;
    for rule in groups.members.iter().flatten().copied().filter(|&rule| needed[rule]) {
        let mut found = Vec::new();
        let mut pending: Vec<ProductionId> = by_rule[rule].iter().rev().copied().collect();
        entered_for[rule] = Some(rule);
        if let Some(known) = &done[groups.group_of[rule]] {
            pending = known.iter().rev().copied().collect();
        }
        while let Some(id) = pending.pop() {
            visits += 1;
            match unit_target(&cfg.productions[id]) {
                Some(next) if entered_for[next].replace(rule) != Some(rule) => {
                    pending
                        .extend(done[groups.group_of[next]].as_ref().unwrap_or(&by_rule[next]).iter().rev());
                }
                None if taken_for[first_equal[id]].replace(rule) != Some(rule) => {
                    out.push(rule, cfg.productions[id].right.clone(), form.productions[id])?;
                    found.push(id);
                }
                _ => {}
            }
        }
        out.limits.check(Limit::NormalFormSize, visits / VISITS_PER_SYMBOL)?;
        done[groups.group_of[rule]] = Some(found);
    }
    Ok(())
}

fn unit_target(production: &Production) -> Option<RuleId> {
    match production.right[..] {
        [Symbol::Rule(rule)] => Some(rule),
        _ => None,
    }
}
