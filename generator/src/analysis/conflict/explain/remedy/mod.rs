//! Proposes changes to the grammar that remove a conflict.
//!
//! Wrong advice is worse than none, so each change is first tried: it is applied to a copy of the
//! grammar, whose automaton is then built. When the budget for such trials is used up, a plausible
//! change is offered untried.

mod precedence;

use fixedbitset::FixedBitSet;

use super::counterexample::Counterexample;
use super::report::{list, name};
use super::space::SearchSpace;
use super::tree_pair::TreePair;
use super::{Evidence, Finding};
use crate::analysis::conflict::action_order::rule_uses_context;
use crate::analysis::conflict::{add_layers, resolve};
use crate::base::diagnostic::{Change, Remedy, Severity};
use crate::base::limits::Limit;
use crate::base::sort::Sort;
use crate::base::source::Span;
use crate::front::grammar::{Grammar, NodePolicy, RuleKind};
use crate::theory::cfg::RuleId;

/// The total work that trials may take. It is checked before each trial, so the first trial always
/// runs.
const TRIALS_BUDGET: usize = 1_000_000;
/// A trial's automaton may have this many states, plus a tenth of the work that the original grammar
/// took. A change that makes the automaton explode is not a remedy.
const TRIAL_STATES: usize = 1_000;

/// A specific remedy: in words, and as data if a program can apply it.
type Advice = (String, Option<Box<Remedy>>);

/// The helps for a finding: a specific remedy if there is one, and then leaving it to the GLR engine. The
/// specific remedy is also returned as data.
pub(super) fn suggest(
    space: &SearchSpace,
    finding: &Finding,
    trials: &mut Trials,
) -> (Vec<String>, Option<Box<Remedy>>) {
    let follows_both = ": the general parser follows both ways until one fails";
    let (specific, outcome) = match &finding.evidence {
        Evidence::Unifying(example, pair) => (
            precedence::suggest(space, finding, Some(example), trials)
                .or_else(|| Some((suggest_rewrite(pair), None))),
            " to keep both trees: `parse_forest` returns them all",
        ),
        Evidence::Nonunifying(example) => (suggest_inlining(space, finding, example, trials), follows_both),
        Evidence::NotFound => (precedence::suggest(space, finding, None, trials), follows_both),
    };
    // `#![engine(pda)]` also hides every conflict that is written later, so the narrow remedy comes first.
    let (first_step, use_glr) = match space.grammar.settings.engine {
        Some(_) => ("remove `#![engine(dpda)]` and ", "change the engine to `#![engine(pda)]`"),
        None => ("", "add `#![engine(pda)]`"),
    };
    let mut general = match enclosing_rule(space.grammar, finding.actions[0].span) {
        Some(rule) => vec![
            format!("{first_step}put `#[allow(conflict)]` on `{rule}`{outcome}"),
            format!("{use_glr} to accept every conflict, including those that you add later"),
        ],
        None => vec![format!("{use_glr}{outcome}")],
    };
    let choice = finding.first_difference(space.grammar).filter(|_| space.grammar.machine.is_none());
    if let Some(RuleKind::Named(rule)) = choice.map(|choice| &space.grammar.rules[choice.written_in].kind) {
        let outcome = "to take the tree with the earlier alternative or the longer repetition";
        general.insert(
            general.len() - 1,
            format!("{first_step}put `#[ambiguity(first)]` on `{}` {outcome}", rule.text),
        );
    }
    general.splice(..0, precedence::suggest_order(space, finding));
    let (specific, remedy) = specific.unzip();
    let general = match space.grammar.classifies() {
        true => {
            vec!["rewrite the rules: a grammar with `#[classify]` cannot use the general parser".to_owned()]
        }
        false => general,
    };
    let helps = specific.into_iter().chain(general).enumerate();
    let helps = helps.map(|(index, help)| if index == 0 { help } else { format!("or {help}") });
    (helps.collect(), remedy.flatten())
}

/// The name of the rule or template whose text holds `span`. An automaton has no such rules.
fn enclosing_rule(grammar: &Grammar, span: Span) -> Option<&str> {
    let names = grammar.rules.iter().filter_map(|rule| match &rule.kind {
        RuleKind::Named(name) if !matches!(rule.node_policy, NodePolicy::Token(_)) => Some(name),
        _ => None,
    });
    let earlier = names.filter(|name| name.span.source == span.source && name.span.start <= span.start);
    earlier
        .max_by_key(|name| name.span.start)
        .filter(|_| grammar.machine.is_none())
        .map(|name| name.text.as_str())
}

/// Advice for an ambiguity that precedence is not meant for.
fn suggest_rewrite(pair: &TreePair) -> String {
    let remedy = if pair.has_duplicate_alternatives() {
        "these two alternatives say the same: remove one"
    } else if pair.is_cycle() {
        "one tree wraps the other without reading a token: make the rule read one before it repeats"
    } else {
        "rewrite the rules so that only one of these trees is possible"
    };
    remedy.to_owned()
}

/// Suggests inlining the rules that end at the conflict. The parser then has no reduction to make
/// there, and can decide after it has read more.
fn suggest_inlining(
    space: &SearchSpace,
    finding: &Finding,
    example: &Counterexample,
    trials: &mut Trials,
) -> Option<Advice> {
    // On each side, collect the innermost named rules that can end at the conflict.
    let [first, second] = example.derivations.each_ref().map(|derivation| {
        let ends_here = |&(depth, &item): &(usize, _)| {
            space.corners.is_nullable(&space.split_at_dot(item).1[depth.min(1)..])
        };
        let rules =
            derivation.spine.iter().enumerate().take_while(ends_here).map(|(_, &item)| space.left(item));
        // Inlining delays a rule's actions, which the user context would show.
        let is_candidate = |&rule: &RuleId| {
            space.is_named(rule)
                && !space.grammar.rules[rule].inline
                && !rule_uses_context(space.grammar, rule)
        };
        rules.filter(is_candidate).take(3).collect::<Vec<_>>()
    });
    // Small changes come first: the rules of either side and then of both, from the innermost outwards.
    let mut candidates = Vec::new();
    for depth in 1..=first.len().max(second.len()) {
        let [first, second] = [&first, &second].map(|rules| &rules[..depth.min(rules.len())]);
        for mut rules in [first.to_vec(), second.to_vec(), [first, second].concat()] {
            rules.sort_stable();
            rules.dedup();
            if !rules.is_empty() && !candidates.contains(&rules) {
                candidates.push(rules);
            }
        }
    }
    let advice = |rules: &[RuleId], effect: &str| {
        let names = list(&rules.iter().map(|&rule| name(space, rule)).collect::<Vec<_>>());
        let changes = rules.iter().map(|&rule| Change::Inline(space.grammar.rules[rule].span)).collect();
        let remedy = Remedy { purpose: format!("put `#[inline]` on {names}"), changes };
        (format!("{}: the parser then decides later, which {effect}", remedy.purpose), Some(Box::new(remedy)))
    };
    if trials.is_exhausted() {
        let mut rules: Vec<RuleId> = first.first().into_iter().chain(second.first()).copied().collect();
        rules.dedup();
        let is_possible = !rules.is_empty() && !rules.iter().any(|&rule| uses_itself(space, rule));
        return is_possible.then(|| advice(&rules, "may be enough"));
    }
    let rules = candidates.into_iter().find(|rules| {
        let change = |grammar: &mut Grammar| rules.iter().for_each(|&rule| grammar.rules[rule].inline = true);
        trials.run(finding, change) == TrialResult::Works
    })?;
    Some(advice(&rules, "removes this conflict"))
}

fn uses_itself(space: &SearchSpace, rule: RuleId) -> bool {
    space.productions[rule].iter().any(|&id| space.cfg.productions[id].rules().any(|inner| inner == rule))
}

/// Tries out changes to the grammar, within one budget for all causes.
pub(super) struct Trials<'a> {
    space: &'a SearchSpace<'a>,
    spent: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TrialResult {
    Works,
    Fails,
    /// The budget was used up before this trial.
    Untried,
}

impl<'a> Trials<'a> {
    pub fn new(space: &'a SearchSpace) -> Self {
        Self { space, spent: 0 }
    }

    fn is_exhausted(&self) -> bool {
        self.spent > TRIALS_BUDGET
    }

    /// Tries `change`. It works if it causes no error and removes at least as many conflicts as the
    /// finding has.
    fn run(&mut self, finding: &Finding, change: impl FnOnce(&mut Grammar)) -> TrialResult {
        if self.is_exhausted() {
            return TrialResult::Untried;
        }
        let mut grammar = self.space.grammar.clone();
        change(&mut grammar);
        let (limits, max_states) =
            (&mut grammar.settings.limits, TRIAL_STATES + self.space.resolution.work / 10);
        limits.set(Limit::LrStates, limits.get(Limit::LrStates).min(max_states));
        let other_conflicts = self.space.resolution.conflicts.len() - finding.cause.conflicts.len();
        let changed = add_layers(&mut grammar).and_then(|()| resolve(&grammar, &FixedBitSet::new()));
        // A trial that exceeded a limit was expensive, so it is charged the whole budget.
        self.spent += changed.as_ref().map_or(TRIALS_BUDGET, |changed| changed.work);
        let works = changed.is_ok_and(|changed| {
            changed.conflicts.len() <= other_conflicts
                && changed.diagnostics.iter().all(|d| d.severity != Severity::Error)
        });
        if works { TrialResult::Works } else { TrialResult::Fails }
    }
}
