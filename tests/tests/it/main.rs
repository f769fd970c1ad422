//! Tests across crates, in one binary so that they link once.

mod conflicts;
mod emitted;
mod engines;
mod front;
mod general;
mod lexing;
mod trees;
mod workbench;
