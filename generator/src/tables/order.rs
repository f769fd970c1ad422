//! The tables with which the runtime orders trees under `ambiguity(first)`. Its module `first` says how.

use keller_runtime::first::Choice;
use keller_runtime::forest::tables::ForestTables;

use super::flatten;
use super::openings::{leading, openings};
use crate::base::id::IdVec;
use crate::front::grammar::{
    AlternativeId, Bnf, ChoiceForm, ChoiceRole, Grammar, HelperKind, Preference, RuleKind,
};
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{RuleId, Symbol, analysis};

/// The rank of taking an item. Not taking one has the rank before it if that is lazy, or else the rank after.
const ITEM_RANK: u32 = 1;

/// Adds the order of `grammar` to `tables`, whose alternatives are numbered rule by rule.
pub(super) fn add_order(grammar: &Grammar, bnf: &Bnf, tables: ForestTables) -> ForestTables {
    if !grammar.takes_first_trees() {
        return tables;
    }
    let (nullable, settled) = (analysis::nullable(&grammar.cfg()), grammar.settled_rules());
    let choices: Vec<Choice> =
        grammar.rules.ids().flat_map(|rule| choices(grammar, rule, settled[rule], &nullable)).collect();
    let (opening_starts, openings) = flatten(openings(grammar, &nullable, &choices));
    ForestTables {
        choices: choices.iter().map(|choice| choice.0).collect(),
        opening_starts,
        openings,
        cycles: cycles(grammar, bnf).into(),
        settles_all: bnf.origins.iter().all(|origin| {
            origin.all(&|id| {
                settled[grammar.alternatives[id].rule] || grammar.choice_role(id) == ChoiceRole::Pass
            })
        }),
        keeps_spines: has_left_recursion(grammar, &nullable)
            || choices.iter().any(|it| it.has(Choice::NEEDS_TEXT)),
        ..tables
    }
}

/// The choice of each alternative of `id`.
fn choices(grammar: &Grammar, id: RuleId, is_settled: bool, nullable: &IdVec<RuleId, bool>) -> Vec<Choice> {
    let (rule, flag) = (&grammar.rules[id], |flag, is_set| if is_set { flag } else { 0 });
    let is_lazy = rule.order.preference == Preference::Lazy;
    let stop_rank = if is_lazy { ITEM_RANK - 1 } else { ITEM_RANK + 1 };
    let can_idle = |&step: &AlternativeId| {
        is_list_step(grammar, step)
            && grammar.alternatives[step].parts[1..].iter().all(|part| part.symbol.is_nullable(nullable))
    };
    let shared_flags =
        flag(Choice::SETTLES, is_settled) | flag(Choice::NEEDS_TEXT, rule.alternatives.iter().any(can_idle));
    let choice = |(index, &alternative): (u32, &AlternativeId)| {
        let (role, last) = (grammar.choice_role(alternative), grammar.alternatives[alternative].parts.last());
        let (rank, is_repetition) = match rule.order.form {
            // As in ANTLR, an operator with a right operand comes before every operator without one.
            ChoiceForm::Operators(_)
                if role == ChoiceRole::Step && last.is_some_and(|it| it.symbol != Symbol::Rule(id)) =>
            {
                (index + rule.alternatives.len() as u32, false)
            }
            ChoiceForm::Alternatives | ChoiceForm::Operators(_) => (index, false),
            ChoiceForm::Item | ChoiceForm::List | ChoiceForm::Counts if last.is_some() => (ITEM_RANK, true),
            _ => (stop_rank, true),
        };
        let own_flags = match role {
            ChoiceRole::Base if rule.order.form == ChoiceForm::Counts => {
                Choice::STOPS | flag(Choice::LAZY, is_lazy)
            }
            ChoiceRole::Base => 0,
            ChoiceRole::Step => Choice::STEP | flag(Choice::LAZY, is_lazy && is_repetition),
            ChoiceRole::Pass => Choice::PASSES,
        };
        Choice::new(rank, shared_flags | own_flags)
    };
    (0..).zip(&rule.alternatives).map(choice).collect()
}

/// Whether `alternative` adds an item to an unbounded repetition.
fn is_list_step(grammar: &Grammar, alternative: AlternativeId) -> bool {
    grammar.rules[grammar.alternatives[alternative].rule].kind == RuleKind::Helper(HelperKind::List)
        && grammar.choice_role(alternative) == ChoiceRole::Step
}

/// For each production, one more than the number of its rule's cycle, or 0. Empty items in a list make cycles
/// too, but the order itself avoids those, so the result is empty if there are no others.
fn cycles(grammar: &Grammar, bnf: &Bnf) -> Vec<u32> {
    let mut without_steps = bnf.cfg.clone();
    let productions = bnf.cfg.productions.iter().zip(&bnf.origins);
    without_steps.productions = productions
        .filter(|(_, origin)| !is_list_step(grammar, origin.alternative))
        .map(|it| it.0.clone())
        .collect();
    if !analysis::cyclic(&without_steps).iter().any(|&is_cyclic| is_cyclic) {
        return Vec::new();
    }
    let cycles = analysis::cycles(&bnf.cfg);
    let number = |rule| if cycles.on_cycle(rule) { cycles.component_of[rule].0 + 1 } else { 0 };
    bnf.cfg.productions.ids().map(|id| number(bnf.rule_of(grammar, id))).collect()
}

/// Whether a rule can begin with itself, other than through steps alone.
fn has_left_recursion(grammar: &Grammar, nullable: &IdVec<RuleId, bool>) -> bool {
    let mut begins_with = IdVec::filled(Vec::new(), grammar.rules.len());
    for (id, alternative) in grammar.alternatives.entries() {
        let is_own_step = grammar.choice_role(id) == ChoiceRole::Step
            && alternative.parts[0].symbol == Symbol::Rule(alternative.rule);
        begins_with[alternative.rule]
            .extend(leading(&alternative.parts, nullable).skip(usize::from(is_own_step)));
    }
    Components::new(&begins_with).recursive.iter().any(|&is_recursive| is_recursive)
}
