//! For each rule, the cheapest way to reach it from a root, by Dijkstra's algorithm. In
//! `S = "(" A ")" | "x" "y" "z" A;` the context of `A` is `"("` before and `")"` after.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::id::IdVec;
use crate::theory::cfg::analysis::Shortest;
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol};

/// A place on a right-hand side.
pub type Occurrence = (ProductionId, usize);

pub struct Contexts {
    best: IdVec<RuleId, Option<(usize, Option<Occurrence>)>>,
}

impl Contexts {
    pub fn new(cfg: &Cfg, shortest: &Shortest, root: RuleId) -> Self {
        let by_rule = cfg.productions_by_rule();
        let mut best = IdVec::filled(None, cfg.rule_count);
        let mut ready = BinaryHeap::from([Reverse((0usize, root, None))]);
        while let Some(Reverse((length, rule, occurrence))) = ready.pop() {
            if best[rule].is_some() {
                continue;
            }
            best[rule] = Some((length, occurrence));
            for &id in &by_rule[rule] {
                let right = &cfg.productions[id].right;
                let Some(whole) = shortest.length_of(right) else { continue };
                for (place, &symbol) in right.iter().enumerate() {
                    if let Symbol::Rule(inner) = symbol {
                        let siblings = whole - shortest.length(inner).unwrap_or(0);
                        ready.push(Reverse((length.saturating_add(siblings), inner, Some((id, place)))));
                    }
                }
            }
        }
        Self { best }
    }

    /// The fewest letters that stand around `rule` in a word of the root.
    pub fn length(&self, rule: RuleId) -> Option<usize> {
        self.best[rule].map(|(length, _)| length)
    }

    /// The way from `rule` up to the root.
    pub fn path(&self, cfg: &Cfg, rule: RuleId) -> Vec<Occurrence> {
        let parent = |rule: RuleId| self.best[rule]?.1;
        std::iter::successors(parent(rule), |&(id, _)| parent(cfg.productions[id].left)).collect()
    }

    /// The symbols before and after `rule` on that way.
    pub fn around(&self, cfg: &Cfg, rule: RuleId) -> (Vec<Symbol>, Vec<Symbol>) {
        let path = self.path(cfg, rule);
        let before = path.iter().rev().flat_map(|&(id, place)| &cfg.productions[id].right[..place]);
        let after = path.iter().flat_map(|&(id, place)| &cfg.productions[id].right[place + 1..]);
        (before.copied().collect(), after.copied().collect())
    }
}
