//! Layer 4: the automata of a grammar, its conflicts, and the choice of engine.

pub mod conflict;
pub mod lexer;
pub mod plan;
