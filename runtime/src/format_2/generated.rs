//! `support`, as generated code names it.

pub use crate::support::*;
