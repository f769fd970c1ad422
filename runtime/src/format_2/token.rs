//! `tokens`, as generated code names it.

pub use crate::tokens::*;
