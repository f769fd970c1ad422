//! `ambiguity(first)`.

pub use crate::first::First;
