//! Finds a shortest word of each rule, by Knuth's generalisation of Dijkstra's algorithm (1977).
//!
//! A production enters a priority queue once the lengths of all its rules are known, and the first
//! production of a rule to leave the queue gives that rule's length. For `S = "a" S | A; A = "b" "c";`
//! the length of `A` is found first, and then the length of `S`. Both are 2.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Cfg, ProductionId, RuleId, Symbol, TerminalId};
use crate::base::id::IdVec;

/// For each rule that derives a word, how to derive a shortest one.
#[derive(Clone, Debug)]
pub struct Shortest {
    /// For each rule, the length of its shortest words and the production that derives one.
    best: IdVec<RuleId, Option<(usize, ProductionId)>>,
}

impl Shortest {
    /// Solves all the rules at once, in time `O(n log n)` for a grammar of size `n`.
    pub fn new(cfg: &Cfg) -> Self {
        let mut missing = IdVec::<ProductionId, usize>::filled(0, cfg.productions.len());
        let mut lengths = missing.clone();
        let mut uses = IdVec::filled(Vec::new(), cfg.rule_count);
        let mut ready = BinaryHeap::new();
        for (id, production) in cfg.productions.entries() {
            for rule in production.rules() {
                missing[id] += 1;
                uses[rule].push(id);
            }
            lengths[id] = production.right.len() - missing[id];
            if missing[id] == 0 {
                ready.push(Reverse((lengths[id], id)));
            }
        }
        let mut best = IdVec::filled(None, cfg.rule_count);
        while let Some(Reverse((length, id))) = ready.pop() {
            let rule = cfg.productions[id].left;
            if best[rule].is_some() {
                continue;
            }
            best[rule] = Some((length, id));
            for &user in &uses[rule] {
                lengths[user] = lengths[user].saturating_add(length);
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(Reverse((lengths[user], user)));
                }
            }
        }
        Self { best }
    }

    /// The length of the rule's shortest words, or `None` if it derives no word. The length can be
    /// exponential in the grammar's size, so it saturates at `usize::MAX`.
    pub fn length(&self, rule: RuleId) -> Option<usize> {
        self.best[rule].map(|(length, _)| length)
    }

    /// The length of the shortest words that `symbols` derive.
    pub fn length_of(&self, symbols: &[Symbol]) -> Option<usize> {
        symbols.iter().try_fold(0usize, |sum, &symbol| match symbol {
            Symbol::Terminal(_) => Some(sum.saturating_add(1)),
            Symbol::Rule(rule) => Some(sum.saturating_add(self.length(rule)?)),
        })
    }

    /// The production with which the derivation of a shortest word starts. Expanding rules by these
    /// productions always terminates.
    pub fn production(&self, rule: RuleId) -> Option<ProductionId> {
        self.best[rule].map(|(_, production)| production)
    }

    /// A shortest word that `symbols` derive, unless there is none of at most `max_length` letters.
    pub fn word(&self, cfg: &Cfg, symbols: &[Symbol], max_length: usize) -> Option<Vec<TerminalId>> {
        let mut word = Vec::with_capacity(self.length_of(symbols).filter(|&length| length <= max_length)?);
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => word.push(terminal),
                // The tree of an empty word can be exponentially large, so it is not expanded.
                Symbol::Rule(rule) if self.length(rule) == Some(0) => {}
                Symbol::Rule(rule) => {
                    pending.extend(cfg.productions[self.production(rule)?].right.iter().rev())
                }
            }
        }
        Some(word)
    }
}
