//! Documents, and the trait by which one calls its parser.

pub use alloc::string::String;

pub use crate::document::{Document, Parser, Reparse, Reparsed};
