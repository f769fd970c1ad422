//! The public handles to a forest's nodes and their derivations.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::Forest;
use super::sppf::{NodeId, PackedId, Part, Sppf};
use super::tables::{AlternativeId, ForestTables, Role};
use crate::error::Input;
use crate::id::Nonterminal;
use crate::metadata::Kind;

/// A rule, group or repetition over a part of the input, shared by all the trees that have it.
pub struct Node<'f, I: Input + ?Sized = str> {
    pub(super) forest: &'f Forest<'f, I>,
    pub(super) id: NodeId,
}

/// One way to derive a [`Node`]: an alternative, and the part of the input that each child covers.
pub struct Reading<'f, I: Input + ?Sized = str> {
    forest: &'f Forest<'f, I>,
    /// One packed node for each part of the alternative, along the chain of rest nodes.
    pub(super) chain: Vec<PackedId>,
}

/// An alternative of a rule.
#[derive(Clone, Copy)]
pub struct Alternative<'f> {
    pub(super) tables: &'f ForestTables,
    pub(super) id: AlternativeId,
}

/// A child in a [`Reading`]: a token, or another node.
pub struct Child<'f, I: Input + ?Sized = str> {
    forest: &'f Forest<'f, I>,
    part: Part,
}

impl<'f, I: Input + ?Sized> Node<'f, I> {
    /// The rule's name, or how a group or repetition is spelled.
    pub fn name(self) -> &'f str {
        self.forest.tables.name(self.rule())
    }

    /// Whether it is a group, an option or a repetition, which leaves no node in a tree.
    pub fn is_group(self) -> bool {
        matches!(self.role(), Role::Group | Role::List)
    }

    /// Whether it is a literal or a pattern of a scannerless grammar, which is a token in a tree.
    pub fn is_token(self) -> bool {
        self.role() == Role::Token
    }

    /// A number that no other node of this forest has.
    pub fn id(self) -> usize {
        self.id.index()
    }

    /// Its bytes in the input.
    pub fn span(self) -> Range<usize> {
        self.forest.tokens.span(self.forest.sppf.span(self.id))
    }

    /// Its text.
    pub fn text(self) -> &'f I {
        self.forest.input.slice(self.span())
    }

    /// Whether it has several readings. Its children may have several even if it has one.
    pub fn is_ambiguous(self) -> bool {
        self.forest.sppf.is_ambiguous(self.id)
    }

    /// Its readings, at least one: the earlier alternative first, then the longer first child, then
    /// the longer second child, and so on.
    pub fn readings(self) -> impl Iterator<Item = Reading<'f, I>> + Clone {
        PackedChains::new(&self.forest.sppf, self.id).map(move |chain| Reading { forest: self.forest, chain })
    }

    pub(super) fn rule(self) -> Nonterminal {
        self.forest.tables.rule(self.forest.sppf.packed_nodes(self.id)[0].alternative)
    }

    fn role(self) -> Role {
        self.forest.tables.role(self.rule())
    }
}

impl<'f, I: Input + ?Sized> Reading<'f, I> {
    /// The node that it is a reading of.
    pub fn node(&self) -> Node<'f, I> {
        Node { forest: self.forest, id: self.forest.sppf.packed(self.chain[0]).owner }
    }

    /// Its alternative.
    pub fn alternative(&self) -> Alternative<'f> {
        Alternative { tables: &self.forest.tables, id: self.forest.sppf.packed(self.chain[0]).alternative }
    }

    /// One child for each symbol, group or repetition of the alternative.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Child<'f, I>> + Clone + use<'f, '_, I> {
        let forest = self.forest;
        let parts = self.chain.iter().map(move |&id| forest.sppf.packed(id).first);
        parts.filter(|&part| part != Part::Nothing).map(move |part| Child { forest, part })
    }
}

impl<'f> Alternative<'f> {
    /// Its index among the alternatives of its rule, from 0.
    pub fn index(self) -> usize {
        self.tables.rank(self.id)
    }

    /// Its `-> Name`.
    pub fn name(self) -> Option<&'f str> {
        Some(self.tables.alternative_names.get(self.id.0 as usize)).filter(|name| !name.is_empty())
    }
}

impl<'f, I: Input + ?Sized> Child<'f, I> {
    /// The node, unless it is a token.
    pub fn node(self) -> Option<Node<'f, I>> {
        self.part.node().map(|id| Node { forest: self.forest, id })
    }

    /// The kind of token, unless it is a node.
    pub fn token(self) -> Option<Kind> {
        let Part::Token(position) = self.part else { return None };
        Some(Kind::token(self.forest.tokens.get(position).terminal.0))
    }

    /// Its bytes in the input.
    pub fn span(self) -> Range<usize> {
        self.forest.tokens.span(match self.part {
            Part::Node(id) => self.forest.sppf.span(id),
            Part::Token(position) => position..position + 1,
            Part::Nothing => unreachable!("an empty alternative has no child"),
        })
    }

    /// Its text.
    pub fn text(self) -> &'f I {
        self.forest.input.slice(self.span())
    }
}

/// The derivations of a rule node, each as a chain of one packed node for each part.
#[derive(Clone)]
pub(super) struct PackedChains<'g> {
    sppf: &'g Sppf,
    /// A prefix of the next chain, or empty after the last chain.
    next: Vec<PackedId>,
}

impl<'g> PackedChains<'g> {
    pub(super) fn new(sppf: &'g Sppf, node: NodeId) -> Self {
        Self { sppf, next: alloc::vec![PackedId(sppf.packed_range(node).start)] }
    }
}

impl Iterator for PackedChains<'_> {
    type Item = Vec<PackedId>;

    fn next(&mut self) -> Option<Vec<PackedId>> {
        let sppf = self.sppf;
        while let Some(rest) = sppf.packed(*self.next.last()?).rest() {
            self.next.push(PackedId(sppf.packed_range(rest).start));
        }
        let chain = self.next.clone();
        while let Some(id) = self.next.pop() {
            if id.0 + 1 < sppf.packed_range(sppf.packed(id).owner).end {
                self.next.push(PackedId(id.0 + 1));
                break;
            }
        }
        Some(chain)
    }
}

impl<I: Input + ?Sized> Copy for Node<'_, I> {}

impl<I: Input + ?Sized> Clone for Node<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: Input + ?Sized> Copy for Child<'_, I> {}

impl<I: Input + ?Sized> Clone for Child<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: Input + ?Sized> Clone for Reading<'_, I> {
    fn clone(&self) -> Self {
        Self { forest: self.forest, chain: self.chain.clone() }
    }
}

impl<I: Input + ?Sized> fmt::Debug for Node<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.name(), self.span())
    }
}

impl<I: Input + ?Sized> fmt::Debug for Child<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.node().map_or("token", Node::name), self.span())
    }
}

impl fmt::Debug for Alternative<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.tables.name(self.tables.rule(self.id)), self.index() + 1)
    }
}

impl<I: Input + ?Sized> fmt::Debug for Reading<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} ", self.alternative())?;
        f.debug_list().entries(self.children()).finish()
    }
}
