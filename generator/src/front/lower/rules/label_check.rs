//! Checks the tuples of labels and the locations of one sequence.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::closest;
use crate::front::lower::Lowering;
use crate::front::lower::problem::{LabelProblem, Problem};
use crate::front::syntax::ast::{Expr, ExprKind, Location};

/// Checks the `items` of a sequence. `has_action` says whether it is the body of an alternative that has one.
pub fn check(lowering: &mut Lowering<'_>, items: &[&Expr], has_action: bool) {
    let mut report = |problem, span| lowering.report(Problem::Label(problem), span);
    let symbols = || {
        items.iter().filter_map(|item| match &item.kind {
            ExprKind::Labelled(label, inner) if !matches!(inner.kind, ExprKind::Location(_)) => {
                Some(&label.name.text[..]).filter(|&text| text != "_")
            }
            _ => None,
        })
    };
    let known: FxHashSet<&str> = symbols().collect();
    // `a:@ b:@` is a way to get two copies of the span. Only with a symbol between them do two spans
    // look like two positions.
    let (mut first_span, mut has_symbol_since) = (None, false);
    for &item in items {
        match (&item.kind, &item.unlabelled().kind) {
            (ExprKind::Destructured(pattern, _), _) if !has_action => {
                report(LabelProblem::TupleWithoutAction, pattern.span)
            }
            (ExprKind::Labelled(..), ExprKind::Location(Location::Symbol(name))) => {
                if !known.contains(&name.text[..]) {
                    let meant = closest(&name.text, symbols().take(100)).map(str::to_owned);
                    report(LabelProblem::NoSuchSymbol { label: name.text.clone(), meant }, name.span);
                }
            }
            (ExprKind::Labelled(label, _), ExprKind::Location(Location::Alternative))
                if label.name.text != "_" =>
            {
                let (first, span) = *first_span.get_or_insert((&label.name.text, item.span));
                if std::mem::take(&mut has_symbol_since) {
                    let labels = [first.clone(), label.name.text.clone()];
                    report(LabelProblem::RepeatedSpan { labels, first: span }, item.span);
                }
            }
            (_, ExprKind::Location(_)) => {}
            _ => has_symbol_since = first_span.is_some(),
        }
    }
}
