//! Layer 2: automata and formal languages. Symbols are numbers here, and nothing knows of Keller's
//! notation or of Rust.
//!
//! The words are those of the textbooks. A *letter* or *terminal* is a member of the alphabet, a *word*
//! is a sequence of letters, and a *rule* is a nonterminal with all its productions. Examples are
//! written in Keller's notation, where `()` is the empty word.

pub mod cfg;
#[cfg(feature = "workbench")]
pub mod language;
pub mod lr;
pub mod pushdown;
pub mod regular;
