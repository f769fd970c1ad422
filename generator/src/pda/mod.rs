//! Pushdown automata as pure theory.
