//! What `keller check` says about a grammar besides its engine.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::Plan;
use crate::analysis::{conflict, finite, scannerless};
use crate::base::id::IdVec;
use crate::base::limits::Limit;
use crate::base::options::Engine;
use crate::front::grammar::{Bnf, Grammar, RuleKind};
use crate::theory::cfg::{Cfg, Symbol, analysis};

/// A grammar's size and class.
#[derive(Clone, Debug)]
pub struct Facts {
    /// The number of rules that the author wrote, a template counting once.
    pub rules: usize,
    /// The number of tokens, skipped ones included.
    pub tokens: usize,
    /// The entry rules.
    pub entries: Vec<String>,
    /// The rules that derive the empty word.
    pub nullable: Vec<String>,
    /// The rules that stand in no tree.
    pub useless: Vec<String>,
    /// Whether it is right-linear or left-linear: type 3 in Chomsky's hierarchy, and else type 2.
    pub is_type_3: bool,
    /// Whether its recursion needs no stack, which makes its language regular.
    pub is_regular: bool,
    /// Its LR automaton, unless that is too large.
    pub lr: Option<LrFacts>,
    /// The number of states of its minimal DFA, if that is its engine.
    pub dfa_states: Option<usize>,
}

/// The size of an LR automaton.
#[derive(Clone, Copy, Debug)]
pub struct LrFacts {
    /// The number of its states.
    pub states: usize,
    /// The number of conflicts that precedence leaves.
    pub conflicts: usize,
    /// Whether precedence settles any.
    pub precedence_settled: bool,
}

impl Facts {
    /// The facts of `grammar` as it is written, and of its plan, if it has one.
    pub fn new(grammar: &Grammar, plan: Option<&Plan>) -> Self {
        let cfg = grammar.cfg();
        let (nullable, useful) = (analysis::nullable(&cfg), analysis::useful(&cfg));
        let named = || grammar.rules.entries().filter(|(_, rule)| matches!(rule.kind, RuleKind::Named(_)));
        let those = |holds: &dyn Fn(_) -> bool| {
            named().filter(|&(id, _)| holds(id)).map(|(_, rule)| rule.spelling.clone()).collect()
        };
        let planned = plan.and_then(|plan| plan.lr.as_ref()).map(|lr| LrFacts {
            states: lr.automaton.states.len(),
            conflicts: lr.conflicts,
            precedence_settled: lr.precedence_settled,
        });
        Facts {
            rules: named()
                .map(|(_, rule)| (rule.span, rule.spelling.split('<').next()))
                .collect::<FxHashSet<_>>()
                .len(),
            tokens: grammar.tokens.len() - 2,
            entries: grammar.entries.iter().map(|&rule| grammar.rules[rule].spelling.clone()).collect(),
            nullable: those(&|rule| nullable[rule]),
            useless: those(&|rule| !useful[rule]),
            is_type_3: is_linear_on_one_side(grammar, &cfg),
            is_regular: finite::check(&Bnf::new(grammar).cfg).is_ok(),
            lr: planned.or_else(|| unplanned(grammar)),
            dfa_states: plan.and_then(|plan| plan.dfa.as_ref()).map(|dfa| dfa.state_count() - 1),
        }
    }
}

/// The automaton of a grammar that runs without one, or that has an error. Only an author who
/// insists on `dpda` must learn its conflicts at any cost.
fn unplanned(grammar: &Grammar) -> Option<LrFacts> {
    let mut grammar = scannerless::rewrite(grammar.clone(), &mut Vec::new())?;
    if !matches!(grammar.settings.engine, Some((Engine::Dpda, _))) {
        let limits = &mut grammar.settings.limits;
        limits.set(Limit::LrStates, limits.get(Limit::LrStates).min(20_000));
    }
    let resolution = conflict::resolve(&grammar, &FixedBitSet::with_capacity(grammar.tokens.len())).ok()?;
    let (states, conflicts) = (resolution.automaton.states.len(), resolution.conflicts.len());
    Some(LrFacts { states, conflicts, precedence_settled: resolution.precedence_settled })
}

/// Whether every production has at most one rule, and all have it at the same end. A group or a
/// repetition of tokens alone counts as tokens.
fn is_linear_on_one_side(grammar: &Grammar, cfg: &Cfg) -> bool {
    let by_rule = cfg.productions_by_rule();
    let mut is_rule: IdVec<_, bool> =
        grammar.rules.iter().map(|rule| matches!(rule.kind, RuleKind::Named(_))).collect();
    for &rule in analysis::groups(cfg).members.iter().flatten() {
        is_rule[rule] |=
            by_rule[rule].iter().flat_map(|&id| cfg.productions[id].rules()).any(|inner| is_rule[inner]);
    }
    let is_plain = |symbols: &[Symbol]| {
        symbols.iter().all(|&symbol| !matches!(symbol, Symbol::Rule(rule) if is_rule[rule]))
    };
    let rights =
        || cfg.productions.iter().map(|production| &production.right).filter(|right| !right.is_empty());
    rights().all(|right| is_plain(&right[1..])) || rights().all(|right| is_plain(&right[..right.len() - 1]))
}
