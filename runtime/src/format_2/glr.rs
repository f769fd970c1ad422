//! `engines::glr`, as generated code names it.

pub use crate::engines::glr::*;
