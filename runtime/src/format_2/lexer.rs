//! `lexing`, as generated code names it.

pub use crate::lexing::*;
