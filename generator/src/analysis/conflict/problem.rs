//! Errors and warnings about inlining and precedence. Conflicts themselves are reported by `explain`.

use super::action_order::LateAction;
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::front::grammar::{AlternativeId, END, Grammar};
use crate::theory::cfg::{RuleId, TerminalId};
use crate::theory::lr::LevelId;

pub(super) enum Problem {
    /// These `#[inline]` rules form a cycle, which may be a single rule that uses itself.
    RecursiveInline(Vec<RuleId>),
    /// With this lookahead, the parser would reduce this alternative for ever and never shift.
    Endless { alternative: AlternativeId, terminal: TerminalId },
    /// This precedence level resolves no conflict.
    UnusedLevel(LevelId),
    /// Inlining changes the order in which actions use the context.
    LateAction(LateAction),
}

impl Problem {
    pub fn diagnostic(self, grammar: &Grammar) -> Diagnostic {
        match self {
            Problem::RecursiveInline(rules) => {
                let name = &grammar.rules[rules[0]].spelling;
                let error =
                    Diagnostic::error(format!("`{name}` cannot be inlined, because it contains itself"))
                        .label(grammar.rules[rules[0]].span, "putting this in place would never end");
                let others = rules[1..].iter().take(3).map(|&rule| grammar.rules[rule].span);
                let which = if rules.len() == 1 { "it" } else { "one of these rules" };
                others
                    .fold(error, |error, span| error.label(span, "it does so through this `#[inline]` rule"))
                    .help(format!("remove `#[inline]` from {which}"))
            }
            Problem::Endless { alternative, terminal } => {
                let alternative = &grammar.alternatives[alternative];
                let name = &grammar.rules[alternative.rule].spelling;
                let next = token_name(grammar, terminal);
                let (cause, remedy) = match grammar.settings.yacc_defaults {
                    true => (
                        "precedence or `#![conflicts(yacc)]`",
                        "remove `#![conflicts(yacc)]` to see the conflict",
                    ),
                    false => ("precedence", "take away the precedence that settles this conflict"),
                };
                Diagnostic::error(format!(
                    "the parser would never get past {next}: it finishes `{name}` for ever"
                ))
                .label(alternative.span, "this matches again and again, without reading anything")
                .note(format!("a rule can begin with itself here, and {cause} prefers that to reading on"))
                .help(format!("rewrite the rule so that it reads a token before it recurs, or {remedy}"))
            }
            Problem::LateAction(LateAction { inlined, outer, overtaken_by }) => {
                let inlined = &grammar.alternatives[inlined];
                let (name, later) =
                    (&grammar.rules[inlined.rule].spelling, &grammar.rules[overtaken_by].spelling);
                let message =
                    format!("the action of `{name}` runs after those of `{later}`, and both use the context");
                Diagnostic::warning(Lint::ActionOrder, message)
                    .label(inlined.span, "this is `#[inline]`, so its action waits")
                    .label(grammar.alternatives[outer].span, "it runs only when all of this has been read")
                    .note("without `#[inline]` the grammar has more conflicts, or its precedence changes")
                    .help(format!(
                        "move the action to a rule that is not inlined, or remove `#[inline]` from `{name}`"
                    ))
            }
            Problem::UnusedLevel(level) => {
                Diagnostic::warning(Lint::UnusedPrecedence, "this precedence level settles no conflict")
                    .label(grammar.levels[level].span, "the parser is the same without it")
                    .help("remove it, or allow it with `#![allow(unused_precedence)]`")
            }
        }
    }
}

/// The name of a token in the text of a diagnostic.
pub(in crate::analysis) fn token_name(grammar: &Grammar, terminal: TerminalId) -> String {
    match grammar.token_id(terminal) {
        END => "the end of the input".to_owned(),
        token => format!("`{}`", grammar.tokens[token].spelling),
    }
}
