//! The standard analyses of a grammar: nullable, generating, reachable and cyclic rules, emptiness and
//! finiteness. Each takes time linear in the size of the grammar. FIRST sets are in
//! [`first`](super::first).

use super::graph::Components;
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

/// For each rule, whether it occurs in the parse tree of some word of a start rule.
pub fn useful(cfg: &Cfg) -> IdVec<RuleId, bool> {
    let generating = generating(cfg);
    let reached = reachable_through(cfg, |production| production.rules().all(|rule| generating[rule]));
    cfg.rules().map(|rule| generating[rule] && reached[rule]).collect()
}

/// The strongly connected components of the graph in which a rule points to the rules that it uses. A
/// component comes after every component that it uses.
pub fn components(cfg: &Cfg) -> Components<RuleId> {
    let mut uses = IdVec::filled(Vec::new(), cfg.rule_count);
    for production in &cfg.productions {
        uses[production.left].extend(production.rules());
    }
    Components::new(&uses)
}

/// The strongly connected components of the graph in which `A` points to `B` if a production of `A` can
/// derive just `B`. The recursive components are the cycles of the grammar.
pub fn cycles(cfg: &Cfg) -> Components<RuleId> {
    let nullable = nullable(cfg);
    let mut derives_alone = IdVec::filled(Vec::new(), cfg.rule_count);
    for production in &cfg.productions {
        let mut required = production.right.iter().filter(|s| !s.is_nullable(&nullable));
        match (required.next(), required.next()) {
            (None, _) => derives_alone[production.left].extend(production.rules()),
            (Some(&Symbol::Rule(rule)), None) => derives_alone[production.left].push(rule),
            _ => {}
        }
    }
    Components::new(&derives_alone)
}

/// For each rule `A`, whether `A` derives just `A` in one step or more. Such a rule gives its words
/// infinitely many trees.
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
    let (components, non_empty) = (components(&cfg), derives_non_empty_word(&cfg));
    let derives_letter = |symbol: Symbol| !matches!(symbol, Symbol::Rule(rule) if !non_empty[rule]);
    let mut pumps = IdVec::filled(false, components.members.len());
    for production in &cfg.productions {
        let count = production.right.iter().filter(|&&symbol| derives_letter(symbol)).count();
        // The recursion adds letters if some symbol besides the recursive rule can derive a letter.
        let grows =
            |rule| components.same_component(rule, production.left) && count > usize::from(non_empty[rule]);
        pumps[components.component_of[production.left]] |= production.rules().any(grows);
    }
    cfg.rules().map(|rule| pumps[components.component_of[rule]]).collect()
}

/// For each rule, whether it derives a non-empty word.
pub fn derives_non_empty_word(cfg: &Cfg) -> IdVec<RuleId, bool> {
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

/// For each rule, whether a start rule reaches it through `usable` productions.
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

/// The least set of rules with this property: if all the rules on the right of a `usable` production
/// are in the set, so is the rule on its left.
fn least_fixed_point(cfg: &Cfg, usable: impl Fn(&Production) -> bool) -> IdVec<RuleId, bool> {
    // Each production counts its rules that are not in the set yet, which makes the search linear.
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
