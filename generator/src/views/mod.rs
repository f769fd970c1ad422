//! Typed views of a tree, as Rust.
