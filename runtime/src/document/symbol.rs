//! What one symbol of the parser's stack covers in the tree, and the labelling of its children.

use core::ops::Range;

use crate::metadata::Label;
use crate::tree::{Branch, Leaf};

/// A place in a document, or the distance between two places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub byte: u32,
    pub token: u32,
    pub node: u32,
}

impl Place {
    /// The start of a document. The first node of a tree is a sentinel.
    pub const START: Self = Self { byte: 0, token: 0, node: 1 };

    /// The place `distance` further on. A distance back has wrapped around.
    #[inline]
    pub(super) fn plus(self, distance: Self) -> Self {
        Self {
            byte: self.byte.wrapping_add(distance.byte),
            token: self.token.wrapping_add(distance.token),
            node: self.node.wrapping_add(distance.node),
        }
    }

    /// The distance from `earlier` to this place.
    #[inline]
    pub(super) fn minus(self, earlier: Self) -> Self {
        Self {
            byte: self.byte.wrapping_sub(earlier.byte),
            token: self.token.wrapping_sub(earlier.token),
            node: self.node.wrapping_sub(earlier.node),
        }
    }
}

/// The tokens and nodes of one symbol. They will be children of the next node that is put over it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Symbol {
    /// The index of the first shifted token, and the index after the last. They are equal if there is none.
    first_token: u32,
    end_token: u32,
    /// The first and the last of the outermost nodes, if `has_nodes`.
    first_node: u32,
    last_node: u32,
    has_nodes: bool,
    /// The number of children, where 2 stands for any more.
    children: u8,
}

/// A link to set in a tree: see [`TreeData`](crate::tree::TreeData).
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub from: u32,
    pub to: u32,
}

impl Symbol {
    /// The symbol of the token at `index`.
    #[inline]
    pub(super) fn token(index: u32) -> Self {
        Self { first_token: index, end_token: index + 1, children: 1, ..Self::default() }
    }

    /// Whether the symbol has exactly one child, so that a `#[collapse]` rule puts no node over it.
    #[inline]
    pub(super) fn is_single(self) -> bool {
        self.children == 1
    }

    /// The symbol's one child, if that is a node.
    pub(super) fn only_node(self) -> Option<u32> {
        (self.is_single() && self.has_nodes).then_some(self.first_node)
    }

    /// The symbol's tokens. If it has none, this is the empty range at `otherwise`.
    #[inline]
    pub(super) fn tokens(self, otherwise: u32) -> Range<u32> {
        if self.first_token == self.end_token {
            otherwise..otherwise
        } else {
            self.first_token..self.end_token
        }
    }

    /// The symbol that covers this one and `next`, and the link that makes their nodes siblings.
    #[inline]
    pub(super) fn followed_by(self, next: Self) -> (Self, Option<Link>) {
        let mut joined = Self { children: (self.children + next.children).min(2), ..self };
        if next.first_token != next.end_token {
            (joined.first_token, joined.end_token) = (self.tokens(next.first_token).start, next.end_token);
        }
        if next.has_nodes {
            joined.first_node = if self.has_nodes { self.first_node } else { next.first_node };
            (joined.last_node, joined.has_nodes) = (next.last_node, true);
        }
        (
            joined,
            (self.has_nodes && next.has_nodes).then_some(Link { from: self.last_node, to: next.first_node }),
        )
    }

    /// The symbol of the node `node` over this one, and the link that closes the ring of its child nodes.
    #[inline]
    pub(super) fn wrapped(self, node: u32) -> (Self, Option<Link>) {
        let ring = self.has_nodes.then_some(Link { from: self.last_node, to: self.first_node });
        (Self { first_node: node, last_node: node, has_nodes: true, children: 1, ..self }, ring)
    }

    /// The same symbol after its tokens and nodes have moved by `distance`.
    #[inline]
    pub(super) fn moved(self, distance: Place) -> Self {
        Self {
            first_token: self.first_token.wrapping_add(distance.token),
            end_token: self.end_token.wrapping_add(distance.token),
            first_node: self.first_node.wrapping_add(distance.node),
            last_node: self.last_node.wrapping_add(distance.node),
            ..self
        }
    }
}

/// A token or a node, by its index.
#[derive(Clone, Copy, Debug)]
pub(super) enum Child {
    Token(u32),
    Node(u32),
}

impl Child {
    /// The same child after it has moved by `distance`.
    pub(super) fn moved(self, distance: Place) -> Self {
        match self {
            Self::Token(index) => Self::Token(index.wrapping_add(distance.token)),
            Self::Node(index) => Self::Node(index.wrapping_add(distance.node)),
        }
    }
}

/// Which children of a symbol get a label.
#[derive(Clone, Copy, Debug)]
pub(super) enum LabelScope {
    /// Its one child.
    Only,
    /// All but punctuation.
    All,
    /// Those that have no written label.
    Rest,
}

/// The arrays of a tree, or of a segment, for labelling.
pub(super) struct Labeller<'a> {
    pub tokens: &'a mut [Leaf],
    pub nodes: &'a mut [Branch],
    pub shape_bits: u32,
}

impl Labeller<'_> {
    /// Gives `label` to the children of `symbol` that are in `scope`, and shows `log` each label that it changes.
    #[inline]
    pub(super) fn label_children(
        &mut self,
        symbol: Symbol,
        (label, scope): (Label, LabelScope),
        mut log: impl FnMut(Child, Label),
    ) {
        let mut visit = |this: &mut Self, child| {
            let old = this.label(child);
            let is_in_scope = match scope {
                LabelScope::Only => old != Label::SKIPPED,
                LabelScope::All => old.is_replaceable(),
                LabelScope::Rest => old.is_replaceable() && !old.is_written(),
            };
            if is_in_scope && old != label {
                log(child, old);
                this.set_label(child, label);
            }
        };
        let (mut tokens, mut next) = (symbol.tokens(0), symbol.has_nodes.then_some(symbol.first_node));
        while let Some(node) = next {
            let Branch { start, end, link, .. } = self.nodes[node as usize];
            (tokens.start..start.min(tokens.end)).for_each(|token| visit(self, Child::Token(token)));
            visit(self, Child::Node(node));
            (tokens.start, next) = (tokens.start.max(end), (node != symbol.last_node).then_some(link));
        }
        tokens.for_each(|token| visit(self, Child::Token(token)));
    }

    #[inline]
    fn label(&self, child: Child) -> Label {
        match child {
            Child::Token(index) => self.tokens[index as usize].label,
            Child::Node(index) => {
                Label((self.nodes[index as usize].shape_and_label >> self.shape_bits) as u16)
            }
        }
    }

    #[inline]
    pub(super) fn set_label(&mut self, child: Child, label: Label) {
        match child {
            Child::Token(index) => self.tokens[index as usize].label = label,
            Child::Node(index) => {
                let shape_and_label = &mut self.nodes[index as usize].shape_and_label;
                *shape_and_label =
                    *shape_and_label & ((1 << self.shape_bits) - 1) | u32::from(label.0) << self.shape_bits;
            }
        }
    }
}
