//! The tables of the general engines.
