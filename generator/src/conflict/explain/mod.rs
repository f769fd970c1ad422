//! Conflicts in the author's terms.

use super::Resolution;
use super::problem::token_name;
use crate::diagnostic::{Diagnostic, Lint, Severity};
use crate::grammar::Grammar;
use crate::lr::Action;

/// A report on the conflicts.
pub fn explain(grammar: &Grammar, resolution: &Resolution, severity: Severity) -> Vec<Diagnostic> {
    let reports = resolution.conflicts.iter().take(10).map(|conflict| {
        let message = format!("the parser has a choice before {}", token_name(grammar, conflict.terminal));
        let mut report = match severity {
            Severity::Warning => Diagnostic::warning(Lint::Conflict, message),
            Severity::Error => Diagnostic::error(message),
        };
        for action in resolution.automaton.states[conflict.states[0]].actions_on(conflict.terminal) {
            if let Action::Reduce(production) = action {
                let alternative = resolution.bnf.origins[production].alternative;
                report = report.label(grammar.alternatives[alternative].span, "this can end here");
            }
        }
        report
    });
    reports.collect()
}
