//! The kinds of text that a document can own, and the edits that they refuse.

use alloc::string::String;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::ops::Range;

use super::lines::is_boundary;
use crate::error::{Input, Text};

/// The text of a [`Document`](super::Document): `str`, or `[u8]` for a grammar over bytes.
pub trait Editable: Input + 'static {
    /// The owned form of the text: `String` or `Vec<u8>`.
    type Buffer: Borrow<Self> + Clone + Send + Sync;

    /// Puts `replacement` in place of `range`, which has been checked.
    #[doc(hidden)]
    fn replace_in(buffer: &mut Self::Buffer, range: Range<usize>, replacement: &Self);
}

impl Editable for str {
    type Buffer = String;

    fn replace_in(buffer: &mut String, range: Range<usize>, replacement: &Self) {
        buffer.replace_range(range, replacement);
    }
}

impl Editable for [u8] {
    type Buffer = Vec<u8>;

    fn replace_in(buffer: &mut Vec<u8>, range: Range<usize>, replacement: &Self) {
        buffer.splice(range, replacement.iter().copied());
    }
}

/// Why [`Document::edit`](super::Document::edit) has refused a range.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// The range ends before it starts, or after the end of the text.
    OutOfBounds {
        /// The range of the edit.
        range: Range<usize>,
        /// The length of the text in bytes.
        length: usize,
    },
    /// One end of the range lies inside a character.
    InsideCharacter {
        /// That end.
        offset: usize,
    },
}

/// Checks that `range` is a part of `text`.
pub(super) fn check_range(text: Text, range: &Range<usize>) -> Result<(), EditError> {
    let length = text.bytes().len();
    if range.start > range.end || range.end > length {
        return Err(EditError::OutOfBounds { range: range.clone(), length });
    }
    let inside = [range.start, range.end].into_iter().find(|&offset| !is_boundary(text, offset));
    inside.map_or(Ok(()), |offset| Err(EditError::InsideCharacter { offset }))
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfBounds { range, .. } if range.start > range.end => {
                write!(f, "the range {range:?} ends before it starts")
            }
            Self::OutOfBounds { range, length } => {
                write!(f, "the range {range:?} ends after the text, which has {length} bytes")
            }
            Self::InsideCharacter { offset } => write!(f, "the offset {offset} lies inside a character"),
        }
    }
}

impl core::error::Error for EditError {}
