//! Layer 5: packs an analysis into the tables that the runtime reads.
//!
//! [`build_tables`] turns an [`Analysis`](crate::analysis::Analysis) into a [`Plan`]. There is a module
//! for each purpose that a table serves: [`lr`], `dfa` and [`cyk`] for the engines, [`tree`] and
//! [`forest`] for their results, and [`messages`] and [`recovery`] for syntax errors. The layout of
//! each table is documented on its struct in the runtime.

pub mod cyk;
mod dfa;
pub mod forest;
pub mod lr;
pub mod messages;
mod openings;
mod order;
mod plan;
pub mod recovery;
pub mod tree;

use std::borrow::Cow;

use keller_runtime::error::escape;
use keller_runtime::metadata::{Strings, Vocabulary};

use crate::front::grammar::{Bnf, Grammar};
pub use plan::{GrammarFacts, Lr, LrFacts, Plan, build_tables};

/// The names and tree shapes of `grammar`, for engines that reduce the productions of `bnf`.
pub fn vocabulary(grammar: &Grammar, bnf: &Bnf) -> Vocabulary {
    Vocabulary { names: messages::names(grammar), shapes: tree::shapes(grammar, bnf) }
}

/// Escapes the characters of `text` that would not show as themselves, such as line breaks.
fn one_line(text: &[u8]) -> String {
    let mut line = String::new();
    let _ = escape(&mut line, text, false);
    line
}

fn strings(items: impl IntoIterator<Item = impl AsRef<str>>) -> Strings {
    let mut strings = Strings::default();
    items.into_iter().for_each(|item| strings.push(item.as_ref()));
    strings
}

type Numbers = Cow<'static, [u32]>;

/// Concatenates lists. Returns the index at which each list starts, followed by the total length, and
/// then all the items.
fn flatten(lists: impl IntoIterator<Item: IntoIterator<Item = u32>>) -> (Numbers, Numbers) {
    let (mut starts, mut items) = (vec![0], Vec::new());
    for list in lists {
        items.extend(list);
        starts.push(items.len() as u32);
    }
    (starts.into(), items.into())
}
