//! The `dpda` engine.

pub use crate::engines::dpda::Dpda;
