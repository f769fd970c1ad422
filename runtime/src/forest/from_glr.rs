//! The two listeners of the GLR engine: `RawParse` keeps every derivation, and `TreeListener` reports
//! one.

use alloc::vec::Vec;

use super::general::{ForestEngine, RawParse};
use super::raw::RawForest;
use super::tokens::{ReportCursor, Tokens};
use crate::engines::glr::{Glr, Listener, SppfId};
use crate::engines::{Sink, Stop};
use crate::id::{Entry, Production, State};
use crate::tokens::{Token, TokenSource};

impl ForestEngine for Glr<'_> {
    const DERIVES_DIRECTLY: bool = true;

    fn glr(&self) -> &Glr<'_> {
        self
    }

    fn raw_forest(
        &self,
        entry: Entry,
        tokens: impl TokenSource,
        complete_until: usize,
    ) -> Result<RawParse, Stop> {
        let mut parse = RawParse::new(complete_until);
        self.run(entry, tokens, &mut parse)?;
        Ok(parse)
    }
}

impl Glr<'_> {
    /// Reports some tree of the input to `sink` during the parse, and returns whether there are others.
    ///
    /// A forest is built only from where the parse splits to where one stack is left.
    pub fn derive_any(
        &self,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<bool, Stop> {
        let mut listener = TreeListener::new(sink, RawParse::new(0));
        self.run(entry, tokens, &mut listener)?;
        Ok(listener.is_ambiguous)
    }

    /// Does what [`derive_any`](Self::derive_any) does for a part of the input, which starts at `stack` and
    /// ends where `is_due`. Returns the stack there, or `None` if the part is ambiguous.
    pub(crate) fn derive_part<T: TokenSource>(
        &self,
        stack: Vec<State>,
        tokens: &mut T,
        sink: &mut impl Sink,
        is_due: impl Fn(&T) -> bool + Copy,
    ) -> Result<Option<Vec<State>>, Stop> {
        let mut listener = TreeListener::new(sink, RawParse::new(0));
        let stack = self.run_from(stack, tokens, &mut listener, is_due)?;
        Ok(Some(stack).filter(|_| !listener.is_ambiguous))
    }
}

impl RawParse {
    pub(crate) fn new(complete_until: usize) -> Self {
        Self { raw: RawForest::new(complete_until), tokens: Tokens::default(), root: SppfId::NOTHING }
    }
}

impl Listener for RawParse {
    const BUILDS_FOREST: bool = true;
    const ALLOWS_PLAIN_LR: bool = false;

    #[inline]
    fn buffer_token(&mut self, token: Token, is_skipped: bool) {
        self.tokens.push(token, is_skipped);
    }

    #[inline]
    fn new_node(&mut self, production: Production, first: SppfId, rest: SppfId) -> SppfId {
        self.raw.new_node(production, first, rest, self.tokens.len())
    }

    #[inline]
    fn add_derivation(&mut self, id: SppfId, _: bool, production: Production, first: SppfId, rest: SppfId) {
        if self.raw.has_room(id) {
            self.raw.add_derivation(id, production, first, rest);
        }
    }

    fn accept(&mut self, root: SppfId, _: bool) -> Result<(), Stop> {
        self.root = root;
        Ok(())
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.raw.bytes() + self.tokens.bytes()
    }
}

/// Passes the actions of plain LR on to a sink, and buffers those of GLR until they are committed.
pub(crate) struct TreeListener<'s, S> {
    pub(crate) sink: &'s mut S,
    /// The forest and the tokens since the parse split.
    pub(crate) region: RawParse,
    reported: ReportCursor,
    pending: Vec<Pending>,
    pub(crate) is_ambiguous: bool,
}

impl<'s, S> TreeListener<'s, S> {
    pub(crate) fn new(sink: &'s mut S, region: RawParse) -> Self {
        Self { sink, region, reported: ReportCursor::default(), pending: Vec::new(), is_ambiguous: false }
    }
}

/// The remaining work of [`TreeListener::commit`], which walks a tree without recursion.
enum Pending {
    Symbol(SppfId),
    Rest(SppfId),
    Reduce(Production),
}

impl<S: Sink> Listener for TreeListener<'_, S> {
    const BUILDS_FOREST: bool = true;
    const ALLOWS_PLAIN_LR: bool = true;

    #[inline(always)]
    fn skip(&mut self, token: Token) {
        self.sink.skip(token);
    }

    #[inline(always)]
    fn shift(&mut self, token: Token) {
        self.sink.shift(token);
    }

    #[inline(always)]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        self.sink.reduce_inline(production)
    }

    #[inline]
    fn buffer_token(&mut self, token: Token, is_skipped: bool) {
        self.region.buffer_token(token, is_skipped);
    }

    #[inline]
    fn new_node(&mut self, production: Production, first: SppfId, rest: SppfId) -> SppfId {
        self.region.new_node(production, first, rest)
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
        self.region.add_derivation(id, is_symbol, production, first, rest);
    }

    /// Reports the tree of first derivations. A node's first derivation refers only to older nodes, so
    /// the walk ends even in a cyclic forest.
    fn commit(&mut self, id: SppfId) -> Result<(), Stop> {
        self.pending.push(Pending::Symbol(id));
        while let Some(pending) = self.pending.pop() {
            match pending {
                Pending::Reduce(production) => self.sink.reduce(production)?,
                Pending::Symbol(SppfId::TOKEN) => self.region.tokens.shift(&mut self.reported, self.sink),
                Pending::Symbol(id) | Pending::Rest(id) if id.is_node() => {
                    let derivation = self.region.raw.first_derivation(id);
                    self.is_ambiguous |= derivation.next.is_node();
                    if let Pending::Symbol(_) = pending {
                        self.pending.push(Pending::Reduce(derivation.production));
                    }
                    self.pending.extend([Pending::Rest(derivation.rest), Pending::Symbol(derivation.first)]);
                }
                Pending::Symbol(_) | Pending::Rest(_) => {}
            }
        }
        Ok(())
    }

    fn resume_plain_lr(&mut self) {
        self.region.raw.truncate(0);
        self.region.tokens.clear();
        self.reported = ReportCursor::default();
    }

    fn accept(&mut self, root: SppfId, again: bool) -> Result<(), Stop> {
        self.is_ambiguous |= again;
        self.commit(root)?;
        self.region.tokens.skip(&mut self.reported, self.sink);
        Ok(())
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.region.bytes()
    }
}
