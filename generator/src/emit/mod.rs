//! From a plan to Rust.
