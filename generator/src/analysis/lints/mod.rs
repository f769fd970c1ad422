//! Warnings about a grammar that is valid, but probably does not do what its author meant.

mod rules;

pub use rules::check;
