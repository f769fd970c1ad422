//! From a grammar to everything that running it takes: the choice of engine, and its tables.

pub mod finite;
pub mod scannerless;
