//! Reads and checks the attributes that choose among a rule's trees: `ambiguity`, `lazy`, `precedence` and
//! `assoc`.

use super::Lowering;
use crate::base::diagnostic::{Diagnostic, Lint};
use crate::base::source::Span;
use crate::front::grammar::{ChoiceForm, Preference, RuleOrder, Settings};
use crate::front::syntax::ast::{Alternative, ExprKind, Item, ItemAttribute, ItemKind, Preamble, Rule};
use crate::theory::lr::Associativity;

enum Problem {
    /// `#[assoc(..)]` anywhere but on an alternative of a `#[precedence(order)]` rule.
    StrayAssociativity,
    /// `#[prec(..)]` on an alternative of the rule that has `#[precedence(order)]` at this span.
    NamedLevelInOrder(Span),
    /// `#[lazy]` in the rule of this name, to which no `ambiguity(first)` applies.
    IdleLazy(String),
}

/// The order of the rule that is declared with `preamble`.
pub fn of_rule(settings: &Settings, preamble: &Preamble, rule: &Rule) -> RuleOrder {
    let takes_first =
        settings.takes_first_tree || find(preamble, |it| matches!(it, ItemAttribute::FirstTree)).is_some();
    let preference = match find(preamble, |it| matches!(it, ItemAttribute::Lazy)) {
        _ if !takes_first => Preference::None,
        Some(_) => Preference::Lazy,
        None => Preference::Greedy,
    };
    let associativities =
        rule.alternatives.iter().map(|it| associativity(it).map_or(Associativity::Left, |it| it.0));
    let form = match precedence_by_order(preamble) {
        Some(_) => ChoiceForm::Operators(associativities.collect()),
        None => ChoiceForm::Alternatives,
    };
    RuleOrder { preference, form }
}

/// Reports the attributes that contradict their rule, or have no effect in it.
pub fn check(lowering: &mut Lowering<'_>, items: &[Item]) {
    for item in items {
        let ItemKind::Rule(rule) = &item.kind else { continue };
        let by_order = precedence_by_order(&item.preamble);
        let (mut problems, mut lazy) =
            (Vec::new(), find(&item.preamble, |it| matches!(it, ItemAttribute::Lazy)));
        let stray = |alternative| Some((Problem::StrayAssociativity, associativity(alternative)?.1));
        for alternative in &rule.alternatives {
            let named_level = find(&alternative.preamble, |it| matches!(it, ItemAttribute::Prec(_)));
            problems.extend(match by_order {
                Some(order) => named_level.map(|span| (Problem::NamedLevelInOrder(order), span)),
                None => stray(alternative),
            });
            alternative.body.walk(&mut |expr| {
                lazy = lazy.or(expr.is_lazy.then_some(expr.span));
                if let ExprKind::Choice(choices) = &expr.kind {
                    problems.extend(choices.iter().filter_map(stray));
                }
            });
        }
        if let Some(span) = lazy
            && of_rule(&lowering.settings, &item.preamble, rule).preference == Preference::None
        {
            problems.push((Problem::IdleLazy(rule.name.text.clone()), span));
        }
        lowering
            .diagnostics
            .extend(problems.into_iter().map(|(problem, span)| problem.into_diagnostic(span)));
    }
}

fn find(preamble: &Preamble, is_wanted: fn(&ItemAttribute) -> bool) -> Option<Span> {
    preamble.find(|attribute| is_wanted(attribute).then_some(())).map(|((), span)| span)
}

fn precedence_by_order(preamble: &Preamble) -> Option<Span> {
    find(preamble, |it| matches!(it, ItemAttribute::PrecedenceByOrder))
}

fn associativity(alternative: &Alternative) -> Option<(Associativity, Span)> {
    alternative.preamble.find(|it| if let &ItemAttribute::Assoc(side) = it { Some(side) } else { None })
}

impl Problem {
    fn into_diagnostic(self, span: Span) -> Diagnostic {
        match self {
            Problem::StrayAssociativity => {
                Diagnostic::error("`assoc` belongs on an alternative of a rule with `#[precedence(order)]`")
                    .label(span, "")
                    .help("put `#[precedence(order)]` on the rule, or name a level with `#[prec(..)]`")
            }
            Problem::NamedLevelInOrder(order) => Diagnostic::error("this alternative has a level already")
                .label(span, "this would give it another")
                .label(order, "this takes the levels from the order of the alternatives")
                .help("move the alternative to its place in that order, and remove `#[prec(..)]`"),
            Problem::IdleLazy(rule) => {
                Diagnostic::warning(Lint::IneffectiveAttribute, "`#[lazy]` has no effect")
                    .label(span, "nothing chooses among the trees here")
                    .help(format!("put `#[ambiguity(first)]` on `{rule}`, or add `#![ambiguity(first)]`"))
            }
        }
    }
}
