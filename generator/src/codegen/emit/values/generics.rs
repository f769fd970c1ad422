//! The generic parameters that `parse`, its sink, the actions and the aliases of types all share.
//!
//! The parameters are written in two kinds of module. `__actions` and the public modules see the author's
//! imports, and spell everything as the author did. `__keller` does not see them, and has names of its own,
//! such as `Token` and `Error`. So there `T: Bound` is spelled `__T: actions::__name_Bound`, and `__actions`
//! exports `Bound` under that name.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::lifetimes::free_lifetimes;
use super::types::adjust_relative_paths;
use crate::codegen::names;
use crate::front::grammar::{GenericParameter, Generics, Predicate};
use crate::front::rust_tokens::{
    any_token, find_outside_angles, is_punct, replace_names, split_at_commas, starts_path_in_type,
};

/// A list of generic parameters with its `where` clause.
#[derive(Clone)]
pub struct GenericList {
    /// The names of the lifetimes, without their `'`.
    lifetimes: Vec<String>,
    parameters: Vec<GenericParameter>,
    predicates: Vec<Predicate>,
}

impl GenericList {
    /// `'input`, and then what the grammar declares.
    pub fn new(declared: &Generics) -> Self {
        let mut list = Self {
            lifetimes: vec!["input".to_owned()],
            parameters: declared.parameters.clone(),
            predicates: Vec::new(),
        };
        declared.lifetimes.iter().for_each(|name| list.add_lifetime(name.to_string()));
        for Predicate { bounded, bounds } in &declared.predicates {
            list.add_predicate(adjust_relative_paths(bounded.clone()), adjust_relative_paths(bounds.clone()));
        }
        list
    }

    /// Declares each lifetime that `ty` names, since a grammar may use a lifetime without declaring it.
    pub fn add_lifetimes_of(&mut self, ty: &TokenStream) {
        free_lifetimes(ty).into_iter().for_each(|name| self.add_lifetime(name));
    }

    /// Adds the type parameter `name: bounds`.
    pub fn add_type(&mut self, name: Ident, bounds: TokenStream) {
        self.add_predicate(quote!(#name), bounds);
        self.parameters.push(GenericParameter { name, const_type: None });
    }

    fn add_lifetime(&mut self, name: String) {
        if !matches!(&name[..], "static" | "_") && !self.lifetimes.contains(&name) {
            self.lifetimes.push(name);
        }
    }

    fn add_predicate(&mut self, bounded: TokenStream, bounds: TokenStream) {
        self.add_lifetimes_of(&quote!(#bounded: #bounds));
        self.predicates.push(Predicate { bounded, bounds });
    }

    /// The list with the lifetimes `names` in front.
    pub fn with_leading_lifetimes(&self, names: impl Iterator<Item = String>) -> Self {
        Self { lifetimes: names.chain(self.lifetimes.iter().cloned()).collect(), ..self.clone() }
    }

    /// Whether there is a type or const parameter.
    pub fn has_parameters(&self) -> bool {
        !self.parameters.is_empty()
    }

    /// Whether `name` is a type or const parameter.
    pub fn declares(&self, name: &Ident) -> bool {
        self.parameters.iter().any(|parameter| parameter.name == *name)
    }

    /// The type parameters, without the const parameters.
    pub fn types(&self) -> impl Iterator<Item = &Ident> {
        self.parameters
            .iter()
            .filter(|parameter| parameter.const_type.is_none())
            .map(|parameter| &parameter.name)
    }

    pub fn lifetimes(&self) -> impl Iterator<Item = TokenStream> {
        self.lifetimes.iter().map(|name| names::lifetime(name))
    }

    /// `<'input, T, const N: usize>`, to declare an item.
    pub fn declaration(&self) -> TokenStream {
        let parameters =
            self.parameters.iter().map(|GenericParameter { name, const_type }| match const_type {
                Some(ty) => quote!(const #name: #ty),
                None => quote!(#name),
            });
        angle_bracketed(self.lifetimes().chain(parameters).collect())
    }

    /// `<'input, T, N>`, to name an item.
    pub fn arguments(&self) -> TokenStream {
        let names = self.parameters.iter().map(|GenericParameter { name, .. }| quote!(#name));
        angle_bracketed(self.lifetimes().chain(names).collect())
    }

    /// `::<T, N>`, to name an item in an expression. rustc infers the lifetimes, but it cannot infer a
    /// parameter that the call does not otherwise mention.
    pub fn turbofish(&self) -> Option<TokenStream> {
        let names = self.parameters.iter().map(|parameter| &parameter.name);
        self.has_parameters().then(|| quote!(::<#(#names),*>))
    }

    pub fn where_clause(&self) -> Option<TokenStream> {
        let predicates =
            self.predicates.iter().map(|Predicate { bounded, bounds }| quote!(#bounded: #bounds));
        (!self.predicates.is_empty()).then(|| quote!(where #(#predicates),*))
    }

    /// All the lifetimes, and those other parameters that `ty` needs: the ones that it names, and the ones
    /// that their bounds name. A function that takes only a `ty` could not infer the rest.
    pub fn needed_by(&self, ty: &TokenStream) -> Self {
        let mut needed = self.named_in(ty);
        loop {
            let before = needed.len();
            for Predicate { bounded, bounds } in &self.predicates {
                let subjects = self.named_in(bounded);
                if !subjects.is_empty() && subjects.is_subset(&needed) {
                    needed.extend(self.named_in(bounds));
                }
            }
            if needed.len() == before {
                return self.restricted(self.lifetimes.clone(), &needed);
            }
        }
    }

    /// Exactly the lifetimes and parameters that `ty` names, since an enum may have no unused parameter.
    pub fn used_by(&self, ty: &TokenStream) -> Self {
        let used = free_lifetimes(ty);
        // Callers spell these lifetimes by position: `'input` first, and the rest in alphabetical order.
        let (mut lifetimes, others): (Vec<_>, Vec<_>) =
            used.into_iter().filter(|name| self.lifetimes.contains(name)).partition(|name| name == "input");
        lifetimes.extend(others);
        self.restricted(lifetimes, &self.named_in(ty))
    }

    /// The names of the type and const parameters that occur in `ty`.
    fn named_in(&self, ty: &TokenStream) -> BTreeSet<String> {
        let occurs = |name: &&Ident| {
            any_token(ty, &|tokens, at| {
                matches!(&tokens[at], TokenTree::Ident(word) if word == *name)
                    && starts_path_in_type(tokens, at)
            })
        };
        self.parameters.iter().map(|parameter| &parameter.name).filter(occurs).map(Ident::to_string).collect()
    }

    /// The list of `lifetimes` and of the parameters in `kept`, with the predicates that name no others.
    fn restricted(&self, lifetimes: Vec<String>, kept: &BTreeSet<String>) -> Self {
        let is_closed = |Predicate { bounded, bounds }: &&Predicate| {
            let is_dropped = |name: &String| self.lifetimes.contains(name) && !lifetimes.contains(name);
            self.named_in(&quote!(#bounded, #bounds)).is_subset(kept)
                && !free_lifetimes(&quote!(#bounded: #bounds)).iter().any(is_dropped)
        };
        let predicates = self.predicates.iter().filter(is_closed).cloned().collect();
        let parameters =
            self.parameters.iter().filter(|own| kept.contains(&own.name.to_string())).cloned().collect();
        Self { lifetimes, parameters, predicates }
    }

    /// The list as `__keller` spells it, and the `use` items that `__actions` needs for that spelling.
    pub fn for_private_module(&self) -> (Self, TokenStream) {
        let private_name = |name: &Ident| format_ident!("__{}", name);
        let (mut exported, mut exports) = (BTreeSet::new(), TokenStream::new());
        let mut respell = |ty: &TokenStream| {
            replace_names(ty, &mut |name, tokens, at| {
                let is_keyword = || syn::parse2::<Ident>(quote!(#name)).is_err();
                if !starts_path_in_type(tokens, at) || is_keyword() {
                    return None;
                } else if self.declares(name) {
                    return Some(TokenTree::from(private_name(name)).into());
                }
                let (export, item) = export(name, &tokens[at + 1..]);
                if exported.insert(export.to_string()) {
                    exports.extend(item);
                }
                Some(quote!(actions::#export))
            })
        };
        let predicates = self
            .predicates
            .iter()
            .map(|own| Predicate { bounded: respell(&own.bounded), bounds: respell(&own.bounds) });
        let predicates = predicates.collect();
        let parameters = self.parameters.iter().map(|own| GenericParameter {
            name: private_name(&own.name),
            const_type: own.const_type.as_ref().map(&mut respell),
        });
        let parameters = parameters.collect();
        (Self { lifetimes: self.lifetimes.clone(), parameters, predicates }, exports)
    }
}

/// The name under which `__actions` exports `name`, and the item that does so. `rest` follows `name` in a bound.
fn export(name: &Ident, rest: &[TokenTree]) -> (Ident, TokenStream) {
    if name != "Result" || !is_punct(rest, 0, '<') {
        let export = format_ident!("__name_{}", name);
        let item = quote!(pub(super) use #name as #export;);
        return (export, item);
    }
    // Many crates have a `Result` of their own. If a glob imports it, rustc finds `use Result` ambiguous with
    // the prelude's, though it has no such doubt about a type. So this name is exported as an alias.
    let arguments = split_at_commas(&rest[1..find_outside_angles(rest, 1, |_| false)]);
    let parameters =
        arguments.iter().enumerate().map(|(index, argument)| match is_punct(argument, 0, '\'') {
            true => names::lifetime(&format!("__{index}")),
            false => TokenTree::from(format_ident!("__{index}")).into(),
        });
    let (export, parameters) =
        (format_ident!("__Result_{}", arguments.len()), angle_bracketed(parameters.collect()));
    let item = quote!(#[allow(non_camel_case_types)] pub type #export #parameters = #name #parameters;);
    (export, item)
}

fn angle_bracketed(items: Vec<TokenStream>) -> TokenStream {
    if items.is_empty() { TokenStream::new() } else { quote!(<#(#items),*>) }
}
