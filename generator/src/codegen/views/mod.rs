//! Generates the `nodes` module: typed views of the nodes of a syntax tree.
//!
//! `content` works out which children each rule can have. `model` turns that into structs and enums,
//! with names and docs from `naming`. `write` emits them as Rust, on top of the definitions in `macros`.
//! For large grammars, `terse` makes each of them a single macro call.

mod content;
mod macros;
mod model;
mod naming;
mod terse;
mod write;

use proc_macro2::TokenStream;

use self::content::Contents;
use super::emit::Destination;
use crate::front::grammar::Grammar;
use crate::tables::tree::{Labels, NodeCatalog};

/// The items of a parser's `nodes` module. `runtime` is the path of the runtime from within that
/// module.
pub fn nodes(grammar: &Grammar, runtime: &TokenStream, destination: Destination) -> TokenStream {
    let catalog = NodeCatalog::new(grammar);
    let labels = Labels::new(grammar, &catalog);
    let contents = Contents::new(grammar, &catalog, &labels);
    write::module(grammar, &catalog, &model::types(&contents), runtime, destination)
}
