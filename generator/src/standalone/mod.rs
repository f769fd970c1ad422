//! Output that needs no crate.

#[doc(hidden)]
pub mod support;
