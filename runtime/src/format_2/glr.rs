//! The `pda` engine.

pub use crate::engines::glr::Glr;
