//! Checks that the author's Rust still parses once it is put together.
//!
//! Each type and action was parsed where it was written. But a template's arguments are then spliced into
//! them, and they are wrapped in signatures. If that ever gives something that is not Rust, the author
//! gets an error at the rule, and not one from rustc in generated code.

use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashSet;

use super::Values;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::front::grammar::Recipe;

impl Values<'_> {
    /// An error for each type that does not parse as it is emitted, or else for each such action.
    pub fn syntax_errors(&self) -> Vec<Diagnostic> {
        let grammar = &self.plan.grammar;
        let mut checked = FxHashSet::default();
        let of_types = grammar.rules.iter().filter_map(|rule| {
            let ty = self.in_signature(rule.value_type.as_ref()?);
            checked
                .insert(ty.to_string())
                .then(|| syntax_error(quote!(fn f() -> #ty {}), "type", rule.span))?
        });
        let errors: Vec<_> = of_types.collect();
        // A faulty type would also spoil the signature of every action that uses it.
        if !errors.is_empty() {
            return errors;
        }
        let of_actions = grammar.alternatives.entries().filter_map(|(id, alternative)| {
            let Some(Recipe::Action(action)) = &alternative.recipe else { return None };
            // Only a template's arguments change a body, so any other body need not be parsed again.
            let body = if action.type_arguments.is_empty() {
                quote!({})
            } else {
                self.with_type_arguments(action).0
            };
            syntax_error(
                self.action(&self.symbols.alternatives[id], id, action, &body),
                "action",
                alternative.span,
            )
        });
        of_actions.collect()
    }
}

fn syntax_error(function: TokenStream, what: &str, span: Span) -> Option<Diagnostic> {
    let cause = syn::parse2::<syn::File>(function).err()?;
    let error =
        Diagnostic::error(format!("the Rust that is generated for this {what} does not parse: {cause}"));
    let help = format!(
        "name each type that this {what} involves with `type`, outside the grammar, and use those names"
    );
    Some(error.label(span, "").help(help))
}
