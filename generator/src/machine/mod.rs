//! Automata written in place of rules.
