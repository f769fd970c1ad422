//! The raw forest, as an engine builds it.
//!
//! It is a binarised SPPF over the productions after inlining, and it still holds the nodes of stacks
//! that died. A node has no record of its own: it is a linked list of derivations, and its [`SppfId`] is
//! the index of the first. So an unambiguous node costs one record.

use alloc::vec::Vec;

use crate::engines::glr::SppfId;
use crate::id::Production;

/// The derivations of all nodes.
pub struct RawForest {
    packed_nodes: Vec<RawPacked>,
    /// Once the forest has this many derivations, a node keeps only two, which suffice to show ambiguity.
    complete_until: usize,
    /// Whether no derivation was left out.
    pub(crate) is_complete: bool,
}

/// One derivation of a node, as a first symbol and the rest of the production.
#[derive(Clone, Copy)]
pub(crate) struct RawPacked {
    pub(crate) production: Production,
    /// The first symbol, or [`SppfId::NOTHING`] in an empty production.
    pub(crate) first: SppfId,
    pub(crate) rest: SppfId,
    /// The next derivation of the same node.
    pub(crate) next: SppfId,
    /// The token position at which the node ends.
    pub(crate) end: u32,
}

/// The production of a node that has no derivation yet.
const VACANT: Production = Production(u32::MAX);

impl RawForest {
    pub(super) fn new(complete_until: usize) -> Self {
        Self { packed_nodes: Vec::new(), complete_until, is_complete: true }
    }

    /// Adds a node with one derivation.
    #[inline]
    pub(crate) fn new_node(
        &mut self,
        production: Production,
        first: SppfId,
        rest: SppfId,
        end: u32,
    ) -> SppfId {
        self.packed_nodes.push(RawPacked { production, first, rest, next: SppfId::NOTHING, end });
        SppfId(self.packed_nodes.len() as u32 - 1)
    }

    /// Adds a node whose derivations are still to come.
    pub(super) fn reserve(&mut self, end: u32) -> SppfId {
        self.new_node(VACANT, SppfId::NOTHING, SppfId::NOTHING, end)
    }

    /// Whether the node takes a further derivation. If not, the forest is marked as incomplete.
    #[inline]
    pub(super) fn has_room(&mut self, id: SppfId) -> bool {
        let has_room =
            self.packed_nodes.len() < self.complete_until || !self.first_derivation(id).next.is_node();
        self.is_complete &= has_room;
        has_room
    }

    /// Adds a derivation to a node. The node's first derivation stays first.
    #[inline]
    pub(crate) fn add_derivation(&mut self, id: SppfId, production: Production, first: SppfId, rest: SppfId) {
        let added = SppfId(self.packed_nodes.len() as u32);
        let head = &mut self.packed_nodes[id.0 as usize];
        let packed_node = RawPacked { production, first, rest, ..*head };
        if head.production == VACANT {
            *head = packed_node;
        } else {
            head.next = added;
            self.packed_nodes.push(packed_node);
        }
    }

    /// The derivation that the node was given first.
    #[inline]
    pub(crate) fn first_derivation(&self, id: SppfId) -> RawPacked {
        self.packed_nodes[id.0 as usize]
    }

    /// Puts `derivation` in the place of the node's first derivation, which it returns.
    pub(crate) fn replace(&mut self, id: SppfId, derivation: RawPacked) -> RawPacked {
        core::mem::replace(&mut self.packed_nodes[id.0 as usize], derivation)
    }

    /// Removes the nodes that were added since the forest had this length.
    pub(crate) fn truncate(&mut self, length: usize) {
        self.packed_nodes.truncate(length);
    }

    pub(super) fn derivations(&self, id: SppfId) -> impl Iterator<Item = RawPacked> + '_ {
        let next = |packed_node: &RawPacked| {
            packed_node.next.is_node().then(|| self.first_derivation(packed_node.next))
        };
        core::iter::successors(Some(self.first_derivation(id)), next)
    }

    pub(crate) fn len(&self) -> usize {
        self.packed_nodes.len()
    }

    pub(super) fn shrink(&mut self) {
        self.packed_nodes.shrink_to_fit();
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.packed_nodes.capacity() * size_of::<RawPacked>()
    }
}
