//! Layer 2: automata and formal languages. Symbols are numbers here, and nothing knows of Keller's
//! notation or of Rust.

pub mod cfg;
#[cfg(feature = "workbench")]
pub mod language;
pub mod lr;
pub mod pushdown;
pub mod regular;
