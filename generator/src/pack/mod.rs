//! Automata packed into the runtime's tables.
