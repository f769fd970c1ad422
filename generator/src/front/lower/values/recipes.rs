//! Decides how each alternative computes its value: by its action, or by a default that fits the
//! type of its rule.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote_spanned;

use super::type_text::spell;
use super::types::Types;
use crate::base::source::Span;
use crate::front::grammar::{Action, AlternativeId, Binding, Recipe, ValueType};
use crate::front::lower::problem::Problem;
use crate::front::lower::rules::{RuleSource, UNRESOLVED, ValueSource};
use crate::front::rust_tokens::tuple_length;
use crate::front::syntax::ast::Label;

impl Types<'_, '_> {
    /// The recipe by which the alternative `id` computes a value of its rule's type, `ty`.
    pub fn recipe(&mut self, id: AlternativeId, ty: &ValueType) -> Option<Recipe> {
        let rule = self.expansion.alternatives[id].rule;
        match (&self.expansion.value_sources[id], &self.expansion.rule_sources[rule]) {
            (ValueSource::Fixed(recipe), _) => Some(recipe.clone()),
            (ValueSource::Written { .. }, RuleSource::Written(written, _)) if written.ty.is_none() => {
                Some(self.text().1)
            }
            (ValueSource::Written { labels, patterns, action: Some(action) }, _) => {
                let variables =
                    labels.iter().filter_map(|&(label, binding)| Some((variable(label)?, binding)));
                let action = Action {
                    parameters: variables.collect(),
                    type_arguments: self.type_arguments(rule, &action.body),
                    body: action.body.clone(),
                    fallible: action.fallible,
                    gives_result: action.gives_result,
                };
                Some(Recipe::Action(self.destructuring(id, patterns, action)))
            }
            (ValueSource::Written { .. }, RuleSource::Written(written, _)) => {
                self.without_action(id, written.ty.as_ref()?, ty)
            }
            (ValueSource::Written { .. }, _) if self.is_read_as_text(rule) => Some(self.text().1),
            (ValueSource::Written { .. }, _) => Some(self.default_recipe(id)),
        }
    }

    /// The recipe of an alternative that has no action, in a rule whose type is `written`. `ty` is
    /// that type with any template arguments substituted.
    fn without_action(&mut self, id: AlternativeId, written: &TokenStream, ty: &ValueType) -> Option<Recipe> {
        let alternative = &self.expansion.alternatives[id];
        // An error has been reported for the type or for a symbol.
        if written.is_empty() || alternative.parts.iter().any(|part| part.symbol == UNRESOLVED) {
            return None;
        }
        let (wanted, text) = (spell(ty, self.alphabet()), spell(&ValueType::Text, self.alphabet()));
        let source = &self.expansion.value_sources[id];
        let is_labelled = matches!(source, ValueSource::Written { labels, .. } if !labels.is_empty());
        let mut recipe = self.default_recipe(id);
        // Several unlabelled values cannot be meant as a tuple if the rule's type is not a tuple.
        // Drop those that are only text, so that `LPAREN Expr RPAREN` has the value of `Expr`.
        if let (Recipe::Tuple(values), false) = (&recipe, is_labelled || is_tuple(written)) {
            let typed: Vec<_> = values.iter().copied().filter(|&value| !self.is_textual(id, value)).collect();
            match typed[..] {
                [only] => recipe = Recipe::Pass(only),
                [] => recipe = self.text().1,
                _ => {}
            }
        }
        if wanted == "()" {
            return Some(Recipe::Tuple(Vec::new()));
        } else if wanted == text
            && !is_labelled
            && self.holds_only_text(id)
            && self.token_table.external.is_none()
        {
            return Some(Recipe::Text);
        }
        let found = self.of_recipe(id, &recipe)?;
        // Only rustc can say whether two spellings are one type, since either may be an alias.
        // Report just the evident mismatches: text for a type that borrows nothing, or a tuple for
        // a non-tuple.
        let is_evident_mismatch = match &found {
            ValueType::Text => !wanted.contains(['&', '\'']),
            ValueType::Tuple(_) => !is_tuple(written) && matches!(recipe, Recipe::Tuple(_)),
            _ => false,
        };
        if is_evident_mismatch {
            let rule = &self.expansion.rules[alternative.rule];
            let found = spell(&found, self.alphabet());
            let problem =
                Problem::NeedsAction { rule: rule.spelling.clone(), declared: rule.span, wanted, found };
            self.lowering.report(problem, alternative.span);
        } else if let Recipe::Pass(value) = recipe
            && spell(&found, self.alphabet()) != wanted
        {
            return Some(self.checked_pass(value, alternative.span));
        }
        Some(recipe)
    }

    /// A recipe that passes `value` through a trivial action. In a macro, rustc then reports a type
    /// mismatch at `span` instead of in generated code.
    fn checked_pass(&self, value: Binding, span: Span) -> Recipe {
        let ends = self.lowering.macro_input.and_then(|tokens| tokens.ends(span));
        let site = ends.map_or_else(proc_macro2::Span::call_site, |(first, _)| first);
        let name = Ident::new("__value", site);
        let body = quote_spanned!(site=> { #name });
        Recipe::Action(Action {
            parameters: vec![(name, value)],
            type_arguments: Vec::new(),
            body,
            fallible: false,
            gives_result: false,
        })
    }
}

/// Whether `ty` is written in parentheses.
fn is_tuple(ty: &TokenStream) -> bool {
    tuple_length(ty).is_some()
}

/// The variable for a label. A keyword becomes a raw identifier, unless it cannot be one.
pub fn variable(label: &Label) -> Option<Ident> {
    let text = &label.name.text[..];
    let plain = Ident::new(text, label.site);
    match text {
        "_" | "self" | "Self" | "super" | "crate" => None,
        // `gen` is reserved from edition 2024 on, but `syn` accepts it as an identifier.
        _ if text != "gen" && syn::parse2::<Ident>(TokenTree::from(plain.clone()).into()).is_ok() => {
            Some(plain)
        }
        _ => Some(Ident::new_raw(text, label.site)),
    }
}
