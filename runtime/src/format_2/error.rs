//! `error`, as generated code names it.

pub use crate::error::*;
