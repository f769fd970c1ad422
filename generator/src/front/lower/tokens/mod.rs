//! Lowers a grammar's tokens: those that it declares, and the literals and patterns in its rules.
//!
//! [`collect`] finds and numbers the tokens, with [`declared`] and [`external`] for the two kinds of
//! declaration. [`body`] and [`pattern`] build their regular expressions. The result is a
//! [`TokenTable`], in which identical definitions are one token.

mod body;
mod collect;
mod declared;
mod delivery;
mod external;
mod implied;
mod indentation;
mod kinds;
mod modes;
mod order;
mod pattern;
mod problem;
mod recursion;
mod surrogates;
mod table;

pub use table::TokenTable;

use super::Lowering;
use super::scope::Scope;
use crate::front::syntax::ast::Item;

pub fn lower<'a>(lowering: &mut Lowering<'a>, scope: &mut Scope<'a>, items: &'a [Item]) -> TokenTable<'a> {
    let mut token_table = collect::collect(lowering, scope, items);
    delivery::lower(lowering, scope, &mut token_table, items);
    token_table.indentation = indentation::lower(lowering, scope, &mut token_table, items);
    implied::lower(lowering, scope, &mut token_table, items);
    kinds::lower(lowering, scope, &mut token_table, items);
    implied::check_triggers(lowering, &token_table);
    token_table
}
