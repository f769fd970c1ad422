//! The kinds of input, and positions in them.

use core::fmt::{self, Write};
use core::ops::Range;

use crate::kernels::count;

const BOM: &[u8] = "\u{feff}".as_bytes();

/// What a parser reads: `str`, `[u8]`, or `()` if an external lexer gives tokens without text.
pub trait Input: sealed::Sealed {
    /// The input with its type erased.
    #[doc(hidden)]
    fn text(&self) -> Text<'_>;

    /// The part at `span`, or an empty part if `span` is out of bounds or splits a character.
    #[doc(hidden)]
    fn slice(&self, span: Range<usize>) -> &Self;
}

mod sealed {
    pub trait Sealed {}
    impl Sealed for str {}
    impl Sealed for [u8] {}
    impl Sealed for () {}
}

impl Input for str {
    #[inline]
    fn text(&self) -> Text<'_> {
        Text::Chars(self.as_bytes())
    }

    #[inline]
    fn slice(&self, span: Range<usize>) -> &Self {
        self.get(span).unwrap_or_default()
    }
}

impl Input for [u8] {
    #[inline]
    fn text(&self) -> Text<'_> {
        Text::Bytes(self)
    }

    #[inline]
    fn slice(&self, span: Range<usize>) -> &Self {
        self.get(span).unwrap_or_default()
    }
}

impl Input for () {
    fn text(&self) -> Text<'_> {
        Text::Absent
    }

    fn slice(&self, _: Range<usize>) -> &Self {
        self
    }
}

/// Any input, for code that need not be generic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Text<'a> {
    /// UTF-8. A column is a character.
    Chars(&'a [u8]),
    /// A column is a byte.
    Bytes(&'a [u8]),
    /// No text.
    Absent,
}

impl<'a> Text<'a> {
    /// The bytes of the text, which are empty if it is absent.
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Text::Chars(bytes) | Text::Bytes(bytes) => bytes,
            Text::Absent => &[],
        }
    }

    /// The length of the text's byte-order mark, or 0.
    pub fn bom(self) -> usize {
        if self.bytes().starts_with(BOM) { BOM.len() } else { 0 }
    }

    /// Whether the byte at `at` ends a line: it is a line feed, or a carriage return with no line feed
    /// after it.
    pub fn ends_line(self, at: usize) -> bool {
        match self.bytes().get(at..) {
            Some([b'\r', b'\n', ..]) => false,
            rest => matches!(rest, Some([b'\n' | b'\r', ..])),
        }
    }

    /// The position of `span.end`, given that of `span.start`.
    pub fn advance(self, from: Position, span: Range<usize>) -> Position {
        let bytes = self.bytes();
        let passed = bytes.get(span.start..span.end.min(bytes.len())).unwrap_or_default();
        let width = |part: &[u8]| match self {
            Text::Chars(_) => count(part, |byte| byte & 0xC0 != 0x80),
            _ => part.len(),
        };
        // Counting is vectorised and searching is not, so the last line break is searched for only once
        // it is known to exist.
        match self.count_lines(span.start, passed) {
            0 => Position { line: from.line, column: from.column + width(passed) },
            breaks => {
                let last_break = (0..passed.len()).rfind(|&at| self.ends_line(span.start + at));
                let last_line = &passed[last_break.map_or(0, |at| at + 1)..];
                Position { line: from.line + breaks, column: 1 + width(last_line) }
            }
        }
    }

    /// The number of lines that end in `passed`, which is the part of the text from `start`.
    fn count_lines(self, start: usize, passed: &[u8]) -> usize {
        let Some(last) = passed.len().checked_sub(1) else { return 0 };
        // Each byte is tested together with the next, without a branch, so that the loop is vectorised.
        // The sum for a chunk fits in a byte.
        let in_chunk = |(bytes, next): (&[u8], &[u8])| {
            let ends_line = |(&byte, &next): (&u8, &u8)| (byte == b'\n') | (byte == b'\r') & (next != b'\n');
            usize::from(
                bytes.iter().zip(next).fold(0u8, |sum, pair| sum.wrapping_add(ends_line(pair).into())),
            )
        };
        let before_last: usize = passed[..last].chunks(224).zip(passed[1..].chunks(224)).map(in_chunk).sum();
        before_last + usize::from(self.ends_line(start + last))
    }
}

/// A line and a column, both from 1. It displays as `LINE:COLUMN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// The line. Lines end at `\n`, at `\r\n`, and at a `\r` alone.
    pub line: usize,
    /// The column, in characters, or in bytes for a grammar over bytes. A byte-order mark does not
    /// count.
    pub column: usize,
}

impl Position {
    /// The start of the input.
    pub const START: Self = Self { line: 1, column: 1 };
    /// Every position of an input with no text.
    pub const UNKNOWN: Self = Self { line: 0, column: 0 };
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Converts offsets to positions. It continues from the previous offset, so ascending offsets take linear
/// time in total.
#[derive(Clone, Debug)]
pub struct Locator<'a> {
    text: Text<'a>,
    /// The offset of the text in the whole input.
    base: usize,
    /// The start of the text, after any byte-order mark, and its position.
    first: (usize, Position),
    /// The most recently located offset, and its position.
    last: (usize, Position),
    /// The offset of each line's start, if those are known.
    line_starts: &'a [usize],
}

impl<'a> Locator<'a> {
    /// A locator for a whole input.
    pub fn new(text: Text<'a>) -> Self {
        Self::window(text, 0, Position::START)
    }

    /// A locator for the part of an input that starts at the offset `base`, which is at `position`.
    pub fn window(text: Text<'a>, base: usize, position: Position) -> Self {
        let first = (if base == 0 { text.bom() } else { 0 }, position);
        Self { text, base, first, last: first, line_starts: &[] }
    }

    /// The same locator for a whole input whose lines start at `line_starts`. It then counts only within a line.
    pub(crate) fn with_line_starts(self, line_starts: &'a [usize]) -> Self {
        Self { line_starts, ..self }
    }

    /// The position of `offset`. An offset outside the text counts as the nearest offset inside.
    pub fn position(&mut self, offset: usize) -> Position {
        if matches!(self.text, Text::Absent) {
            return Position::UNKNOWN;
        }
        let offset = offset.saturating_sub(self.base).max(self.first.0);
        let (mut start, mut from) = if offset >= self.last.0 { self.last } else { self.first };
        let line = self.line_starts.partition_point(|&line_start| line_start <= offset);
        if let Some(&line_start) = self.line_starts[..line].last().filter(|&&line_start| line_start > start) {
            (start, from) = (line_start, Position { line, column: 1 });
        }
        self.last = (offset, self.text.advance(from, start..offset));
        self.last.1
    }

    /// As much of `span` as the text holds; nothing if it does not hold the start.
    pub(super) fn slice(&self, span: Range<usize>) -> &'a [u8] {
        let rest = span.start.checked_sub(self.base).and_then(|start| self.text.bytes().get(start..));
        rest.map_or(&[], |rest| &rest[..span.len().min(rest.len())])
    }

    /// Whether the text starts at or before `offset`. A stream may have discarded earlier text.
    pub(super) fn starts_by(&self, offset: usize) -> bool {
        offset >= self.base
    }

    /// Whether the text is known to end at `offset`.
    pub(super) fn ends_at(&self, offset: usize) -> bool {
        !matches!(self.text, Text::Absent) && offset >= self.base + self.text.bytes().len()
    }
}

/// Writes `bytes` with an escape for each character that a terminal would not show as itself, and
/// for each byte that is not UTF-8. If `quoted`, `"` and `\` are escaped too.
pub fn escape(out: &mut dyn Write, bytes: &[u8], quoted: bool) -> fmt::Result {
    for chunk in bytes.utf8_chunks() {
        let mut rest = chunk.valid();
        let special = |&(_, c): &(usize, char)| is_invisible(c) || quoted && matches!(c, '"' | '\\');
        while let Some((at, c)) = rest.char_indices().find(special) {
            out.write_str(&rest[..at])?;
            match c {
                '\n' => out.write_str("\\n")?,
                '\r' => out.write_str("\\r")?,
                '\t' => out.write_str("\\t")?,
                '"' | '\\' => write!(out, "\\{c}")?,
                _ => write!(out, "\\u{{{:x}}}", c as u32)?,
            }
            rest = &rest[at + c.len_utf8()..];
        }
        out.write_str(rest)?;
        chunk.invalid().iter().try_for_each(|byte| write!(out, "\\x{byte:02x}"))?;
    }
    Ok(())
}

/// Whether `c` is a control, a line separator, a mark that reorders text, or a space that looks like an
/// ordinary space or like nothing.
pub(super) fn is_invisible(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(c, '\u{2028}'..='\u{202f}' | '\u{2060}'..='\u{2069}')
}
