//! The author's functions on tokens: `#[scan]`, `#[scan_with]` and `#[classify]`.
//!
//! Each is wrapped in a function of `__Actions`. The token's `#[kinds]` are the variants of an enum that is
//! local to the wrapper, so the author's function cannot choose a kind that the grammar does not list.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Values;
use super::generics::GenericList;
use super::types::{adjust_relative_paths, rust_type};
use crate::analysis::conflict::context_user;
use crate::base::id::Id;
use crate::front::grammar::{ContextPassing, Scan, Token, TokenDefinition, ValueType};
use crate::theory::cfg::TerminalId;

impl Values<'_> {
    /// The wrappers, for `__Actions`. Classifiers take the context, so they come only `with_actions`.
    pub(super) fn token_functions(&self, with_actions: bool) -> TokenStream {
        let wrappers = self.plan.grammar.tokens.entries().filter_map(|(id, token)| {
            match (&token.definition, &token.classifier) {
                (TokenDefinition::Scanned(_, scan), _) => Some(self.scan_wrapper(id, token, scan)),
                (_, Some(function)) if with_actions => Some(self.classifier_wrapper(id, token, function)),
                _ => None,
            }
        });
        wrappers.collect()
    }

    /// Whether some token has `#[scan_with]`, so that the scanner holds the author's state.
    pub fn has_scan_state(&self) -> bool {
        self.plan.grammar.scans_with_state()
    }

    /// The tokens that have `#[scan_with]` if `has_state`, and otherwise those that have `#[scan]`.
    pub fn scanned_tokens(&self, has_state: bool) -> impl Iterator<Item = TerminalId> {
        let tokens = &self.plan.grammar.tokens;
        tokens.ids().filter(move |&id| {
            matches!(&tokens[id].definition, TokenDefinition::Scanned(_, scan) if scan.has_state == has_state)
        })
    }

    /// The alias by which `__keller` names the `#![scan_state]`.
    pub(super) fn scan_state_alias(&self) -> Option<TokenStream> {
        let settings = &self.plan.grammar.settings;
        self.has_scan_state().then(|| {
            let ty = ValueType::Rust(settings.scan_state.clone().map_or_else(|| quote!(()), |(ty, _)| ty));
            let (ty, generics) = (rust_type(&ty, settings.alphabet), GenericList::new(&Default::default()));
            self.alias_declaration(&format_ident!("__ScanState"), &generics, &ty, "input")
        })
    }

    fn scan_wrapper(&self, id: TerminalId, token: &Token, scan: &Scan) -> TokenStream {
        let (name, function) = (self.token_function(id), adjust_relative_paths(scan.function.clone()));
        let usize = quote!(::core::primitive::usize);
        if !scan.has_state {
            let length = quote!(::core::option::Option<#usize>);
            return quote!(pub fn #name(rest: &__keller::Input) -> #length { #function(rest) });
        }
        let call = quote!(__keller::rt::lexer::scan_with(__text, __matched, __state, #function));
        let body = if token.kinds.is_empty() {
            let terminal = self.symbols.terminal(id);
            quote!(#call.map(|__end: #usize| (__end, __keller::#terminal)))
        } else {
            let (declaration, terminal) = self.kinds(token);
            quote!(#declaration #call.map(|(__end, __kind): (#usize, __Kind)| (__end, #terminal)))
        };
        quote! {
            #[inline]
            pub fn #name<'input>(
                __text: &'input __keller::Input,
                __matched: ::core::ops::Range<#usize>,
                __state: &mut __ScanState<'input>,
            ) -> __keller::rt::lexer::ScanAnswer { #body }
        }
    }

    fn classifier_wrapper(&self, id: TerminalId, token: &Token, function: &TokenStream) -> TokenStream {
        let (name, function) = (self.token_function(id), adjust_relative_paths(function.clone()));
        let (generics, bounds) = (self.generics.declaration(), self.generics.where_clause());
        // Recovery classifies tokens on trial, so the function must not be able to change the context.
        let context = self.context.iter().map(|context| {
            let (name, ty) = (&context.name, self.context_value_type(context));
            let reference = (context.passing == ContextPassing::Borrowed).then(|| quote!(&));
            quote!(#name: #reference #ty)
        });
        let (declaration, terminal) = self.kinds(token);
        quote! {
            #[inline]
            pub fn #name #generics(#(#context,)* __text: &'input __keller::Input) -> __keller::Terminal #bounds {
                #declaration
                let __kind: __Kind = __keller::rt::classified::classify(__text, #function);
                #terminal
            }
        }
    }

    /// The items that declare the kinds of `token`, and an expression for the terminal of `__kind`.
    fn kinds(&self, token: &Token) -> (TokenStream, TokenStream) {
        let constants: Vec<_> = token.kinds.iter().map(|kind| &kind.constant).collect();
        let terminals = token.kinds.iter().map(|kind| self.symbols.terminal(kind.token));
        let declaration = quote! {
            #[allow(non_camel_case_types)]
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            enum __Kind { #(#constants),* }
            use __Kind::{#(#constants),*};
        };
        (declaration, quote!(match __kind { #(__Kind::#constants => __keller::#terminals,)* }))
    }

    /// The sink's implementation of the runtime's `Classifier`.
    pub fn classifier(&self) -> TokenStream {
        let (grammar, origins) = (&self.plan.grammar, &self.plan.bnf.origins);
        let (header, sink, bounds) = (self.sink_generics(), self.sink_type(), self.sink_bounds());
        let context = self.context.iter().map(|context| {
            let (field, reborrow) = (&context.field, context.passing == ContextPassing::Borrowed);
            if reborrow { quote!(&*self.#field) } else { quote!(self.#field) }
        });
        let arguments = quote!(#(#context,)* &self.input[token.start..token.end]);
        let (mut lists, mut arms) = (Vec::new(), Vec::new());
        for (id, token) in grammar.classified_tokens() {
            let (terminal, call) =
                (self.symbols.terminal(id), self.call(&self.token_function(id), &arguments));
            let kinds = token.kinds.iter().map(|kind| self.symbols.terminal(kind.token));
            lists.push(quote!((#terminal, &[#(#kinds),*])));
            arms.push(quote!(#terminal => #call,));
        }
        let users = origins.ids().filter(|&id| context_user(grammar, &origins[id]).is_some());
        let users = users.map(|id| Literal::usize_unsuffixed(id.index()));
        quote! {
            impl #header rt::classified::Classifier for #sink #bounds {
                const KINDS: &'static [(Terminal, &'static [Terminal])] = &[#(#lists),*];
                const USES_CONTEXT: &'static [u32] = &[#(#users),*];
                #[inline]
                fn kind_of(&self, token: Token) -> Terminal {
                    match token.terminal { #(#arms)* other => other }
                }
            }
        }
    }
}
