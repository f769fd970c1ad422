//! `id`, as generated code names it.

pub use crate::id::*;
