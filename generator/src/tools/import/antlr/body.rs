//! Translates what the bodies of lexer rules and of parser rules have in common.

use super::ast::{self, Element};
use crate::tools::import::form::{self, Attribute, Expr, Piece};

/// Translates an element that holds no alternatives and no repetition.
pub type Symbol<'s, 'a> = dyn FnMut(&'a Element) -> Expr + 's;

/// Translates `elements`, which are all or the first of the elements of `alternative`.
pub fn alternative<'a>(
    alternative: &ast::Alternative,
    elements: &'a [Element],
    symbol: &mut Symbol<'_, 'a>,
) -> form::Alternative {
    let items = elements.iter().map(|item| element(item, symbol)).collect();
    form::Alternative {
        lines: alternative.lines.clone(),
        remark: alternative.remark.clone(),
        name: alternative.name.as_ref().map(identifier),
        ..form::Alternative::new(Expr::sequence(items, alternative.start))
    }
}

fn element<'a>(written: &'a Element, symbol: &mut Symbol<'_, 'a>) -> Expr {
    let mut expr = match written.unlabelled() {
        Element::End(span) => return Expr::word("@end", *span),
        // The parentheses that ANTLR 3 needed in `('a'..'z')+` go. Others stay, since they can keep an operand
        // out of the precedence of its rule.
        Element::Group(_) if matches!(written.ungrouped(), Element::Characters(_) | Element::Wildcard(_)) => {
            symbol(written.ungrouped())
        }
        Element::Group(choices) => {
            Expr::Group(choices.iter().map(|choice| alternative(choice, &choice.elements, symbol)).collect())
        }
        Element::Repeat { item, count, .. } if matches!(**item, Element::End(_)) => {
            Expr::Group(vec![form::Alternative::new(element(item, symbol))]).repeated(*count)
        }
        Element::Repeat { item, count, .. } => element(item, symbol).repeated(*count),
        other => symbol(other),
    };
    if let Element::Labelled(label, _) = written {
        expr = expr.labelled(identifier(label));
    }
    match written.unlabelled() {
        Element::Repeat { is_lazy: true, .. } => Expr::Attributed(Attribute::new("lazy", []), Box::new(expr)),
        _ => expr,
    }
}

fn identifier(name: &ast::Name) -> Piece {
    Piece::new(form::identifier(&name.text), name.span)
}
