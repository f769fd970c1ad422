//! Layer 6: from automata and tables to Rust source.

mod docs;
pub mod emit;
pub mod names;
#[cfg(feature = "standalone")]
pub mod standalone;
pub mod views;
