//! Layer 5: the runtime's tables, in one module for each thing that a table is for.

pub mod cyk;
pub mod forest;
pub mod lr;
pub mod messages;
pub mod recovery;
pub mod tree;

use keller_runtime::error::escape;
use keller_runtime::metadata::{Strings, Vocabulary};

use crate::front::grammar::{Bnf, Grammar};

/// The vocabulary of `grammar`, for engines that reduce the productions of `bnf`.
pub fn vocabulary(grammar: &Grammar, bnf: &Bnf) -> Vocabulary {
    Vocabulary { names: messages::names(grammar), shapes: tree::shapes(grammar, bnf) }
}

/// `text` with an escape for each character that would not show as itself.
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
