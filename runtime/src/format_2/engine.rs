//! `engines`, as generated code names it.

pub use crate::engines::*;
