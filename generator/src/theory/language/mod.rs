//! Operations and decisions on languages, as pure theory: no names, no notation, no text.
//!
//! The workbench offers the same on grammars as their authors wrote them.

pub mod automata;
pub mod closure;
pub(crate) mod contexts;
mod diagram;
pub mod nerode;
pub mod pattern;
pub(crate) mod quotient;
pub mod search;
pub(crate) mod settled;
mod simplify;
pub(crate) mod slices;
pub mod witness;
