//! The productions that the engines run on, each with its origin in the author's alternatives.

use super::{AlternativeId, Grammar};
use crate::base::id::IdVec;
use crate::theory::cfg::{Cfg, Production, ProductionId, Symbol, analysis};
use crate::theory::lr::{Level, Precedence};

/// A grammar's useful productions, some with rules put in place. Terminals and rules keep the ids
/// that they have in the [`Grammar`], and every word keeps its number of trees.
#[derive(Clone, Debug)]
pub struct Bnf {
    /// The productions.
    pub cfg: Cfg,
    /// Where each comes from.
    pub origins: IdVec<ProductionId, Origin>,
}

/// An alternative, with some of its parts replaced by one of their own alternatives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The alternative.
    pub alternative: AlternativeId,
    /// For each of its parts: what stands in its place, or `None` if it is still one symbol.
    pub parts: Vec<Option<Origin>>,
}

impl Grammar {
    /// The grammar as written: production `i` is alternative `i`, useless ones too.
    pub fn cfg(&self) -> Cfg {
        let productions = self.alternatives.iter().map(|alternative| Production {
            left: alternative.rule,
            right: alternative.parts.iter().map(|part| part.symbol).collect(),
        });
        Cfg {
            terminal_count: self.tokens.len(),
            rule_count: self.rules.len(),
            productions: productions.collect(),
            starts: self.entries.clone(),
        }
    }
}

impl Bnf {
    /// The useful alternatives of `grammar`, with nothing put in place.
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

    /// The levels of the terminals and productions. A production has that of its `#[prec]`, or of
    /// the last `#[prec]` put in place within it, or else that of its last token.
    pub fn precedence(&self, grammar: &Grammar) -> Precedence {
        let level = |id| Level { id, associativity: grammar.levels[id].associativity };
        let productions = self.cfg.productions.iter().zip(&self.origins).map(|(production, origin)| {
            let last_token = production.right.iter().rev().find_map(|&symbol| match symbol {
                Symbol::Terminal(terminal) => Some(terminal),
                Symbol::Rule(_) => None,
            });
            origin.level(grammar).or_else(|| grammar.tokens[last_token?].level).map(level)
        });
        let terminals = grammar.tokens.iter().map(|token| token.level.map(level));
        Precedence { terminals: terminals.collect(), productions: productions.collect() }
    }
}

impl Origin {
    /// How many symbols of the production come from this alternative.
    pub fn width(&self) -> usize {
        self.parts.iter().map(|part| part.as_ref().map_or(1, Origin::width)).sum()
    }

    fn level(&self, grammar: &Grammar) -> Option<crate::theory::lr::LevelId> {
        let inner = || self.parts.iter().rev().flatten().find_map(|origin| origin.level(grammar));
        grammar.alternatives[self.alternative].level.or_else(inner)
    }
}
