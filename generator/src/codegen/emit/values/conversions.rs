//! The functions of `#![position(..)]` and `#![action_error(..)]`, which convert between the author's types
//! and Keller's: an offset into a position, and an action's error into the source of a parse error.

use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::Values;
use super::types::adjust_relative_paths;
use crate::front::grammar::{ContextPassing, Conversion, ValueType};
use crate::front::rust_tokens::any_token;

impl Values<'_> {
    /// The functions, as items of `impl __Actions`.
    pub(super) fn conversions(&self) -> TokenStream {
        let settings = &self.plan.grammar.settings;
        let (generics, bounds) = (self.generics.declaration(), self.generics.where_clause());
        let position = settings.position.as_ref().map(|conversion| {
            let (ty, position) = (self.converted_type(conversion), apply(conversion, quote!(__offset)));
            let context = self.copied_context().map(|context| {
                let (name, ty) = (&context.name, self.context_parameter_type(context));
                quote!(#name: #ty)
            });
            quote! {
                #[inline]
                pub fn __position #generics(#(#context,)* __offset: ::core::primitive::usize) -> #ty #bounds {
                    #position
                }
            }
        });
        let action_error = settings.action_error.as_ref().map(|conversion| {
            let (ty, picked) = (self.converted_type(conversion), apply(conversion, quote!(__error)));
            let pick = conversion.function.is_some().then(|| {
                quote!(let ::core::option::Option::Some(__error) = #picked else { return without_error() };)
            });
            quote! {
                #[cold]
                pub fn __action_error #generics(__error: #ty) -> __keller::rt::action_error::Source #bounds {
                    use __keller::rt::action_error::{Boxing, ways::*, without_error};
                    #pick
                    (&&&&&Boxing::of(&__error)).boxed(__error)
                }
            }
        });
        quote!(#position #action_error)
    }

    /// The type that an action returns if it can fail, and would otherwise return `ty`.
    pub(super) fn result_of(&self, ty: &TokenStream) -> TokenStream {
        match &self.plan.grammar.settings.action_error {
            Some(conversion) => {
                let error = self.converted_type(conversion);
                quote!(::core::result::Result<#ty, #error>)
            }
            None => quote!(__keller::rt::values::ActionResult<#ty>),
        }
    }

    /// The result of `call`, an action that can fail, with the error that the runtime takes.
    pub(super) fn with_boxed_error(&self, call: TokenStream) -> TokenStream {
        if self.plan.grammar.settings.action_error.is_none() {
            return call;
        }
        let source = self.call(&format_ident!("__action_error"), &quote!(error));
        quote!(#call.map_err(|error| #source))
    }

    /// The value of a `@<` or `@>` that lies at `offset`, within a method of the sink.
    pub(super) fn position(&self, offset: TokenStream) -> TokenStream {
        if self.plan.grammar.settings.position.is_none() {
            return offset;
        }
        let context = self.copied_context().map(|context| &context.field);
        self.call(&format_ident!("__position"), &quote!(#(self.#context,)* #offset))
    }

    /// The `copy` parameters of the context that the function for positions names. A position is computed
    /// among the arguments of an action, where the rest of the context may already be borrowed.
    fn copied_context(&self) -> impl Iterator<Item = &super::ContextParameter> {
        let function = self.plan.grammar.settings.position.as_ref().and_then(|it| it.function.as_ref());
        self.context.iter().filter(move |context| {
            let is_name = |tokens: &[TokenTree], at: usize| matches!(&tokens[at], TokenTree::Ident(word) if *word == context.name);
            context.passing == ContextPassing::Copied && function.is_some_and(|it| any_token(it, &is_name))
        })
    }

    fn converted_type(&self, conversion: &Conversion) -> TokenStream {
        self.in_signature(&ValueType::Rust(conversion.ty.clone()))
    }
}

/// The function of `conversion` applied to `argument`.
fn apply(conversion: &Conversion, argument: TokenStream) -> TokenStream {
    let function = conversion.function.clone().map(adjust_relative_paths);
    quote!(__keller::rt::values::convert(#argument, #function))
}
