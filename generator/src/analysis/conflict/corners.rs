//! What a grammar's rules can begin with, worked out only for the rules that are asked about.

use std::cell::{Cell, OnceCell};

use rustc_hash::FxHashSet;

use crate::base::id::IdVec;
use crate::base::sort::Sort;
use crate::theory::cfg::{Cfg, RuleId, Symbol, TerminalId, analysis};

/// A chain of rules has a square of corners. A caller that asks about very many stops here.
const MANY_STEPS: usize = 500_000;

pub(super) struct Corners {
    pub nullable: IdVec<RuleId, bool>,
    /// For each rule, the symbols that can come first in one of its productions.
    direct: IdVec<RuleId, Vec<Symbol>>,
    known: IdVec<RuleId, OnceCell<Corner>>,
    /// The steps taken since a caller last reset this.
    pub steps: Cell<usize>,
}

/// All that can come first in a rule, at any depth, the rule itself included. Both are sorted.
pub(super) struct Corner {
    pub terminals: Vec<TerminalId>,
    pub rules: Vec<RuleId>,
}

impl Corners {
    pub fn new(cfg: &Cfg) -> Self {
        let mut corners = Self {
            nullable: analysis::nullable(cfg),
            direct: IdVec::filled(Vec::new(), cfg.rule_count),
            known: cfg.rules().map(|_| OnceCell::new()).collect(),
            steps: Cell::new(0),
        };
        for production in &cfg.productions {
            let firsts = corners.firsts(&production.right);
            corners.direct[production.left].extend_from_slice(firsts);
        }
        corners
    }

    pub fn of(&self, rule: RuleId) -> &Corner {
        self.known[rule].get_or_init(|| {
            let mut corner = Corner { terminals: Vec::new(), rules: Vec::new() };
            let (mut pending, mut seen) = (vec![Symbol::Rule(rule)], FxHashSet::default());
            while let Some(symbol) = pending.pop() {
                match symbol {
                    _ if !seen.insert(symbol) => {}
                    Symbol::Terminal(terminal) => corner.terminals.push(terminal),
                    Symbol::Rule(rule) => {
                        corner.rules.push(rule);
                        pending.extend_from_slice(&self.direct[rule]);
                    }
                }
            }
            self.steps.set(self.steps.get() + seen.len());
            corner.terminals.order_ids();
            corner.rules.order_ids();
            corner
        })
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps.get() > MANY_STEPS
    }

    /// Whether `outer` is `inner` or can begin with it.
    pub fn begins_with(&self, outer: RuleId, inner: RuleId) -> bool {
        self.of(outer).rules.binary_search(&inner).is_ok()
    }

    pub fn can_vanish(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| matches!(symbol, Symbol::Rule(rule) if self.nullable[rule]))
    }

    /// Whether `terminal` can come next before `symbols`: they can begin with it, or be empty.
    pub fn admit(&self, symbols: &[Symbol], terminal: TerminalId) -> bool {
        self.can_vanish(symbols) || self.overlap(symbols, &[Symbol::Terminal(terminal)])
    }

    /// Whether two sequences can begin with the same terminal.
    pub fn overlap(&self, a: &[Symbol], b: &[Symbol]) -> bool {
        self.firsts(a).iter().any(|a| {
            self.firsts(b).iter().any(|b| {
                let (a, b) = (self.terminals(a), self.terminals(b));
                let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
                few.iter().any(|terminal| many.binary_search(terminal).is_ok())
            })
        })
    }

    fn terminals<'a>(&'a self, symbol: &'a Symbol) -> &'a [TerminalId] {
        match symbol {
            Symbol::Terminal(terminal) => std::slice::from_ref(terminal),
            Symbol::Rule(rule) => &self.of(*rule).terminals,
        }
    }

    /// The symbols up to and with the first that cannot be empty.
    fn firsts<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        let solid = symbols.iter().position(|&symbol| !matches!(symbol, Symbol::Rule(r) if self.nullable[r]));
        solid.map_or(symbols, |solid| &symbols[..=solid])
    }
}
