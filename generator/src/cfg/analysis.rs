//! Properties of single rules, each found in time linear in the grammar.

use super::{Cfg, Production, ProductionId, RuleId, Symbol};
use crate::id::IdVec;

/// For each rule, whether it derives the empty word.
pub fn nullable(cfg: &Cfg) -> IdVec<RuleId, bool> {
    least_fixed_point(cfg, |production| production.right.iter().all(|s| matches!(s, Symbol::Rule(_))))
}

/// For each rule, whether it derives any word.
pub fn generating(cfg: &Cfg) -> IdVec<RuleId, bool> {
    least_fixed_point(cfg, |_| true)
}

/// For each rule, whether a start rule reaches it.
pub fn reachable(cfg: &Cfg) -> IdVec<RuleId, bool> {
    reachable_through(cfg, |_| true)
}

/// For each rule, whether it stands in the tree of some word.
pub fn useful(cfg: &Cfg) -> IdVec<RuleId, bool> {
    let generating = generating(cfg);
    let reached = reachable_through(cfg, |production| production.rules().all(|rule| generating[rule]));
    cfg.rules().map(|rule| generating[rule] && reached[rule]).collect()
}

fn reachable_through(cfg: &Cfg, usable: impl Fn(&Production) -> bool) -> IdVec<RuleId, bool> {
    let by_rule = cfg.productions_by_rule();
    let mut reached = IdVec::filled(false, cfg.rule_count);
    let mut pending = cfg.starts.clone();
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut reached[rule], true) {
            let productions = by_rule[rule].iter().map(|&id| &cfg.productions[id]);
            pending.extend(productions.filter(|production| usable(production)).flat_map(Production::rules));
        }
    }
    reached
}

/// The least set that holds a rule once it holds every rule of one of its usable productions.
fn least_fixed_point(cfg: &Cfg, usable: impl Fn(&Production) -> bool) -> IdVec<RuleId, bool> {
    let mut missing = IdVec::<ProductionId, usize>::filled(0, cfg.productions.len());
    let mut uses = IdVec::filled(Vec::new(), cfg.rule_count);
    let mut pending = Vec::new();
    for (id, production) in cfg.productions.entries().filter(|(_, production)| usable(production)) {
        for rule in production.rules() {
            missing[id] += 1;
            uses[rule].push(id);
        }
        if missing[id] == 0 {
            pending.push(production.left);
        }
    }
    let mut holds = IdVec::filled(false, cfg.rule_count);
    while let Some(rule) = pending.pop() {
        if std::mem::replace(&mut holds[rule], true) {
            continue;
        }
        for &id in &uses[rule] {
            missing[id] -= 1;
            if missing[id] == 0 {
                pending.push(cfg.productions[id].left);
            }
        }
    }
    holds
}
