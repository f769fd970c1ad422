//! The texts that a grammar is read from, and places in them.

use std::ops::Range;

use crate::id::{IdVec, ids};

ids! {
    /// One of the [`Sources`].
    pub struct SourceId;
}

/// A grammar's text and that of the files it includes.
pub type Sources = IdVec<SourceId, Source>;

/// A text and the name that messages give it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// Usually a path.
    pub name: String,
    /// The text.
    pub text: String,
}

impl Source {
    /// A source called `name`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }
}

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub(crate) source: SourceId,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The start of the main source, for what has no place of its own.
    pub const START: Span = Span { source: SourceId(0), start: 0, end: 0 };

    /// The bytes `range` of `source`.
    pub fn new(source: SourceId, range: Range<usize>) -> Self {
        Self { source, start: range.start as u32, end: range.end as u32 }
    }

    /// The source that it lies in.
    pub fn source(self) -> SourceId {
        self.source
    }

    /// Its bytes.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}
