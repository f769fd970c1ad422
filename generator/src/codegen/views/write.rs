//! Emits the structs and enums of the model as Rust.
//!
//! The author's rules may be called `Option`, `Node` or `Some`, and their views must not shadow what
//! the emitted code needs. A tuple struct would also define a value, so the views have a named field,
//! which leaves `Some` and `None` alone. The runtime's types are reached through a lower-case module,
//! which no view's name can shadow.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::content::{Count, Target};
use super::macros::TypePaths;
use super::model::{Accessor, Body, Case, Enum, Source, Type, TypeId, Variant};
use super::{naming, terse};
use crate::base::id::{Id, IdVec};
use crate::codegen::docs;
use crate::codegen::emit::Destination;
use crate::codegen::names::Namespace;
use crate::front::grammar::{Grammar, INVALID};
use crate::tables::tree::{KindId, NodeCatalog};
use crate::theory::cfg::TerminalId;

/// The items of the `nodes` module.
pub(super) fn module(
    grammar: &Grammar,
    catalog: &NodeCatalog,
    types: &IdVec<TypeId, Type>,
    runtime: &TokenStream,
    destination: Destination,
) -> TokenStream {
    let (mut rule_names, mut token_names) = (Namespace::default(), Namespace::default());
    let rules =
        catalog.kinds.iter().map(|kind| (!kind.rules.is_empty()).then(|| rule_names.screaming(kind.name)));
    // Named tokens come first, so that `token IF` keeps its name beside an `"If"`.
    let mut tokens = IdVec::filled(None, grammar.tokens.len());
    for is_named in [true, false] {
        for id in
            grammar.tokens.ids().filter(|&id| id > INVALID && grammar.tokens[id].name.is_some() == is_named)
        {
            tokens[id] = Some(token_names.screaming(&naming::token(grammar, id)));
        }
    }
    let is_option_shadowed = types.iter().any(|ty| ty.name == "Option");
    let paths = TypePaths::new(grammar.settings.alphabet, is_option_shadowed);
    let [argument, option, node] =
        [paths.argument, paths.option, paths.node].map(|path| Destination::Compiler.verbatim(path));
    let writer = ViewWriter { types, rules: rules.collect(), tokens, argument, option, node };

    let is_terse = terse::is_wanted(grammar, types);
    let has_terse_types = is_terse || terse::is_wanted_for_unreached(types);
    let is_terse_type = |ty: &Type| is_terse || has_terse_types && !ty.is_reached;
    let macros = paths.definitions(has_terse_types).map(|text| destination.verbatim(&text));
    let (rules, tokens) = match has_terse_types {
        true => {
            (terse::constants(quote!(rule), &writer.rules), terse::constants(quote!(token), &writer.tokens))
        }
        false => writer.constants(grammar, catalog),
    };
    let items = types.iter().map(|ty| match &ty.body {
        Body::Struct(shape, accessors) if is_terse_type(ty) => {
            terse::structure(&writer, ty, shape.0, accessors)
        }
        Body::Struct(shape, accessors) => writer.structure(ty, shape.0, accessors),
        Body::Enum(body) if is_terse_type(ty) && !body.variants.is_empty() => {
            terse::enumeration(&writer, ty, body)
        }
        Body::Enum(body) => writer.enumeration(ty, body),
    });
    quote! {
        use #runtime::tree;
        #(#macros)*
        #(#items)*
        /// The kind of each rule's nodes.
        pub mod rule { use super::tree::Kind; #rules }
        /// The kind of each token.
        pub mod token { use super::tree::Kind; #tokens }
    }
}

/// The names and type paths that all emitted views share.
pub(super) struct ViewWriter<'a> {
    pub types: &'a IdVec<TypeId, Type>,
    /// The name of the constant for each kind of node.
    rules: IdVec<KindId, Option<Ident>>,
    /// The name of the constant for each token.
    pub tokens: IdVec<TerminalId, Option<Ident>>,
    /// The input's type as a trailing generic argument with its comma. It is empty for the default,
    /// `str`.
    pub argument: TokenStream,
    /// The path of `Option`, which is written in full if a view shadows it.
    pub option: TokenStream,
    /// The type of a plain node.
    pub node: TokenStream,
}

impl ViewWriter<'_> {
    fn structure(&self, ty: &Type, shape: u32, accessors: &[Accessor]) -> TokenStream {
        let (name, docs, node) = (&ty.name, docs::multiline(&ty.docs), &self.node);
        let (shape, methods) =
            (Literal::u32_unsuffixed(shape), accessors.iter().map(|one| self.accessor(one)));
        let methods = (!accessors.is_empty()).then(|| quote!(impl<'t> #name<'t> { #(#methods)* }));
        quote! {
            #docs
            #[derive(Clone, Copy, PartialEq, Eq)]
            pub struct #name<'t> { node: #node }
            struct_view!(#name<'t>, #shape);
            #methods
        }
    }

    fn accessor(&self, accessor: &Accessor) -> TokenStream {
        let (name, docs, Self { option, argument, .. }) =
            (&accessor.name, docs::multiline(&accessor.docs), self);
        let (ty, children) = match accessor.source {
            Source::Label(label, ty) => {
                let label = Literal::u16_unsuffixed(label.0);
                (self.type_or_node(ty), quote!(self.node.views(#label)))
            }
            Source::Token(token) => {
                let kind = &self.tokens[token];
                (self.node.clone(), quote!(self.node.tokens_of(token::#kind)))
            }
        };
        let (ty, body) = match accessor.count {
            Count::ONE => (ty, quote!(#children.one())),
            count if count.has(Count::SEVERAL) => (quote!(tree::Views<'t, #ty #argument>), children),
            _ => (quote!(#option<#ty>), quote!(#children.next())),
        };
        quote!(#docs #[inline] pub fn #name(self) -> #ty { #body })
    }

    fn enumeration(&self, ty: &Type, body: &Enum) -> TokenStream {
        let (name, docs, Self { option, argument, node, .. }) = (&ty.name, docs::multiline(&ty.docs), self);
        let variants = body.variants.iter().map(|variant| {
            let (name, docs, ty) =
                (&variant.name, docs::multiline(&variant.docs), self.type_or_node(variant.payload));
            quote!(#docs #name(#ty),)
        });
        let nodes = body.variants.iter().map(|variant| {
            let name = &variant.name;
            let inner = variant.payload.map(|_| quote!(.node()));
            let owner = body.holds_only_child(variant).then(|| quote!(.owner()));
            quote!(Self::#name(view) => view #inner #owner,)
        });
        // A rule that derives nothing has no variant, yet its lifetime must be used.
        let (never, never_node) = (body.variants.is_empty())
            .then(|| (quote!(#[doc(hidden)] Never(#node),), quote!(Self::Never(node) => node,)))
            .unzip();
        let cast = self.cast(body);
        quote! {
            #docs
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum #name<'t> { #(#variants)* #never }
            enum_view!(#name);
            impl<'t> tree::View<'t #argument> for #name<'t> {
                #[inline]
                fn cast(node: #node) -> #option<Self> { #cast }
                #[inline]
                fn node(self) -> #node { match self { #(#nodes)* #never_node } }
            }
        }
    }

    /// The body of an enum's `View::cast`, which finds the variant for `node`.
    ///
    /// The rule's own nodes are matched by shape, and children by kind. A child that is itself an enum
    /// has no single kind, so the casts of such enums are tried in turn. A variant that holds any plain
    /// node comes last.
    pub fn cast(&self, body: &Enum) -> TokenStream {
        let (mut by_shape, mut by_kind, mut by_cast) = (Vec::new(), Vec::new(), Vec::new());
        let mut otherwise = None;
        for Variant { name, case, payload, .. } in &body.variants {
            let ty = payload.map(|ty| &self.types[ty].name);
            let view =
                ty.map_or(quote!(Some(Self::#name(node))), |ty| quote!(#ty::cast(node).map(Self::#name)));
            match *case {
                Case::Own(shape) => {
                    let shape = Literal::u32_unsuffixed(shape.0);
                    by_shape.push(quote!(#shape => Some(Self::#name(#ty { node })),));
                }
                Case::Child(Target::Token(token)) => {
                    let kind = &self.tokens[token];
                    by_kind.push(quote!(token::#kind => #view,));
                }
                Case::Child(Target::Node(kind)) => {
                    let kind = &self.rules[kind];
                    by_kind.push(quote!(rule::#kind => #view,));
                }
                Case::Child(_) if ty.is_some() => by_cast.push(view),
                Case::Child(_) => otherwise = Some(view),
            }
        }
        let fallback =
            by_cast.into_iter().chain(otherwise).reduce(|first, next| quote!(#first.or_else(|| #next)));
        let matching = |subject: TokenStream, arms: &[TokenStream], rest: TokenStream| match arms {
            [] => rest,
            _ => quote!(match node.#subject() { #(#arms)* _ => #rest, }),
        };
        let child = matching(quote!(kind), &by_kind, fallback.unwrap_or(quote!(None)));
        let roots = body.roots.iter().map(|shape| Literal::u32_unsuffixed(shape.0));
        let roots = quote!(#(let node = node.only_child(#roots).unwrap_or(node);)*);
        let Some(owner) = body.owner.map(|shape| Literal::u32_unsuffixed(shape.0)) else {
            let own = matching(quote!(shape_number), &by_shape, child);
            return quote!(#roots #own);
        };
        if by_shape.is_empty() {
            return quote!(let node = node.only_child(#owner)?; #child);
        }
        let own = matching(quote!(shape_number), &by_shape, quote!(None));
        quote!(node.only_child(#owner).and_then(|node| #child).or_else(|| #own))
    }

    /// The constants of the `rule` module, and the constants of the `token` module.
    fn constants(&self, grammar: &Grammar, catalog: &NodeCatalog) -> (TokenStream, TokenStream) {
        let rules = self.rules.entries().filter(|(_, name)| name.is_some()).map(|(kind, name)| {
            let (docs, number) = (
                docs::multiline(&[docs::code(catalog.kinds[kind].name)]),
                Literal::usize_unsuffixed(kind.index()),
            );
            quote!(#docs pub const #name: Kind = Kind::rule(#number);)
        });
        let tokens = self.tokens.entries().filter(|(_, name)| name.is_some()).map(|(id, name)| {
            let (token, number) = (&grammar.tokens[id], Literal::usize_unsuffixed(id.index()));
            let docs = if token.docs.is_empty() {
                docs::multiline(&[docs::code(&token.spelling)])
            } else {
                docs::multiline(&token.docs)
            };
            quote!(#docs pub const #name: Kind = Kind::token(#number);)
        });
        (rules.collect(), tokens.collect())
    }

    fn type_or_node(&self, ty: Option<TypeId>) -> TokenStream {
        ty.map(|ty| &self.types[ty].name).map_or_else(|| self.node.clone(), |name| quote!(#name<'t>))
    }
}
