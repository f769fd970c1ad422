//! Warns of an ambiguity that a `precedence` block was evidently written to resolve, and does not.
//!
//! Under `#![engine(pda)]` conflicts are expected, and get no report. But if the author gave an operator a
//! level, and its alternative has none, the two trees are a surprise. That happens in two ways: the
//! operator is inside another rule, as in `E Op E`, or a token with no level follows it, as in
//! `E "?" E ":" E`.

use rustc_hash::FxHashSet;

use super::space::SearchSpace;
use super::{Evidence, cause, find_counterexamples, report};
use crate::analysis::conflict::action_order::rule_uses_context;
use crate::analysis::conflict::{Resolution, token_name};
use crate::base::diagnostic::{Diagnostic, Lint, Severity};
use crate::base::id::IdVec;
use crate::front::grammar::{Grammar, RuleKind};
use crate::theory::cfg::{Production, ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::Action;

/// A rule that leads to more rules than this is not an operator.
const MAX_OPERATOR_RULES: usize = 32;

/// Why a production does not get the level of its operator.
#[derive(Clone, Copy)]
enum Hidden {
    /// The operator is inside this rule.
    InRule(TerminalId, RuleId),
    /// The production's last token, the second, has no level.
    BehindToken(TerminalId, TerminalId),
}

/// Writes a warning for each ambiguity that is due to a hidden operator.
pub(in crate::analysis) fn explain_hidden_operators(
    grammar: &Grammar,
    resolution: &Resolution,
) -> Vec<Diagnostic> {
    if grammar.levels.is_empty() || grammar.settings.scannerless.is_some() {
        return Vec::new();
    }
    // Finding an example is costly, so the conflicts are first examined without one.
    let (cfg, levels) = (&resolution.bnf.cfg, resolution.bnf.precedence(grammar).productions);
    let mut hidden: IdVec<ProductionId, Option<Option<Hidden>>> = IdVec::filled(None, cfg.productions.len());
    for conflict in resolution.conflicts.iter().filter(|it| grammar.token_of(it.terminal).level.is_some()) {
        for &state in &conflict.states {
            let mut actions = resolution.automaton.states[state].actions_on(conflict.terminal);
            let is_shifted = matches!(actions.next(), Some(Action::Shift(_)));
            for action in actions.filter(|_| is_shifted) {
                if let Action::Reduce(id) = action
                    && levels[id].is_none()
                {
                    let id = resolution.bnf.original(grammar, id);
                    hidden[id].get_or_insert_with(|| hidden_operator(grammar, &cfg.productions[id]));
                }
            }
        }
    }
    if hidden.iter().all(|it| it.flatten().is_none()) {
        return Vec::new();
    }

    let space = SearchSpace::new(grammar, resolution);
    let mut causes = cause::group(&space);
    for cause in &mut causes {
        cause.item_conflicts.retain_mut(|conflict| {
            conflict.terminals.retain(|&terminal| grammar.tokens[terminal].level.is_some());
            let is_shift = !space.split_at_dot(conflict.items[1]).1.is_empty();
            is_shift
                && !conflict.terminals.is_empty()
                && hidden[conflict.items[0].production].flatten().is_some()
        });
    }
    causes.retain(|cause| !cause.item_conflicts.is_empty());
    let warnings = find_counterexamples(&space, causes).0.into_iter().filter_map(|finding| {
        let Evidence::Unifying(example, _) = &finding.evidence else { return None };
        let (note, help) = hidden[example.derivations[0].spine[0].production].flatten()?.describe(grammar);
        let report = report::describe(&space, &finding, Severity::Warning);
        let Diagnostic { message, labels, notes, .. } = report;
        let warning = Diagnostic::warning(Lint::HiddenOperator, format!("{message}, in spite of precedence"));
        Some(Diagnostic { labels, notes, ..warning }.note(note).help(help))
    });
    warnings.collect()
}

/// The operator before the last operand of `production`, which has no level of its own.
fn hidden_operator(grammar: &Grammar, production: &Production) -> Option<Hidden> {
    let [before_operand @ .., Symbol::Rule(_)] = &production.right[..] else { return None };
    let mut last_token = None;
    before_operand.iter().rev().find_map(|&symbol| match (symbol, last_token) {
        (Symbol::Terminal(token), Some(last)) if grammar.tokens[token].level.is_some() => {
            Some(Hidden::BehindToken(token, last))
        }
        (Symbol::Terminal(token), _) => {
            last_token.get_or_insert(token);
            None
        }
        (Symbol::Rule(rule), None) => {
            Some(Hidden::InRule(operator_in(grammar, rule, production.left)?, rule))
        }
        (Symbol::Rule(_), Some(_)) => None,
    })
}

/// A token with a level in `rule`, unless the rule is an operand: it is large, or leads back to `outer`.
fn operator_in(grammar: &Grammar, rule: RuleId, outer: RuleId) -> Option<TerminalId> {
    let (mut pending, mut seen, mut operator) = (vec![rule], FxHashSet::from_iter([rule]), None);
    while let Some(rule) = pending.pop() {
        if rule == outer || seen.len() > MAX_OPERATOR_RULES {
            return None;
        }
        for part in grammar.rules[rule].alternatives.iter().flat_map(|&id| &grammar.alternatives[id].parts) {
            match part.symbol {
                Symbol::Terminal(token) => operator = operator.or(grammar.tokens[token].level.map(|_| token)),
                Symbol::Rule(inner) => pending.extend(seen.insert(inner).then_some(inner)),
            }
        }
    }
    operator
}

impl Hidden {
    /// The reason and the remedy.
    fn describe(self, grammar: &Grammar) -> (String, String) {
        match self {
            Hidden::InRule(operator, id) => {
                let (operator, rule) = (token_name(grammar, operator), &grammar.rules[id]);
                let remedy = match &rule.kind {
                    RuleKind::Named(name) if !rule.inline && !rule_uses_context(grammar, id) => {
                        format!(
                            "put `#[inline]` on `{}`, and on any rule by which it reaches an operator",
                            name.text
                        )
                    }
                    _ => "write an alternative for each operator".to_owned(),
                };
                let reason = format!(
                    "{operator} has a level, but it is inside `{}`, so the alternative around it has none",
                    rule.spelling
                );
                (reason, format!("{remedy}; or give the alternative a level with `#[prec(..)]`"))
            }
            Hidden::BehindToken(operator, last) => (
                format!(
                    "an alternative has the level of its last token, and {} has none",
                    token_name(grammar, last)
                ),
                format!("put `#[prec({})]` before the alternative", grammar.tokens[operator].spelling),
            ),
        }
    }
}
