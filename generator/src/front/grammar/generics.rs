//! The generic parameters of a parser, from `#![generics(<'ast, T: Bound> where ..)]`.

use proc_macro2::{Ident, TokenStream};

/// Generic parameters and their bounds. A bound that is written beside its parameter is stored as a
/// predicate, as if it stood in the `where` clause.
#[derive(Clone, Debug, Default)]
pub struct Generics {
    /// The names of the lifetime parameters, without the `'`.
    pub lifetimes: Vec<Ident>,
    /// The type and const parameters, in the order in which a caller gives them.
    pub parameters: Vec<GenericParameter>,
    pub predicates: Vec<Predicate>,
}

/// A type parameter or a const parameter.
#[derive(Clone, Debug)]
pub struct GenericParameter {
    pub name: Ident,
    /// The type of a const parameter, or `None` for a type parameter.
    pub const_type: Option<TokenStream>,
}

/// One item of a `where` clause: `bounded: bounds`.
#[derive(Clone, Debug)]
pub struct Predicate {
    /// A lifetime, or a type with any `for<..>` before it.
    pub bounded: TokenStream,
    pub bounds: TokenStream,
}
