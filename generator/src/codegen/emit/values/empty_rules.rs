//! Places the rules that match no token, under `#![spans(lalrpop)]`.
//!
//! Such a rule counts as an empty token at the start of the next token. The sink is told only of tokens that
//! have been shifted, so it looks for the next one itself: in the caller's tokens, or by lexing ahead.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Values;
use crate::base::id::Id;

impl Values<'_> {
    /// The sink's method that finds where an empty rule after the offset `end` lies, if the grammar needs it.
    pub(super) fn next_start_method(&self) -> Option<TokenStream> {
        let next = match self.plan.grammar.external_lexer {
            Some(_) => quote!(self.tokens.next_start()),
            None => quote!(LEXER.next_start(&mut self.memo, self.input.as_ref(), end)),
        };
        self.extents
            .places_empty_rules()
            .then(|| quote!(fn next_start(&mut self, end: usize) -> usize { #next.unwrap_or(end).max(end) }))
    }

    /// The name, type and initial value of the field that keeps lexing ahead linear, if the sink needs it.
    pub(super) fn memo_field(&self) -> Option<(TokenStream, TokenStream, TokenStream)> {
        let is_needed = self.extents.places_empty_rules() && self.plan.grammar.external_lexer.is_none();
        is_needed.then(|| (quote!(memo), quote!(rt::lexer::Memo), quote!(rt::lexer::Memo::default())))
    }

    /// The method of `RepairedValues` by which `parse_repaired` places empty rules as `parse` does.
    pub(super) fn place_empty_method(&self) -> Option<TokenStream> {
        let placed = self.plan.bnf.origins.ids().filter(|&id| self.extents.is_placed(id));
        let numbers = placed.map(|id| Literal::usize_unsuffixed(id.index()));
        self.extents.places_empty_rules().then(|| {
            quote! {
                fn place_empty(&mut self, production: rt::parser::Production, end: usize) -> Option<usize> {
                    matches!(production.0, #(#numbers)|*).then(|| self.next_start(end))
                }
            }
        })
    }
}
