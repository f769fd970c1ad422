//! The handle to a node or token, and navigation from it.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::iter::FusedIterator;
use core::ops::Range;

use super::print::{Format, Printed};
use super::{Cursor, Descendants, Leaf, Tree, TreeData, View, Walk};
use crate::error::{Input, Position};
use crate::id::Terminal;
use crate::metadata::{Kind, Label, Shape};

/// A rule's node or a token in a [`Tree`]. It displays in the `sexp` form.
///
/// Two nodes are equal if they are the same node of the same tree.
pub struct Node<'t, I: Input + ?Sized = str> {
    tree: &'t Tree<'t, I>,
    target: NodeRef,
}

/// An index into one of the tree's two arrays.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum NodeRef {
    Rule(u32),
    Token(u32),
}

impl<'t, I: Input + ?Sized> Node<'t, I> {
    pub(super) fn rule(tree: &'t Tree<'t, I>, index: u32) -> Self {
        Self { tree, target: NodeRef::Rule(index) }
    }

    pub(super) fn token(tree: &'t Tree<'t, I>, index: u32) -> Self {
        Self { tree, target: NodeRef::Token(index) }
    }

    /// The tree that it is in.
    pub fn tree(self) -> &'t Tree<'t, I> {
        self.tree
    }

    /// Its kind, to compare with the constants in `nodes::rule` and `nodes::token`.
    pub fn kind(self) -> Kind {
        match self.target {
            NodeRef::Rule(node) => Kind::rule(self.tree.shapes.shape_rules[self.data().shape(node)]),
            NodeRef::Token(token) => Kind::token(self.data().leaf(token).terminal.0),
        }
    }

    /// The name of its rule or token. A token with no name has its spelling, such as `"+"`.
    pub fn name(self) -> &'t str {
        let shapes = &*self.tree.shapes;
        match self.target {
            NodeRef::Rule(node) => shapes.rules.get(shapes.shape_rules[self.data().shape(node)] as usize),
            NodeRef::Token(token) => shapes.tokens.get(self.data().leaf(token).terminal.index()),
        }
    }

    /// The `-> Name` of the alternative that it matched.
    pub fn alternative(self) -> Option<&'t str> {
        Some(self.tree.shapes.shape_names.get(self.shape()?.0 as usize)).filter(|name| !name.is_empty())
    }

    /// The label that it has in its parent.
    pub fn label(self) -> Option<&'t str> {
        let label = self.label_id();
        label.is_written().then(|| self.tree.shapes.labels.get(label.0.into()))
    }

    /// Whether it is a token, and so has no children. An error node counts as one.
    pub fn is_token(self) -> bool {
        matches!(self.target, NodeRef::Token(_))
    }

    /// Whether it is a token that the grammar skips, such as white space or a comment.
    pub fn is_skipped(self) -> bool {
        self.leaf().is_some_and(Leaf::is_skipped)
    }

    /// Whether it is text that recovery passed over.
    pub fn is_error(self) -> bool {
        self.kind() == Kind::ERROR
    }

    /// Whether it is a token that recovery inserted. Its text is empty.
    pub fn is_missing(self) -> bool {
        matches!(self.target, NodeRef::Token(token) if self.data().missing.binary_search(&token).is_ok())
            && self.span().is_empty()
    }

    /// Its bytes, from its first token to its last. Skipped tokens and empty children at either
    /// end do not count. An empty node stands after the token before it, but inside its parent.
    pub fn span(self) -> Range<usize> {
        match self.target {
            NodeRef::Rule(node) => self.data().span(node),
            NodeRef::Token(token) => self.data().offset(token)..self.data().offset(token + 1),
        }
    }

    /// The input at its span.
    pub fn text(self) -> &'t I {
        self.tree.input.slice(self.span())
    }

    /// The line and column at which it starts.
    pub fn position(self) -> Position {
        self.tree.position(self.span().start)
    }

    /// The line on which it starts, from 1.
    pub fn line(self) -> usize {
        self.position().line
    }

    /// The column at which it starts, in characters from 1.
    pub fn column(self) -> usize {
        self.position().column
    }

    /// Its children, without skipped tokens.
    pub fn children(self) -> Children<'t, I> {
        Children { with_skipped: false, ..self.children_with_skipped() }
    }

    /// Its children and the skipped tokens between them. The root also has those around them.
    pub fn children_with_skipped(self) -> Children<'t, I> {
        let (node, tokens) = match self.target {
            NodeRef::Rule(node) => (self.data().first_child(node), self.data().token_range(node)),
            NodeRef::Token(_) => (None, 0..0),
        };
        Children { tree: self.tree, node, tokens, with_skipped: true }
    }

    /// Its first child with this label.
    pub fn child(self, label: &str) -> Option<Self> {
        self.children().find(|child| child.label() == Some(label))
    }

    /// Its first child that is not skipped.
    pub fn first_child(self) -> Option<Self> {
        self.children().next()
    }

    /// Its last child that is not skipped.
    pub fn last_child(self) -> Option<Self> {
        let NodeRef::Rule(node) = self.target else { return None };
        self.with_target(self.data().child_before(node, None, self.data().token_range(node).end))
    }

    /// The node that it is a child of. Only the root has none.
    pub fn parent(self) -> Option<Self> {
        self.data().locate(self.target).map(|(parent, _)| Self::rule(self.tree, parent))
    }

    /// Its parent, its grandparent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> + Clone {
        core::iter::successors(self.parent(), |node| node.parent())
    }

    /// The next child of its parent that is not skipped.
    pub fn next_sibling(self) -> Option<Self> {
        let data = self.data();
        let (parent, node) = data.locate(self.target)?;
        let all = data.token_range(parent);
        let (node, token) = match self.target {
            NodeRef::Rule(node) => (data.next_sibling(node), data.node(node).end.max(all.start)),
            NodeRef::Token(token) => (node, token + 1),
        };
        Children { tree: self.tree, node, tokens: token..all.end, with_skipped: false }.next()
    }

    /// The previous child of its parent that is not skipped.
    pub fn previous_sibling(self) -> Option<Self> {
        let (parent, node) = self.data().locate(self.target)?;
        let token = match self.target {
            NodeRef::Rule(node) => self.data().node(node).start,
            NodeRef::Token(token) => token,
        };
        self.with_target(self.data().child_before(parent, node, token))
    }

    /// This node and all below it, parents first, without skipped tokens.
    pub fn descendants(self) -> Descendants<'t, I> {
        Descendants(self.walk())
    }

    /// An event on entering and on leaving this node and each below it, without skipped tokens.
    pub fn walk(self) -> Walk<'t, I> {
        Walk::new(self, Self::children)
    }

    /// The same as [`Node::walk`], with skipped tokens.
    pub fn walk_with_skipped(self) -> Walk<'t, I> {
        Walk::new(self, Self::children_with_skipped)
    }

    /// A cursor on this node, which moves only below it.
    pub fn cursor(self) -> Cursor<'t, I> {
        Cursor::new(self)
    }

    /// This node as one of the typed views in `nodes`, if it is of that kind.
    pub fn cast<V: View<'t, I>>(self) -> Option<V> {
        V::cast(self)
    }

    /// This node with one descendant a line, indented for people.
    pub fn indented(self) -> impl fmt::Display + 't {
        Printed(self, Format::Indented)
    }

    /// This node as one line of JSON, with spans, positions and skipped tokens.
    pub fn json(self) -> impl fmt::Display + 't {
        Printed(self, Format::Json)
    }

    pub(super) fn shape(self) -> Option<Shape> {
        let NodeRef::Rule(node) = self.target else { return None };
        Some(Shape(self.data().shape(node) as u32))
    }

    pub(super) fn label_id(self) -> Label {
        match self.target {
            NodeRef::Rule(node) => {
                Label((self.data().node(node).shape_and_label >> self.data().shape_bits) as u16)
            }
            NodeRef::Token(token) => self.data().leaf(token).label,
        }
    }

    fn leaf(self) -> Option<Leaf> {
        let NodeRef::Token(token) = self.target else { return None };
        Some(self.data().leaf(token))
    }

    fn with_target(self, target: Option<NodeRef>) -> Option<Self> {
        target.map(|target| Self { tree: self.tree, target })
    }

    fn data(self) -> &'t TreeData {
        &self.tree.data
    }
}

impl Leaf {
    /// Deleted text has the label of a skipped token too, but is shown as a child.
    #[inline]
    fn is_skipped(self) -> bool {
        self.label == Label::SKIPPED && self.terminal != Terminal::INVALID
    }
}

impl TreeData {
    #[inline]
    fn leaf(&self, token: u32) -> Leaf {
        self.tokens[token as usize]
    }

    #[inline]
    fn offset(&self, token: u32) -> usize {
        self.leaf(token).start as usize
    }

    #[inline]
    pub(crate) fn shape(&self, node: u32) -> usize {
        (self.node(node).shape_and_label & ((1 << self.shape_bits) - 1)) as usize
    }

    /// The indexes of a node's tokens. The root also owns the skipped tokens around it.
    #[inline]
    fn token_range(&self, node: u32) -> Range<u32> {
        if node == self.root() { 0..self.token_count() } else { self.node(node).start..self.node(node).end }
    }

    /// The bytes of a node. A node with no text is clamped into its nearest ancestor that has text.
    pub(crate) fn span(&self, node: u32) -> Range<usize> {
        if let Some(span) = self.text_span(node) {
            return span;
        }
        let mut ancestors = core::iter::successors(self.parent(node), |&node| self.parent(node));
        let around = ancestors.find_map(|ancestor| self.text_span(ancestor)).unwrap_or(0..usize::MAX);
        let offset = self.offset(self.node(node).start).max(around.start).min(around.end);
        offset..offset
    }

    /// From the node's first token with text to its last. Indents, dedents and missing tokens have none.
    fn text_span(&self, node: u32) -> Option<Range<usize>> {
        let Range { mut start, mut end } = self.token_range(node);
        // Recovery can close a million brackets at one offset, so a run of empty tokens is passed by
        // binary search.
        let is_empty = |token: u32| self.offset(token) == self.offset(token + 1);
        let count_while = |start: u32, end: u32, holds: &dyn Fn(usize) -> bool| {
            let after_start = &self.tokens[start as usize + 1..end as usize];
            after_start.partition_point(|leaf| holds(leaf.start as usize)) as u32
        };
        while start < end {
            if is_empty(start) {
                start += count_while(start, end, &|offset| offset == self.offset(start)).max(1);
            } else if self.leaf(start).is_skipped() {
                start += 1;
            } else {
                break;
            }
        }
        while start < end {
            if is_empty(end - 1) {
                end =
                    (start + 1 + count_while(start, end, &|offset| offset != self.offset(end))).min(end - 1);
            } else if self.leaf(end - 1).is_skipped() {
                end -= 1;
            } else {
                break;
            }
        }
        (start < end).then(|| self.offset(start)..self.offset(end))
    }

    /// The parent of `target`, and the parent's first child node that is not before `target`.
    fn locate(&self, target: NodeRef) -> Option<(u32, Option<u32>)> {
        match target {
            NodeRef::Rule(node) => Some((self.parent(node)?, Some(node))),
            NodeRef::Token(token) => {
                // Nodes are sorted by their ends. The first node to end after the token is the token's
                // parent or a descendant of that parent.
                let first = self.nodes.partition_point(|node| node.end <= token) as u32;
                let (mut node, mut child) = (first.min(self.root()), None);
                while !self.token_range(node).contains(&token) {
                    (node, child) = (self.parent(node)?, Some(node));
                }
                Some((node, child))
            }
        }
    }

    /// The last child of `parent` that is before both the child node `next` and `token`.
    fn child_before(&self, parent: u32, next: Option<u32>, token: u32) -> Option<NodeRef> {
        // In postorder, the previous sibling node stands just before the first descendant of `next`.
        let node = (self.first_child(parent) != next).then(|| {
            let first_below = core::iter::successors(next, |&node| self.first_child(node)).last();
            first_below.unwrap_or(parent) - 1
        });
        let floor = node.map_or(0, |node| self.node(node).end).max(self.token_range(parent).start);
        let token = (floor..token).rev().find(|&token| !self.leaf(token).is_skipped());
        token.map(NodeRef::Token).or(node.map(NodeRef::Rule))
    }
}

/// The children of a [`Node`], in order.
pub struct Children<'t, I: Input + ?Sized = str> {
    tree: &'t Tree<'t, I>,
    /// The next child node.
    node: Option<u32>,
    /// The tokens that have not been passed yet.
    tokens: Range<u32>,
    with_skipped: bool,
}

impl<'t, I: Input + ?Sized> Iterator for Children<'t, I> {
    type Item = Node<'t, I>;

    fn next(&mut self) -> Option<Self::Item> {
        let data = &self.tree.data;
        loop {
            if let Some(node) = self.node.filter(|&node| data.node(node).start <= self.tokens.start) {
                self.node = data.next_sibling(node);
                self.tokens.start = self.tokens.start.max(data.node(node).end);
                return Some(Node::rule(self.tree, node));
            }
            let token = self.tokens.next()?;
            if self.with_skipped || !data.leaf(token).is_skipped() {
                return Some(Node::token(self.tree, token));
            }
        }
    }
}

impl<I: Input + ?Sized> FusedIterator for Children<'_, I> {}

impl<I: Input + ?Sized> Clone for Children<'_, I> {
    fn clone(&self) -> Self {
        Self { tokens: self.tokens.clone(), ..*self }
    }
}

impl<I: Input + ?Sized> fmt::Debug for Children<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl<I: Input + ?Sized> Clone for Node<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: Input + ?Sized> Copy for Node<'_, I> {}

impl<I: Input + ?Sized> PartialEq for Node<'_, I> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.target == other.target
    }
}

impl<I: Input + ?Sized> Eq for Node<'_, I> {}

impl<I: Input + ?Sized> Hash for Node<'_, I> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.target.hash(state);
    }
}

impl<I: Input + ?Sized> fmt::Display for Node<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Format::Sexp.write(*self, f)
    }
}

/// Its name and span, as in `Member@1..7`.
impl<I: Input + ?Sized> fmt::Debug for Node<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.name(), self.span())
    }
}
