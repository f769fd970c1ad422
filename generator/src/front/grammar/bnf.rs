//! The productions that the parsing engines run on, each traced back to the author's alternatives.
//!
//! Inlining a rule can remove an LR conflict, but must change neither trees nor the actions that
//! run. So each production has an [`Origin`], from which the reductions of the inlined rules can be
//! replayed. Inlining `Sign = "-" | ();` into `Int = Sign NUM;` gives:
//!
//! ```text
//! production      origin
//! Int = "-" NUM   { Int's alternative, parts: [Some(Sign's first alternative), None] }
//! Int = NUM       { Int's alternative, parts: [Some(Sign's second alternative), None] }
//! ```

use super::{AlternativeId, Grammar};
use crate::base::id::{Id, IdVec};
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol, analysis};
use crate::theory::lr::{Level, LevelId, Precedence};

/// A grammar's useful productions, possibly with some rules inlined.
///
/// Terminals and rules keep the ids that they have in the [`Grammar`], and every input keeps its
/// number of derivations. The productions do not show their tests on the next token: see
/// [`Bnf::restrictions`]. For such tests, an LR automaton may need [copies](crate::theory::lr::Copies) of rules.
#[derive(Clone, Debug)]
pub struct Bnf {
    /// The productions, as a plain context-free grammar.
    pub cfg: Cfg,
    /// The alternatives that each production was made from.
    pub origins: IdVec<ProductionId, Origin>,
}

/// How a production was made: an alternative, and recursively the alternatives inlined into it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The outermost alternative.
    pub alternative: AlternativeId,
    /// One entry for each of the alternative's parts: the alternative that was inlined there, or
    /// `None` if the part is still one symbol of the production.
    pub parts: Vec<Option<Origin>>,
}

impl Grammar {
    /// The grammar with nothing inlined or removed: production `i` is alternative `i`.
    pub fn cfg(&self) -> Cfg {
        let productions = self.alternatives.iter().map(|alternative| Production {
            left: alternative.rule,
            right: alternative.parts.iter().map(|part| part.symbol).collect(),
        });
        Cfg {
            terminal_count: self.lookahead_count(),
            rule_count: self.rules.len(),
            productions: productions.collect(),
            starts: self.entries.clone(),
        }
    }
}

impl Bnf {
    /// One production for each useful alternative of `grammar`, with nothing inlined. An
    /// alternative is useful if it takes part in the derivation of some input from an entry rule.
    pub fn new(grammar: &Grammar) -> Self {
        let mut cfg = grammar.cfg();
        let useful = analysis::useful(&cfg);
        let mut origins = IdVec::default();
        for (alternative, production) in grammar.alternatives.ids().zip(std::mem::take(&mut cfg.productions))
        {
            if useful[production.left] && production.rules().all(|rule| useful[rule]) {
                origins.push(Origin { alternative, parts: vec![None; production.right.len()] });
                cfg.productions.push(production);
            }
        }
        Self { cfg, origins }
    }

    /// The rule of which `rule` is a copy, or else `rule` itself.
    pub fn original_rule(&self, grammar: &Grammar, rule: RuleId) -> RuleId {
        if rule.index() < grammar.rules.len() {
            return rule;
        }
        let copy = self.cfg.productions.entries().find(|(_, production)| production.left == rule);
        copy.map_or(rule, |(id, _)| self.rule_of(grammar, id))
    }

    /// The left-hand side of a production or, if that is a copy, the original rule.
    pub fn rule_of(&self, grammar: &Grammar, production: ProductionId) -> RuleId {
        self.cfg.productions[self.original(grammar, production)].left
    }

    /// Whether a production belongs to a copy of a rule.
    pub fn is_copy(&self, grammar: &Grammar, production: ProductionId) -> bool {
        self.cfg.productions[production].left.index() >= grammar.rules.len()
    }

    /// The production of which `production` is a copy, or else `production` itself.
    pub fn original(&self, grammar: &Grammar, mut production: ProductionId) -> ProductionId {
        while self.is_copy(grammar, production) {
            production.0 -= 1;
        }
        production
    }

    /// The precedence of each terminal and production.
    pub fn precedence(&self, grammar: &Grammar) -> Precedence {
        let level = |id| Level { id, associativity: grammar.levels[id].associativity };
        let productions = self.cfg.productions.iter().zip(&self.origins);
        let productions = productions.map(|(production, origin)| {
            let is_ranked =
                !grammar.layers.unranked_rules.contains(&grammar.alternatives[origin.alternative].rule);
            origin.level(grammar, &production.right).filter(|_| is_ranked).map(level)
        });
        let terminals = grammar.lookaheads().map(|lookahead| grammar.token_of(lookahead).level.map(level));
        Precedence { terminals: terminals.collect(), productions: productions.collect() }
    }
}

impl Origin {
    /// The number of the production's symbols that this alternative covers, inlined parts included.
    pub fn symbol_count(&self) -> usize {
        self.parts.iter().map(|part| part.as_ref().map_or(1, Origin::symbol_count)).sum()
    }

    /// Whether `holds` is true of this alternative and of each that is inlined into it.
    pub fn all(&self, holds: &dyn Fn(AlternativeId) -> bool) -> bool {
        holds(self.alternative) && self.parts.iter().flatten().all(|inner| inner.all(holds))
    }

    /// The level of the production with this origin and the symbols `right`.
    ///
    /// It is the first of these that exists: the level of its own `#[prec]`, the level of the rightmost
    /// `#[prec]` inlined into it, or (as in yacc) the level of its last token.
    pub fn level(&self, grammar: &Grammar, right: &[Symbol]) -> Option<LevelId> {
        let last_token = right.iter().rev().find_map(|&symbol| match symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Rule(_) => None,
        });
        // A last token without a level leaves the production without one: earlier tokens are not consulted.
        self.explicit_level(grammar).or_else(|| grammar.tokens[last_token?].level)
    }

    /// The level that a `#[prec]` gives: this alternative's own, or else the rightmost inlined one.
    pub fn explicit_level(&self, grammar: &Grammar) -> Option<LevelId> {
        let inner = || self.parts.iter().rev().flatten().find_map(|origin| origin.explicit_level(grammar));
        grammar.alternatives[self.alternative].level.or_else(inner)
    }
}
