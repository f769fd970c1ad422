//! Checks that each `#[..]` is on the right kind of item and contradicts no other attribute, and
//! records the lints that are allowed. The pass that lowers an item applies its other attributes.

use super::Lowering;
use super::problem::Problem;
use crate::base::source::Span;
use crate::front::syntax::ast::{
    Alternative, Attribute, Expr, ExprKind, Item, ItemAttribute, ItemKind, Preamble, TokenRole,
};

/// The kinds of thing that an attribute can be attached to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Rule,
    Alternative,
    Token,
    Mode,
    External,
    Example,
    Other,
}

pub fn check(lowering: &mut Lowering<'_>, items: &[Item]) {
    for item in items {
        let target = match &item.kind {
            ItemKind::Rule(rule) => {
                rule.alternatives.iter().for_each(|alternative| check_alternative(lowering, alternative));
                Target::Rule
            }
            ItemKind::Token(token) if token.role != TokenRole::Fragment => Target::Token,
            ItemKind::Mode(_) => Target::Mode,
            ItemKind::External(_) => Target::External,
            ItemKind::Precedence(levels) => {
                levels
                    .iter()
                    .for_each(|level| check_preamble(lowering, &level.preamble, Target::Other, level.span));
                Target::Other
            }
            ItemKind::Messages(block) => {
                for line in &block.lines {
                    check_preamble(lowering, &line.preamble, Target::Example, line.example.span);
                }
                Target::Other
            }
            _ => Target::Other,
        };
        check_preamble(lowering, &item.preamble, target, item.span);
    }
}

/// Checks the attributes of `alternative`, and of the alternatives of every group inside it.
fn check_alternative(lowering: &mut Lowering<'_>, alternative: &Alternative) {
    let mut check = |alternative: &Alternative| {
        check_preamble(lowering, &alternative.preamble, Target::Alternative, alternative.body.span);
    };
    check(alternative);
    alternative.body.walk(&mut |expr: &Expr| {
        if let ExprKind::Choice(choices) = &expr.kind {
            choices.iter().for_each(&mut check);
        }
    });
}

/// Checks the attributes of one `target`. An `allow` among them applies to the span `extent`.
fn check_preamble(lowering: &mut Lowering<'_>, preamble: &Preamble, target: Target, extent: Span) {
    let mut accepted: Vec<&Attribute<ItemAttribute>> = Vec::new();
    for attribute in &preamble.attributes {
        let (targets, description): (&[Target], _) = match &attribute.meaning {
            ItemAttribute::Allow(lints) => {
                lowering.settings.allowed_lints.extend(lints.iter().map(|&lint| (lint, Some(extent))));
                continue;
            }
            // These may be repeated, and the pass `annotations` checks them further.
            ItemAttribute::Editor(_)
                if matches!(target, Target::Rule | Target::Alternative | Target::Token) =>
            {
                continue;
            }
            ItemAttribute::Editor(_) => (&[], "a rule, an alternative or a token"),
            // A token may have any number of mode commands.
            ItemAttribute::Push(_) | ItemAttribute::Pop | ItemAttribute::Switch(_)
                if target == Target::Token =>
            {
                continue;
            }
            ItemAttribute::Extends(_) | ItemAttribute::MayEnd => (&[Target::Mode], "a `mode` block"),
            ItemAttribute::Display(_) => {
                (&[Target::Rule, Target::Token, Target::External], "a rule or a token")
            }
            ItemAttribute::Collapse
            | ItemAttribute::Fallback(_)
            | ItemAttribute::FirstTree
            | ItemAttribute::Inline
            | ItemAttribute::PrecedenceByOrder
            | ItemAttribute::Transparent => (&[Target::Rule], "a rule"),
            ItemAttribute::AnyToken => (&[Target::Example], "an example in a `messages` block"),
            ItemAttribute::Lazy => (&[Target::Rule], "a rule, or before a repetition"),
            ItemAttribute::Assoc(_) | ItemAttribute::Prec(_) | ItemAttribute::When(_) => {
                (&[Target::Alternative], "an alternative, after its `=` or `|`")
            }
            _ => (&[Target::Token], "a `token` or a `skip`"),
        };
        let name = attribute.name.text.clone();
        match accepted.iter().find(|other| property(other) == property(attribute)) {
            _ if !targets.contains(&target) => {
                lowering.report(Problem::MisplacedAttribute(name, description), attribute.span)
            }
            Some(first) if first.name.text == name => {
                lowering.report(Problem::RepeatedAttribute(first.name.clone()), attribute.name.span);
            }
            Some(first) => {
                lowering.report(Problem::ConflictingAttributes(first.name.clone(), name), attribute.name.span)
            }
            None => accepted.push(attribute),
        }
    }
}

/// The property that an attribute sets. Two attributes of one item may not set the same property.
fn property(attribute: &Attribute<ItemAttribute>) -> &str {
    match attribute.meaning {
        ItemAttribute::Kind(_) | ItemAttribute::More => "delivery",
        ItemAttribute::Classify(_) | ItemAttribute::Scan(_) | ItemAttribute::ScanWith(_) => "function",
        ItemAttribute::Collapse | ItemAttribute::Transparent => "node",
        _ => &attribute.name.text,
    }
}
