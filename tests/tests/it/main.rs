//! Tests across crates, in one binary so that they link once.

mod antlr;
mod conflicts;
mod emitted;
mod engines;
mod front;
mod general;
mod lalrpop;
mod lexing;
mod lints;
mod next_token;
mod trees;
mod workbench;
