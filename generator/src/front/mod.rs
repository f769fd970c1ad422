//! Layer 3: from the text of a grammar to a [`Grammar`](grammar::Grammar).
//!
//! [`syntax`] parses the notation into a syntax tree, and [`lower`] resolves that tree's names and
//! expands it to BNF. [`machine`] derives rules for a grammar that is written as an automaton.
//! Later layers work from the lowered [`grammar`] alone. `rust_tokens` serves all who handle the author's Rust.

pub mod grammar;
pub mod lower;
pub mod machine;
pub(crate) mod rust_tokens;
pub mod syntax;
