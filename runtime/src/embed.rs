//! This crate's own source, for standalone output.
