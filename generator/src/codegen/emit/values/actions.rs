//! The module that holds the author's Rust: imports, types, actions, token patterns and scanners.
//!
//! Every generated name in it starts with `__`, and actions are associated functions, so nothing
//! that the author names is shadowed.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::Values;
use super::types::{adjust_relative_paths, rust_type};
use crate::front::grammar::{Action, AlternativeId, Binding, Recipe, TokenDefinition, ValueType};
use crate::front::rust_tokens::{replace_names, starts_path};
use crate::theory::cfg::{RuleId, Symbol};

impl Values<'_> {
    /// The module's contents. The actions are left out unless some function runs them.
    pub fn author_code(&self, with_actions: bool) -> TokenStream {
        let grammar = &self.plan.grammar;
        // The public modules take these imports by a glob, so that their signatures can use the author's names.
        let imports = grammar.imports.iter().cloned().map(adjust_relative_paths);
        let aliases = with_actions.then(|| self.alias_declarations());
        let (mut actions, mut scoped_actions) = (TokenStream::new(), TokenStream::new());
        let of_alternatives = grammar.alternatives.entries().filter_map(|(id, alternative)| {
            let Some(Recipe::Action(action)) = &alternative.recipe else { return None };
            let (body, parameter_imports) = self.with_type_arguments(action);
            Some((self.action(&self.symbols.alternatives[id], id, action, &body), parameter_imports))
        });
        let fallbacks = grammar.rules.ids().filter_map(|rule| self.fallback(rule));
        for (function, parameter_imports) in
            with_actions.then(|| of_alternatives.chain(fallbacks)).into_iter().flatten()
        {
            if parameter_imports.is_empty() {
                actions.extend(function);
                continue;
            }
            // The inner block imports the module's own names again, so that a type that the grammar
            // imports is not hidden by a template's parameter of the same name.
            scoped_actions.extend(quote! {
                #[allow(elided_lifetimes_in_paths)]
                const _: () = {
                    #parameter_imports
                    const _: () = {
                        use self::*;
                        impl __Actions { #function }
                    };
                };
            });
        }
        let (token_functions, scan_state) = (self.token_functions(with_actions), self.scan_state_alias());
        let conversions = with_actions.then(|| self.conversions());
        let external = grammar.external_lexer.as_ref().map(|_| self.external_tokens());
        quote! {
            use super::__keller;
            #(pub(super) #imports)*
            #aliases
            #scan_state
            #external
            pub enum __Actions {}
            impl __Actions {
                #actions
                #conversions
                #token_functions
            }
            #scoped_actions
        }
    }

    /// The names by which the generated code refers to the author's types and bounds.
    fn alias_declarations(&self) -> TokenStream {
        let of_stacks = self
            .aliases
            .list
            .iter()
            .map(|(alias, ty)| self.alias_declaration(alias, &self.generics, ty, "input"));
        let of_arguments = self.argument_aliases.list.iter();
        let of_arguments = of_arguments
            .map(|(alias, ty)| self.alias_declaration(alias, &self.generics.needed_by(ty), ty, "input"));
        let (exports, of_context) = (&self.bound_exports, self.context_aliases());
        quote!(#exports #(#of_stacks)* #(#of_arguments)* #of_context)
    }

    /// The body of `action`, and the `use` items that make its template's parameters name types.
    ///
    /// An import leaves it to rustc to tell the type `T` from a variable, a field or a variant of that
    /// name. But an import can neither pass on the parser's type parameters nor hide one. In those two
    /// cases the name is replaced in the body.
    pub(super) fn with_type_arguments(&self, action: &Action) -> (TokenStream, TokenStream) {
        let (mut body, mut imports) = (adjust_relative_paths(action.body.clone()), TokenStream::new());
        for (parameter, ty) in &action.type_arguments {
            let ty = rust_type(ty, self.plan.grammar.settings.alphabet);
            let alias = self.argument_aliases.get(&ty).expect("`Values::new` has seen every action");
            let turbofish = self.generics.needed_by(&ty).turbofish();
            if turbofish.is_none() && !self.generics.declares(parameter) {
                imports.extend(quote!(use self::#alias as #parameter;));
                continue;
            }
            body = replace_names(&body, &mut |name, tokens, at| {
                let alias = TokenTree::from(Ident::new(&alias.to_string(), name.span()));
                (name == parameter && starts_path(tokens, at)).then(|| quote!(#alias #turbofish))
            });
        }
        (body, imports)
    }

    /// The function for the `#[fallback(..)]` of `rule`, and the `use` items that it needs.
    fn fallback(&self, rule: RuleId) -> Option<(TokenStream, TokenStream)> {
        let (name, rule) = (self.fallback_function(rule)?, &self.plan.grammar.rules[rule]);
        let (fallback, span) = (rule.fallback.as_ref()?, format_ident!("__span"));
        let (function, parameter_imports) = self.with_type_arguments(fallback);
        let body = quote!({ __keller::rt::values::fall_back(#span, #function) });
        let action = Action { parameters: vec![(span, Binding::Span)], ..fallback.clone() };
        Some((self.action(&name, rule.alternatives[0], &action, &body), parameter_imports))
    }

    /// The function `name`, which runs `body` on the values that `action` takes from the alternative `id`.
    pub(super) fn action(
        &self,
        name: &Ident,
        id: AlternativeId,
        action: &Action,
        body: &TokenStream,
    ) -> TokenStream {
        let grammar = &self.plan.grammar;
        let alternative = &grammar.alternatives[id];
        let (generics, bounds) = (self.generics.declaration(), self.generics.where_clause());
        let spell = |ty: Option<&ValueType>| ty.map_or_else(|| quote!(()), |ty| self.in_signature(ty));
        let context = self.context.iter().map(|context| {
            let (name, ty) = (&context.name, self.context_parameter_type(context));
            let is_hidden = action.parameters.iter().any(|(label, _)| label == name);
            if is_hidden { quote!(_: #ty) } else { quote!(#name: #ty) }
        });
        let parameters = action.parameters.iter().map(|(name, binding)| {
            let ty = match *binding {
                Binding::Span | Binding::Located(_) => {
                    spell(binding.location_type(&grammar.settings).as_ref())
                }
                Binding::Part(part) => match alternative.parts[part].symbol {
                    Symbol::Rule(rule) => spell(grammar.rules[rule].value_type.as_ref()),
                    Symbol::Terminal(terminal) => match &grammar.tokens[terminal].definition {
                        TokenDefinition::External(token) => spell(
                            token.value.as_ref().map(|value| ValueType::Rust(value.ty.clone())).as_ref(),
                        ),
                        _ => spell(grammar.external_lexer.is_none().then_some(&ValueType::Text)),
                    },
                },
            };
            quote!(mut #name: #ty)
        });
        let ty = spell(grammar.rules[alternative.rule].value_type.as_ref());
        let signature = quote!(#[inline] pub fn #name #generics(#(#context,)* #(#parameters),*));
        if action.fallible {
            let (ty, wrapped) = (self.result_of(&ty), quote!({ ::core::result::Result::Ok(#body) }));
            let body = if action.gives_result { body } else { &wrapped };
            quote!(#signature -> #ty #bounds #body)
        } else {
            quote!(#signature -> #ty #bounds #body)
        }
    }
}
