//! The engines as format 1 builds them, over frozen tables.

use super::tables::{CykTables, DfaTables, ForestTables, LrTables};
use crate::engines::Recognizer;
use crate::error::Input;
use crate::format_2 as rt;

/// An engine of format 1.
pub trait Engine {
    /// Today's engine of the same kind.
    type Current<'t>: Recognizer;

    /// Calls `run` with today's engine, over tables that are converted for this call.
    fn with<R>(&self, run: impl FnOnce(Self::Current<'_>) -> R) -> R;
}

#[derive(Clone, Copy)]
pub struct Dfa<'t>(&'t DfaTables);

impl<'t> Dfa<'t> {
    pub const fn new(tables: &'t DfaTables) -> Self {
        Self(tables)
    }
}

impl Engine for Dfa<'_> {
    type Current<'t> = rt::dfa::Dfa<'t>;

    #[inline]
    fn with<R>(&self, run: impl FnOnce(Self::Current<'_>) -> R) -> R {
        run(rt::dfa::Dfa::new(&self.0.current()))
    }
}

#[derive(Clone, Copy)]
pub struct Dpda<'t> {
    pub tables: &'t LrTables,
    pub depth_limit: usize,
}

impl Engine for Dpda<'_> {
    type Current<'t> = rt::dpda::Dpda<'t>;

    #[inline]
    fn with<R>(&self, run: impl FnOnce(Self::Current<'_>) -> R) -> R {
        run(rt::dpda::Dpda::new(&self.tables.current(), self.depth_limit))
    }
}

#[derive(Clone, Copy)]
pub struct Glr<'t> {
    tables: &'t LrTables,
    memory: usize,
    depth: usize,
}

impl<'t> Glr<'t> {
    pub const fn new(tables: &'t LrTables, memory: usize, depth: usize) -> Self {
        Self { tables, memory, depth }
    }
}

impl Engine for Glr<'_> {
    type Current<'t> = rt::glr::Glr<'t>;

    #[inline]
    fn with<R>(&self, run: impl FnOnce(Self::Current<'_>) -> R) -> R {
        run(rt::glr::Glr::new(&self.tables.current(), self.memory, self.depth))
    }
}

#[derive(Clone, Copy)]
pub struct Cyk<'t> {
    tables: &'t CykTables,
    glr: Glr<'t>,
    memory: usize,
}

impl<'t> Cyk<'t> {
    pub const fn new(tables: &'t CykTables, glr: Glr<'t>, memory: usize) -> Self {
        Self { tables, glr, memory }
    }
}

impl Engine for Cyk<'_> {
    type Current<'t> = rt::cyk::Cyk<'t>;

    #[inline]
    fn with<R>(&self, run: impl FnOnce(Self::Current<'_>) -> R) -> R {
        self.glr.with(|glr| run(rt::cyk::Cyk::new(&self.tables.current(), glr, self.memory)))
    }
}

pub struct General<'a, E, I: ?Sized> {
    engine: E,
    tables: &'a ForestTables,
    input: &'a I,
}

impl<'a, E, I: ?Sized> General<'a, E, I> {
    pub fn new(engine: E, tables: &'a ForestTables, input: &'a I) -> Self {
        Self { engine, tables, input }
    }
}

macro_rules! general_over {
    ($($module:ident::$engine:ident),*) => {$(
        impl<I: Input + ?Sized> Engine for General<'_, $engine<'_>, I> {
            type Current<'t> = rt::forest::General<'t, rt::$module::$engine<'t>>;

            #[inline]
            fn with<R>(&self, run: impl FnOnce(Self::Current<'_>) -> R) -> R {
                self.engine.with(|engine| run(rt::forest::General::new(engine, &self.tables.current(), self.input)))
            }
        }
    )*};
}

general_over!(glr::Glr, cyk::Cyk);
