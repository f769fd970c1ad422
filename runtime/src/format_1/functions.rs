//! The functions through which format 1 runs an engine.
//!
//! A tree or a forest outlives the call that converted its tables, so it is given its own copy.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::engines::{Engine, Glr};
use super::tables::{Endings, ForestTables, Names, Shapes};
use crate::engines::{Deriver, Sink, Stop};
use crate::error::{Error, Input};
use crate::forest::Forest;
use crate::forest::general::ForestEngine;
use crate::format_2 as rt;
use crate::held::Held;
use crate::id::Entry;
use crate::recovery::Replay;
use crate::tokens::TokenSource;
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;

fn owned<T>(table: T) -> Held<'static, T> {
    Held::Owned(Box::new(table))
}

#[inline]
pub fn recognize<I: Input + ?Sized>(
    engine: &impl Engine,
    entry: Entry,
    tokens: impl TokenSource,
    input: &I,
    names: &Names,
) -> Result<(), Error> {
    engine.with(|engine| rt::parser::recognize(&engine, entry, tokens, input, &names.current()))
}

#[inline]
pub fn parse<I: Input + ?Sized>(
    engine: &impl for<'t> Engine<Current<'t>: Deriver>,
    entry: Entry,
    tokens: impl TokenSource,
    input: &I,
    names: &Names,
    sink: &mut impl Sink,
) -> Result<(), Error> {
    engine.with(|engine| rt::parser::parse(&engine, entry, tokens, input, &names.current(), sink))
}

#[cold]
#[inline(never)]
pub fn explain<I: Input + ?Sized>(
    stop: Stop,
    engine: &impl Engine,
    entry: Entry,
    tokens: impl TokenSource,
    input: &I,
    names: &Names,
) -> Error {
    engine.with(|engine| rt::parser::explain(stop, &engine, entry, tokens, input, &names.current()))
}

pub fn parse_tree<'a, I: Input + ?Sized>(
    engine: &impl for<'t> Engine<Current<'t>: Deriver>,
    entry: Entry,
    tokens: impl TokenSource,
    input: &'a I,
    names: &Names,
    shapes: &Shapes,
) -> Result<Tree<'a, I>, Error> {
    let mut builder = TreeBuilder::new(shapes, input)?;
    parse(engine, entry, tokens, input, names, &mut builder)?;
    builder.finish(entry, input)
}

impl TreeBuilder<'_> {
    pub fn new<I: Input + ?Sized>(shapes: &Shapes, input: &I) -> Result<Self, Error> {
        Self::for_input(owned(shapes.current()), input)
    }
}

pub fn parse_forest<'a, I: Input + ?Sized>(
    engine: &impl for<'t> Engine<Current<'t>: ForestEngine>,
    entry: Entry,
    tokens: impl TokenSource,
    input: &'a I,
    names: &Names,
    shapes: &Shapes,
    tables: &ForestTables,
) -> Result<Forest<'a, I>, Error> {
    let (names, shapes, tables) = (names.current(), shapes.current(), tables.current());
    let forest = engine
        .with(|engine| rt::forest::parse_forest(&engine, entry, tokens, input, &names, &shapes, &tables))?;
    Ok(forest.rebound(input, owned(shapes.clone()), owned(tables.clone())))
}

impl<I: Input + ?Sized> Forest<'_, I> {
    /// The forest holds a converted copy of the tables, so they are compared by value.
    #[doc(hidden)]
    pub fn is_of(&self, tables: &ForestTables, entry: Entry) -> bool {
        *self.tables == tables.current() && self.entry == entry
    }
}

pub struct Recovery<'a> {
    pub glr: Glr<'a>,
    pub endings: &'a Endings,
    pub names: &'a Names,
    pub shapes: &'a Shapes,
    pub error_limit: usize,
}

impl<'a> Recovery<'a> {
    pub fn parse<I: Input + ?Sized>(
        &self,
        engine: &impl for<'t> Engine<Current<'t>: Replay>,
        entry: Entry,
        tokens: impl TokenSource,
        input: &'a I,
    ) -> (Tree<'a, I>, Vec<Error>) {
        let (endings, names, shapes) = (self.endings.current(), self.names.current(), self.shapes.current());
        self.glr.with(|glr| {
            let recovery = rt::recovery::Recovery::new(glr, &endings, &names, &shapes, self.error_limit);
            let (tree, errors) = engine.with(|engine| recovery.parse(&engine, entry, tokens, input));
            (tree.rebound(input, owned(shapes.clone())), errors)
        })
    }
}
