//! The module that holds the author's Rust: imports, types, actions, token patterns and scanners.
//!
//! Every generated name in it starts with `__`, and actions are associated functions, so nothing
//! that the author names is shadowed.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashSet;

use super::Values;
use super::types::{adjust_relative_paths, free_lifetimes, rust_type};
use crate::codegen::docs;
use crate::codegen::names::Namespace;
use crate::front::grammar::{
    Action, AlternativeId, Binding, ExternalToken, Recipe, TokenDefinition, ValueType,
};
use crate::theory::cfg::{Symbol, TerminalId};

impl Values<'_> {
    /// The module's contents. The actions are left out unless `parse` is generated.
    pub fn author_code(&self, with_actions: bool) -> TokenStream {
        let (grammar, generics) = (&self.plan.grammar, self.generics());
        let imports = grammar.imports.iter().cloned().map(adjust_relative_paths);
        // The stacks of single values and of lists of one type share an alias.
        let mut declared = FxHashSet::default();
        let aliases =
            self.stacks.iter().filter(|stack| with_actions && declared.insert(&stack.alias)).map(|stack| {
                let (alias, ty) = (&stack.alias, &stack.ty);
                quote!(pub type #alias #generics = #ty;)
            });
        let context = self.context.iter().filter(|_| with_actions);
        let actions =
            grammar.alternatives.entries().filter(|_| with_actions).filter_map(|(id, alternative)| {
                match &alternative.recipe {
                    Some(Recipe::Action(action)) => Some(self.action(id, action)),
                    _ => None,
                }
            });
        let scanners = grammar.tokens.entries().filter_map(|(id, token)| {
            let TokenDefinition::Scanned(_, path) = &token.definition else { return None };
            let (name, path) = (self.token_function(id), adjust_relative_paths(path.clone()));
            let length = quote!(::core::option::Option<::core::primitive::usize>);
            Some(quote!(pub fn #name(rest: &__keller::Input) -> #length { #path(rest) }))
        });
        let external = grammar.external_lexer.as_ref().map(|_| self.external_tokens());
        quote! {
            use super::__keller;
            #(#imports)*
            #(#aliases)*
            #(pub type __Context #generics = #context;)*
            #external
            pub enum __Actions {}
            impl __Actions {
                #(#actions)*
                #(#scanners)*
            }
        }
    }

    /// The name by which the author's users reach the enum of tokens, if Keller generates it.
    pub fn generated_token_enum(&self) -> Option<Ident> {
        (self.plan.grammar.external_lexer.is_some() && self.token.is_none()).then(|| format_ident!("Token"))
    }

    fn action(&self, id: AlternativeId, action: &Action) -> TokenStream {
        let grammar = &self.plan.grammar;
        let alternative = &grammar.alternatives[id];
        let (name, generics) = (&self.symbols.alternatives[id], self.generics());
        let spell = |ty: Option<&ValueType>| match ty {
            Some(ty) => rust_type(ty, grammar.settings.alphabet),
            None => quote!(()),
        };
        let context = grammar.settings.user_context.iter().map(|context| {
            let name = &context.name;
            let is_hidden = action.parameters.iter().any(|(label, _)| label == name);
            let name = if is_hidden { quote!(_) } else { quote!(#name) };
            quote!(#name: &mut __Context #generics)
        });
        let parameters = action.parameters.iter().map(|(name, binding)| {
            let ty = match *binding {
                Binding::Span => spell(Some(&ValueType::Span)),
                Binding::Part(part) => match alternative.parts[part].symbol {
                    Symbol::Rule(rule) => spell(grammar.rules[rule].value_type.as_ref()),
                    Symbol::Terminal(terminal) => match self.of_token[terminal] {
                        Some(stack) => self.stacks[stack].ty.clone(),
                        None => spell(grammar.external_lexer.is_none().then_some(&ValueType::Text)),
                    },
                },
            };
            quote!(mut #name: #ty)
        });
        let (ty, body) = (
            spell(grammar.rules[alternative.rule].value_type.as_ref()),
            adjust_relative_paths(action.body.clone()),
        );
        let signature = quote!(#[inline] pub fn #name #generics(#(#context,)* #(#parameters),*));
        if action.fallible {
            quote!(#signature -> __keller::rt::values::ActionResult<#ty> { ::core::result::Result::Ok(#body) })
        } else {
            quote!(#signature -> #ty #body)
        }
    }

    /// The type of the caller's tokens, and the functions that classify one and take its value.
    fn external_tokens(&self) -> TokenStream {
        let generics = self.generics();
        let mut variants = Namespace::default();
        let (mut declared, mut arms, mut extractors) = (Vec::new(), Vec::new(), Vec::new());
        for (id, token) in self.plan.grammar.tokens.entries() {
            let TokenDefinition::External(external) = &token.definition else { continue };
            let ty = self.of_token[id].map(|stack| &self.stacks[stack].ty);
            let variant = match (&self.token, &token.name) {
                (Some(_), Some(name)) => verbatim(&name.text),
                _ => variants.camel(&self.symbols.token_words[id]),
            };
            let (docs, payload) =
                (docs::authored_or_code(&token.docs, &token.spelling), ty.map(|ty| quote!((#ty))));
            declared.push(quote!(#docs #variant #payload));
            let (pattern, terminal) = (pattern(external, &variant), self.symbols.terminal(id));
            arms.push(quote!(#pattern => __keller::#terminal));
            extractors.extend(
                ty.zip(external.value.as_ref())
                    .map(|(ty, (value, _))| self.value_extractor(id, ty, &pattern, value)),
            );
        }
        let (declaration, ty) = match &self.token {
            Some(ty) => (None, ty.clone()),
            None => self.token_enum(&declared),
        };
        quote! {
            #declaration
            pub type __Token #generics = #ty;
            impl __Actions {
                pub fn __classify #generics(__token: &__Token #generics) -> __keller::Terminal {
                    match __token { #(#arms,)* _ => __keller::Terminal::INVALID }
                }
                #(#extractors)*
            }
        }
    }

    fn value_extractor(
        &self,
        id: TerminalId,
        ty: &TokenStream,
        pattern: &TokenStream,
        value: &Ident,
    ) -> TokenStream {
        let (name, generics) = (self.token_function(id), self.generics());
        quote! {
            pub fn #name #generics(__token: __Token #generics) -> #ty {
                match __token { #pattern => #value, _ => ::core::unreachable!("classified by this pattern") }
            }
        }
    }

    /// The declaration of the generated enum, and its type.
    fn token_enum(&self, variants: &[TokenStream]) -> (Option<TokenStream>, TokenStream) {
        let payloads = || self.of_token.iter().flatten().map(|&stack| &self.stacks[stack].ty);
        let borrows = payloads().any(|ty| ty.to_string().contains("'input"));
        let lifetimes = &free_lifetimes(payloads())[usize::from(!borrows)..];
        let generics = (!lifetimes.is_empty()).then(|| quote!(<#(#lifetimes),*>));
        let derives =
            payloads().next().is_none().then(|| quote!(#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]));
        let declaration = quote! {
            /// The tokens that the parser takes from your lexer.
            #derives
            pub enum Token #generics { #(#variants),* }
        };
        (Some(declaration), quote!(Token #generics))
    }
}

fn pattern(external: &ExternalToken, variant: &Ident) -> TokenStream {
    match (&external.pattern, &external.value) {
        (Some(pattern), _) => adjust_relative_paths(pattern.clone()),
        (None, Some((value, _))) => quote!(__Token::#variant(#value)),
        (None, None) => quote!(__Token::#variant { .. }),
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
