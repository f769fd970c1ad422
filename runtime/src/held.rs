//! A table that a tree or a forest keeps for as long as it lives.

use alloc::boxed::Box;
use core::ops::Deref;

/// A reference to a table, or the table itself.
///
/// Tables are normally borrowed from a `static` or from the interpreter. A parser in an older format
/// has its tables converted on each call, so there is nothing to borrow from, and the result owns
/// the converted table. Unlike `Cow`, both variants are one pointer, so dereferencing needs no branch.
#[derive(Clone, Debug)]
pub enum Held<'a, T> {
    /// The table outlives its holder.
    Borrowed(&'a T),
    /// The table was converted for its holder.
    Owned(Box<T>),
}

impl<T> Deref for Held<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        match self {
            Self::Borrowed(table) => table,
            Self::Owned(table) => table,
        }
    }
}
