//! Error recovery, with no help from the grammar's author.
//!
//! Recovery first mends the tokens: at each error it inserts and deletes a few, until they are a
//! sentence. The grammar's own engine then parses that sentence, so the tree has the shape that
//! the grammar promises, with the inserted tokens marked as missing and the deleted ones as errors.
//! `search` looks for a cheap repair, `skip` is the fallback, and `ending` closes what is open.

mod ending;
mod mender;
mod places;
mod race;
mod replay;
mod search;
mod skip;

use alloc::vec;
use alloc::vec::Vec;

pub use self::ending::Endings;
use self::mender::Mender;
pub use self::replay::{Mended, Replay};
use crate::engines::glr::Glr;
use crate::error::{Error, ErrorKind, Input};
use crate::id::Entry;
use crate::metadata::{Names, Shapes};
use crate::tokens::TokenSource;
use crate::tree::Tree;
use crate::tree::build::{TreeBuilder, parse_tree};

/// What recovery needs to know of a grammar.
#[derive(Clone, Copy, Debug)]
pub struct Recovery<'a> {
    /// The LR tables, with or without conflicts, and the limits.
    pub glr: Glr<'a>,
    /// How each state is brought to an end.
    pub endings: &'a Endings,
    /// For the errors.
    pub names: &'a Names,
    /// For the tree.
    pub shapes: &'a Shapes,
    /// After this many errors, the rest of the input is one error node.
    pub error_limit: usize,
}

impl<'a> Recovery<'a> {
    /// A tree and every error, for any input. The first error is that of `parse_tree`.
    pub fn parse<I: Input + ?Sized>(
        &self,
        engine: &impl Replay,
        entry: Entry,
        tokens: impl TokenSource,
        input: &'a I,
    ) -> (Tree<'a, I>, Vec<Error>) {
        let first = match parse_tree(engine, entry, tokens.clone(), input, self.names, self.shapes) {
            Ok(tree) => return (tree, Vec::new()),
            Err(error) if error.kind() == ErrorKind::Limit => {
                return (TreeBuilder::failure(self.shapes, input), vec![error]);
            }
            Err(error) => error,
        };
        let mut mended = self.mend(entry, tokens, input);
        let tree = mended.tree(self, engine, entry, input);
        let mut errors = mended.errors;
        match errors.first_mut() {
            Some(same) if same.kind() != ErrorKind::Limit => *same = first,
            _ => errors.insert(0, first),
        }
        (tree.unwrap_or_else(|| TreeBuilder::failure(self.shapes, input)), errors)
    }

    /// The tokens made into a sentence, and the errors met on the way.
    pub fn mend<I: Input + ?Sized>(&self, entry: Entry, tokens: impl TokenSource, input: &I) -> Mended {
        Mender::new(self, entry, tokens, input.text()).run()
    }
}
