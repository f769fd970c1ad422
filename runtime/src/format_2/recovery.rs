//! Error recovery and its table.

use crate::engines::glr::Glr;
use crate::metadata::{Names, Shapes};
pub use crate::recovery::{Endings, Recovery, Repaired};

constructors! {
    Endings;
    lists {
        with_exit_starts(exit_starts: u32);
        with_exits(exits: u32);
        with_symbols(symbols: u32);
    }
    values {}
}

impl<'a> Recovery<'a> {
    /// Recovery that gives up after `error_limit` errors.
    pub const fn new(
        glr: Glr<'a>,
        endings: &'a Endings,
        names: &'a Names,
        shapes: &'a Shapes,
        error_limit: usize,
    ) -> Self {
        Self { glr, endings, names, shapes, error_limit }
    }

    /// Recovery for [`Recovery::derive`] alone, which needs no tables for trees.
    pub const fn for_values(
        glr: Glr<'a>,
        endings: &'a Endings,
        names: &'a Names,
        error_limit: usize,
    ) -> Self {
        static NO_SHAPES: Shapes = Shapes::new();
        Self::new(glr, endings, names, &NO_SHAPES, error_limit)
    }
}
