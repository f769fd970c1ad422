//! `engines::dfa`, as generated code names it.

pub use crate::engines::dfa::*;
