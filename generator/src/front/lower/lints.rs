//! Warns of rules, tokens and fragments that are declared and never used.
//!
//! Declarations in included files are exempt, since a grammar need use only a part of a library. So
//! are names that start with `_`, as in Rust. A use counts even if `#[cfg(..)]` turns it off, since the
//! declaration is needed with other features.

use rustc_hash::FxHashSet;

use super::Lowering;
use super::problem::Problem;
use super::scope::{Meaning, Scope};
use super::tokens::TokenTable;
use crate::base::diagnostic::Lint;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::front::syntax::ast::{External, Item, ItemKind, Reference, TokenRole};
use crate::theory::cfg::{RuleId, TerminalId};

pub fn warn_of_unused(
    lowering: &mut Lowering<'_>,
    scope: &Scope<'_>,
    token_table: &TokenTable<'_>,
    entries: &[RuleId],
    items: &[Item],
) {
    let conditions = lowering.conditions;
    let has_unread_file = !conditions.summary.unread_files.is_empty();
    if conditions.has_disabled_alternative || has_unread_file {
        lowering.settings.allowed_lints.push((Lint::UnusedPrecedence, None));
    }
    if has_unread_file {
        return;
    }
    let (mut disabled_names, mut disabled_tokens) = (FxHashSet::default(), FxHashSet::default());
    for reference in &conditions.uses {
        disabled_tokens.extend(token_table.find(reference));
        if let Reference::Name(name) = reference {
            disabled_names.insert(&name.text[..]);
        }
    }
    let mut warn = |problem: fn(String) -> Problem, span: Span| {
        let name = lowering.source_text(span);
        if span.source.index() == 0 && !name.starts_with('_') {
            lowering.report(problem(name.to_owned()), span);
        }
    };
    for (declared, is_reachable) in scope.rules.iter().zip(reachable(scope, entries, &disabled_names)) {
        if !is_reachable {
            warn(Problem::UnusedRule, declared.rule.name.span);
        }
    }
    let is_unused = |token: Option<TerminalId>| {
        token.is_some_and(|token| !token_table.used[token] && !disabled_tokens.contains(&token))
    };
    for item in items {
        match &item.kind {
            ItemKind::Token(token) if scope.used_in_tokens.contains(&token.name.text[..]) => {}
            ItemKind::Token(token) if disabled_names.contains(&token.name.text[..]) => {}
            ItemKind::Token(token) if token.role == TokenRole::Fragment => {
                warn(Problem::UnusedFragment, token.name.span)
            }
            ItemKind::Token(token)
                if token.role == TokenRole::Token && is_unused(token_table.named(&token.name.text)) =>
            {
                warn(Problem::UnusedToken, token.name.span);
            }
            ItemKind::External(External { token, .. }) if is_unused(token_table.find(token)) => {
                warn(Problem::UnusedToken, token.span());
            }
            _ => {}
        }
    }
}

/// Whether each declared rule is reachable from an entry rule. The grammar's own entry rules count
/// even if the caller chose another, so that the caller's choice causes no warnings. So do the
/// rules among `disabled_names`, which are the names that disabled parts use.
fn reachable(scope: &Scope<'_>, entries: &[RuleId], disabled_names: &FxHashSet<&str>) -> Vec<bool> {
    let mut reachable = vec![false; scope.rules.len()];
    let mut pending = super::entries::declared(scope);
    pending.extend(scope.rules.iter().position(|declared| declared.id == entries.first().copied()));
    pending.extend(disabled_names.iter().filter_map(|name| match scope.get(name) {
        Some(Meaning::Rule(index)) => Some(index),
        _ => None,
    }));
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut reachable[index], true) {
            pending.extend(&scope.rules[index].uses);
        }
    }
    reachable
}
