//! Writes the author's types with all their lifetimes supplied, as aliases and in signatures.
//!
//! The module [`lifetimes`](super::lifetimes) explains the form `<fn(&'input ()) -> T as Returns>::Output`.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use rustc_hash::FxHashMap;

use super::Values;
use super::generics::GenericList;
use super::types::{rust_type, words};
use crate::codegen::names::{self, Namespace};
use crate::front::grammar::{Alphabet, ValueType};
use crate::front::rust_tokens::{is_punct, trees};

/// A set of types, each with the name of its alias in `__actions`.
#[derive(Default)]
pub struct Aliases {
    /// Each alias and its type, in the order in which they were added.
    pub list: Vec<(Ident, TokenStream)>,
    by_spelling: FxHashMap<String, Ident>,
}

impl Aliases {
    /// The alias of `ty`. A new alias takes its name from `names`.
    pub fn add(&mut self, ty: &ValueType, alphabet: Alphabet, names: &mut Namespace) -> Ident {
        let tokens = rust_type(ty, alphabet);
        let alias = self.by_spelling.entry(tokens.to_string()).or_insert_with(|| {
            let alias = format_ident!("__{}", names.camel(&words(ty, alphabet)));
            self.list.push((alias.clone(), tokens));
            alias
        });
        alias.clone()
    }

    /// The alias of the type that is spelled `ty`.
    pub fn get(&self, ty: &TokenStream) -> Option<&Ident> {
        self.by_spelling.get(&ty.to_string())
    }
}

impl Values<'_> {
    /// `pub type name<generics> = ty;`, in which each lifetime that `ty` hides is `elided`.
    pub(super) fn alias_declaration(
        &self,
        name: &Ident,
        generics: &GenericList,
        ty: &TokenStream,
        elided: &str,
    ) -> TokenStream {
        let (declaration, parameters): (_, Vec<_>) = (generics.declaration(), generics.types().collect());
        if parameters.is_empty() {
            let ty =
                if self.scope.may_hide_lifetime(ty) { with_elision(ty, elided, None) } else { ty.clone() };
            return quote!(pub type #name #declaration = #ty;);
        }
        // An alias must use each of its type parameters, so the function pointer takes them all. The bounds
        // are not enforced on an alias, but `T::Item` needs them to find its trait.
        let (ty, bounds) =
            (with_elision(ty, elided, Some(quote!(, (#(*const #parameters,)*)))), generics.where_clause());
        quote!(#[allow(type_alias_bounds)] pub type #name #declaration #bounds = #ty;)
    }

    /// The type of a value, for the signature of a function that sees the author's imports.
    pub(super) fn in_signature(&self, ty: &ValueType) -> TokenStream {
        let tokens = rust_type(ty, self.plan.grammar.settings.alphabet);
        if !self.scope.may_hide_lifetime(&tokens) {
            return tokens;
        }
        match (self.aliases.get(&tokens), ty) {
            (Some(alias), _) => {
                let arguments = self.generics.arguments();
                located_at(quote!(#alias #arguments), &tokens)
            }
            (None, ValueType::Vec(item)) => {
                let item = self.in_signature(item);
                quote!(__keller::Vec<#item>)
            }
            (None, _) => with_elision(&tokens, "input", None),
        }
    }
}

/// `ty` with `elided` for each lifetime that it leaves out. `more` are further parameters of the function
/// pointer, which must have no lifetime.
fn with_elision(ty: &TokenStream, elided: &str, more: Option<TokenStream>) -> TokenStream {
    let (tokens, elided) = (trees(ty), names::lifetime(elided));
    // After `->`, Rust's syntax has no `dyn A + B` without brackets.
    let has_plus = (0..tokens.len()).any(|at| is_punct(&tokens, at, '+'));
    let result = if has_plus { quote!((#ty)) } else { ty.clone() };
    // With these spans, an error about the whole type points at the author's type.
    let (first, last) = end_spans(&tokens);
    let (open, close) = (quote_spanned!(first=> <), quote_spanned!(last=> >::Output));
    quote!(#open fn(&#elided () #more) -> #result as __keller::rt::values::Returns #close)
}

/// `tokens` with the place of `original` in the source, so that rustc's errors about them point there.
fn located_at(tokens: TokenStream, original: &TokenStream) -> TokenStream {
    let ((first, last), mut tokens) = (end_spans(&trees(original)), trees(&tokens));
    let count = tokens.len();
    for (index, place) in [(0, first), (count - 1, last)] {
        tokens[index].set_span(place);
    }
    tokens.into_iter().collect()
}

fn end_spans(tokens: &[TokenTree]) -> (Span, Span) {
    let span = |token: Option<&TokenTree>| token.map_or_else(Span::call_site, TokenTree::span);
    (span(tokens.first()), span(tokens.last()))
}
