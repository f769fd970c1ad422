//! Properties of single rules, each found in time linear in the grammar.

use super::graph::Groups;
pub use super::shortest::Shortest;
use super::{Cfg, Production, ProductionId, RuleId, Symbol};
use crate::base::id::IdVec;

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

/// The groups of rules that reach one another. A group comes after all that it uses.
pub fn groups(cfg: &Cfg) -> Groups<RuleId> {
    let mut uses = IdVec::filled(Vec::new(), cfg.rule_count);
    for production in &cfg.productions {
        uses[production.left].extend(production.rules());
    }
    Groups::new(&uses)
}

/// The groups of rules that derive one another alone. The recursive ones are the cycles.
pub fn cycles(cfg: &Cfg) -> Groups<RuleId> {
    let nullable = nullable(cfg);
    let mut becomes = IdVec::filled(Vec::new(), cfg.rule_count);
    for production in &cfg.productions {
        let mut solid = production.right.iter().filter(|s| !matches!(s, Symbol::Rule(r) if nullable[*r]));
        match (solid.next(), solid.next()) {
            (None, _) => becomes[production.left].extend(production.rules()),
            (Some(&Symbol::Rule(rule)), None) => becomes[production.left].push(rule),
            _ => {}
        }
    }
    Groups::new(&becomes)
}

/// For each rule, whether it derives itself alone, which gives its words infinitely many trees.
pub fn cyclic(cfg: &Cfg) -> IdVec<RuleId, bool> {
    let cycles = cycles(cfg);
    cfg.rules().map(|rule| cycles.on_cycle(rule)).collect()
}

/// Whether no start rule derives a word.
pub fn is_empty(cfg: &Cfg) -> bool {
    let generating = generating(cfg);
    !cfg.starts.iter().any(|&start| generating[start])
}

/// Whether the start rules derive finitely many words.
pub fn is_finite(cfg: &Cfg) -> bool {
    !pumping(cfg).contains(&true)
}

/// For each rule `A`, whether it is useful and derives `v A x` for words `v` and `x` that are not
/// both empty.
pub fn pumping(cfg: &Cfg) -> IdVec<RuleId, bool> {
    let useful = useful(cfg);
    let kept = cfg.productions.iter().filter(|p| useful[p.left] && p.rules().all(|rule| useful[rule]));
    let cfg = Cfg { productions: kept.cloned().collect(), starts: cfg.starts.clone(), ..*cfg };
    let (groups, solid) = (groups(&cfg), derives_letters(&cfg));
    let is_solid = |symbol: Symbol| !matches!(symbol, Symbol::Rule(rule) if !solid[rule]);
    let mut pumps = IdVec::filled(false, groups.members.len());
    for production in &cfg.productions {
        let count = production.right.iter().filter(|&&symbol| is_solid(symbol)).count();
        let grows = |rule| groups.together(rule, production.left) && count > usize::from(solid[rule]);
        pumps[groups.group_of[production.left]] |= production.rules().any(grows);
    }
    cfg.rules().map(|rule| pumps[groups.group_of[rule]]).collect()
}

/// For each rule, whether it derives a word that is not empty.
pub fn derives_letters(cfg: &Cfg) -> IdVec<RuleId, bool> {
    let generating = generating(cfg);
    let mut users = IdVec::filled(Vec::new(), cfg.rule_count);
    let mut pending = Vec::new();
    for production in cfg.productions.iter().filter(|p| p.rules().all(|rule| generating[rule])) {
        for &symbol in &production.right {
            match symbol {
                Symbol::Terminal(_) => pending.push(production.left),
                Symbol::Rule(rule) => users[rule].push(production.left),
            }
        }
    }
    let mut holds = IdVec::filled(false, cfg.rule_count);
    while let Some(rule) = pending.pop() {
        if !std::mem::replace(&mut holds[rule], true) {
            pending.extend(&users[rule]);
        }
    }
    holds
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
