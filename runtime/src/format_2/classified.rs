//! Parsing with `#[classify]` tokens.

pub use crate::classified::{Classifier, KindLog, parse, parse_tree};

/// The kind that the author's `function` gives to `text`. This signature gives a closure its types.
#[inline(always)]
pub fn classify<'input, I: ?Sized, K>(text: &'input I, function: impl FnOnce(&'input I) -> K) -> K {
    function(text)
}
