//! The general engines as sources of trees and forests.

use alloc::boxed::Box;

use super::packed::Packed;
use super::tables::ForestTables;
use super::tokens::Tokens;
use super::{Forest, ambiguity, unfold};
use crate::engines::glr::{Glr, Label};
use crate::engines::{Ambiguity, Deriver, Discard, Limit, Recognizer, Rejection, Sink, Stop};
use crate::error::{Error, Input, Text};
use crate::held::Held;
use crate::id::Entry;
use crate::metadata::{Names, Shapes};
use crate::tokens::TokenSource;

/// Where one tree is wanted, a forest past this many entries keeps only enough to show that it has
/// two. Dense ambiguity is then reported as such, and not as a lack of memory.
const GENEROUS_ENTRIES: usize = 1 << 18;

/// The last offset that a tree can hold.
const MAX_OFFSET: usize = u32::MAX as usize;

/// Every tree of `tokens`, which come from `input`.
pub fn parse_forest<'a, I: Input + ?Sized>(
    engine: &impl Packer,
    entry: Entry,
    tokens: impl TokenSource,
    input: &'a I,
    names: &Names,
    shapes: &'a Shapes,
    tables: &'a ForestTables,
) -> Result<Forest<'a, I>, Error> {
    let built = engine
        .pack(entry, tokens.clone(), usize::MAX)
        .and_then(|parse| unfold::unfold(parse, tables, engine.glr()));
    let (graph, held) =
        built.map_err(|stop| crate::driver::explain(stop, engine, entry, tokens, input, names))?;
    // All of a forest's trees have the same tokens, so if one fits a tree's offsets, they all do.
    if input.text().bytes().len().max(held.extent()) > MAX_OFFSET {
        return Err(Error::stopped(Stop::Limit(Limit::TreeInput, MAX_OFFSET), input.text(), 0));
    }
    Ok(Forest {
        input,
        shapes: Held::Borrowed(shapes),
        tables: Held::Borrowed(tables),
        entry,
        graph,
        tokens: held,
    })
}

/// An engine that builds forests: [`Glr`] or [`crate::engines::cyk::Cyk`].
pub trait Packer: Recognizer {
    /// Whether [`Glr::derive_any`] is the quick way to a single tree.
    const STREAMS: bool;

    /// The general LR engine of the same grammar, which holds the limits.
    fn glr(&self) -> &Glr<'_>;

    /// The forest of an accepted input, complete up to `generous_until` entries.
    fn pack(&self, entry: Entry, tokens: impl TokenSource, generous_until: usize) -> Result<Parse, Stop>;
}

/// What an engine found.
pub struct Parse {
    pub(super) packed: Packed,
    pub(super) tokens: Tokens,
    pub(super) root: Label,
}

/// An engine with what it takes to describe an ambiguity, which makes it a [`Deriver`].
#[derive(Clone, Copy)]
pub struct General<'a, E> {
    engine: E,
    tables: &'a ForestTables,
    text: Text<'a>,
}

impl<'a, E: Packer> General<'a, E> {
    /// `engine`, for parsing `input`.
    pub fn new<I: Input + ?Sized>(engine: E, tables: &'a ForestTables, input: &'a I) -> Self {
        Self { engine, tables, text: input.text() }
    }

    /// The first ambiguity of an input, if it has one.
    #[cold]
    pub fn ambiguity(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Box<Ambiguity>>, Stop> {
        match self.derive_from_forest(entry, tokens, &mut Discard) {
            Err(Stop::Ambiguous(ambiguity)) => Ok(Some(ambiguity)),
            other => other.map(|()| None),
        }
    }

    fn derive_from_forest(
        &self,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        let parse = self.engine.pack(entry, tokens, GENEROUS_ENTRIES)?;
        let (graph, tokens) = unfold::unfold(parse, self.tables, self.engine.glr())?;
        match ambiguity::first(&graph, self.tables, &tokens, self.text) {
            Some(ambiguity) => Err(Stop::Ambiguous(ambiguity)),
            None => graph.first_derivation().replay(self.tables, &tokens, sink),
        }
    }
}

impl<E: Packer> Recognizer for General<'_, E> {
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.engine.recognize(entry, tokens)
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        self.engine.diagnose(entry, tokens)
    }
}

impl<E: Packer> Deriver for General<'_, E> {
    fn derive(&self, entry: Entry, tokens: impl TokenSource, sink: &mut impl Sink) -> Result<(), Stop> {
        if !E::STREAMS {
            return self.derive_from_forest(entry, tokens, sink);
        }
        // A trial run keeps actions from running too early, and takes less than holding their tree.
        let glr = self.engine.glr();
        let is_ambiguous = is_observable(sink) && glr.derive_any(entry, tokens.clone(), &mut Discard)?
            || glr.derive_any(entry, tokens.clone(), sink)?;
        if is_ambiguous { self.derive_from_forest(entry, tokens, &mut Discard) } else { Ok(()) }
    }
}

fn is_observable<S: Sink>(_: &S) -> bool {
    S::OBSERVABLE
}
