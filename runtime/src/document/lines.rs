//! Conversion between byte offsets and the lines and columns that editors count.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::error::{Input, Text};
use crate::kernels::{count, until};

/// A line and a column, both counted from 0, as in the Language Server Protocol.
///
/// A [`Position`](crate::error::Position) is for people, and differs in two ways: it counts from 1, and it
/// passes over a byte-order mark, which here is a character like any other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LineColumn {
    /// The line. Lines end at `\n`, at `\r\n`, and at a `\r` alone.
    pub line: usize,
    /// The number of [units](ColumnUnit) between the start of the line and this place.
    pub column: usize,
}

/// What a column counts. In a text of bytes, every unit is a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ColumnUnit {
    /// Bytes of UTF-8.
    Utf8,
    /// Code units of UTF-16, of which a character beyond U+FFFF takes two.
    Utf16,
    /// Characters, which are also the code units of UTF-32.
    Chars,
}

impl ColumnUnit {
    /// The units that `byte` of `text` adds to a column. A character counts at its first byte.
    #[inline]
    fn width(self, text: Text, byte: u8) -> usize {
        match (self, text) {
            (Self::Utf8, _) | (_, Text::Bytes(_)) => 1,
            _ if byte & 0xC0 == 0x80 => 0,
            (Self::Utf16, _) if byte >= 0xF0 => 2,
            _ => 1,
        }
    }
}

/// Where the lines of a text start. A [`Document`](super::Document) keeps one for its text.
///
/// It does not hold the text, so each method takes the text that the index was made or last edited for. With
/// any other text the answers mean nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lines {
    /// The offset of each line's start. A text that ends in a line break has an empty last line.
    starts: Vec<usize>,
}

impl Lines {
    /// The lines of `text`.
    pub fn new<I: Input + ?Sized>(text: &I) -> Self {
        let mut starts = vec![0];
        starts.extend(line_starts(text.text(), 0..usize::MAX));
        Self { starts }
    }

    /// Follows an edit that has put `length` bytes in place of `replaced`. `text` is the new text.
    pub fn edit<I: Input + ?Sized>(&mut self, text: &I, replaced: Range<usize>, length: usize) {
        // The edit may join or split a `\r\n`, so the byte before it is looked at again.
        let from = replaced.start.saturating_sub(1);
        let first = self.starts.partition_point(|&start| start <= from);
        let last = self.starts.partition_point(|&start| start <= replaced.end).max(first);
        self.starts[last..].iter_mut().for_each(|start| *start = *start - replaced.len() + length);
        let new: Vec<usize> = line_starts(text.text(), from..replaced.start + length).collect();
        self.starts.splice(first..last, new);
    }

    /// The offset of each line's start.
    pub(super) fn starts(&self) -> &[usize] {
        &self.starts
    }

    /// The number of lines, which is at least 1.
    pub fn count(&self) -> usize {
        self.starts.len()
    }

    /// The bytes of a line without its line break, if the text has that line.
    pub fn span<I: Input + ?Sized>(&self, text: &I, line: usize) -> Option<Range<usize>> {
        let (bytes, start) = (text.text().bytes(), *self.starts.get(line)?);
        let end = self.starts.get(line + 1).copied().unwrap_or(bytes.len());
        Some(match bytes.get(start..end)? {
            [.., b'\r', b'\n'] => start..end - 2,
            [.., b'\r' | b'\n'] => start..end - 1,
            _ => start..end,
        })
    }

    /// The line and column of `offset`, unless that lies outside the text or inside a character. An offset
    /// between `\r` and `\n` gives the end of the line.
    pub fn line_column<I: Input + ?Sized>(
        &self,
        text: &I,
        offset: usize,
        unit: ColumnUnit,
    ) -> Option<LineColumn> {
        is_boundary(text.text(), offset).then_some(())?;
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        let span = self.span(text, line)?;
        let before = &text.text().bytes()[span.start..offset.min(span.end)];
        let characters = || count(before, |byte| byte & 0xC0 != 0x80);
        let column = match (unit, text.text()) {
            (ColumnUnit::Utf8, _) | (_, Text::Bytes(_)) => before.len(),
            (ColumnUnit::Utf16, _) => characters() + count(before, |byte| byte >= 0xF0),
            (ColumnUnit::Chars, _) => characters(),
        };
        Some(LineColumn { line, column })
    }

    /// The offset of `at`, unless the text has no such line, or the column lies past the line's end or inside
    /// a character.
    pub fn offset<I: Input + ?Sized>(&self, text: &I, at: LineColumn, unit: ColumnUnit) -> Option<usize> {
        let offset = self.nearest_offset(text, at, unit);
        (self.line_column(text, offset, unit) == Some(at)).then_some(offset)
    }

    /// The last offset that is not after `at`. So a line past the last gives the end of the text, a column
    /// past the line's end gives that end, and a column inside a character gives the character's start.
    pub fn nearest_offset<I: Input + ?Sized>(&self, text: &I, at: LineColumn, unit: ColumnUnit) -> usize {
        let (span, text) = (self.span(text, at.line), text.text());
        let Some(span) = span else { return text.bytes().len() };
        let mut column = 0;
        let passes_column = |&offset: &usize| {
            column += unit.width(text, text.bytes()[offset]);
            column > at.column
        };
        let offset = span.clone().find(passes_column).unwrap_or(span.end);
        (span.start..=offset).rfind(|&offset| is_boundary(text, offset)).unwrap_or(span.start)
    }
}

/// Whether `offset` lies in `text` or at its end, and not inside a character.
pub(super) fn is_boundary(text: Text, offset: usize) -> bool {
    match text.bytes().get(offset) {
        Some(byte) => matches!(text, Text::Bytes(_)) || byte & 0xC0 != 0x80,
        None => offset == text.bytes().len(),
    }
}

/// The offset after each byte of `span` that ends a line.
fn line_starts(text: Text<'_>, span: Range<usize>) -> impl Iterator<Item = usize> + '_ {
    let bytes = &text.bytes()[..span.end.min(text.bytes().len())];
    let next_break = move |from: usize| {
        let at = (from < bytes.len()).then(|| until(bytes, from, &[(b'\n', b'\n'), (b'\r', b'\r')]));
        at.filter(|&at| at < bytes.len())
    };
    let breaks = core::iter::successors(next_break(span.start), move |&at| next_break(at + 1));
    breaks.filter(move |&at| text.ends_line(at)).map(|at| at + 1)
}
