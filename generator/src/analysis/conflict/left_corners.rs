//! The left corners of rules: the symbols with which a rule can begin, at any depth. The terminals
//! among them are the rule's FIRST set.
//!
//! A chain of `n` rules has about `n * n / 2` left corners in all, and a conflict involves few rules.
//! So a rule's set is computed when it is first asked for, and the work is counted so that callers can
//! stop.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use crate::base::id::IdVec;
use crate::base::sort::Sort;
use crate::theory::cfg::{Cfg, RuleId, Symbol, TerminalId, analysis};

/// After this many steps, [`LeftCorners::is_exhausted`] tells callers to ask about no more rules.
const MAX_STEPS: usize = 500_000;

/// The left corners of the rules of a grammar, computed on demand.
pub(super) struct LeftCorners {
    /// For each rule, whether it derives the empty word.
    pub nullable: IdVec<RuleId, bool>,
    /// For each rule, its direct left corners: the symbols that can come first in its productions.
    direct: IdVec<RuleId, Vec<Symbol>>,
    cache: IdVec<RuleId, OnceCell<LeftCornerSet>>,
    /// The number of steps taken since a caller last reset the count.
    pub steps: Cell<usize>,
}

/// The left corners of one rule.
pub(super) struct LeftCornerSet {
    /// The rule's FIRST set, sorted.
    pub terminals: Vec<TerminalId>,
    /// The rule itself and the rules that it can begin with, sorted.
    pub rules: Vec<RuleId>,
}

impl LeftCorners {
    pub fn new(cfg: &Cfg) -> Self {
        let mut corners = Self {
            nullable: analysis::nullable(cfg),
            direct: IdVec::filled(Vec::new(), cfg.rule_count),
            cache: cfg.rules().map(|_| OnceCell::new()).collect(),
            steps: Cell::new(0),
        };
        for production in &cfg.productions {
            let leading = corners.leading_symbols(&production.right);
            corners.direct[production.left].extend_from_slice(leading);
        }
        corners
    }

    /// The left corners of `rule`.
    pub fn of(&self, rule: RuleId) -> &LeftCornerSet {
        self.cache[rule].get_or_init(|| {
            let mut set = LeftCornerSet { terminals: Vec::new(), rules: Vec::new() };
            let (mut pending, mut seen) = (vec![Symbol::Rule(rule)], FxHashSet::default());
            while let Some(symbol) = pending.pop() {
                match symbol {
                    _ if !seen.insert(symbol) => {}
                    Symbol::Terminal(terminal) => set.terminals.push(terminal),
                    Symbol::Rule(rule) => {
                        set.rules.push(rule);
                        pending.extend_from_slice(&self.direct[rule]);
                    }
                }
            }
            self.steps.set(self.steps.get() + seen.len());
            set.terminals.sort_ids();
            set.rules.sort_ids();
            set
        })
    }

    /// Whether the budget of steps is used up. Answers stay correct; stopping is up to the caller.
    pub fn is_exhausted(&self) -> bool {
        self.steps.get() > MAX_STEPS
    }

    /// Whether `outer` is `inner` or can begin with it.
    pub fn can_begin_with(&self, outer: RuleId, inner: RuleId) -> bool {
        self.of(outer).rules.binary_search(&inner).is_ok()
    }

    /// Whether `symbols` can derive the empty word.
    pub fn is_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| matches!(symbol, Symbol::Rule(rule) if self.nullable[rule]))
    }

    /// Whether `terminal` can be the next token when `symbols` are still to be read: it is in their
    /// FIRST set, or they are nullable, in which case any token may follow.
    pub fn allows_lookahead(&self, symbols: &[Symbol], terminal: TerminalId) -> bool {
        self.is_nullable(symbols) || self.first_sets_overlap(symbols, &[Symbol::Terminal(terminal)])
    }

    /// Whether the FIRST sets of two sequences have a terminal in common.
    pub fn first_sets_overlap(&self, a: &[Symbol], b: &[Symbol]) -> bool {
        self.leading_symbols(a).iter().any(|a| {
            self.leading_symbols(b).iter().any(|b| {
                let (a, b) = (self.first_set(a), self.first_set(b));
                let (smaller, larger) = if a.len() < b.len() { (a, b) } else { (b, a) };
                smaller.iter().any(|terminal| larger.binary_search(terminal).is_ok())
            })
        })
    }

    fn first_set<'a>(&'a self, symbol: &'a Symbol) -> &'a [TerminalId] {
        match symbol {
            Symbol::Terminal(terminal) => std::slice::from_ref(terminal),
            Symbol::Rule(rule) => &self.of(*rule).terminals,
        }
    }

    /// The prefix of `symbols` that ends with the first symbol that is not nullable.
    fn leading_symbols<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let index = symbols.iter().position(|&symbol| !matches!(symbol, Symbol::Rule(r) if self.nullable[r]));
        index.map_or(symbols, |index| &symbols[..=index])
    }
}
