//! Emits the views and constants in a fraction of the text, for grammars with thousands of rules.
//!
//! Each type is one macro call, at the price of generic doc comments on accessors and variants. The
//! structs are aliases of one generic struct, so that rustc checks their common code only once.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::content::Count;
use super::model::{Accessor, Body, Enum, Source, Type, TypeId};
use super::write::ViewWriter;
use crate::base::id::IdVec;
use crate::base::options::Shape;
use crate::codegen::docs;
use crate::front::grammar::Grammar;

/// A grammar with more accessors and variants than this gets the terse form.
const MAX_EXPANDED_MEMBERS: usize = 1_000;
/// Fewer unreached types take less text than the definitions of the macros.
const MIN_UNREACHED_TYPES: usize = 5;

/// Whether the grammar is large, or asks for small output.
pub(super) fn is_wanted(grammar: &Grammar, types: &IdVec<TypeId, Type>) -> bool {
    let members = |ty: &Type| match &ty.body {
        Body::Struct(_, accessors) => accessors.len(),
        Body::Enum(body) => body.variants.len(),
    };
    grammar.settings.code_shape == Some(Shape::Tables)
        || types.iter().map(members).sum::<usize>() > MAX_EXPANDED_MEMBERS
}

/// Whether at least the views of unreached rules should be terse. They are emitted only so that programs
/// which name them still compile.
pub(super) fn is_wanted_for_unreached(types: &IdVec<TypeId, Type>) -> bool {
    types.iter().filter(|ty| !ty.is_reached).count() >= MIN_UNREACHED_TYPES
}

/// The `view!` call for a struct.
pub(super) fn structure(writer: &ViewWriter, ty: &Type, shape: u32, accessors: &[Accessor]) -> TokenStream {
    let (mut children, mut leaves) = (Vec::new(), Vec::new());
    for Accessor { name, count, source, .. } in accessors {
        let take = match *count {
            Count::ONE => quote!(one),
            count if count.has(Count::SEVERAL) => quote!(into_iter),
            _ => quote!(next),
        };
        match *source {
            Source::Label(label, ty) => {
                let (ty, label) = (ty.map(|ty| &writer.types[ty].name), Literal::u16_unsuffixed(label.0));
                children
                    .push(ty.map_or(quote!(#name: #take plain #label), |ty| quote!(#name: #take #ty #label)));
            }
            Source::Token(token) => {
                let kind = &writer.tokens[token];
                leaves.push(quote!(#name: #take #kind));
            }
        }
    }
    let (name, docs, shape) = (&ty.name, docs::multiline(&ty.docs), Literal::u32_unsuffixed(shape));
    quote!(view!(#docs #name #shape [#(#children),*] [#(#leaves),*]);)
}

/// The `choice!` call for an enum.
pub(super) fn enumeration(writer: &ViewWriter, ty: &Type, body: &Enum) -> TokenStream {
    let variants = body.variants.iter().map(|variant| {
        let (name, up) =
            (&variant.name, if body.holds_only_child(variant) { quote!(owner) } else { quote!(into) });
        variant
            .payload
            .map(|ty| &writer.types[ty].name)
            .map_or(quote!(#name: plain #up), |ty| quote!(#name: #ty #up))
    });
    let (name, docs, cast) = (&ty.name, docs::multiline(&ty.docs), writer.cast(body));
    quote!(choice!(#docs #name [#(#variants),*] node { #cast });)
}

/// The `kinds!` call that defines a constant for each of `names`. `make` is the constructor of `Kind`,
/// and its argument is the name's index.
pub(super) fn constants(make: TokenStream, names: &[Option<Ident>]) -> TokenStream {
    let constants = names.iter().enumerate().filter(|(_, name)| name.is_some()).map(|(number, name)| {
        let number = Literal::usize_unsuffixed(number);
        quote!(#name #number)
    });
    quote!(kinds!(#make: #(#constants),*);)
}
