//! Depth-first traversals. They keep their path on the heap, so depth cannot overflow the stack.

use alloc::vec::Vec;
use core::iter::FusedIterator;

use super::{Children, Node};
use crate::error::Input;

/// A step of a [`Walk`]. Tokens are entered and left too.
#[derive(Debug, PartialEq, Eq)]
pub enum Event<'t, I: Input + ?Sized = str> {
    /// Before the node's children.
    Enter(Node<'t, I>),
    /// After the node's children.
    Leave(Node<'t, I>),
}

/// The events of a depth-first walk, from [`Node::walk`].
pub struct Walk<'t, I: Input + ?Sized = str> {
    start: Option<Node<'t, I>>,
    /// Each entered node, with its remaining children unless they are skipped.
    path: Vec<(Node<'t, I>, Option<Children<'t, I>>)>,
    children: fn(Node<'t, I>) -> Children<'t, I>,
}

impl<'t, I: Input + ?Sized> Walk<'t, I> {
    pub(super) fn new(start: Node<'t, I>, children: fn(Node<'t, I>) -> Children<'t, I>) -> Self {
        Self { start: Some(start), path: Vec::new(), children }
    }

    /// Skips the remaining children of the innermost entered node, so that the next event leaves it.
    pub fn skip_children(&mut self) {
        if let Some((_, children)) = self.path.last_mut() {
            *children = None;
        }
    }
}

impl<'t, I: Input + ?Sized> Iterator for Walk<'t, I> {
    type Item = Event<'t, I>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.start.take().or_else(|| self.path.last_mut()?.1.as_mut()?.next()) {
            Some(node) => {
                self.path.push((node, Some((self.children)(node))));
                Some(Event::Enter(node))
            }
            None => self.path.pop().map(|(node, _)| Event::Leave(node)),
        }
    }
}

impl<I: Input + ?Sized> FusedIterator for Walk<'_, I> {}

/// A node and all below it, from [`Node::descendants`].
pub struct Descendants<'t, I: Input + ?Sized = str>(pub(super) Walk<'t, I>);

impl<'t, I: Input + ?Sized> Iterator for Descendants<'t, I> {
    type Item = Node<'t, I>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.find_map(|event| match event {
            Event::Enter(node) => Some(node),
            Event::Leave(_) => None,
        })
    }
}

impl<I: Input + ?Sized> FusedIterator for Descendants<'_, I> {}

/// A cursor that moves through a tree and remembers its path, from [`Node::cursor`]. It passes over
/// skipped tokens. Each move returns whether it was possible; if not, the cursor stays where it is.
pub struct Cursor<'t, I: Input + ?Sized = str> {
    node: Node<'t, I>,
    /// Each ancestor, and its children after the one on the path.
    path: Vec<(Node<'t, I>, Children<'t, I>)>,
}

impl<'t, I: Input + ?Sized> Cursor<'t, I> {
    pub(super) fn new(node: Node<'t, I>) -> Self {
        Self { node, path: Vec::new() }
    }

    /// The node that it is on.
    pub fn node(&self) -> Node<'t, I> {
        self.node
    }

    /// How far it is below the node on which it started.
    pub fn depth(&self) -> usize {
        self.path.len()
    }

    /// Moves to the first child.
    pub fn goto_first_child(&mut self) -> bool {
        let mut children = self.node.children();
        let Some(child) = children.next() else { return false };
        self.path.push((core::mem::replace(&mut self.node, child), children));
        true
    }

    /// Moves to the next sibling.
    pub fn goto_next_sibling(&mut self) -> bool {
        let sibling = self.path.last_mut().and_then(|(_, siblings)| siblings.next());
        self.goto(sibling)
    }

    /// Moves to the parent.
    pub fn goto_parent(&mut self) -> bool {
        let parent = self.path.pop().map(|(parent, _)| parent);
        self.goto(parent)
    }

    fn goto(&mut self, node: Option<Node<'t, I>>) -> bool {
        self.node = node.unwrap_or(self.node);
        node.is_some()
    }
}

impl<I: Input + ?Sized> Clone for Cursor<'_, I> {
    fn clone(&self) -> Self {
        Self { node: self.node, path: self.path.clone() }
    }
}
