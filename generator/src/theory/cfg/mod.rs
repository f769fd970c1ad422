//! Context-free grammars over numbered symbols, with their analyses and normal forms.

pub mod analysis;
pub mod first;
pub mod graph;
pub mod normal;
mod shortest;

use crate::base::id::{Id, IdVec, ids};

ids! {
    /// A letter of a grammar's alphabet. A grammar need not use all of them.
    pub struct TerminalId;
    /// A nonterminal.
    pub struct RuleId;
    /// One right-hand side of a rule.
    pub struct ProductionId;
}

/// A terminal or a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A terminal.
    Terminal(TerminalId),
    /// A nonterminal.
    Rule(RuleId),
}

/// A production: `left` derives `right` in one step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Production {
    /// The rule to which the production belongs.
    pub left: RuleId,
    /// The right-hand side.
    pub right: Vec<Symbol>,
}

/// A context-free grammar. Two equal productions are distinct, and give distinct trees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cfg {
    /// The size of the alphabet.
    pub terminal_count: usize,
    /// The number of nonterminals.
    pub rule_count: usize,
    /// The productions, in any order.
    pub productions: IdVec<ProductionId, Production>,
    /// The start rules, at least one. Each start rule defines a language of its own.
    pub starts: Vec<RuleId>,
}

impl Cfg {
    /// Every nonterminal.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = RuleId> + Clone + use<> {
        RuleId::all(self.rule_count)
    }

    /// For each rule, its productions in order.
    pub fn productions_by_rule(&self) -> IdVec<RuleId, Vec<ProductionId>> {
        let mut by_rule = IdVec::filled(Vec::new(), self.rule_count);
        for (id, production) in self.productions.entries() {
            by_rule[production.left].push(id);
        }
        by_rule
    }
}

impl Symbol {
    /// Whether the symbol derives the empty word, given the result of [`analysis::nullable`].
    #[inline(always)]
    pub fn is_nullable(self, nullable: &IdVec<RuleId, bool>) -> bool {
        matches!(self, Symbol::Rule(rule) if nullable[rule])
    }
}

impl Production {
    /// The nonterminals of the right-hand side, in order and with repeats.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.right.iter().filter_map(|&symbol| match symbol {
            Symbol::Rule(rule) => Some(rule),
            Symbol::Terminal(_) => None,
        })
    }
}
