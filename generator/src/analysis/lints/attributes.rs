//! Warns of attributes that are valid where they stand, but have no effect.

use crate::analysis::Automata;
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::id::IdVec;
use crate::base::limits::Limit;
use crate::base::options::Engine;
use crate::base::source::Span;
use crate::front::grammar::{Grammar, NodePolicy};
use crate::theory::cfg::Symbol;

pub(super) fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    let mut is_used = IdVec::filled(false, grammar.rules.len());
    for part in grammar.alternatives.iter().flat_map(|alternative| &alternative.parts) {
        if let Symbol::Rule(rule) = part.symbol {
            is_used[rule] = true;
        }
    }
    // The rules of an automaton are derived, and have no attributes.
    let roots = grammar.entries.iter().filter(|&&entry| !is_used[entry] && grammar.machine.is_none());
    for rule in roots.map(|&entry| &grammar.rules[entry]) {
        let root = "the root of a tree is a node of the entry rule, whatever that rule's attributes";
        let attributes = [
            (rule.node_policy == NodePolicy::Never, "`#[transparent]`", root),
            (rule.node_policy == NodePolicy::UnlessSingle, "`#[collapse]`", root),
            (rule.inline, "`#[inline]`", "a rule is inlined only where another rule uses it"),
        ];
        for (_, attribute, why) in attributes.into_iter().filter(|attribute| attribute.0) {
            let warning = no_effect(attribute, rule.span, "no rule uses this entry rule");
            diagnostics.push(warning.note(why).help("remove the attribute"));
        }
    }
    if let Some(&(_, span)) = grammar.settings.scan_state.as_ref().filter(|_| !grammar.scans_with_state()) {
        let warning = no_effect("`#![scan_state]`", span, "no token has `#[scan_with]`");
        diagnostics.push(warning.note("the function of a plain `#[scan]` has no state"));
    }
    for &limit in &grammar.settings.reading_limits {
        let spans =
            grammar.rules.iter().map(|rule| rule.span).chain(grammar.tokens.iter().map(|token| token.span));
        let is_earlier =
            |span: &Span| span.source == limit.source && span.start < limit.start && *span != Span::START;
        if let Some(earlier) = spans.filter(is_earlier).min() {
            diagnostics.push(
                Diagnostic::warning(
                    Lint::IneffectiveAttribute,
                    "this limit does not apply to the text before it",
                )
                .label(limit, "this bounds the reading of the grammar")
                .label(earlier, "this has been read already")
                .help("move the limit to the top of the file"),
            );
        }
    }
}

/// Warns if the grammar asks for direct code, but its parser has to run from tables.
pub(super) fn check_shape(grammar: &Grammar, automata: &Automata, diagnostics: &mut Vec<Diagnostic>) {
    let Some(span) = grammar.settings.direct_shape else { return };
    let (why, help) = match automata.engine {
        Engine::Dfa => return,
        Engine::Dpda if grammar.settings.limits.get(Limit::ParseDepth) == usize::MAX => return,
        Engine::Dpda => (
            "only tables can enforce the limit `parse_depth`".to_owned(),
            "remove the attribute or the limit",
        ),
        engine => (format!("the `{}` engine always runs from tables", engine.name()), "remove the attribute"),
    };
    diagnostics.push(no_effect("`#![shape(direct)]`", span, &why).help(help));
}

fn no_effect(attribute: &str, span: Span, label: &str) -> Diagnostic {
    Diagnostic::warning(Lint::IneffectiveAttribute, format!("{attribute} has no effect")).label(span, label)
}
