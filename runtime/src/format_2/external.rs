//! Tokens from the caller's own lexer.

pub use crate::support::{Cursor, External, Shifted, TokenItem};
