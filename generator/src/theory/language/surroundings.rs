//! Finds the shortest *surroundings* of each rule: the symbols around it in a sentential form of a root
//! rule, chosen to derive the fewest letters. The search is Dijkstra's algorithm.
//!
//! In `S = "(" A ")" | "x" "y" "z" A;` the shortest surroundings of `A` are `"("` before it and `")"`
//! after it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::id::IdVec;
use crate::theory::cfg::analysis::Shortest;
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol};

/// A use of a symbol: a production, and a position in its right-hand side.
pub type Occurrence = (ProductionId, usize);

/// The shortest surroundings of every rule that the root reaches.
pub struct Surroundings {
    /// For each rule, the length of its surroundings and the occurrence through which it is reached.
    /// The root has no occurrence.
    best: IdVec<RuleId, Option<(usize, Option<Occurrence>)>>,
}

impl Surroundings {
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
                for (position, &symbol) in right.iter().enumerate() {
                    if let Symbol::Rule(inner) = symbol {
                        let siblings = whole - shortest.length(inner).unwrap_or(0);
                        ready.push(Reverse((length.saturating_add(siblings), inner, Some((id, position)))));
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

    /// The occurrences that lead from `rule` up to the root, innermost first.
    pub fn path(&self, cfg: &Cfg, rule: RuleId) -> Vec<Occurrence> {
        let parent = |rule: RuleId| self.best[rule]?.1;
        std::iter::successors(parent(rule), |&(id, _)| parent(cfg.productions[id].left)).collect()
    }

    /// The symbols before and after `rule` in its shortest surroundings.
    pub fn around(&self, cfg: &Cfg, rule: RuleId) -> (Vec<Symbol>, Vec<Symbol>) {
        let path = self.path(cfg, rule);
        let before = path.iter().rev().flat_map(|&(id, position)| &cfg.productions[id].right[..position]);
        let after = path.iter().flat_map(|&(id, position)| &cfg.productions[id].right[position + 1..]);
        (before.copied().collect(), after.copied().collect())
    }
}
