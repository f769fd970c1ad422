//! Generates the `nodes` module: typed views of the nodes of a syntax tree.
//!
//! `content` works out which children each rule can have. `model` turns that into structs and enums,
//! with names and docs from `naming`. `write` emits them as Rust, and uses the macros of `terse` for
//! large grammars.

mod content;
mod model;
mod naming;
mod terse;
mod write;

use proc_macro2::TokenStream;

use self::content::Contents;
use crate::front::grammar::Grammar;
use crate::tables::tree::{Catalog, Labels};

/// The items of a parser's `nodes` module. `runtime` is the path of the runtime from within that
/// module.
pub fn nodes(grammar: &Grammar, runtime: &TokenStream) -> TokenStream {
    let catalog = Catalog::new(grammar);
    let labels = Labels::new(grammar, &catalog);
    let contents = Contents::new(grammar, &catalog, &labels);
    write::module(grammar, &catalog, &model::types(&contents), runtime)
}
