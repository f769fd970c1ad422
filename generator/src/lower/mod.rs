//! From the notation to a lowered grammar.
