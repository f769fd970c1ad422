//! Warns of a label whose accessor hides a method that every view has.
//!
//! A view of a rule gets the methods of `Node` through `Deref`, so the accessor of `span:NAME` takes the
//! place of `span()`. The author plainly means that if the label repeats the name of its symbol, as in
//! `text:TEXT`, if the rule has a value, or if the child is the node's only one and so has its text and span.

use crate::base::diagnostic::{Diagnostic, Lint};
use crate::front::grammar::{Grammar, Recipe, RuleKind};
use crate::theory::cfg::Symbol;

/// The methods of `Node` that code is likely to call on a view. Its methods `name`, `kind`, `label`,
/// `alternative`, `column`, `position`, `parent` and `children` are left out, since a label with such a
/// name nearly always speaks of the author's own language.
#[rustfmt::skip]
const METHODS: &[&str] = &[
    "span", "text", "line", "walk", "ancestors", "descendants", "first_child", "last_child", "next_sibling",
    "previous_sibling", "is_token", "is_skipped", "is_error", "is_missing",
];
/// A view keeps these methods, and the accessor gets a number instead.
const RESERVED: &[&str] = &["node", "cast"];

pub(super) fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    for alternative in &grammar.alternatives {
        // A label in a rule with a value is there for the value.
        let rule = &grammar.rules[alternative.rule];
        let is_for_value = matches!(alternative.recipe, Some(Recipe::Action(_)))
            || rule.has_declared_type
            || matches!(rule.kind, RuleKind::Helper(_)) && rule.value_type.is_some();
        let is_only_child = alternative.parts.len() == 1 && matches!(rule.kind, RuleKind::Named(_));
        for part in alternative.parts.iter().filter(|_| !is_for_value) {
            let Some(label) = &part.label else { continue };
            let name = label.text.as_str();
            let spelling = match part.symbol {
                Symbol::Terminal(token) => &grammar.tokens[token].spelling,
                Symbol::Rule(rule) => &grammar.rules[rule].spelling,
            };
            let (message, note) = if RESERVED.contains(&name) {
                (
                    format!("the accessor of this label is `{name}_2`"),
                    format!("every view has a method `{name}`"),
                )
            } else if METHODS.contains(&name) && !spelling.to_lowercase().contains(name) && !is_only_child {
                (
                    format!("this label hides the method `{name}` of its rule's view"),
                    format!("`view.{name}()` returns this child; the method is then `view.node().{name}()`"),
                )
            } else {
                continue;
            };
            let warning = Diagnostic::warning(Lint::ShadowedMethod, message);
            diagnostics.push(warning.label(label.span, "").note(note).help("rename the label"));
        }
    }
}
