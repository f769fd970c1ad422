//! The facts that `keller check` prints about a grammar, apart from its engine: its size and its class.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::Plan;
use crate::analysis::{conflict, finite, rewrite};
use crate::base::id::IdVec;
use crate::base::limits::Limit;
use crate::base::options::Engine;
use crate::front::grammar::{Bnf, Grammar, RuleKind};
use crate::theory::cfg::{Cfg, Symbol, analysis};

/// A grammar's size and class.
#[derive(Clone, Debug)]
pub struct GrammarFacts {
    /// The number of rules that the author wrote. A template counts once.
    pub rules: usize,
    /// The number of tokens, including skipped tokens.
    pub tokens: usize,
    /// The entry rules.
    pub entries: Vec<String>,
    /// The rules that derive the empty word.
    pub nullable: Vec<String>,
    /// The rules that occur in no tree and in no test on the next token.
    pub useless: Vec<String>,
    /// Whether the grammar is right-linear or left-linear, which is type 3 in Chomsky's hierarchy.
    /// Otherwise it is type 2.
    pub is_type_3: bool,
    /// Whether the grammar is strongly regular: its recursion needs no stack, so its language is
    /// regular.
    pub is_regular: bool,
    /// The size of the LR automaton, unless the automaton is too large to build.
    pub lr: Option<LrFacts>,
    /// The number of states of the minimal DFA, if the engine is `dfa`.
    pub dfa_states: Option<usize>,
}

/// The size of an LR automaton.
#[derive(Clone, Copy, Debug)]
pub struct LrFacts {
    /// The number of states.
    pub states: usize,
    /// The number of conflicts that precedence leaves unresolved.
    pub conflicts: usize,
    /// Whether precedence resolves any conflict.
    pub precedence_resolved: bool,
}

impl GrammarFacts {
    /// The facts of `grammar` as it is written, and of its plan, if it has one.
    pub fn new(grammar: &Grammar, plan: Option<&Plan>) -> Self {
        let cfg = grammar.cfg();
        let (nullable, mut useful) = (analysis::nullable(&cfg), analysis::useful(&cfg));
        grammar.tests().flat_map(|(_, test)| &test.rules).for_each(|&rule| useful[rule] = true);
        let named = || grammar.rules.entries().filter(|(_, rule)| matches!(rule.kind, RuleKind::Named(_)));
        let names_where = |holds: &dyn Fn(_) -> bool| {
            named().filter(|&(id, _)| holds(id)).map(|(_, rule)| rule.spelling.clone()).collect()
        };
        let planned = plan.and_then(|plan| plan.lr.as_ref()).map(|lr| LrFacts {
            states: lr.automaton.states.len(),
            conflicts: lr.conflicts,
            precedence_resolved: lr.precedence_resolved,
        });
        GrammarFacts {
            rules: named()
                .map(|(_, rule)| (rule.span, rule.spelling.split('<').next()))
                .collect::<FxHashSet<_>>()
                .len(),
            // `END` and `INVALID` are not counted.
            tokens: grammar.tokens.len() - 2,
            entries: grammar.entries.iter().map(|&rule| grammar.rules[rule].spelling.clone()).collect(),
            nullable: names_where(&|rule| nullable[rule]),
            useless: names_where(&|rule| !useful[rule]),
            is_type_3: is_left_or_right_linear(grammar, &cfg),
            is_regular: finite::check_strongly_regular(&Bnf::new(grammar).cfg).is_ok(),
            lr: planned.or_else(|| build_lr_facts(grammar)),
            // The dead state is not counted.
            dfa_states: plan.and_then(|plan| plan.dfa.as_ref()).map(|dfa| dfa.state_count() - 1),
        }
    }
}

/// Builds the LR automaton for a grammar whose plan has none, or that has no plan because of an error.
/// This is only for information, so the limit on states is lowered unless the author asked for `dpda`.
fn build_lr_facts(grammar: &Grammar) -> Option<LrFacts> {
    let mut grammar = rewrite(grammar.clone(), &mut Vec::new())?;
    if !matches!(grammar.settings.engine, Some((Engine::Dpda, _))) {
        let limits = &mut grammar.settings.limits;
        limits.set(Limit::LrStates, limits.get(Limit::LrStates).min(20_000));
    }
    let resolution = conflict::resolve(&grammar, &FixedBitSet::with_capacity(grammar.tokens.len())).ok()?;
    let (states, conflicts) = (resolution.automaton.states.len(), resolution.conflicts.len());
    Some(LrFacts { states, conflicts, precedence_resolved: resolution.precedence_resolved })
}

/// Whether every production has at most one rule, and all productions have it at the same end. A helper
/// rule that contains only tokens counts as a token.
fn is_left_or_right_linear(grammar: &Grammar, cfg: &Cfg) -> bool {
    let by_rule = cfg.productions_by_rule();
    let mut is_rule: IdVec<_, bool> =
        grammar.rules.iter().map(|rule| matches!(rule.kind, RuleKind::Named(_))).collect();
    for &rule in analysis::components(cfg).members.iter().flatten() {
        is_rule[rule] |=
            by_rule[rule].iter().flat_map(|&id| cfg.productions[id].rules()).any(|inner| is_rule[inner]);
    }
    let has_no_rule = |symbols: &[Symbol]| {
        symbols.iter().all(|&symbol| !matches!(symbol, Symbol::Rule(rule) if is_rule[rule]))
    };
    let rights =
        || cfg.productions.iter().map(|production| &production.right).filter(|right| !right.is_empty());
    rights().all(|right| has_no_rule(&right[1..]))
        || rights().all(|right| has_no_rule(&right[..right.len() - 1]))
}
