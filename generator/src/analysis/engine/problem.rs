//! The reasons why a grammar cannot get an engine, and their diagnostics.

use crate::analysis::finite::Irregular;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::Exceeded;
use crate::base::options::{Engine, Function};
use crate::base::source::Span;
use crate::front::grammar::{AlternativeId, Grammar, RuleKind};
use crate::theory::cfg::{RuleId, TerminalId, analysis};

/// An error that leaves a grammar without a parser.
pub enum Problem {
    /// `#![engine(dfa)]` on a grammar that needs a stack.
    Irregular(Irregular<AlternativeId>),
    /// `#![engine(dfa)]` together with `#![generate(..)]` of a function that needs a tree.
    DfaFunction(Function, Span),
    /// `#![engine(dfa)]` on an entry rule with a value.
    DfaAction(RuleId),
    /// Precedence resolves a conflict, and this engine does not run the LR automaton in which that
    /// happens.
    Precedence(Engine),
    /// `#![engine(cyk)]` with a token whose lexing depends on the parser's state.
    CykContextual(TerminalId),
    /// An automaton is too large.
    Exceeded(Exceeded),
    /// The LR automaton is too large, and only trees need it.
    TreesExceed(Exceeded),
    /// There are more contexts than a 16-bit id can number.
    TooManyContexts,
}

impl From<Exceeded> for Problem {
    fn from(limit: Exceeded) -> Self {
        Problem::Exceeded(limit)
    }
}

impl Problem {
    /// The error to show.
    pub fn diagnostic(self, grammar: &Grammar) -> Diagnostic {
        let entry = grammar.rules[grammar.entries[0]].span;
        let error = match self {
            Problem::Exceeded(limit) => return Diagnostic::error(limit.to_string()).label(entry, ""),
            Problem::TreesExceed(limit) => {
                return Diagnostic::error(limit.to_string())
                    .label(entry, "")
                    .help("the grammar is regular, so `#![engine(dfa)]` can recognise it, without trees");
            }
            Problem::TooManyContexts => {
                return Diagnostic::error(
                    "the sets of contextual tokens that can come next pass the limit of 65,534",
                )
                .label(entry, "")
                .help("mark only the tokens that need it as `#[contextual]`");
            }
            Problem::Irregular(irregular) => {
                let cause = irregularity(grammar, irregular);
                let error = Diagnostic::error(format!("the `dfa` engine has no stack, but {cause}"));
                let span = |alternative: AlternativeId| grammar.alternatives[alternative].span;
                let error = match irregular {
                    Irregular::Embedded(alternative) => {
                        error.label(span(alternative), "the parser must remember what is still to come")
                    }
                    Irregular::Mixed { left, right } => error
                        .label(span(left), "recursion at the start")
                        .label(span(right), "recursion at the end"),
                };
                error.note("rules that use one another must all do so at their start, or all at their end")
            }
            Problem::DfaFunction(function, span) => Diagnostic::error(format!(
                "the `dfa` engine only recognises, so it has no `{}`",
                function.name()
            ))
            .label(span, "this needs a tree")
            .note(AUTOMATIC_DFA_NOTE),
            Problem::DfaAction(rule) => {
                let rule = &grammar.rules[rule];
                Diagnostic::error(format!(
                    "the `dfa` engine runs no actions, but `{}` has a value",
                    rule.spelling
                ))
                .label(rule.span, "this rule has a type")
                .note(AUTOMATIC_DFA_NOTE)
            }
            Problem::Precedence(engine) => {
                let message = format!("the `{}` engine cannot follow precedence", engine.name());
                let (span, text) = match grammar.levels.first() {
                    Some(level) => (level.span, "precedence settles a conflict in this grammar"),
                    None => (entry, "`#![conflicts(yacc)]` settles a conflict in this grammar"),
                };
                Diagnostic::error(message).label(span, text).note(
                    "settling a conflict can remove words and trees, and only an LR automaton knows which",
                )
            }
            Problem::CykContextual(token) => {
                let token = &grammar.tokens[token];
                Diagnostic::error(format!(
                    "the `cyk` engine cannot read the contextual token {}",
                    token.spelling
                ))
                .label(token.span, "whether this competes depends on the parser's state")
                .note("CYK reads every token before it parses any")
            }
        };
        // An engine that was set outside the grammar's text has no span to point at.
        let error = match grammar.settings.engine {
            Some((_, span)) if span != Span::START => error.label(span, "the engine is chosen here"),
            _ => error,
        };
        error.help("leave the choice of engine to Keller")
    }
}

const AUTOMATIC_DFA_NOTE: &str =
    "unasked, Keller recognises a regular grammar with a DFA and builds trees with the next engine";

/// A clause that says which rule needs a stack.
pub fn irregularity(grammar: &Grammar, irregular: Irregular<AlternativeId>) -> String {
    let components = analysis::components(&grammar.cfg());
    // The message should name a rule that the author wrote. Such a rule lies on every cycle that can
    // make a helper rule irregular, and it comes first in the component because named rules have the
    // lowest ids.
    let rule = |alternative: AlternativeId| {
        let id = grammar.alternatives[alternative].rule;
        let is_named = matches!(grammar.rules[id].kind, RuleKind::Named(_));
        &grammar.rules[if is_named { id } else { components.members[components.component_of[id]][0] }]
            .spelling
    };
    match irregular {
        Irregular::Embedded(alternative) => format!("`{}` can nest inside itself", rule(alternative)),
        Irregular::Mixed { left, right } if rule(left) == rule(right) => {
            format!("`{}` is both left- and right-recursive", rule(left))
        }
        Irregular::Mixed { left, right } => {
            format!("left recursion in `{}` meets right recursion in `{}`", rule(left), rule(right))
        }
    }
}
