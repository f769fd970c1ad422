//! `forest`, as generated code names it.

pub use crate::forest::*;
