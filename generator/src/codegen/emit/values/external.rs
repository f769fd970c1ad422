//! The code in `__actions` for an external lexer: the type of its tokens, and the functions that classify
//! a token and take its value.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::Values;
use super::generics::GenericList;
use super::types::{adjust_relative_paths, rust_type};
use crate::codegen::docs;
use crate::codegen::names::Namespace;
use crate::front::grammar::{ExternalToken, ExternalValue, TokenDefinition, ValueType, VariantField};
use crate::theory::cfg::TerminalId;

impl Values<'_> {
    /// The name by which the author's users reach the enum of tokens, if Keller generates it.
    pub fn generated_token_enum(&self) -> Option<Ident> {
        (self.plan.grammar.external_lexer.is_some() && self.token.is_none()).then(|| format_ident!("Token"))
    }

    /// The generic parameters of the alias `__Token`, and of the functions that take tokens and run no action.
    pub fn token_generics(&self) -> GenericList {
        self.generics.needed_by(&self.token.clone().unwrap_or_else(|| self.token_values()))
    }

    pub(super) fn external_tokens(&self) -> TokenStream {
        let mut variants = Namespace::default();
        let (mut declared, mut arms, mut extractors) = (Vec::new(), Vec::new(), Vec::new());
        let generics = self.token_generics();
        let (declaration, arguments, bounds) =
            (generics.declaration(), generics.arguments(), generics.where_clause());
        let (token_type, turbofish) = (quote!(__Token #arguments), generics.turbofish());
        for (id, token) in self.plan.grammar.tokens.entries() {
            let TokenDefinition::External(external) = &token.definition else { continue };
            let variant = match (&self.token, &token.name) {
                (Some(_), Some(name)) => verbatim(&name.text),
                _ => variants.camel(&self.symbols.token_words[id]),
            };
            let docs = docs::authored_or_code(&token.docs, &token.spelling);
            let fields = external.value.as_ref().map(|value| self.variant_fields(&value.fields));
            declared.push(quote!(#docs #variant #fields));
            let (pattern, terminal) =
                (pattern(external, &quote!(__Token #turbofish::#variant)), self.symbols.terminal(id));
            arms.push(quote!(#pattern => __keller::#terminal));
            extractors.extend(
                external.value.as_ref().map(|value| self.value_extractor(id, &token_type, &pattern, value)),
            );
        }
        let (token_enum, ty) = match &self.token {
            Some(ty) => (None, ty.clone()),
            None => self.token_enum(&declared),
        };
        let alias = self.alias_declaration(&format_ident!("__Token"), &generics, &ty, "input");
        quote! {
            #token_enum
            #alias
            impl __Actions {
                pub fn __classify #declaration(__token: &#token_type) -> __keller::Terminal #bounds {
                    match __token { #(#arms,)* _ => __keller::Terminal::INVALID }
                }
                #(#extractors)*
            }
        }
    }

    fn value_extractor(
        &self,
        id: TerminalId,
        token_type: &TokenStream,
        pattern: &TokenStream,
        value: &ExternalValue,
    ) -> TokenStream {
        let (name, generics, bounds) =
            (self.token_function(id), self.generics.declaration(), self.generics.where_clause());
        let ty = self.in_signature(&ValueType::Rust(value.ty.clone()));
        let value = match &value.variables[..] {
            [only] => quote!(#only),
            several => quote!((#(#several),*)),
        };
        quote! {
            pub fn #name #generics(__token: #token_type) -> #ty #bounds {
                match __token { #pattern => #value, _ => ::core::unreachable!("classified by this pattern") }
            }
        }
    }

    /// The types of all the tokens' values, as one tuple.
    fn token_values(&self) -> TokenStream {
        let types = self.of_token.iter().flatten().map(|&stack| &self.stacks[stack].ty);
        quote!((#(#types,)*))
    }

    /// The fields of a variant of the generated enum, in their brackets.
    ///
    /// rustc is not asked to supply hidden lifetimes here. Keller must know whether the enum has a
    /// lifetime parameter, and the form that would supply one makes the enum invariant.
    fn variant_fields(&self, fields: &[VariantField]) -> TokenStream {
        let alphabet = self.plan.grammar.settings.alphabet;
        let types = fields.iter().map(|field| rust_type(&ValueType::Rust(field.ty.clone()), alphabet));
        match field_names(fields) {
            Some(names) => quote!({ #(#[allow(missing_docs)] #names: #types),* }),
            None => quote!((#(#types),*)),
        }
    }

    /// The declaration of the generated enum, and its type.
    fn token_enum(&self, variants: &[TokenStream]) -> (Option<TokenStream>, TokenStream) {
        let generics = self.generics.used_by(&self.token_values());
        let (declaration, arguments, bounds) =
            (generics.declaration(), generics.arguments(), generics.where_clause());
        let has_values = self.of_token.iter().any(Option::is_some);
        let derives = (!has_values).then(|| quote!(#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]));
        let declaration = quote! {
            /// The tokens that the parser takes from your lexer.
            #derives
            pub enum Token #declaration #bounds { #(#variants),* }
        };
        (Some(declaration), quote!(Token #arguments))
    }
}

/// The names of `fields`, if they are those of a struct variant.
fn field_names(fields: &[VariantField]) -> Option<Vec<&Ident>> {
    fields.iter().map(|field| field.name.as_ref()).collect()
}

/// The pattern that matches the token. `variant` is the path of the variant that has its name.
fn pattern(external: &ExternalToken, variant: &TokenStream) -> TokenStream {
    match (&external.pattern, &external.value) {
        (Some(pattern), _) => adjust_relative_paths(pattern.clone()),
        (None, Some(ExternalValue { variables, fields, .. })) => match field_names(fields) {
            Some(names) => quote!(#variant { #(#names: #variables,)* .. }),
            None => quote!(#variant(#(#variables),*)),
        },
        (None, None) => quote!(#variant { .. }),
    }
}

/// The identifier that is spelled `name`, raw if need be. No variant can be called `self` or the
/// like, so those get a trailing `_`.
fn verbatim(name: &str) -> Ident {
    match name {
        "self" | "Self" | "super" | "crate" | "_" => format_ident!("{name}_"),
        _ => syn::parse_str(name).unwrap_or_else(|_| Ident::new_raw(name, Span::call_site())),
    }
}
