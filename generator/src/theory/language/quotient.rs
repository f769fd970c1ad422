//! Finds the rules that are equal up to renaming, by partition refinement as in Moore's algorithm for
//! automata.
//!
//! Rules start in one class for each length of a shortest word. Two rules stay in a class as long as
//! their productions are equal when every rule is replaced by its class. In
//! `A = "x" B | (); B = "x" A | ();` both rules end in one class. Equivalent rules give every word the
//! same number of trees, so merging them preserves ambiguity as well as the language.

use rustc_hash::FxHashMap;

use crate::base::id::IdVec;
use crate::theory::cfg::analysis::Shortest;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol};

/// A bound on the rounds of refinement. Each round visits the whole grammar, and a long chain of rules
/// can need a round for each rule.
const MAX_ROUNDS: usize = 100;

/// For each rule, the first rule that is equivalent to it. If refinement does not finish within its
/// bound, each rule represents itself, which is always correct.
pub fn representatives(cfg: &Cfg) -> IdVec<RuleId, RuleId> {
    let (by_rule, shortest) = (cfg.productions_by_rule(), Shortest::new(cfg));
    let mut first_with_key = FxHashMap::default();
    let mut classes: IdVec<RuleId, RuleId> =
        cfg.rules().map(|rule| *first_with_key.entry(shortest.length(rule)).or_insert(rule)).collect();
    for _ in 0..MAX_ROUNDS {
        let mut first_with_key = FxHashMap::default();
        let refined = cfg.rules().map(|rule| {
            let mut rights: Vec<_> =
                by_rule[rule].iter().map(|&id| renamed(&cfg.productions[id], &classes).right).collect();
            rights.sort_unstable();
            *first_with_key.entry((classes[rule], rights)).or_insert(rule)
        });
        let refined = refined.collect();
        if classes == refined {
            return classes;
        }
        classes = refined;
    }
    cfg.rules().collect()
}

/// The grammar with each rule replaced by its representative. The other rules keep their ids, and have
/// no productions.
pub fn merged(cfg: &Cfg) -> Cfg {
    let classes = representatives(cfg);
    let kept = cfg.productions.iter().filter(|production| classes[production.left] == production.left);
    let productions = kept.map(|production| renamed(production, &classes)).collect();
    Cfg { productions, starts: cfg.starts.iter().map(|&start| classes[start]).collect(), ..*cfg }
}

/// The production with each rule `r` replaced by `names[r]`.
pub fn renamed(production: &Production, names: &IdVec<RuleId, RuleId>) -> Production {
    let right = production.right.iter().map(|&symbol| match symbol {
        Symbol::Rule(rule) => Symbol::Rule(names[rule]),
        terminal => terminal,
    });
    Production { left: names[production.left], right: right.collect() }
}
