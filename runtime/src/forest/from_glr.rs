//! Two ways to listen to the general LR engine: for one tree, and for all.

use alloc::vec::Vec;

use super::general::{Packer, Parse};
use super::packed::Packed;
use super::tokens::{Reported, Tokens};
use crate::engines::glr::{Glr, Label, Listener};
use crate::engines::{Sink, Stop};
use crate::id::{Entry, Production};
use crate::tokens::{Token, TokenSource};

impl Packer for Glr<'_> {
    const STREAMS: bool = true;

    fn glr(&self) -> &Glr<'_> {
        self
    }

    fn pack(&self, entry: Entry, tokens: impl TokenSource, generous_until: usize) -> Result<Parse, Stop> {
        let mut parse = Parse::new(generous_until);
        self.run(entry, tokens, &mut parse)?;
        Ok(parse)
    }
}

impl Glr<'_> {
    /// Reports some tree of the input to `sink` as the parse goes, and tells whether it has others.
    /// A forest is built only from where the parse splits to where one stack is left.
    pub fn derive_any(
        &self,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<bool, Stop> {
        let (region, reported) = (Parse::new(0), Reported::default());
        let mut stream = Stream { sink, region, reported, pending: Vec::new(), is_ambiguous: false };
        self.run(entry, tokens, &mut stream)?;
        Ok(stream.is_ambiguous)
    }
}

impl Parse {
    pub(super) fn new(generous_until: usize) -> Self {
        Self { packed: Packed::new(generous_until), tokens: Tokens::default(), root: Label::NOTHING }
    }
}

impl Listener for Parse {
    const LABELS: bool = true;
    const SHORTCUTS: bool = false;

    #[inline]
    fn hold(&mut self, token: Token, is_skipped: bool) {
        self.tokens.push(token, is_skipped);
    }

    #[inline]
    fn join(&mut self, production: Production, first: Label, rest: Label) -> Label {
        self.packed.join(production, first, rest, self.tokens.len())
    }

    #[inline]
    fn add(&mut self, label: Label, production: Production, first: Label, rest: Label) {
        if self.packed.has_room(label) {
            self.packed.add(label, production, first, rest);
        }
    }

    fn accept(&mut self, root: Label, _: bool) -> Result<(), Stop> {
        self.root = root;
        Ok(())
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.packed.bytes() + self.tokens.bytes()
    }
}

/// Passes on what is certain, and holds the rest in a forest until it is.
struct Stream<'s, S> {
    sink: &'s mut S,
    region: Parse,
    reported: Reported,
    pending: Vec<Pending>,
    is_ambiguous: bool,
}

enum Pending {
    Symbol(Label),
    Rest(Label),
    Reduce(Production),
}

impl<S: Sink> Listener for Stream<'_, S> {
    const LABELS: bool = true;
    const SHORTCUTS: bool = true;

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
        self.sink.reduce(production)
    }

    #[inline]
    fn hold(&mut self, token: Token, is_skipped: bool) {
        self.region.hold(token, is_skipped);
    }

    #[inline]
    fn join(&mut self, production: Production, first: Label, rest: Label) -> Label {
        self.region.join(production, first, rest)
    }

    #[inline]
    fn add(&mut self, label: Label, production: Production, first: Label, rest: Label) {
        self.region.add(label, production, first, rest);
    }

    /// A label's first entry is older than any that can lead back to it, so this ends on cycles too.
    fn settle(&mut self, label: Label) -> Result<(), Stop> {
        self.pending.push(Pending::Symbol(label));
        while let Some(pending) = self.pending.pop() {
            match pending {
                Pending::Reduce(production) => self.sink.reduce(production)?,
                Pending::Symbol(Label::TOKEN) => self.region.tokens.shift(&mut self.reported, self.sink),
                Pending::Symbol(label) | Pending::Rest(label) if label.is_made() => {
                    let entry = self.region.packed.get(label);
                    self.is_ambiguous |= entry.next.is_made();
                    if let Pending::Symbol(_) = pending {
                        self.pending.push(Pending::Reduce(entry.production));
                    }
                    self.pending.extend([Pending::Rest(entry.rest), Pending::Symbol(entry.first)]);
                }
                Pending::Symbol(_) | Pending::Rest(_) => {}
            }
        }
        Ok(())
    }

    fn resume(&mut self) {
        self.region.packed.clear();
        self.region.tokens.clear();
        self.reported = Reported::default();
    }

    fn accept(&mut self, root: Label, again: bool) -> Result<(), Stop> {
        self.is_ambiguous |= again;
        self.settle(root)?;
        self.region.tokens.skip(&mut self.reported, self.sink);
        Ok(())
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.region.bytes()
    }
}
