//! Explains conflicts in the author's terms: one report for each cause, with an example and a remedy.
//!
//! 1. `cause` groups the conflicts that one change to the grammar is likely to remove.
//! 2. `search` looks for a counterexample for each cause, and `counterexample` builds it, and `replay`
//!    checks it.
//! 3. `report` words the result, with help from `action` for the labels and from `tree_pair` and
//!    `picture` for the trees.
//! 4. `remedy` proposes a change, and tries it on a copy of the grammar.
//!
//! As in Isradisaikul and Myers (2015), a *unifying* counterexample is one sentence with two trees,
//! which proves the grammar ambiguous. A *nonunifying* counterexample is a pair of sentences that agree
//! up to and including the lookahead, but need different actions there. Ambiguity is undecidable, so
//! the searches have budgets. These count steps and not time, which keeps the reports the same on every
//! machine.

mod action;
mod cause;
mod counterexample;
mod first_difference;
mod hidden_operator;
mod picture;
mod remedy;
mod replay;
mod report;
mod search;
mod space;
mod tree_pair;

pub(in crate::analysis) use hidden_operator::explain_hidden_operators;
pub(in crate::analysis) use picture::sentence;
pub(in crate::analysis) use report::list;

use super::Resolution;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::front::grammar::{END, Grammar};
use crate::theory::cfg::{RuleId, TerminalId};
use action::ActionDescription;
use cause::Cause;
use counterexample::Counterexample;
use search::Goal;
use space::SearchSpace;
use tree_pair::TreePair;

/// The budget of search steps that all causes share.
const TOTAL_STEPS: usize = 400_000;
/// The largest budget that one cause gets.
const MAX_STEPS_PER_CAUSE: usize = 60_000;
/// The budget that a cause gets even when the shared budget is used up.
const MIN_STEPS_PER_CAUSE: usize = 4_000;

/// How many causes get a report of their own.
const MAX_REPORTS: usize = 100;
/// The limit is lower for a scannerless grammar, in which one mistake makes thousands of conflicts.
const MAX_SCANNERLESS_REPORTS: usize = 5;

/// Writes a report for each cause of the conflicts in `resolution`. Causes beyond a limit share one
/// last report. A conflict that `#[ambiguity(first)]` settles gets no warning.
pub fn explain(grammar: &Grammar, resolution: &Resolution, severity: Severity) -> Vec<Diagnostic> {
    if resolution.conflicts.is_empty() {
        return Vec::new();
    }
    let space = SearchSpace::new(grammar, resolution);
    let (mut findings, mut unreported) = find_counterexamples(&space, cause::group(&space));
    // `#![engine(dpda)]` can keep no conflict, however its trees are chosen.
    if severity == Severity::Warning && grammar.takes_first_trees() {
        let settled = grammar.settled_rules();
        let is_in_settled_rule = |cause: &Cause| {
            let origins = cause.item_conflicts[0].items.map(|item| space.origin(item.production));
            origins.into_iter().flatten().any(|origin| settled[grammar.alternatives[origin.alternative].rule])
        };
        findings.retain(|finding| {
            match finding.first_difference(grammar).and_then(|choice| choice.alternative) {
                Some(alternative) => !settled[grammar.alternatives[alternative].rule],
                None => !is_in_settled_rule(&finding.cause),
            }
        });
        unreported.retain(|cause| !is_in_settled_rule(cause));
    }
    let mut trials = remedy::Trials::new(&space);
    let reports = findings.iter().map(|finding| report::write(&space, finding, &mut trials, severity));
    let mut reports: Vec<Diagnostic> = reports.collect();
    reports.extend(report::summarise(&space, &unreported, severity));
    reports
}

/// The sentences that [`explain`] shows as ambiguous, each with its entry rule. Tests check that they
/// do have two trees.
pub fn ambiguous_sentences(grammar: &Grammar, resolution: &Resolution) -> Vec<(RuleId, Vec<TerminalId>)> {
    let space = SearchSpace::new(grammar, resolution);
    let sentences = find_counterexamples(&space, cause::group(&space)).0.into_iter().filter_map(|finding| {
        let Evidence::Unifying(example, _) = finding.evidence else { return None };
        Some((example.entry, example.derivations[0].sentence()))
    });
    sentences.collect()
}

/// A cause of conflicts, with the result of the search for a counterexample.
struct Finding {
    cause: Cause,
    evidence: Evidence,
    /// The lookahead of the conflict that the report shows.
    lookahead: TerminalId,
    /// The two actions between which the parser cannot choose.
    actions: [ActionDescription; 2],
}

/// What the search found.
enum Evidence {
    /// One sentence with two trees.
    Unifying(Counterexample, TreePair),
    /// Two sentences that agree up to and including the lookahead.
    Nonunifying(Counterexample),
    /// No counterexample was found within the limits on steps and on length.
    NotFound,
}

/// Searches for a counterexample for each cause. Returns the findings, and the causes that the limits
/// left unexamined.
fn find_counterexamples(space: &SearchSpace, causes: Vec<Cause>) -> (Vec<Finding>, Vec<Cause>) {
    let max_reports =
        if space.grammar.settings.scannerless.is_some() { MAX_SCANNERLESS_REPORTS } else { MAX_REPORTS };
    let mut causes = causes.into_iter();
    let (mut findings, mut spent) = (Vec::<Finding>::new(), 0);
    // Some causes turn out to be the same once their counterexamples are known, so more causes are
    // examined than reported.
    for _ in 0..2 * max_reports + 20 {
        let Some(cause) = causes.next() else { break };
        // The remaining steps are shared among at most four causes at a time, which favours the first
        // reports.
        let budget = (TOTAL_STEPS.saturating_sub(spent) / (causes.len() + 1).min(4))
            .clamp(MIN_STEPS_PER_CAUSE, MAX_STEPS_PER_CAUSE);
        let mut find = |goal, budget| search::find(space, &cause, goal, budget, &mut spent);
        let unifying =
            find(Goal::ShortestUnifying, budget * 2 / 3).or_else(|| find(Goal::AnyUnifying, budget / 3));
        let evidence = match unifying {
            Some(example) => {
                let pair = TreePair::new(space, &example);
                Evidence::Unifying(example, pair)
            }
            None => find(Goal::Nonunifying, budget).map_or(Evidence::NotFound, Evidence::Nonunifying),
        };

        let finding = Finding::new(space, cause, evidence);
        match findings.iter_mut().find(|earlier| earlier.has_same_cause(&finding)) {
            Some(earlier) => earlier.merge(finding),
            None => findings.push(finding),
        }
        if findings.len() == max_reports || spent > TOTAL_STEPS + 2 * MAX_REPORTS * MIN_STEPS_PER_CAUSE {
            break;
        }
    }
    (findings, causes.collect())
}

impl Finding {
    fn new(space: &SearchSpace, cause: Cause, evidence: Evidence) -> Self {
        let item_conflict = &cause.item_conflicts[0];
        let (spines, lookahead) = match &evidence {
            Evidence::Unifying(example, _) | Evidence::Nonunifying(example) => {
                (example.derivations.each_ref().map(|derivation| &derivation.spine[..]), example.lookahead())
            }
            Evidence::NotFound => (
                item_conflict.items.each_ref().map(std::slice::from_ref),
                item_conflict.terminals.first().copied().unwrap_or(END),
            ),
        };
        let actions = spines.map(|spine| ActionDescription::new(space, spine, lookahead));
        Self { cause, evidence, lookahead, actions }
    }

    /// The choice in which the two trees first differ, if the evidence is an ambiguity.
    fn first_difference(&self, grammar: &Grammar) -> Option<first_difference::Choice> {
        let Evidence::Unifying(example, pair) = &self.evidence else { return None };
        first_difference::find(grammar, pair, example.entry)
    }

    /// Whether two findings should be one report: their actions point at the same spans, or their trees
    /// diverge at the same alternatives.
    fn has_same_cause(&self, other: &Finding) -> bool {
        let spans = |finding: &Finding| finding.actions.each_ref().map(|choice| choice.span);
        match (&self.evidence, &other.evidence) {
            (Evidence::Unifying(_, ours), Evidence::Unifying(_, theirs))
                if ours.diverging_alternatives() == theirs.diverging_alternatives() =>
            {
                true
            }
            _ => spans(self) == spans(other),
        }
    }

    /// Merges a finding with the same cause into this finding. A unifying counterexample is preferred
    /// to a nonunifying counterexample, and a shorter sentence to a longer sentence.
    fn merge(&mut self, mut other: Finding) {
        let rank = |finding: &Finding| match &finding.evidence {
            Evidence::Unifying(example, _) => (0, example.derivations[0].sentence().len()),
            Evidence::Nonunifying(_) => (1, 0),
            Evidence::NotFound => (2, 0),
        };
        if rank(&other) < rank(self) {
            std::mem::swap(self, &mut other);
        }
        self.cause.merge(other.cause);
    }
}
