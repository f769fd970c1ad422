//! Flat, lossless syntax trees.
//!
//! A tree is two arrays. One holds every token in order, at 8 bytes each. The other holds every rule's
//! node in postorder, which is the order in which an LR parser completes them, at 16 bytes each. A node
//! stores its range of tokens and a single link. Its children are its child nodes, merged with the tokens
//! between them.

mod arrays;
#[doc(hidden)]
pub mod build;
mod defer;
mod index;
mod node;
mod print;
pub(crate) mod rewind;
mod view;
mod walk;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use self::index::{LineIndex, ParentIndex};
pub use self::node::{Children, Node};
use self::print::Format;
pub use self::view::{View, Views};
pub use self::walk::{Cursor, Descendants, Event, Walk};
use crate::error::{Input, Position};
#[doc(hidden)]
pub use crate::format_1::tree::*;
use crate::held::Held;
use crate::id::Terminal;
pub use crate::metadata::Kind;
use crate::metadata::{Label, Shapes};

/// The syntax tree of an input. It holds every token, including skipped tokens, and borrows the input.
///
/// It displays in the `sexp` form: `(Value (Array "[" (Value "1") "]"))`. No method recurses, so a deep
/// tree cannot overflow the stack.
pub struct Tree<'a, I: Input + ?Sized = str> {
    input: &'a I,
    shapes: Held<'a, Shapes>,
    /// The arrays, which a tree owns unless it is the tree of a document.
    data: Held<'a, TreeData>,
}

/// The arrays of a tree.
///
/// The link of a node leads to its next sibling node, and the link of a last child leads back to the
/// first child. In postorder a last child stands just before its parent, so the links give every
/// direction. For `(A (B) (C (D)))`:
///
/// ```text
/// index   0   1   2   3   4
/// node    -   B   D   C   A
/// link    4   3   2   1   0
/// ```
///
/// The first child of node `n` is the link of node `n - 1`, if that link is below `n`. Otherwise node `n`
/// has no child node, and node `n - 1` links forwards. The parent of a node is the node after its last
/// sibling.
#[derive(Clone)]
pub(crate) struct TreeData {
    /// The tokens, and then a sentinel whose start is the end of the last token.
    pub tokens: Vec<Leaf>,
    /// A sentinel, and then the nodes in postorder.
    pub nodes: Vec<Branch>,
    /// The indexes of the tokens that recovery inserted, in ascending order.
    pub missing: Vec<u32>,
    parent_index: ParentIndex,
    lines: LineIndex,
    /// How many low bits of [`Branch::shape_and_label`] hold the shape.
    pub shape_bits: u32,
}

/// A token, which ends where the next starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Leaf {
    pub start: u32,
    pub terminal: Terminal,
    pub label: Label,
}

/// A rule's node.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Branch {
    /// The shape in the low bits, and the label above it.
    pub shape_and_label: u32,
    /// The index of the node's first shifted token. An empty node starts just after the shifted token
    /// before it.
    pub start: u32,
    /// The index after the node's last token.
    pub end: u32,
    /// The next sibling node or, from a last child, the first sibling. See [`TreeData`].
    pub link: u32,
}

const _: () = assert!(size_of::<Branch>() == 16 && size_of::<Leaf>() == 8);

impl<'a, I: Input + ?Sized> Tree<'a, I> {
    /// The node of the entry rule. Only if recovery meets a limit, or the language is empty, is it
    /// an error node instead.
    pub fn root(&self) -> Node<'_, I> {
        Node::rule(self, self.data.root())
    }

    /// The whole input, which is also the text of [`Tree::tokens`], end to end.
    pub fn text(&self) -> &'a I {
        self.input
    }

    /// Every token in order, skipped ones too.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = Node<'_, I>> + ExactSizeIterator + Clone {
        (0..self.data.token_count()).map(|index| Node::token(self, index))
    }

    /// The token that holds the byte at `offset`, which may be a skipped one.
    pub fn token_at(&self, offset: usize) -> Option<Node<'_, I>> {
        let after = self.data.tokens.partition_point(|token| token.start as usize <= offset);
        (after > 0 && after < self.data.tokens.len()).then(|| Node::token(self, after as u32 - 1))
    }

    /// The number of rules' nodes.
    pub fn node_count(&self) -> usize {
        self.data.nodes.len() - 1
    }

    /// Whether recovery left an error node or a missing token in the tree.
    pub fn has_errors(&self) -> bool {
        !self.data.missing.is_empty()
            || self.data.tokens.iter().any(|token| token.terminal == Terminal::INVALID)
    }

    /// The line and column of a byte offset. Each part of the input is counted only once.
    pub fn position(&self, offset: usize) -> Position {
        self.data.lines.position(self.input.text(), offset)
    }

    /// The tree with one node a line, indented for people.
    pub fn indented(&self) -> impl fmt::Display + '_ {
        self.root().indented()
    }

    /// The tree as one line of JSON, with spans, positions and skipped tokens.
    pub fn json(&self) -> impl fmt::Display + '_ {
        self.root().json()
    }

    /// The tables of the tree's grammar.
    #[doc(hidden)]
    pub fn shapes(&self) -> &Shapes {
        &self.shapes
    }

    /// The same tree for a longer lifetime. `input` and `shapes` must equal those that it borrows.
    pub(crate) fn rebound<'b>(self, input: &'b I, shapes: Held<'b, Shapes>) -> Tree<'b, I> {
        debug_assert!(core::ptr::eq(self.input, input));
        Tree { input, shapes, data: Held::Owned(self.into_data()) }
    }

    /// The tree that `data` describes, which was built for `input` from `shapes`.
    pub(crate) fn borrowing(input: &'a I, shapes: &'a Shapes, data: &'a TreeData) -> Self {
        Self { input, shapes: Held::Borrowed(shapes), data: Held::Borrowed(data) }
    }

    /// The part of the tree that borrows nothing.
    pub(crate) fn into_data(self) -> Box<TreeData> {
        match self.data {
            Held::Borrowed(data) => Box::new(data.clone()),
            Held::Owned(data) => data,
        }
    }
}

impl TreeData {
    /// Everything but the indexes, which follow from it.
    fn arrays(&self) -> (&[Leaf], &[Branch], &[u32], u32) {
        (&self.tokens, &self.nodes, &self.missing, self.shape_bits)
    }

    fn root(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    fn token_count(&self) -> u32 {
        self.tokens.len() as u32 - 1
    }

    #[inline]
    fn node(&self, node: u32) -> Branch {
        self.nodes[node as usize]
    }

    #[inline]
    fn first_child(&self, node: u32) -> Option<u32> {
        Some(self.node(node - 1).link).filter(|&first| first < node)
    }

    #[inline]
    fn next_sibling(&self, node: u32) -> Option<u32> {
        Some(self.node(node).link).filter(|&next| next > node)
    }
}

impl<I: Input + ?Sized> Clone for Tree<'_, I> {
    fn clone(&self) -> Self {
        Self { input: self.input, shapes: self.shapes.clone(), data: self.data.clone() }
    }
}

/// Trees are equal if they have the same grammar, text and nodes.
impl<I: Input + ?Sized> PartialEq for Tree<'_, I> {
    fn eq(&self, other: &Self) -> bool {
        self.input.text() == other.input.text()
            && self.data.arrays() == other.data.arrays()
            && (core::ptr::eq(&*self.shapes, &*other.shapes) || self.shapes.rules == other.shapes.rules)
    }
}

impl<I: Input + ?Sized> Eq for Tree<'_, I> {}

impl<I: Input + ?Sized> fmt::Display for Tree<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Format::Sexp.write(self.root(), f)
    }
}

/// The `sexp` form, or with `{:#?}` the indented one.
impl<I: Input + ?Sized> fmt::Debug for Tree<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() { Format::Indented } else { Format::Sexp }.write(self.root(), f)
    }
}
