//! The support for the typed views in a generated parser's `nodes` module.

use core::fmt;
use core::iter::FusedIterator;
use core::marker::PhantomData;

use super::{Children, Node};
use crate::error::Input;
use crate::metadata::{Kind, Label};

/// A typed view of a node: one of the types in a parser's `nodes` module.
pub trait View<'t, I: Input + ?Sized = str>: Copy {
    /// The view of `node`, if it is of the right kind.
    fn cast(node: Node<'t, I>) -> Option<Self>;

    /// The node that it views.
    fn node(self) -> Node<'t, I>;
}

impl<'t, I: Input + ?Sized> View<'t, I> for Node<'t, I> {
    fn cast(node: Node<'t, I>) -> Option<Self> {
        Some(node)
    }

    fn node(self) -> Node<'t, I> {
        self
    }
}

/// The children that an accessor of a typed view gives, in order.
pub struct Views<'t, V, I: Input + ?Sized = str> {
    children: Children<'t, I>,
    label: Label,
    kind: Option<Kind>,
    view: PhantomData<fn() -> V>,
}

#[doc(hidden)]
impl<'t, I: Input + ?Sized> Node<'t, I> {
    /// The children with `label` that can be cast to `V`. The label 0 selects the unlabelled children.
    pub fn views<V>(self, label: u16) -> Views<'t, V, I> {
        Views { children: self.children(), label: Label(label), kind: None, view: PhantomData }
    }

    /// The children of `kind` that have no label.
    pub fn tokens_of(self, kind: Kind) -> Views<'t, Self, I> {
        Views { kind: Some(kind), ..self.views(0) }
    }

    /// The number of its shape, or 0 for a token.
    pub fn shape_number(self) -> u32 {
        self.shape().map_or(0, |shape| shape.0)
    }

    /// This node, if it is a rule's node with this shape.
    pub fn with_shape(self, shape: u32) -> Option<Self> {
        (shape != 0 && self.shape_number() == shape).then_some(self)
    }

    /// The only child apart from errors, if this node has the shape and exactly one such child.
    pub fn only_child(self, shape: u32) -> Option<Self> {
        let mut children = self.with_shape(shape)?.children().filter(|child| !child.is_error());
        children.next().filter(|_| children.next().is_none())
    }

    /// The inverse of `only_child`: the parent, or this node if it is the root.
    pub fn owner(self) -> Self {
        self.parent().unwrap_or(self)
    }
}

#[doc(hidden)]
impl<'t, V: View<'t, I>, I: Input + ?Sized> Views<'t, V, I> {
    /// The child that the grammar guarantees. Recovery upholds that guarantee by inserting tokens.
    pub fn one(mut self) -> V {
        self.next().expect("a view is used only on a tree of its own grammar")
    }
}

impl<'t, V: View<'t, I>, I: Input + ?Sized> Iterator for Views<'t, V, I> {
    type Item = V;

    fn next(&mut self) -> Option<V> {
        let (wanted, kind) = (self.label, self.kind);
        self.children.find_map(|child| {
            (child.label_id() == wanted && kind.is_none_or(|kind| kind == child.kind()))
                .then(|| V::cast(child))?
        })
    }
}

impl<'t, V: View<'t, I>, I: Input + ?Sized> FusedIterator for Views<'t, V, I> {}

impl<V, I: Input + ?Sized> Clone for Views<'_, V, I> {
    fn clone(&self) -> Self {
        Self { children: self.children.clone(), ..*self }
    }
}

impl<'t, V: View<'t, I> + fmt::Debug, I: Input + ?Sized> fmt::Debug for Views<'t, V, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
