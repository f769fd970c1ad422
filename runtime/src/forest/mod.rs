//! All the trees of an input, as a shared packed parse forest (SPPF).
//!
//! A [`Forest`] takes at most cubic space, however many trees it holds. It is expressed in the author's
//! rules and groups, and is the same from every engine.

// An engine builds a `raw` forest over productions (`from_glr`, `from_chart`). `normalize` turns that
// into the `sppf`, which is over the author's alternatives, and which all other modules read.
mod ambiguity;
mod count;
mod derivation;
mod filter;
mod from_chart;
pub(crate) mod from_glr;
#[doc(hidden)]
pub mod general;
mod node;
mod normalize;
pub(crate) mod raw;
mod sppf;
#[doc(hidden)]
pub mod tables;
mod tokens;

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt;

pub use self::count::Count;
use self::derivation::{Derivation, Enumeration};
pub use self::node::{Alternative, Child, Node, Reading};
use self::sppf::Sppf;
use self::tokens::Tokens;
use crate::engines::{Sink, Stop};
use crate::error::{Error, Input};
#[doc(hidden)]
pub use crate::format_1::forest::*;
use crate::held::Held;
use crate::id::Entry;
use crate::metadata::Shapes;
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;

/// The trees of an accepted input, of which there is at least one. No method recurses, so a deep forest
/// cannot overflow the stack.
pub struct Forest<'a, I: Input + ?Sized = str> {
    input: &'a I,
    shapes: Held<'a, Shapes>,
    pub(crate) tables: Held<'a, tables::ForestTables>,
    pub(crate) entry: Entry,
    sppf: Sppf,
    tokens: Tokens,
}

impl<'a, I: Input + ?Sized> Forest<'a, I> {
    /// The number of trees.
    pub fn count(&self) -> Count {
        Count::of(&self.sppf)
    }

    /// Whether there is more than one tree.
    pub fn is_ambiguous(&self) -> bool {
        self.nodes().any(Node::is_ambiguous)
    }

    /// The trees, each built when it is asked for.
    ///
    /// At the first node in preorder where two trees differ, the one with the earlier alternative
    /// comes first. With the same alternative, children are compared from the left: the longer
    /// child first, and between children of one length, the earlier tree. `X?` counts as `() | X`,
    /// and `X+` as `X | X+ X`.
    ///
    /// Infinitely many trees come in rounds, each in that order, and every tree is in some round.
    /// The first round goes round no cycle.
    pub fn trees(&self) -> impl Iterator<Item = Tree<'a, I>> + Clone + use<'a, '_, I> {
        let mut enumeration = Enumeration::default();
        core::iter::from_fn(move || enumeration.next(&self.sppf).map(|derivation| self.build(&derivation)))
    }

    /// The first of [`Forest::trees`].
    pub fn first(&self) -> Tree<'a, I> {
        self.build(&self.sppf.first_derivation())
    }

    /// The one tree, or an error that shows the first ambiguity with two of its readings.
    pub fn tree(&self) -> Result<Tree<'a, I>, Error> {
        self.check_unambiguous()
            .map(|()| self.first())
            .map_err(|stop| Error::stopped(stop, self.input.text(), 0))
    }

    /// The nodes that have several readings, by their start and then the longer first.
    pub fn ambiguities(&self) -> Vec<Node<'_, I>> {
        let key = |node: &Node<'_, I>| (node.span().start, Reverse(node.span().end), node.rule());
        let mut nodes: Vec<_> = self.nodes().filter(|node| node.is_ambiguous()).collect();
        nodes.sort_by_key(key);
        nodes.dedup_by_key(|node| key(node));
        nodes
    }

    /// The node of the entry rule.
    pub fn root(&self) -> Node<'_, I> {
        Node { forest: self, id: Sppf::ROOT }
    }

    /// Every node once, the root first.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_, I>> {
        self.sppf.rule_nodes().map(|id| Node { forest: self, id })
    }

    /// The whole input.
    pub fn text(&self) -> &'a I {
        self.input
    }

    /// Reports the only tree to `sink`. If there are several trees, nothing is reported.
    #[doc(hidden)]
    pub fn replay(&self, sink: &mut impl Sink) -> Result<(), Error> {
        let replay = |()| self.sppf.first_derivation().replay(&self.tables, &self.tokens, sink);
        self.check_unambiguous().and_then(replay).map_err(|stop| Error::stopped(stop, self.input.text(), 0))
    }

    /// Whether the forest was parsed with `tables` and `entry`. A sink fits only such a forest.
    #[doc(hidden)]
    pub fn comes_from(&self, tables: &tables::ForestTables, entry: Entry) -> bool {
        core::ptr::eq(&*self.tables, tables) && self.entry == entry
    }

    /// The same forest for a longer lifetime. The arguments must equal what it borrows.
    pub(crate) fn rebound<'b>(
        self,
        input: &'b I,
        shapes: Held<'b, Shapes>,
        tables: Held<'b, tables::ForestTables>,
    ) -> Forest<'b, I> {
        debug_assert!(core::ptr::eq(self.input, input));
        Forest { input, shapes, tables, entry: self.entry, sppf: self.sppf, tokens: self.tokens }
    }

    fn check_unambiguous(&self) -> Result<(), Stop> {
        let found = ambiguity::first(&self.sppf, &self.tables, &self.tokens, self.input.text());
        found.map_or(Ok(()), |ambiguity| Err(Stop::Ambiguous(ambiguity)))
    }

    fn build(&self, derivation: &Derivation) -> Tree<'a, I> {
        let built = TreeBuilder::for_input(self.shapes.clone(), self.input).ok().and_then(|mut builder| {
            derivation.replay(&self.tables, &self.tokens, &mut builder).ok()?;
            builder.finish(self.entry, self.input).ok()
        });
        built.expect("`parse_forest` refuses an input that is too large for a tree")
    }
}

impl<I: Input + ?Sized> Clone for Forest<'_, I> {
    fn clone(&self) -> Self {
        self.with(self.sppf.clone())
    }
}

impl<I: Input + ?Sized> fmt::Debug for Forest<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("root", &self.root()).field("count", &self.count()).finish()
    }
}
