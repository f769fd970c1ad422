//! Warns of rules, tokens and fragments that are declared and never used.
//!
//! Declarations in included files are exempt, since a grammar need use only a part of a library. So
//! are names that start with `_`, as in Rust.

use super::Lowering;
use super::problem::Problem;
use super::scope::Scope;
use super::tokens::TokenTable;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::front::syntax::ast::{External, Item, ItemKind, TokenRole};
use crate::theory::cfg::{RuleId, TerminalId};

pub fn warn_of_unused(
    lowering: &mut Lowering<'_>,
    scope: &Scope<'_>,
    token_table: &TokenTable<'_>,
    entries: &[RuleId],
    items: &[Item],
) {
    let mut warn = |problem: fn(String) -> Problem, span: Span| {
        let name = lowering.source_text(span);
        if span.source.index() == 0 && !name.starts_with('_') {
            lowering.report(problem(name.to_owned()), span);
        }
    };
    for (declared, is_reachable) in scope.rules.iter().zip(reachable(scope, entries)) {
        if !is_reachable {
            warn(Problem::UnusedRule, declared.rule.name.span);
        }
    }
    let is_unused = |token: Option<TerminalId>| token.is_some_and(|token| !token_table.used[token]);
    for item in items {
        match &item.kind {
            ItemKind::Token(token) if scope.used_in_tokens.contains(&token.name.text[..]) => {}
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
/// even if the caller chose another, so that the caller's choice causes no warnings.
fn reachable(scope: &Scope<'_>, entries: &[RuleId]) -> Vec<bool> {
    let mut reachable = vec![false; scope.rules.len()];
    let mut pending = super::entries::declared(scope);
    pending.extend(scope.rules.iter().position(|declared| declared.id == entries.first().copied()));
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut reachable[index], true) {
            pending.extend(&scope.rules[index].uses);
        }
    }
    reachable
}
