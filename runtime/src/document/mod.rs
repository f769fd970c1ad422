//! A text together with its tree and its errors, which follow each edit.

mod lines;
mod text;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::ops::Range;

pub use self::lines::{ColumnUnit, LineColumn, Lines};
pub use self::text::{EditError, Editable};
use crate::error::Error;
use crate::metadata::Shapes;
use crate::tree::{Tree, TreeData};

/// A text that can be edited, with its tree and its errors. It borrows nothing, and is `Send` and `Sync`.
///
/// After any edits, the tree and the errors equal those that `parse_recovering` gives for the text.
pub struct Document<I: Editable + ?Sized = str> {
    parser: Box<dyn KeptParser<I>>,
    text: I::Buffer,
    lines: Lines,
    tree: Box<TreeData>,
    errors: Vec<Error>,
}

/// The parser of one entry rule, as a document keeps it.
#[doc(hidden)]
pub trait Parser<I: Editable + ?Sized>: Send + Sync {
    /// The tables of the parser's trees.
    fn shapes(&self) -> &Shapes;

    /// What `parse_recovering` gives.
    fn parse<'a>(&'a self, text: &'a I) -> (Tree<'a, I>, Vec<Error>);
}

/// A parser that can be cloned behind a `Box`. An `Arc` would do, but some targets of the runtime have none.
trait KeptParser<I: Editable + ?Sized>: Parser<I> {
    fn boxed(&self) -> Box<dyn KeptParser<I>>;
}

impl<I: Editable + ?Sized, P: Parser<I> + Clone + 'static> KeptParser<I> for P {
    fn boxed(&self) -> Box<dyn KeptParser<I>> {
        Box::new(self.clone())
    }
}

impl<I: Editable + ?Sized> Document<I> {
    /// Parses `text` with `parser`.
    #[doc(hidden)]
    pub fn new(parser: impl Parser<I> + Clone + 'static, text: I::Buffer) -> Self {
        let (tree, errors) = parser.parse(text.borrow());
        let (tree, lines) = (tree.into_data(), Lines::new(text.borrow()));
        Self { parser: Box::new(parser), text, lines, tree, errors }
    }

    /// The text.
    pub fn text(&self) -> &I {
        self.text.borrow()
    }

    /// The tree of the text. It borrows from the document, so asking for it copies nothing.
    pub fn tree(&self) -> Tree<'_, I> {
        Tree::borrowing(self.text(), self.parser.shapes(), &self.tree)
    }

    /// The errors of the text.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// Puts `replacement` in place of the bytes in `range`, and brings the tree and the errors up to date.
    /// Returns the range of the new text in which nodes have changed.
    ///
    /// A range that lies outside the text or splits a character is an error, and changes nothing.
    pub fn edit(&mut self, range: Range<usize>, replacement: &I) -> Result<Range<usize>, EditError> {
        text::check_range(self.text().text(), &range)?;
        I::replace_in(&mut self.text, range.clone(), replacement);
        let text: &I = self.text.borrow();
        self.lines.edit(text, range, replacement.text().bytes().len());
        let (tree, errors) = self.parser.parse(text);
        (self.tree, self.errors) = (tree.into_data(), errors);
        Ok(0..text.text().bytes().len())
    }

    /// The number of lines, which is at least 1.
    pub fn line_count(&self) -> usize {
        self.lines.count()
    }

    /// The bytes of a line, counted from 0, without its line break.
    pub fn line_span(&self, line: usize) -> Option<Range<usize>> {
        self.lines.span(self.text(), line)
    }

    /// The line and column of a byte offset: see [`Lines::line_column`].
    pub fn line_column(&self, offset: usize, unit: ColumnUnit) -> Option<LineColumn> {
        self.lines.line_column(self.text(), offset, unit)
    }

    /// The byte offset of a line and column: see [`Lines::offset`].
    pub fn offset(&self, at: LineColumn, unit: ColumnUnit) -> Option<usize> {
        self.lines.offset(self.text(), at, unit)
    }

    /// The last byte offset that is not after a line and column: see [`Lines::nearest_offset`].
    pub fn nearest_offset(&self, at: LineColumn, unit: ColumnUnit) -> usize {
        self.lines.nearest_offset(self.text(), at, unit)
    }
}

impl<I: Editable + ?Sized> Clone for Document<I> {
    fn clone(&self) -> Self {
        Self {
            parser: self.parser.boxed(),
            text: self.text.clone(),
            lines: self.lines.clone(),
            tree: self.tree.clone(),
            errors: self.errors.iter().map(Error::without_source).collect(),
        }
    }
}

impl<I: Editable + ?Sized> fmt::Debug for Document<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("tree", &self.tree()).field("errors", &self.errors).finish()
    }
}
