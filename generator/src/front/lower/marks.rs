//! Checks that each `#[..]` stands where it means something, and once, and records the lints allowed.

use super::Context;
use super::problem::Problem;
use crate::base::source::Span;
use crate::front::syntax::ast::{
    Alternative, Attribute, Expr, ExprKind, Item, ItemAttribute, ItemKind, Preamble, TokenRole,
};

/// What an attribute can stand on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Rule,
    Alternative,
    Token,
    External,
    Other,
}

pub fn check(cx: &mut Context<'_>, items: &[Item]) {
    for item in items {
        let place = match &item.kind {
            ItemKind::Rule(rule) => {
                rule.alternatives.iter().for_each(|alternative| check_alternative(cx, alternative));
                Place::Rule
            }
            ItemKind::Token(token) if token.role != TokenRole::Fragment => Place::Token,
            ItemKind::External(_) => Place::External,
            ItemKind::Precedence(levels) => {
                levels.iter().for_each(|level| check_preamble(cx, &level.preamble, Place::Other, level.span));
                Place::Other
            }
            _ => Place::Other,
        };
        check_preamble(cx, &item.preamble, place, item.span);
    }
}

fn check_alternative(cx: &mut Context<'_>, alternative: &Alternative) {
    let mut check = |alternative: &Alternative| {
        check_preamble(cx, &alternative.preamble, Place::Alternative, alternative.body.span);
    };
    check(alternative);
    alternative.body.walk(&mut |expr: &Expr| {
        if let ExprKind::Choice(choices) = &expr.kind {
            choices.iter().for_each(&mut check);
        }
    });
}

fn check_preamble(cx: &mut Context<'_>, preamble: &Preamble, place: Place, extent: Span) {
    let mut taken: Vec<&Attribute<ItemAttribute>> = Vec::new();
    for mark in &preamble.attributes {
        let (places, description): (&[Place], _) = match &mark.meaning {
            ItemAttribute::Allow(lints) => {
                cx.settings.allowed.extend(lints.iter().map(|&lint| (lint, Some(extent))));
                continue;
            }
            ItemAttribute::Display(_) => (&[Place::Rule, Place::Token, Place::External], "a rule or a token"),
            ItemAttribute::Collapse | ItemAttribute::Inline | ItemAttribute::Transparent => {
                (&[Place::Rule], "a rule")
            }
            ItemAttribute::Prec(_) => (&[Place::Alternative], "an alternative, after its `=` or `|`"),
            _ => (&[Place::Token], "a `token` or a `skip`"),
        };
        let name = mark.name.text.clone();
        match taken.iter().find(|other| topic(other) == topic(mark)) {
            _ if !places.contains(&place) => {
                cx.report(Problem::MisplacedAttribute(name, description), mark.span)
            }
            Some(first) if first.name.text == name => {
                cx.report(Problem::RepeatedAttribute(first.name.clone()), mark.name.span);
            }
            Some(first) => cx.report(Problem::RivalAttributes(first.name.clone(), name), mark.name.span),
            None => taken.push(mark),
        }
    }
}

/// What an attribute decides. No two may decide the same.
fn topic(mark: &Attribute<ItemAttribute>) -> &str {
    match mark.meaning {
        ItemAttribute::Push(_) | ItemAttribute::Pop | ItemAttribute::Switch(_) => "mode change",
        ItemAttribute::Collapse | ItemAttribute::Transparent => "node",
        _ => &mark.name.text,
    }
}
