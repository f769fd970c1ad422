//! The listener of the GLR engine that reports the first tree.

use super::select::Selector;
use super::spines::Recording;
use super::stacks;
use super::trees::Trees;
use crate::engines::glr::{Listener, SppfId};
use crate::engines::{Sink, Stop};
use crate::forest::from_glr::TreeListener;
use crate::forest::general::RawParse;
use crate::forest::raw::RawPacked;
use crate::forest::tables::ForestTables;
use crate::id::Production;
use crate::tokens::Token;

/// A [`TreeListener`] whose nodes keep only their first reading. Unless `PLAIN_LR`, it keeps the whole tree.
pub(super) struct FirstListener<'s, 'a, S, const PLAIN_LR: bool> {
    tree: TreeListener<'s, Recording<'a, S>>,
    tables: &'a ForestTables,
    selector: Selector<'a>,
}

impl<'s, 'a, S: Sink, const PLAIN_LR: bool> FirstListener<'s, 'a, S, PLAIN_LR> {
    pub(super) fn new(sink: &'s mut Recording<'a, S>, tables: &'a ForestTables) -> Self {
        Self {
            tree: TreeListener::new(sink, RawParse::new(usize::MAX)),
            tables,
            selector: Selector::new(tables),
        }
    }

    /// Whether a node of the reported tree has a rival.
    pub(super) fn is_tied(&self) -> bool {
        self.tree.is_ambiguous
    }

    pub(super) fn is_in_doubt(&self) -> bool {
        self.selector.is_in_doubt
    }

    pub(super) fn into_parse(self) -> RawParse {
        self.tree.region
    }
}

impl<S: Sink, const PLAIN_LR: bool> Listener for FirstListener<'_, '_, S, PLAIN_LR> {
    const BUILDS_FOREST: bool = true;
    const ALLOWS_PLAIN_LR: bool = PLAIN_LR;
    const ALLOWS_PRUNING: bool = true;

    #[inline(always)]
    fn skip(&mut self, token: Token) {
        self.tree.skip(token);
    }

    #[inline(always)]
    fn shift(&mut self, token: Token) {
        self.tree.shift(token);
    }

    #[inline(always)]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        self.tree.reduce(production)
    }

    #[inline]
    fn buffer_token(&mut self, token: Token, is_skipped: bool) {
        self.tree.buffer_token(token, is_skipped);
    }

    #[inline]
    fn new_node(&mut self, production: Production, first: SppfId, rest: SppfId) -> SppfId {
        self.tree.new_node(production, first, rest)
    }

    #[inline]
    fn add_derivation(
        &mut self,
        id: SppfId,
        is_symbol: bool,
        production: Production,
        first: SppfId,
        rest: SppfId,
    ) {
        let reading = RawPacked { production, first, rest, ..self.tree.region.raw.first_derivation(id) };
        self.selector.add(id, reading, is_symbol);
    }

    #[inline]
    fn end_reductions(&mut self) {
        self.selector.settle(&mut self.tree.region.raw, &self.tree.sink.spines);
    }

    fn outranks(&mut self, labels: &[[SppfId; 2]]) -> bool {
        let trees = Trees { tables: self.tables, raw: &self.tree.region.raw, spines: &self.tree.sink.spines };
        stacks::outranks(&mut self.selector.comparer, trees, labels)
    }

    fn commit(&mut self, id: SppfId) -> Result<(), Stop> {
        self.tree.commit(id)
    }

    fn resume_plain_lr(&mut self) {
        self.tree.resume_plain_lr();
        self.selector.clear();
    }

    fn accept(&mut self, root: SppfId, again: bool) -> Result<(), Stop> {
        debug_assert!(
            !again,
            "only a cycle through the entry rule makes a second root, and that rules out plain LR"
        );
        match PLAIN_LR {
            true => self.tree.accept(root, false),
            false => self.tree.region.accept(root, false),
        }
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.tree.bytes() + self.selector.bytes()
    }
}
