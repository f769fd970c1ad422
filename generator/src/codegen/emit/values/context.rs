//! The user context: the parameters that `parse` takes from its caller and hands to every action.
//!
//! A context's type means what it would as a function's parameter. Each lifetime that it leaves out is a
//! new one, and each `impl Trait` is a new type parameter.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::Values;
use super::generics::GenericList;
use super::lifetimes::{Scope, name_visible};
use super::types::adjust_relative_paths;
use crate::codegen::names::{self, Namespace};
use crate::front::grammar::{ContextPassing, UserContext};
use crate::front::rust_tokens::{
    find_outside_angles, is_punct, is_word, leaves_type_syntax, trees, with_stream,
};

/// The variables of the public functions. A context parameter there must be called something else.
pub const API_VARIABLES: &[&str] = &["forest", "input", "source", "tokens", "values"];

/// One parameter of `#![context(..)]`.
pub struct ContextParameter {
    /// The author's name for it, by which actions refer to it.
    pub name: Ident,
    /// Its name as a parameter of the public functions.
    public_name: Ident,
    /// Its field in the sink.
    pub field: Ident,
    pub passing: ContextPassing,
    /// Its type, with no `impl Trait` and with every visible lifetime named.
    ty: TokenStream,
    /// An alias of `ty`, by which `__keller` names it.
    alias: Ident,
    /// The lifetime that stands for those which `ty` may hide. Only the sink and the alias declare it,
    /// since rustc supplies a hidden lifetime in a function's parameter by itself.
    pub hidden_lifetime: Option<String>,
}

/// The context parameters. The lifetimes and types that they introduce are added to `generics`.
pub fn parameters(
    written: &[UserContext],
    scope: &Scope,
    generics: &mut GenericList,
    alias_names: &mut Namespace,
) -> Vec<ContextParameter> {
    let (mut public_names, mut lifetime_count) = (Namespace::with_reserved(API_VARIABLES), 0);
    let parameters = written.iter().enumerate().map(|(index, context)| {
        let ty = name_visible(&adjust_relative_paths(context.ty.clone()), &mut || {
            lifetime_count += 1;
            names::lifetime(&format!("context{lifetime_count}"))
        });
        let ty = with_named_impl_traits(&ty, generics);
        generics.add_lifetimes_of(&ty);
        let suffix = if index == 0 { String::new() } else { (index + 1).to_string() };
        ContextParameter {
            name: context.name.clone(),
            public_name: public_names.snake(context.name.to_string().trim_start_matches("r#")),
            field: format_ident!("context{suffix}"),
            passing: context.passing,
            alias: format_ident!("__{}", alias_names.camel("Context")),
            hidden_lifetime: scope.may_hide_lifetime(&ty).then(|| format!("__context{suffix}")),
            ty,
        }
    });
    parameters.collect()
}

/// `ty` with each `impl Trait` replaced by a type parameter, which is added to `generics`.
fn with_named_impl_traits(ty: &TokenStream, generics: &mut GenericList) -> TokenStream {
    let (tokens, mut named, mut at) = (trees(ty), TokenStream::new(), 0);
    while at < tokens.len() {
        let mut next = at + 1;
        match &tokens[at] {
            TokenTree::Group(group) if !leaves_type_syntax(&tokens, at) => {
                named.extend([with_stream(group, with_named_impl_traits(&group.stream(), generics))]);
            }
            _ if is_word(&tokens, at, "impl") => {
                next = find_outside_angles(&tokens, at + 1, |at| {
                    is_punct(&tokens, at, ',') || is_punct(&tokens, at, ';')
                });
                let bounds =
                    with_named_impl_traits(&tokens[at + 1..next].iter().cloned().collect(), generics);
                let name = format_ident!("__Impl{}", generics.types().count() + 1);
                named.extend(quote!(#name));
                generics.add_type(name, bounds);
            }
            token => named.extend([token.clone()]),
        }
        at = next;
    }
    named
}

impl ContextParameter {
    /// The generic parameters of the alias. `hidden` is the name to give the hidden lifetime.
    fn alias_generics(&self, generics: &GenericList, hidden: Option<&str>) -> GenericList {
        let leading = self.hidden_lifetime.as_deref().map(|own| hidden.unwrap_or(own).to_owned());
        generics.with_leading_lifetimes(leading.into_iter())
    }

    /// Whether the type could be a trait object. Directly behind `&mut`, `dyn Trait` would take the
    /// reference's lifetime, where the sink's alias has `'static`.
    fn may_be_trait_object(&self) -> bool {
        let tokens = trees(&self.ty);
        matches!(tokens.first(), Some(TokenTree::Group(group)) if group.delimiter() != Delimiter::Bracket)
            || (0..tokens.len()).any(|at| is_punct(&tokens, at, '!') || is_punct(&tokens, at, '+'))
            || is_word(&tokens, 0, "dyn")
    }
}

impl Values<'_> {
    /// The aliases of the context's types, for `__actions`.
    pub(super) fn context_aliases(&self) -> TokenStream {
        let aliases = self.context.iter().map(|context| {
            let elided = context.hidden_lifetime.as_deref().unwrap_or("input");
            self.alias_declaration(
                &context.alias,
                &context.alias_generics(&self.generics, None),
                &context.ty,
                elided,
            )
        });
        aliases.collect()
    }

    /// The type of `context` as a parameter of an action or of a public function.
    pub(super) fn context_parameter_type(&self, context: &ContextParameter) -> TokenStream {
        let ty = self.context_value_type(context);
        if context.passing == ContextPassing::Borrowed { quote!(&mut #ty) } else { ty }
    }

    /// The same type without the reference, if `context` is passed by one.
    pub(super) fn context_value_type(&self, context: &ContextParameter) -> TokenStream {
        let ContextParameter { ty, alias, .. } = context;
        if context.passing == ContextPassing::Copied || !context.may_be_trait_object() {
            return ty.clone();
        }
        let arguments = context.alias_generics(&self.generics, Some("_")).arguments();
        quote!(#alias #arguments)
    }

    /// The type of the sink's field for `context`.
    pub(super) fn context_field_type(&self, context: &ContextParameter) -> TokenStream {
        let (alias, arguments) =
            (&context.alias, context.alias_generics(&self.private_generics, None).arguments());
        let reference = (context.passing == ContextPassing::Borrowed).then(|| quote!(&'__call mut));
        quote!(#reference actions::#alias #arguments)
    }

    /// The last parameters of a public function that runs actions, each after a comma.
    pub fn context_parameters(&self) -> TokenStream {
        let names = self.context.iter().map(|context| &context.public_name);
        let types = self.context.iter().map(|context| self.context_parameter_type(context));
        quote!(#(, #names: #types)*)
    }

    /// The variables of [`Self::context_parameters`] as arguments, each after a comma.
    pub fn context_arguments(&self) -> TokenStream {
        let names = self.context.iter().map(|context| &context.public_name);
        quote!(#(, #names)*)
    }
}
