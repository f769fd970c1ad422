//! A text together with its tree and its errors, which follow each edit.

// `docs/architecture.md` explains how an edit avoids parsing the whole text again. In short, the text is cut
// into `segment`s, and the parse of each is recorded as a function of the state before it. A `pass` keeps each
// segment whose text and state are unchanged, and has `build` make the others anew. `layout` works out what has
// to be patched where they meet, and `splice` changes the tree's arrays in place.
//
// A record is large, and every edit moves all of them to a new list.
#![allow(clippy::vec_box)]

mod build;
mod changes;
mod hint;
mod layout;
mod lines;
mod pass;
mod segment;
mod splice;
mod symbol;
mod text;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::ops::Range;

use self::changes::{Items, Touched, changed_range};
pub use self::lines::{ColumnUnit, LineColumn, Lines};
#[doc(hidden)]
pub use self::pass::{Reparse, Reparsed};
use self::segment::Segment;
use self::splice::Splice;
pub use self::text::{EditError, Editable};
use crate::error::Error;
use crate::metadata::Shapes;
use crate::tree::build::TreeBuilder;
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
    /// The segments of the text. There are none if it was last parsed as a whole.
    segments: Vec<Box<Segment>>,
    parsed_length: usize,
}

/// The offsets of an edit: its start, and its end in the old and in the new text.
#[derive(Clone, Copy, Default)]
struct Replacement {
    start: usize,
    old_end: usize,
    new_end: usize,
}

/// The parser of one entry rule, as a document keeps it.
#[doc(hidden)]
pub trait Parser<I: Editable + ?Sized>: Send + Sync {
    /// The tables of the parser's trees.
    fn shapes(&self) -> &Shapes;

    /// What `parse_recovering` gives.
    fn parse<'a>(&'a self, text: &'a I) -> (Tree<'a, I>, Vec<Error>);

    /// Calls [`Reparse::run`] with the parser's engine and a lexer of `text`, if the lexer's state is all its own.
    fn reparse<'a>(&'a self, _text: &'a I, _work: Reparse<'a>) -> Option<Reparsed> {
        None
    }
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
        // Any tree will do to start from, since no segment of it is kept.
        let (tree, lines) =
            (TreeBuilder::failure(parser.shapes(), text.borrow()).into_data(), Lines::new(text.borrow()));
        let mut document = Self {
            parser: Box::new(parser),
            text,
            lines,
            tree,
            errors: Vec::new(),
            segments: Vec::new(),
            parsed_length: 0,
        };
        document.update(Replacement::default());
        document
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
    ///
    /// Returns the range of the new text in which nodes have changed. It holds the replacement, and a node or token
    /// that lies wholly before or after it was there before, with the same kind and text.
    ///
    /// A range that lies outside the text or splits a character is an error, and changes nothing.
    pub fn edit(&mut self, range: Range<usize>, replacement: &I) -> Result<Range<usize>, EditError> {
        text::check_range(self.text().text(), &range)?;
        I::replace_in(&mut self.text, range.clone(), replacement);
        let length = replacement.text().bytes().len();
        self.lines.edit::<I>(self.text.borrow(), range.clone(), length);
        let replacement =
            Replacement { start: range.start, old_end: range.end, new_end: range.start + length };
        let (old, touched) = self.update(replacement);
        Ok(changed_range(old, touched.items(&self.tree), &replacement, self.text().text()))
    }

    /// Makes the tree and the errors those of the text, in which `replacement` has been made. Returns what that has
    /// touched in the old tree and in the new.
    fn update(&mut self, replacement: Replacement) -> (Items, Touched) {
        let text: &I = self.text.borrow();
        let work = Reparse { text: text.text(), lines: &self.lines, replacement, old: &self.segments };
        let Some(Reparsed { layout, entry, root, errors }) = self.parser.reparse(text, work) else {
            let (old, (tree, errors)) = (Touched::all(&self.tree).items(&self.tree), self.parser.parse(text));
            (self.tree, self.errors, self.segments) = (tree.into_data(), errors, Vec::new());
            self.parsed_length = text.text().bytes().len();
            return (old, Touched::all(&self.tree));
        };
        self.parsed_length = layout.parsed_length();
        let splice = Splice::new(layout, &self.segments);
        let old = splice.touched_in_old(&self.tree).items(&self.tree);
        self.errors = errors;
        let root = (self.parser.shapes(), entry, root);
        (old, splice.apply(&mut self.tree, &mut self.segments, root, text.text()))
    }

    /// How many bytes of the text the latest edit has parsed again, which shows how well a grammar suits editing.
    pub fn parsed_length(&self) -> usize {
        self.parsed_length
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
            segments: self.segments.clone(),
            parsed_length: self.parsed_length,
            errors: self.errors.iter().map(Error::without_source).collect(),
        }
    }
}

impl<I: Editable + ?Sized> fmt::Debug for Document<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("tree", &self.tree()).field("errors", &self.errors).finish()
    }
}
