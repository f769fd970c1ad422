//! For each list that can begin an item of another list, the alternatives that it can begin.
//!
//! Under `ambiguity(first)`, the runtime compares an item that has only begun with one that is complete, in order
//! to drop a stack. Its module `first::stacks` explains that.

use keller_runtime::first::{Choice, Opening};
use rustc_hash::FxHashSet;

use crate::base::id::IdVec;
use crate::base::sort::Sort;
use crate::front::grammar::{AlternativeId, ChoiceRole, Grammar, HelperKind, Part, RuleKind};
use crate::theory::cfg::{RuleId, Symbol};

/// For each rule, its encoded [`Opening`]s in ascending order. `choices` is by the numbers that the tables give
/// to alternatives, rule by rule.
pub(super) fn openings(
    grammar: &Grammar,
    nullable: &IdVec<RuleId, bool>,
    choices: &[Choice],
) -> Vec<Vec<u32>> {
    let mut numbers = IdVec::filled(0, grammar.alternatives.len());
    (0..)
        .zip(grammar.rules.iter().flat_map(|rule| &rule.alternatives))
        .for_each(|(number, &id)| numbers[id] = number);
    let (begun, continued) =
        (IdVec::filled(Vec::new(), grammar.rules.len()), IdVec::filled(Vec::new(), grammar.rules.len()));
    let mut corners = Corners { grammar, nullable, numbers, choices, begun, continued };
    for (id, alternative) in grammar.alternatives.entries() {
        for rule in leading(&alternative.parts, nullable) {
            corners.begun[rule].push(alternative.rule);
        }
        if is_list(grammar, alternative.rule) && grammar.choice_role(id) == ChoiceRole::Step {
            leading(&alternative.parts[1..], nullable).for_each(|rule| corners.continued[rule].push(id));
        }
    }
    grammar
        .rules
        .ids()
        .map(|rule| if is_list(grammar, rule) { corners.of_list(rule) } else { Vec::new() })
        .collect()
}

/// The left corners of a grammar, from the inside out.
struct Corners<'a> {
    grammar: &'a Grammar,
    nullable: &'a IdVec<RuleId, bool>,
    numbers: IdVec<AlternativeId, u32>,
    choices: &'a [Choice],
    /// For each rule, the rules that it can directly begin.
    begun: IdVec<RuleId, Vec<RuleId>>,
    /// For each rule, the steps of lists whose separator or item it can be the first of.
    continued: IdVec<RuleId, Vec<AlternativeId>>,
}

impl Corners<'_> {
    fn of_list(&self, list: RuleId) -> Vec<u32> {
        let (mut outer, mut pending) = (FxHashSet::from_iter([list]), vec![list]);
        while let Some(rule) = pending.pop() {
            pending.extend(self.begun[rule].iter().filter(|&&parent| outer.insert(parent)));
        }
        let begins = |parts: &[Part]| leading(parts, self.nullable).any(|rule| outer.contains(&rule));
        let begins_later = |parts: &[Part]| {
            parts.first().is_some_and(|it| it.symbol.is_nullable(self.nullable)) && begins(&parts[1..])
        };
        let parts = |id: AlternativeId| &self.grammar.alternatives[id].parts[..];

        // If the list can begin its own item, a stack does not show how deep the list on it will lie.
        let is_nested = begins(parts(self.grammar.rules[list].alternatives[0]));
        let mut openings = Vec::new();
        for &step in outer.iter().flat_map(|&rule| &self.continued[rule]) {
            let is_unclear = is_nested || begins_later(&parts(step)[1..]);
            openings.push(
                if is_unclear { Opening::ContinuesSomehow } else { Opening::Continues }
                    .encode(self.numbers[step]),
            );
        }
        if openings.is_empty() {
            return openings;
        }
        for alternatives in outer.iter().map(|&rule| &self.grammar.rules[rule].alternatives) {
            let is_step = |&id: &AlternativeId| self.grammar.choice_role(id) == ChoiceRole::Step;
            let rank = |&id: &AlternativeId| self.choices[self.numbers[id] as usize].rank();
            let earliest =
                alternatives.iter().filter(|id| !is_step(id) && begins(parts(**id))).map(rank).min();
            let may_follow_empty_base = alternatives.iter().any(|id| is_step(id) && begins_later(parts(*id)));
            for id in alternatives {
                let is_late = !is_step(id) && earliest.is_some_and(|earliest| earliest < rank(id));
                if is_late || may_follow_empty_base || begins_later(parts(*id)) {
                    openings.push(Opening::MayLose.encode(self.numbers[*id]));
                } else if begins(parts(*id)) {
                    openings.push(Opening::Begins.encode(self.numbers[*id]));
                }
            }
        }
        openings.sort_stable();
        openings.dedup();
        openings
    }
}

fn is_list(grammar: &Grammar, rule: RuleId) -> bool {
    grammar.rules[rule].kind == RuleKind::Helper(HelperKind::List)
}

/// The rules among `parts` that have only nullable parts before them.
pub(super) fn leading(parts: &[Part], nullable: &IdVec<RuleId, bool>) -> impl Iterator<Item = RuleId> {
    let count = parts
        .iter()
        .position(|part| !part.symbol.is_nullable(nullable))
        .map_or(parts.len(), |index| index + 1);
    parts[..count]
        .iter()
        .filter_map(|part| if let Symbol::Rule(rule) = part.symbol { Some(rule) } else { None })
}
