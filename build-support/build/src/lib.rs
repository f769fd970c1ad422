//! Generates Keller parsers from `build.rs`.
