//! Tests across crates, in one binary so that they link once.

mod conflicts;
mod emitted;
mod engines;
mod front;
mod general;
mod lexing;
mod lints;
mod trees;
mod workbench;
