//! `stream`, as generated code names it.

pub use crate::stream::*;
