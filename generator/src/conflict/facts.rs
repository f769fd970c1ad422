//! What a grammar's rules can begin with, worked out for the few terminals that are asked about.

use std::cell::RefCell;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::cfg::{Cfg, RuleId, Symbol, TerminalId, analysis};
use crate::id::{Id, IdVec};

pub(super) struct Beginnings {
    nullable: IdVec<RuleId, bool>,
    /// For each symbol, the rules with a production in which it can come first.
    begun_by: FxHashMap<Symbol, Vec<RuleId>>,
    known: RefCell<FxHashMap<TerminalId, Rc<FixedBitSet>>>,
}

impl Beginnings {
    pub fn new(cfg: &Cfg) -> Self {
        let nullable = analysis::nullable(cfg);
        let mut begun_by = FxHashMap::<Symbol, Vec<RuleId>>::default();
        for production in &cfg.productions {
            for &symbol in &production.right {
                begun_by.entry(symbol).or_default().push(production.left);
                if !matches!(symbol, Symbol::Rule(rule) if nullable[rule]) {
                    break;
                }
            }
        }
        Self { nullable, begun_by, known: RefCell::default() }
    }

    /// Whether `terminal` can come next before `symbols`: they can begin with it, or be empty.
    pub fn admit(&self, symbols: &[Symbol], terminal: TerminalId) -> bool {
        for &symbol in symbols {
            match symbol {
                Symbol::Terminal(first) => return first == terminal,
                Symbol::Rule(rule) if self.rules_begun_by(terminal).contains(rule.index()) => return true,
                Symbol::Rule(rule) if !self.nullable[rule] => return false,
                Symbol::Rule(_) => {}
            }
        }
        true
    }

    fn rules_begun_by(&self, terminal: TerminalId) -> Rc<FixedBitSet> {
        let mut known = self.known.borrow_mut();
        let rules = known.entry(terminal).or_insert_with(|| {
            let mut rules = FixedBitSet::with_capacity(self.nullable.len());
            let mut pending = vec![Symbol::Terminal(terminal)];
            while let Some(symbol) = pending.pop() {
                let users = self.begun_by.get(&symbol).into_iter().flatten();
                pending.extend(users.filter(|rule| !rules.put(rule.index())).map(|&rule| Symbol::Rule(rule)));
            }
            Rc::new(rules)
        });
        rules.clone()
    }
}
