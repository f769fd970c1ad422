//! `driver`, as generated code names it.

pub use crate::driver::*;
