//! Nullability and FIRST sets, by the name of the rule.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::base::options::Options;
use crate::base::source::{Includes, Source};
use crate::front::grammar::RuleKind;
use crate::front::lower;
use crate::theory::cfg::{analysis, first};

/// What a grammar's rules can match. A template has the facts of all its instances together. Tests on
/// the next token are taken to hold.
#[derive(Clone, Debug)]
pub struct RuleFacts {
    /// Whether each rule is nullable, and its FIRST set.
    rules: FxHashMap<String, (bool, FixedBitSet)>,
    token_spellings: Vec<String>,
}

impl RuleFacts {
    /// Reads the grammar in `source`, and builds no automaton. It gives `None` if reading finds an error.
    pub fn new(source: Source, options: &Options, includes: &mut dyn Includes) -> Option<Self> {
        let grammar = lower::read(source, options, includes).grammar?;
        let cfg = grammar.cfg();
        let nullable = analysis::nullable(&cfg);
        let first_sets = first::first(&cfg, &nullable);
        let mut rules = FxHashMap::<_, (bool, FixedBitSet)>::default();
        for (id, rule) in grammar.rules.entries() {
            if let RuleKind::Named(name) = &rule.kind {
                let (is_nullable, first_set) = rules.entry(name.text.clone()).or_default();
                *is_nullable |= nullable[id];
                first_set.union_with(&first_sets[id]);
            }
        }
        Some(Self {
            rules,
            token_spellings: grammar.tokens.iter().map(|token| token.spelling.clone()).collect(),
        })
    }

    /// Whether the rule called `name` can match the empty input.
    pub fn is_nullable(&self, name: &str) -> Option<bool> {
        self.rules.get(name).map(|&(is_nullable, _)| is_nullable)
    }

    /// The tokens with which the rule called `name` can begin, as the grammar spells them.
    pub fn first_set(&self, name: &str) -> Option<Vec<&str>> {
        Some(self.rules.get(name)?.1.ones().map(|token| &self.token_spellings[token][..]).collect())
    }
}
