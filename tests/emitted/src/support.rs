//! What the grammars' actions use.

use alloc::vec::Vec;

/// A token of an external lexer. It is not `Clone`.
#[derive(Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Token<'a> {
    Number(i64),
    Name(&'a str),
    Sign(char),
    Comma,
}

/// A context that borrows for a lifetime of its own.
pub struct Log<'a>(pub &'a mut Vec<i64>);

/// The span, unless it is empty: an action sees an empty one at the end of the token before it,
/// while a tree moves it into its parent.
pub fn solid(span: core::ops::Range<usize>) -> Option<core::ops::Range<usize>> {
    Some(span).filter(|span| !span.is_empty())
}

/// Scans `3:abc`: a length, and that many bytes.
pub fn counted(rest: &str) -> Option<usize> {
    let (digits, _) = rest.split_once(':')?;
    Some(digits.len() + 1 + digits.parse::<usize>().ok()?)
}

/// Names that emitted code has too.
#[allow(missing_docs)]
pub mod shadows {
    pub fn parse(number: u8) -> u8 {
        number + 1
    }

    pub fn recognize() -> u8 {
        40
    }

    pub mod nodes {
        pub const ONE: u8 = 1;
    }
}

/// Each item, after a space.
pub fn spaced(items: impl IntoIterator<Item = impl core::fmt::Display>) -> alloc::string::String {
    items.into_iter().map(|item| alloc::format!(" {item}")).collect()
}
