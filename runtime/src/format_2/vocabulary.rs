//! `metadata`, as generated code names it.

pub use crate::metadata::*;
