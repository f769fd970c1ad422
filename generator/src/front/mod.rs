//! Layer 3: from the text of a grammar to a [`Grammar`](grammar::Grammar).
//!
//! [`syntax`] parses the notation and [`lower`] resolves and expands it. Later layers work from the
//! lowered [`grammar`] alone.

pub mod grammar;
pub mod lower;
pub mod machine;
pub mod syntax;
