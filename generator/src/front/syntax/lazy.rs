//! Parses `#[lazy]` within a sequence, and marks the repetition that it applies to.

use super::ast::{Expr, ExprKind, ItemAttribute, Preamble, Token};
use super::lexeme::LexemeKind;
use super::parser::Parser;
use super::problem::Problem;
use crate::base::source::Span;

impl Parser<'_> {
    /// Consumes a `#[lazy]`, which unlike other attributes may follow a symbol, and returns its span.
    pub fn eat_lazy(&mut self) -> Option<Span> {
        let is_attribute = self.sees("#") && self.peek(1) == LexemeKind::Punct(b'[');
        if !is_attribute || self.peek(2) != LexemeKind::Word || self.text_at(self.position + 2) != "lazy" {
            return None;
        }
        let (first, mut preamble) = (self.span(), Preamble::default());
        self.item_attribute(&mut preamble);
        Some(first.to(self.previous()))
    }

    /// Moves a `#[lazy]` at the start of an alternative from its `preamble` into its `body`.
    pub fn apply_leading_lazy(&mut self, preamble: &mut Preamble, mut body: &mut Expr) {
        let Some(span) = take_lazy(preamble) else { return };
        loop {
            match body {
                Expr { kind: ExprKind::Intersection(operands) | ExprKind::Difference(operands), .. } => {
                    body = &mut operands[0];
                }
                Expr { kind: ExprKind::Sequence(items), .. } => return self.mark_lazy(items, span),
                _ => return self.mark_lazy(std::slice::from_mut(body), span),
            }
        }
    }

    /// Moves a `#[lazy]` on a token or a fragment from its `preamble` to every repetition in its body.
    pub fn apply_lazy_to_token(&mut self, preamble: &mut Preamble, token: &mut Token) {
        if let Some(span) = take_lazy(preamble)
            && !mark_all(&mut token.body)
        {
            self.report(Problem::LazyWithoutRepetition, span);
        }
    }

    /// Marks the first repetition among `items`, which follow the `#[lazy]` at `span`.
    pub fn mark_lazy(&mut self, items: &mut [Expr], span: Span) {
        for item in items {
            let item = match item {
                Expr { kind: ExprKind::Labelled(_, inner) | ExprKind::Destructured(_, inner), .. } => inner,
                _ => item,
            };
            if matches!(item.kind, ExprKind::Repeat(..) | ExprKind::Separated(_) | ExprKind::Error) {
                item.is_lazy = true;
                return;
            }
        }
        self.report(Problem::LazyWithoutRepetition, span);
    }
}

/// Removes any `#[lazy]` from `preamble`, and returns its span.
fn take_lazy(preamble: &mut Preamble) -> Option<Span> {
    let ((), span) = preamble.find(|it| matches!(it, ItemAttribute::Lazy).then_some(()))?;
    preamble.attributes.retain(|attribute| !matches!(attribute.meaning, ItemAttribute::Lazy));
    Some(span)
}

/// Marks every repetition in `expr`, and tells whether there is one.
fn mark_all(expr: &mut Expr) -> bool {
    expr.is_lazy = matches!(expr.kind, ExprKind::Repeat(..) | ExprKind::Separated(_) | ExprKind::Error);
    let mut has_repetition = expr.is_lazy;
    expr.kind.each_child_mut(&mut |child| has_repetition |= mark_all(child));
    has_repetition
}
