//! Warns of what is declared and never used. An included file is a library, of which a grammar
//! need use only a part, and a name that starts with `_` says that it is unused on purpose.

use super::Context;
use super::problem::Problem;
use super::scope::Scope;
use super::tokens::Lexicon;
use crate::base::id::Id;
use crate::base::source::Span;
use crate::front::syntax::ast::{External, Item, ItemKind, TokenRole};
use crate::theory::cfg::{RuleId, TerminalId};

pub fn unused(
    cx: &mut Context<'_>,
    scope: &Scope<'_>,
    lexicon: &Lexicon<'_>,
    entries: &[RuleId],
    items: &[Item],
) {
    let mut warn = |problem: fn(String) -> Problem, span: Span| {
        let name = cx.written(span);
        if span.source.index() == 0 && !name.starts_with('_') {
            cx.report(problem(name.to_owned()), span);
        }
    };
    for (declared, is_reached) in scope.rules.iter().zip(reached(scope, entries)) {
        if !is_reached {
            warn(Problem::UnusedRule, declared.rule.name.span);
        }
    }
    let is_unused = |token: Option<TerminalId>| token.is_some_and(|token| !lexicon.used[token]);
    for item in items {
        match &item.kind {
            ItemKind::Token(token) if scope.used_pieces.contains(&token.name.text[..]) => {}
            ItemKind::Token(token) if token.role == TokenRole::Fragment => {
                warn(Problem::UnusedFragment, token.name.span)
            }
            ItemKind::Token(token)
                if token.role == TokenRole::Token && is_unused(lexicon.named(&token.name.text)) =>
            {
                warn(Problem::UnusedToken, token.name.span);
            }
            ItemKind::External(External { token, .. }) if is_unused(lexicon.find(token)) => {
                warn(Problem::UnusedToken, token.span());
            }
            _ => {}
        }
    }
}

/// Whether each declared rule is reached from an entry: the grammar's own, or the caller's.
fn reached(scope: &Scope<'_>, entries: &[RuleId]) -> Vec<bool> {
    let mut reached = vec![false; scope.rules.len()];
    let mut pending = scope.offered();
    pending.extend(scope.rules.iter().position(|declared| declared.id == entries.first().copied()));
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut reached[index], true) {
            pending.extend(&scope.rules[index].uses);
        }
    }
    reached
}
