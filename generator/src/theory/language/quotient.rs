//! Rules that are alike but for their names, found as Moore's algorithm finds equal states: rules
//! stay together for as long as their productions are the same up to the classes so far.
//!
//! In `A = "x" B | (); B = "x" A | ();` the two rules are alike. Rules that are alike give every word
//! the same number of trees.

use rustc_hash::FxHashMap;

use crate::base::id::IdVec;
use crate::theory::cfg::analysis::Shortest;
use crate::theory::cfg::{Cfg, Production, RuleId, Symbol};

/// Each round is linear, and a long chain can need one for each of its rules.
const MOST_ROUNDS: usize = 100;

/// For each rule, the first that is like it. If they take too long to find, each stands alone.
pub fn representatives(cfg: &Cfg) -> IdVec<RuleId, RuleId> {
    let (by_rule, shortest) = (cfg.productions_by_rule(), Shortest::new(cfg));
    let mut firsts = FxHashMap::default();
    let mut classes: IdVec<RuleId, RuleId> =
        cfg.rules().map(|rule| *firsts.entry(shortest.length(rule)).or_insert(rule)).collect();
    for _ in 0..MOST_ROUNDS {
        let mut firsts = FxHashMap::default();
        let refined = cfg.rules().map(|rule| {
            let mut rights: Vec<_> =
                by_rule[rule].iter().map(|&id| renamed(&cfg.productions[id], &classes).right).collect();
            rights.sort_unstable();
            *firsts.entry((classes[rule], rights)).or_insert(rule)
        });
        let refined = refined.collect();
        if classes == refined {
            return classes;
        }
        classes = refined;
    }
    cfg.rules().collect()
}

/// The grammar in which only the first of the rules that are alike is used.
pub fn merged(cfg: &Cfg) -> Cfg {
    let classes = representatives(cfg);
    let kept = cfg.productions.iter().filter(|production| classes[production.left] == production.left);
    let productions = kept.map(|production| renamed(production, &classes)).collect();
    Cfg { productions, starts: cfg.starts.iter().map(|&start| classes[start]).collect(), ..*cfg }
}

pub fn renamed(production: &Production, names: &IdVec<RuleId, RuleId>) -> Production {
    let right = production.right.iter().map(|&symbol| match symbol {
        Symbol::Rule(rule) => Symbol::Rule(names[rule]),
        terminal => terminal,
    });
    Production { left: names[production.left], right: right.collect() }
}
