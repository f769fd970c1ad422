//! The events through which the GLR engine reports derivations.
//!
//! The forest is binarised: a derivation is a pair of a first symbol and the rest of the production. A
//! reduction pops its symbols from right to left, and asks for one node for each symbol that it pops. The
//! last of these nodes stands for the whole production, and labels the new edge of the GSS.

use crate::engines::Stop;
use crate::id::Production;
use crate::tokens::Token;

/// The listener's id for a node of its forest, or a marker. A node holds the derivations of one symbol,
/// or of the last symbols of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SppfId(pub(crate) u32);

impl SppfId {
    /// The empty sequence of symbols.
    pub(crate) const NOTHING: Self = Self(u32::MAX);
    /// A token. Which token is meant follows from its position.
    pub(crate) const TOKEN: Self = Self(u32::MAX - 1);
    /// The ids of nodes lie below this one, and those of reported symbols start at it.
    const FIRST_REPORTED: u32 = 1 << 31;

    /// The symbol at `index` on the stack, which plain LR had already reported when the parse split.
    #[inline]
    pub(crate) fn reported(index: u32) -> Self {
        Self(Self::FIRST_REPORTED | index)
    }

    /// The index that [`SppfId::reported`] was given, if this id comes from there.
    #[inline]
    pub(crate) fn reported_index(self) -> Option<u32> {
        self.0.checked_sub(Self::FIRST_REPORTED).filter(|_| self.0 < Self::TOKEN.0)
    }

    /// Whether this is a node of the listener's forest, and not one of the markers above.
    #[inline]
    pub(crate) fn is_node(self) -> bool {
        self.0 < Self::FIRST_REPORTED
    }
}

/// Receives the events of a parse.
///
/// The actions of plain LR are final. What happens after a split is tentative, since its stack may die,
/// and becomes final through [`Listener::commit`] or [`Listener::accept`].
pub(crate) trait Listener {
    /// Whether the listener makes nodes. If not, edges need no labels and are stored as bit sets.
    const BUILDS_FOREST: bool;
    /// Whether plain LR may run. If not, all derivations of a symbol are packed under one node.
    const ALLOWS_PLAIN_LR: bool;
    /// Whether a stack may be dropped for one that [outranks](Listener::outranks) it, if the tables ask for that.
    const ALLOWS_PRUNING: bool = false;

    /// Plain LR skips a token.
    fn skip(&mut self, _: Token) {}

    /// Plain LR shifts.
    fn shift(&mut self, _: Token) {}

    /// Plain LR reduces.
    fn reduce(&mut self, _: Production) -> Result<(), Stop> {
        Ok(())
    }

    /// A token is skipped or shifted during GLR. Nodes that are made from here on end after that token.
    fn buffer_token(&mut self, _: Token, _is_skipped: bool) {}

    /// Makes a node with one derivation: a symbol of a production, and the symbols after that symbol.
    fn new_node(&mut self, _: Production, _first: SppfId, _rest: SppfId) -> SppfId {
        SppfId::NOTHING
    }

    /// Adds a further derivation to a node, which is a whole symbol or the last symbols of a production.
    fn add_derivation(&mut self, _: SppfId, _is_symbol: bool, _: Production, _first: SppfId, _rest: SppfId) {}

    /// All the reductions before a token are made, so no node that exists gains another derivation.
    fn end_reductions(&mut self) {}

    /// Whether one stack makes another with the same states needless. There is a pair of labels, that of the
    /// former first, for each symbol above the node at which the two stacks join, from the bottom up.
    fn outranks(&mut self, _labels: &[[SppfId; 2]]) -> bool {
        true
    }

    /// Only one stack is left. This is called for each of its new symbols, from the bottom up.
    fn commit(&mut self, _: SppfId) -> Result<(), Stop> {
        Ok(())
    }

    /// Every symbol has been committed, and plain LR takes over.
    fn resume_plain_lr(&mut self) {}

    /// GLR accepts the input. `is_ambiguous` is set if a second stack accepts too.
    fn accept(&mut self, _root: SppfId, _again: bool) -> Result<(), Stop> {
        Ok(())
    }

    /// The memory that the nodes and the buffered tokens take.
    fn bytes(&self) -> usize {
        0
    }
}

/// The listener for recognition, which ignores every event.
pub(super) struct NoListener;

impl Listener for NoListener {
    const BUILDS_FOREST: bool = false;
    const ALLOWS_PLAIN_LR: bool = true;
    const ALLOWS_PRUNING: bool = true;
}
