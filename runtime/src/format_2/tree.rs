//! `tree`, as generated code names it.

pub use crate::tree::*;
