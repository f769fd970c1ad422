//! `recovery`, as generated code names it.

pub use crate::recovery::*;
