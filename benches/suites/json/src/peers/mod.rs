//! The same language in each of the other parser libraries.

pub mod lalrpop;
pub mod peg;
pub mod pest;
pub mod winnow;
