//! Converts between byte offsets and the protocol's positions.

use std::cell::OnceCell;
use std::ops::Range;

use gen_lsp_types as lsp;
use keller_runtime::document::{ColumnUnit, LineColumn, Lines};

/// The most bytes that are counted one by one.
const BLOCK: usize = 128;

/// A text with its lines, and the unit in which the client counts columns.
pub struct Positions<'a> {
    pub text: &'a str,
    pub lines: &'a Lines,
    unit: ColumnUnit,
    /// The width of the text before each block of bytes. It is made for the first long line, since counting
    /// from the start of the line for each of its tokens would take quadratic time.
    widths: OnceCell<Vec<usize>>,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, lines: &'a Lines, unit: ColumnUnit) -> Self {
        Self { text, lines, unit, widths: OnceCell::new() }
    }

    /// The position of `offset`, or of the nearest offset before it that has one.
    pub fn position(&self, offset: usize) -> lsp::Position {
        let LineColumn { line, column: bytes } = self.line_and_bytes(offset);
        let start = self.lines.span(self.text, line).map_or(0, |line| line.start);
        let width = match bytes {
            0..BLOCK => self.width(start..start + bytes),
            _ => self.width_before(start + bytes) - self.width_before(start),
        };
        lsp::Position { line: line as u32, character: width as u32 }
    }

    /// The line of `offset`. This does not count the columns.
    pub fn line(&self, offset: usize) -> u32 {
        self.line_and_bytes(offset).line as u32
    }

    pub fn range(&self, span: Range<usize>) -> lsp::Range {
        lsp::Range { start: self.position(span.start), end: self.position(span.end.max(span.start)) }
    }

    /// The offset of a request's position, unless the text has no such line. As the protocol says, a column
    /// past the end of its line stands for that end.
    pub fn offset(&self, position: lsp::Position) -> Option<usize> {
        ((position.line as usize) < self.lines.count()).then(|| self.nearest_offset(position))
    }

    /// The bytes of `range`, or with `None` of the whole text. A range may end past the text, which is how
    /// some clients name the end of the last line.
    pub fn span(&self, range: Option<lsp::Range>) -> Range<usize> {
        let Some(lsp::Range { start, end }) = range else { return 0..self.text.len() };
        self.nearest_offset(start.min(end))..self.nearest_offset(start.max(end))
    }

    fn line_and_bytes(&self, offset: usize) -> LineColumn {
        let mut earlier = (0..=offset.min(self.text.len())).rev();
        let found = earlier.find_map(|offset| self.lines.line_column(self.text, offset, ColumnUnit::Utf8));
        found.expect("the start of a text has a position")
    }

    fn nearest_offset(&self, lsp::Position { line, character }: lsp::Position) -> usize {
        let at = LineColumn { line: line as usize, column: character as usize };
        self.lines.nearest_offset(self.text, at, self.unit)
    }

    fn width_before(&self, offset: usize) -> usize {
        let widths = self.widths.get_or_init(|| {
            let mut total = 0;
            let sums = (0..self.text.len() / BLOCK).map(|block| {
                total += self.width(block * BLOCK..(block + 1) * BLOCK);
                total
            });
            [0].into_iter().chain(sums).collect()
        });
        widths[offset / BLOCK] + self.width(offset - offset % BLOCK..offset)
    }

    /// The width of the characters that start in `span`, which need not end between two characters.
    fn width(&self, span: Range<usize>) -> usize {
        let width = |&byte: &u8| match (self.unit, byte) {
            (ColumnUnit::Utf8, _) => 1,
            (_, 0x80..0xC0) => 0,
            (ColumnUnit::Utf16, 0xF0..) => 2,
            _ => 1,
        };
        self.text.as_bytes()[span].iter().map(width).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_agree_with_those_of_the_runtime() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let mut piece = || match random.usize(..300) {
                0..4 => ["\n", "\r\n", "\r", "\u{FEFF}"][random.usize(..4)],
                _ => ["a", "é", "€", "😀"][random.usize(..4)],
            };
            let text: String = (0..200).map(|_| piece()).collect();
            let lines = Lines::new(&text[..]);
            for unit in [ColumnUnit::Utf8, ColumnUnit::Utf16, ColumnUnit::Chars] {
                let positions = Positions::new(&text, &lines, unit);
                for offset in 0..text.len() + 2 {
                    let at =
                        (0..=offset).rev().find_map(|at| lines.line_column(&text[..], at, unit)).unwrap();
                    assert_eq!(
                        positions.position(offset),
                        lsp::Position::new(at.line as u32, at.column as u32)
                    );
                }
            }
        }
    }
}
