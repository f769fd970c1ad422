//! Makes macros and their instances exist only where something uses them.
//!
//! LALRPOP expands a macro on demand, after it has applied `#[cfg(..)]`. Keller reads every template and
//! every rule that is enabled, so an unused one would add its literals to the lexer as reserved words, and
//! an instance might have a disabled rule as its argument.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::ast::{Cfgs, Grammar, Predicate, Rule, SymbolKind};
use super::problem::{Report, Reported};

/// The conditions under which a rule is used. One of them must hold, and none implies another.
type Demand = BTreeSet<Cfgs>;

pub fn remove_unused(grammar: &mut Grammar, report: &mut Report<'_>) -> Result<(), Reported> {
    let demands = demands(&grammar.rules, report)?;
    grammar.rules.retain(|rule| !rule.is_on_demand || demands.contains_key(&rule.name.text));
    Ok(())
}

/// Gives each rule that is made on demand the `#[cfg(..)]` under which it is used.
pub fn inherit_cfgs(grammar: &mut Grammar, report: &mut Report<'_>) -> Result<(), Reported> {
    let demands = demands(&grammar.rules, report)?;
    for rule in grammar.rules.iter_mut().filter(|rule| rule.is_on_demand) {
        match &demands[&rule.name.text] {
            demand if demand.len() == 1 => rule.cfgs.extend(demand.iter().flatten().cloned()),
            demand => drop(rule.cfgs.insert(Predicate::Any(demand.iter().map(conjunction).collect()))),
        }
    }
    Ok(())
}

/// One predicate that holds if all of `cfgs` do.
pub fn conjunction(cfgs: &Cfgs) -> Predicate {
    match cfgs.first() {
        Some(only) if cfgs.len() == 1 => only.clone(),
        _ => Predicate::All(cfgs.iter().cloned().collect()),
    }
}

/// The demand for each rule that is made on demand and is used at all.
fn demands(rules: &[Rule], report: &mut Report<'_>) -> Result<FxHashMap<String, Demand>, Reported> {
    let mut definitions = FxHashMap::<&str, Vec<&Rule>>::default();
    for rule in rules.iter().filter(|rule| rule.is_on_demand) {
        definitions.entry(&rule.name.text).or_default().push(rule);
    }
    let mut demands = FxHashMap::<String, Demand>::default();
    let mut pending: Vec<_> =
        rules.iter().filter(|rule| !rule.is_on_demand).map(|rule| (rule, Cfgs::new())).collect();
    while let Some((rule, inherited)) = pending.pop() {
        let mut uses = Vec::new();
        rule.walk_type(&mut |symbol| uses.push((symbol, None)));
        for alternative in &rule.alternatives {
            alternative.walk(&mut |symbol| uses.push((symbol, Some(&alternative.cfgs))));
        }
        report.charge(if rule.is_on_demand { uses.len() } else { 0 }, rule.name.span)?;
        for (symbol, own) in uses {
            let SymbolKind::Rule(name, _) = &symbol.kind else { continue };
            let Some(used) = definitions.get(&name[..]) else { continue };
            let cfgs: Cfgs =
                inherited.iter().chain(&rule.cfgs).chain(own.into_iter().flatten()).cloned().collect();
            let demand = demands.entry(name.clone()).or_default();
            report.charge(cfgs.len() * (1 + demand.len()), symbol.span)?;
            if !demand.iter().any(|weaker| weaker.is_subset(&cfgs)) {
                demand.retain(|stronger| !cfgs.is_subset(stronger));
                pending.extend(used.iter().map(|&rule| (rule, cfgs.clone())));
                demand.insert(cfgs);
            }
        }
    }
    Ok(demands)
}
