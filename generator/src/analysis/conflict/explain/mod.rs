//! Conflicts in the author's terms: one report for each cause, with an example and a remedy.

mod atlas;
mod cause;
mod choice;
mod derivation;
mod picture;
mod remedy;
mod report;
mod search;
mod tree;

use super::Resolution;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::front::grammar::{END, Grammar};
use crate::theory::cfg::{RuleId, TerminalId};
use atlas::Atlas;
use cause::Cause;
use choice::Choice;
use derivation::Example;
use search::Goal;
use tree::Readings;

/// The search steps for all causes together, the most that one may take, and what each gets anyway.
const TOTAL_STEPS: usize = 400_000;
const MOST_STEPS: usize = 60_000;
const LEAST_STEPS: usize = 4_000;

/// How many causes are reported. Over characters, one slip makes thousands of conflicts.
const MOST_REPORTS: usize = 100;
const MOST_SCANNERLESS_REPORTS: usize = 5;

/// A report for each cause of the conflicts, up to a bound, with the work bounded by steps.
pub fn explain(grammar: &Grammar, resolution: &Resolution, severity: Severity) -> Vec<Diagnostic> {
    if resolution.conflicts.is_empty() {
        return Vec::new();
    }
    let atlas = Atlas::new(grammar, resolution);
    let (findings, unreported) = investigate(&atlas);
    let mut trials = remedy::Trials::new(&atlas);
    let reports = findings.iter().map(|finding| report::write(&atlas, finding, &mut trials, severity));
    let mut reports: Vec<Diagnostic> = reports.collect();
    reports.extend(report::summarise(&atlas, &unreported, severity));
    reports
}

/// The sentences that [`explain`] shows as ambiguous, each with its entry rule.
pub fn ambiguous_sentences(grammar: &Grammar, resolution: &Resolution) -> Vec<(RuleId, Vec<TerminalId>)> {
    let sentences = investigate(&Atlas::new(grammar, resolution)).0.into_iter().filter_map(|finding| {
        let Evidence::Ambiguous(example, _) = finding.evidence else { return None };
        Some((example.entry, example.derivations[0].sentence()))
    });
    sentences.collect()
}

/// A cause, and what the search made of it.
struct Finding {
    cause: Cause,
    evidence: Evidence,
    lookahead: TerminalId,
    choices: [Choice; 2],
}

enum Evidence {
    /// One sentence with two trees.
    Ambiguous(Example, Readings),
    /// Two sentences that agree up to and with the lookahead.
    Undecided(Example),
    /// Every example is too long to find or to show.
    None,
}

/// The findings, and the causes that there was no room for.
fn investigate(atlas: &Atlas) -> (Vec<Finding>, Vec<Cause>) {
    let most =
        if atlas.grammar.settings.scannerless.is_some() { MOST_SCANNERLESS_REPORTS } else { MOST_REPORTS };
    let mut causes = cause::group(atlas).into_iter();
    let (mut findings, mut spent) = (Vec::<Finding>::new(), 0);
    // Some causes turn out to be the same, so more are examined than reported.
    for _ in 0..2 * most + 20 {
        let Some(cause) = causes.next() else { break };
        let allowed =
            (TOTAL_STEPS.saturating_sub(spent) / (causes.len() + 1).min(4)).clamp(LEAST_STEPS, MOST_STEPS);
        let mut find = |goal, allowed| search::find(atlas, &cause, goal, allowed, &mut spent);
        let ambiguous =
            find(Goal::ShortestSentence, allowed * 2 / 3).or_else(|| find(Goal::AnySentence, allowed / 3));
        let evidence = match ambiguous {
            Some(example) => {
                let readings = Readings::new(atlas, &example);
                Evidence::Ambiguous(example, readings)
            }
            None => find(Goal::OneLookahead, allowed).map_or(Evidence::None, Evidence::Undecided),
        };

        let finding = Finding::new(atlas, cause, evidence);
        match findings.iter_mut().find(|earlier| earlier.says_the_same(&finding)) {
            Some(earlier) => earlier.absorb(finding),
            None => findings.push(finding),
        }
        if findings.len() == most || spent > TOTAL_STEPS + 2 * MOST_REPORTS * LEAST_STEPS {
            break;
        }
    }
    (findings, causes.collect())
}

impl Finding {
    fn new(atlas: &Atlas, cause: Cause, evidence: Evidence) -> Self {
        let clash = &cause.clashes[0];
        let (spines, lookahead) = match &evidence {
            Evidence::Ambiguous(example, _) | Evidence::Undecided(example) => {
                (example.derivations.each_ref().map(|derivation| &derivation.spine[..]), example.lookahead())
            }
            Evidence::None => (
                clash.items.each_ref().map(std::slice::from_ref),
                clash.terminals.first().copied().unwrap_or(END),
            ),
        };
        let choices = spines.map(|spine| Choice::new(atlas, spine, lookahead));
        Self { cause, evidence, lookahead, choices }
    }

    /// Whether both point at the same places, or their trees part ways at the same alternatives.
    fn says_the_same(&self, other: &Finding) -> bool {
        let places = |finding: &Finding| finding.choices.each_ref().map(|choice| choice.span);
        match (&self.evidence, &other.evidence) {
            (Evidence::Ambiguous(_, ours), Evidence::Ambiguous(_, theirs))
                if ours.fork() == theirs.fork() =>
            {
                true
            }
            _ => places(self) == places(other),
        }
    }

    /// Takes in a finding with the same cause, and keeps the better example.
    fn absorb(&mut self, mut other: Finding) {
        let rank = |finding: &Finding| match &finding.evidence {
            Evidence::Ambiguous(example, _) => (0, example.derivations[0].sentence().len()),
            Evidence::Undecided(_) => (1, 0),
            Evidence::None => (2, 0),
        };
        if rank(&other) < rank(self) {
            std::mem::swap(self, &mut other);
        }
        self.cause.absorb(other.cause);
    }
}
