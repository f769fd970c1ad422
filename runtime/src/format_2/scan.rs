//! `kernels`, as generated code names it.

pub use crate::kernels::*;
