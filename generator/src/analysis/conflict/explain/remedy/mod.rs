//! Remedies that fit a cause. While the work stays small, each is tried before it is offered.

mod precedence;

use fixedbitset::FixedBitSet;

use super::atlas::Atlas;
use super::derivation::Example;
use super::report::{list, name};
use super::tree::Readings;
use super::{Evidence, Finding};
use crate::analysis::conflict::resolve;
use crate::base::diagnostic::Severity;
use crate::base::limits::Limit;
use crate::base::sort::Sort;
use crate::front::grammar::Grammar;
use crate::theory::cfg::RuleId;

/// The total cost of the automata built to try remedies. The first trial is made at any cost.
const TRIALS_COST: usize = 1_000_000;
/// A trial may have this many states, and as many more as a tenth of the work on the grammar itself.
/// Where a change makes the automaton explode, it is no remedy.
const TRIAL_STATES: usize = 1_000;

/// The remedies for a finding, the most fitting first.
pub(super) fn suggest(atlas: &Atlas, finding: &Finding, trials: &mut Trials) -> Vec<String> {
    let switch = match atlas.grammar.settings.engine {
        Some(_) => "change the engine to `#![engine(pda)]`",
        None => "add `#![engine(pda)]`",
    };
    let (specific, general) = match &finding.evidence {
        Evidence::Ambiguous(example, readings) => (
            precedence::suggest(atlas, finding, Some(example), trials).or_else(|| Some(rewrite(readings))),
            format!("{switch} to keep both trees: `parse_forest` returns them all"),
        ),
        Evidence::Undecided(example) => (
            inline(atlas, finding, example, trials),
            format!("{switch}: the general parser follows both ways until one fails"),
        ),
        Evidence::None => (
            precedence::suggest(atlas, finding, None, trials),
            format!("{switch}: the general parser follows both ways until one fails"),
        ),
    };
    match specific {
        Some(specific) => vec![specific, format!("or {general}")],
        None => vec![general],
    }
}

fn rewrite(readings: &Readings) -> String {
    let remedy = if readings.has_twins() {
        "these two alternatives say the same: remove one"
    } else if readings.is_cycle() {
        "one tree wraps the other without reading a token: make the rule read one before it repeats"
    } else {
        "rewrite the rules so that only one of these trees is possible"
    };
    remedy.to_owned()
}

/// With the rules that end at the conflict in place, the parser need not say yet which it has read.
fn inline(atlas: &Atlas, finding: &Finding, example: &Example, trials: &mut Trials) -> Option<String> {
    let [first, second] = example.derivations.each_ref().map(|derivation| {
        let ends_here =
            |&(depth, &item): &(usize, _)| atlas.corners.can_vanish(&atlas.halves(item).1[depth.min(1)..]);
        let rules =
            derivation.spine.iter().enumerate().take_while(ends_here).map(|(_, &item)| atlas.left(item));
        let is_candidate = |&rule: &RuleId| atlas.is_named(rule) && !atlas.grammar.rules[rule].inline;
        rules.filter(is_candidate).take(3).collect::<Vec<_>>()
    });
    let mut candidates = Vec::new();
    for depth in 1..=first.len().max(second.len()) {
        let [first, second] = [&first, &second].map(|rules| &rules[..depth.min(rules.len())]);
        for mut rules in [first.to_vec(), second.to_vec(), [first, second].concat()] {
            rules.order();
            rules.dedup();
            if !rules.is_empty() && !candidates.contains(&rules) {
                candidates.push(rules);
            }
        }
    }
    let advice = |rules: &[RuleId], effect: &str| {
        let names = list(&rules.iter().map(|&rule| name(atlas, rule)).collect::<Vec<_>>());
        format!("put `#[inline]` on {names}: the parser then decides later, which {effect}")
    };
    if trials.is_exhausted() {
        let mut rules: Vec<RuleId> = first.first().into_iter().chain(second.first()).copied().collect();
        rules.dedup();
        let is_possible = !rules.is_empty() && !rules.iter().any(|&rule| uses_itself(atlas, rule));
        return is_possible.then(|| advice(&rules, "may be enough"));
    }
    let rules = candidates.into_iter().find(|rules| {
        let change = |grammar: &mut Grammar| rules.iter().for_each(|&rule| grammar.rules[rule].inline = true);
        trials.run(finding, change) == Verdict::Works
    })?;
    Some(advice(&rules, "removes this conflict"))
}

fn uses_itself(atlas: &Atlas, rule: RuleId) -> bool {
    atlas.productions[rule].iter().any(|&id| atlas.cfg.productions[id].rules().any(|inner| inner == rule))
}

/// Tries changes to the grammar, within one budget for all causes.
pub(super) struct Trials<'a> {
    atlas: &'a Atlas<'a>,
    spent: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Works,
    Fails,
    Untried,
}

impl<'a> Trials<'a> {
    pub fn new(atlas: &'a Atlas) -> Self {
        Self { atlas, spent: 0 }
    }

    fn is_exhausted(&self) -> bool {
        self.spent > TRIALS_COST
    }

    /// Whether `change` removes as many conflicts as the finding has.
    fn run(&mut self, finding: &Finding, change: impl FnOnce(&mut Grammar)) -> Verdict {
        if self.is_exhausted() {
            return Verdict::Untried;
        }
        let mut grammar = self.atlas.grammar.clone();
        change(&mut grammar);
        let (limits, enough) = (&mut grammar.settings.limits, TRIAL_STATES + self.atlas.resolution.work / 10);
        limits.set(Limit::LrStates, limits.get(Limit::LrStates).min(enough));
        let others = self.atlas.resolution.conflicts.len() - finding.cause.conflicts.len();
        let changed = resolve(&grammar, &FixedBitSet::new());
        // What has run into a limit was not cheap.
        self.spent += changed.as_ref().map_or(TRIALS_COST, |changed| changed.work);
        let works = changed.is_ok_and(|changed| {
            changed.conflicts.len() <= others
                && changed.diagnostics.iter().all(|d| d.severity != Severity::Error)
        });
        if works { Verdict::Works } else { Verdict::Fails }
    }
}
