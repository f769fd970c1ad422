//! Builds a tree beside the values, since only the actions can tell the kinds of the tree's tokens.

use super::Classifier;
use crate::engines::dpda::Dpda;
use crate::engines::{Sink, Stop};
use crate::error::{Error, Input};
use crate::held::Held;
use crate::id::{Entry, Production, Terminal};
use crate::metadata::{Names, Shapes};
use crate::tokens::{Token, TokenSource};
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;

/// The tree of `tokens`, which come from `input`. The actions of `values` run as they do in `parse`.
pub fn parse_tree<'a, I: Input + ?Sized>(
    engine: &Dpda,
    entry: Entry,
    tokens: impl TokenSource,
    input: &'a I,
    names: &Names,
    shapes: &'a Shapes,
    values: &mut (impl Sink + Classifier),
) -> Result<Tree<'a, I>, Error> {
    let mut builder = TreeBuilder::for_input(Held::Borrowed(shapes), input)?;
    super::parse(engine, entry, tokens, input, names, &mut WithTree { values, tree: &mut builder })?;
    builder.finish(entry, input)
}

/// A sink that reports everything to both `values` and `tree`.
pub(crate) struct WithTree<'a, V, B> {
    pub values: &'a mut V,
    pub tree: &'a mut B,
}

impl<V: Sink, B: Sink> Sink for WithTree<'_, V, B> {
    const OBSERVABLE: bool = true;

    #[inline]
    fn skip(&mut self, token: Token) {
        self.values.skip(token);
        self.tree.skip(token);
    }

    #[inline]
    fn shift(&mut self, token: Token) {
        self.values.shift(token);
        self.tree.shift(token);
    }

    fn shift_missing(&mut self, token: Token) {
        self.values.shift_missing(token);
        self.tree.shift_missing(token);
    }

    #[inline]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        self.tree.reduce_inline(production)?;
        self.values.reduce(production)
    }
}

impl<V: Classifier, B> Classifier for WithTree<'_, V, B> {
    const KINDS: &'static [(Terminal, &'static [Terminal])] = V::KINDS;
    const USES_CONTEXT: &'static [u32] = V::USES_CONTEXT;

    #[inline]
    fn kind_of(&self, token: Token) -> Terminal {
        self.values.kind_of(token)
    }
}
