//! Turns a tuple of labels into a `let` at the start of its action, so that later stages see only
//! plain variables: `(a, mut b):X => { .. }` becomes `t:X => { let (a, mut b) = t; { .. } }`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::recipes::variable;
use super::type_text::spell;
use super::types::Types;
use crate::front::grammar::{Action, AlternativeId, Binding, Recipe, ValueType};
use crate::front::lower::problem::{LabelProblem, Problem};
use crate::front::syntax::ast::{Pattern, PatternKind};

impl Types<'_, '_> {
    /// `action` of the alternative `id`, with the variables of `patterns` added.
    pub fn destructuring(
        &mut self,
        id: AlternativeId,
        patterns: &[(&Pattern, Binding)],
        mut action: Action,
    ) -> Action {
        let mut statements = TokenStream::new();
        for (index, &(pattern, binding)) in patterns.iter().enumerate() {
            if let Some(ty) = self.of_recipe(id, &Recipe::Pass(binding)) {
                self.check_shape(pattern, &ty);
            }
            let (tuple, pattern) = (format_ident!("__tuple{index}"), self.rust_pattern(pattern));
            statements.extend(quote!(let #pattern = #tuple;));
            action.parameters.push((tuple, binding));
        }
        if !statements.is_empty() {
            let body = action.body;
            action.body = quote!({ #statements #body });
        }
        action
    }

    /// Reports a pattern that evidently cannot match `ty`. A type that the author wrote may be an
    /// alias, so it is left to rustc.
    fn check_shape(&mut self, pattern: &Pattern, ty: &ValueType) {
        let PatternKind::Tuple(fields) = &pattern.kind else { return };
        let rest = fields.iter().position(|field| matches!(field.kind, PatternKind::Rest));
        match ty {
            ValueType::Tuple(types)
                if types.len() == fields.len() || rest.is_some() && types.len() + 1 >= fields.len() =>
            {
                let (before, after) = fields.split_at(rest.unwrap_or(fields.len()));
                let after = after.iter().skip(1).rev().zip(types.iter().rev());
                before.iter().zip(types).chain(after).for_each(|(field, ty)| self.check_shape(field, ty));
            }
            ValueType::Text
            | ValueType::Span
            | ValueType::Option(_)
            | ValueType::Vec(_)
            | ValueType::Tuple(_) => {
                let problem = LabelProblem::TupleMismatch(spell(ty, self.alphabet()));
                self.lowering.report(Problem::Label(problem), pattern.span);
            }
            _ => {}
        }
    }

    fn rust_pattern(&self, pattern: &Pattern) -> TokenStream {
        match &pattern.kind {
            PatternKind::Variable { label, is_mutable } => match variable(label) {
                Some(name) if *is_mutable => quote!(mut #name),
                Some(name) => quote!(#name),
                None => quote!(_),
            },
            PatternKind::Rest => quote!(..),
            PatternKind::Tuple(fields) => {
                // In a macro, rustc then reports a mismatch at the label.
                let ends = self.lowering.macro_input.and_then(|tokens| tokens.ends(pattern.span));
                let site = ends.map_or_else(proc_macro2::Span::call_site, |(first, _)| first);
                let fields = fields.iter().map(|field| self.rust_pattern(field));
                quote_spanned!(site=> (#(#fields,)*))
            }
        }
    }
}
