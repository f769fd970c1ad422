//! Trees and forests from the general engines, GLR and CYK.

use alloc::boxed::Box;

use super::raw::RawForest;
use super::tables::ForestTables;
use super::tokens::Tokens;
use super::{Forest, ambiguity, normalize};
use crate::engines::glr::{Glr, SppfId};
use crate::engines::{Ambiguity, Deriver, Discard, Limit, Recognizer, Rejection, Sink, Stop};
use crate::error::{Error, Input, Text};
use crate::held::Held;
use crate::id::Entry;
use crate::metadata::{Names, Shapes};
use crate::tokens::TokenSource;

/// When a single tree is wanted, a forest with more derivations than this keeps only enough to show that
/// it is ambiguous. Dense ambiguity is then reported as such, and not as a lack of memory.
const COMPLETE_FOREST_SIZE: usize = 1 << 18;

/// The last offset that a tree can hold.
const MAX_OFFSET: usize = u32::MAX as usize;

/// Every tree of `tokens`, which come from `input`.
pub fn parse_forest<'a, I: Input + ?Sized>(
    engine: &impl ForestEngine,
    entry: Entry,
    tokens: impl TokenSource,
    input: &'a I,
    names: &Names,
    shapes: &'a Shapes,
    tables: &'a ForestTables,
) -> Result<Forest<'a, I>, Error> {
    let built = engine
        .raw_forest(entry, tokens.clone(), usize::MAX)
        .and_then(|parse| normalize::normalize(parse, tables, engine.glr()));
    let (sppf, buffered) =
        built.map_err(|stop| crate::driver::explain(stop, engine, entry, tokens, input, names))?;
    // All of a forest's trees have the same tokens, so if one fits a tree's offsets, they all do.
    if input.text().bytes().len().max(buffered.extent()) > MAX_OFFSET {
        return Err(Error::stopped(Stop::Limit(Limit::TreeInput, MAX_OFFSET), input.text(), 0));
    }
    Ok(Forest {
        input,
        shapes: Held::Borrowed(shapes),
        tables: Held::Borrowed(tables),
        entry,
        sppf,
        tokens: buffered,
    })
}

/// An engine that builds forests: [`Glr`] or [`crate::engines::cyk::Cyk`].
pub trait ForestEngine: Recognizer {
    /// Whether a single tree should come from [`Glr::derive_any`], without a whole forest.
    const DERIVES_DIRECTLY: bool;

    /// The GLR engine of the same grammar, which holds the limits.
    fn glr(&self) -> &Glr<'_>;

    /// The raw forest of an accepted input. Past `complete_until` derivations it may leave some out.
    fn raw_forest(
        &self,
        entry: Entry,
        tokens: impl TokenSource,
        complete_until: usize,
    ) -> Result<RawParse, Stop>;
}

/// A raw forest, with its tokens and its root.
pub struct RawParse {
    pub(crate) raw: RawForest,
    pub(super) tokens: Tokens,
    pub(crate) root: SppfId,
}

/// A general engine together with the tables and text that describe an ambiguity. This makes the engine a
/// [`Deriver`].
#[derive(Clone, Copy)]
pub struct General<'a, E> {
    engine: E,
    tables: &'a ForestTables,
    text: Text<'a>,
}

impl<'a, E: ForestEngine> General<'a, E> {
    /// `engine`, for parsing `input`.
    pub fn new<I: Input + ?Sized>(engine: E, tables: &'a ForestTables, input: &'a I) -> Self {
        Self { engine, tables, text: input.text() }
    }

    /// The GLR engine of the same grammar.
    pub(crate) fn glr(&self) -> &Glr<'_> {
        self.engine.glr()
    }

    pub(crate) fn tables(&self) -> &'a ForestTables {
        self.tables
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
        self.report_only_tree(self.engine.raw_forest(entry, tokens, COMPLETE_FOREST_SIZE)?, sink)
    }

    /// Reports the tree of `parse` to `sink`, or fails with its first ambiguity.
    pub(crate) fn report_only_tree(&self, parse: RawParse, sink: &mut impl Sink) -> Result<(), Stop> {
        let (sppf, tokens) = normalize::normalize(parse, self.tables, self.engine.glr())?;
        match ambiguity::first(&sppf, self.tables, &tokens, self.text) {
            Some(ambiguity) => Err(Stop::Ambiguous(ambiguity)),
            None => sppf.first_derivation().replay(self.tables, &tokens, sink),
        }
    }
}

impl<E: ForestEngine> Recognizer for General<'_, E> {
    fn recognize(&self, entry: Entry, tokens: impl TokenSource) -> Result<(), Stop> {
        self.engine.recognize(entry, tokens)
    }

    fn diagnose(&self, entry: Entry, tokens: impl TokenSource) -> Result<Option<Rejection>, Stop> {
        self.engine.diagnose(entry, tokens)
    }
}

impl<E: ForestEngine> Deriver for General<'_, E> {
    fn derive(&self, entry: Entry, tokens: impl TokenSource, sink: &mut impl Sink) -> Result<(), Stop> {
        if !E::DERIVES_DIRECTLY {
            return self.derive_from_forest(entry, tokens, sink);
        }
        // Actions must not run on an input that turns out to be rejected or ambiguous. A dry run first is
        // cheaper than buffering the whole tree.
        let glr = self.engine.glr();
        let is_ambiguous = is_observable(sink) && glr.derive_any(entry, tokens.clone(), &mut Discard)?
            || glr.derive_any(entry, tokens.clone(), sink)?;
        // The forest is built only to describe the ambiguity.
        if is_ambiguous { self.derive_from_forest(entry, tokens, &mut Discard) } else { Ok(()) }
    }
}

pub(crate) fn is_observable<S: Sink>(_: &S) -> bool {
    S::OBSERVABLE
}
