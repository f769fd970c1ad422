//! Adjusts an action's variables to the labels that it mentions. Chiefly, this lets an action use a
//! label that is inside a group.
//!
//! In `"let" NAME ("=" init:Expr)? => { .. }`, the group's value is that of its only label. So
//! `init` can name the whole optional part, and has the type `Option<Expr>`.

use proc_macro2::{TokenStream, TokenTree};
use rustc_hash::{FxHashMap, FxHashSet};

use super::next_token::is_test;
use crate::front::grammar::{Binding, Part};
use crate::front::syntax::ast::{Action, Expr, ExprKind, Label, Location, Pattern};

/// Adds to `labels` each inner label of `body` that `action` mentions and that is unambiguous.
/// `parts` are the lowered items of `body`.
pub fn add<'a>(
    labels: &mut Vec<(&'a Label, Binding)>,
    patterns: &[(&'a Pattern, Binding)],
    body: &'a Expr,
    parts: &[Part],
    action: &Action,
) {
    let mut inner: Vec<(&Label, &Expr)> =
        body.items().iter().filter_map(|item| Some((only_label(item)?, item))).collect();
    if inner.is_empty() {
        return;
    }
    let (mut mentioned, mut counts) = (FxHashSet::default(), FxHashMap::<&str, usize>::default());
    collect_words(action.body.clone(), &mut mentioned);
    let outer = labels
        .iter()
        .map(|&(label, _)| label)
        .chain(patterns.iter().flat_map(|(pattern, _)| pattern.variables()));
    for label in outer.chain(inner.iter().map(|&(label, _)| label)) {
        *counts.entry(&label.name.text).or_default() += 1;
    }
    inner.retain(|(label, _)| mentioned.contains(&label.name.text) && counts[&label.name.text[..]] == 1);
    // Not every item is a part (`()` and `@` are not), so the part is found by its span.
    let part_index = |item: &Expr| parts.binary_search_by_key(&item.span, |part| part.span).ok();
    labels.extend(
        inner.into_iter().filter_map(|(label, item)| Some((label, Binding::Part(part_index(item)?)))),
    );
}

/// Removes each label that serves only an `@.label` of `body`. In `eq:"=" at:@.eq`, the action then
/// does not use the value of the `=`, and can run even if recovery has inserted that token.
pub fn remove_only_located(labels: &mut Vec<(&Label, Binding)>, body: &Expr, action: &Action) {
    let located = body.items().iter().filter_map(|item| match &item.unlabelled().kind {
        ExprKind::Location(Location::Symbol(name)) => Some(&name.text),
        _ => None,
    });
    let (located, mut mentioned): (FxHashSet<_>, _) = (located.collect(), FxHashSet::default());
    if !located.is_empty() {
        collect_words(action.body.clone(), &mut mentioned);
        labels
            .retain(|(label, _)| !located.contains(&label.name.text) || mentioned.contains(&label.name.text));
    }
}

/// The label that names the whole value of `expr`, inside any number of `Option`s and `Vec`s. Every
/// alternative of a group must have that same label.
pub fn only_label(expr: &Expr) -> Option<&Label> {
    match &expr.kind {
        ExprKind::Repeat(item, _) => only_label(item),
        ExprKind::Separated(list) => only_label(&list.item),
        ExprKind::Choice(choices) => {
            let mut labels = choices.iter().map(|choice| only_label_of_sequence(choice.body.items()));
            let first = labels.next()??;
            labels.all(|label| label.is_some_and(|label| label.name.text == first.name.text)).then_some(first)
        }
        _ => None,
    }
}

/// The only label of a sequence. If it has no label, that of its only item that is not a literal.
fn only_label_of_sequence(items: &[Expr]) -> Option<&Label> {
    let labels = items.iter().filter_map(|item| match &item.kind {
        ExprKind::Labelled(label, _) if label.name.text != "_" => Some(label),
        _ => None,
    });
    let is_literal = |item: &&Expr| matches!(&item.kind, ExprKind::Text(text) if !text.value.is_pattern);
    let labels: Vec<&Label> = labels.collect();
    let non_literals: Vec<&Expr> = items.iter().filter(|item| !is_literal(item) && !is_test(item)).collect();
    match (&labels[..], &non_literals[..]) {
        ([label], _) => Some(label),
        ([], [item]) => only_label(item),
        _ => None,
    }
}

/// Collects the identifiers in `tokens`. Words in literals count too, since a format string can
/// capture a variable.
fn collect_words(tokens: TokenStream, found: &mut FxHashSet<String>) {
    for tree in tokens {
        match tree {
            TokenTree::Group(group) => collect_words(group.stream(), found),
            TokenTree::Punct(_) => {}
            _ => found.extend(
                tree.to_string().split(|c: char| c != '_' && !c.is_alphanumeric()).map(str::to_owned),
            ),
        }
    }
}
