//! Operations and decisions on regular languages, built on the automata of [`crate::regular`].
