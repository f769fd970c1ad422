//! Builds a tree from the shifts and reductions of a parse, with no pass afterwards.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::arrays::Arrays;
use super::defer::Log;
use super::index::{Lines, Shortcuts};
use super::{Branch, Data, Leaf, Tree};
use crate::engines::{Deriver, Limit, Sink, Stop};
use crate::error::{Error, Input};
use crate::held::Held;
use crate::id::{Entry, Production, Terminal};
use crate::metadata::{Label, Names, Shape, Shapes};
use crate::tokens::{Token, TokenSource};

/// The last offset that a tree can hold.
const MAX_OFFSET: usize = u32::MAX as usize;
/// The most bytes of input for which room is made at the start.
const MAX_RESERVED: usize = 32 << 20;

/// The tree of `tokens`, which come from `input`.
pub fn parse_tree<'a, I: Input + ?Sized>(
    engine: &impl Deriver,
    entry: Entry,
    tokens: impl TokenSource,
    input: &'a I,
    names: &Names,
    shapes: &'a Shapes,
) -> Result<Tree<'a, I>, Error> {
    let mut builder = TreeBuilder::for_input(Held::Borrowed(shapes), input)?;
    crate::driver::parse(engine, entry, tokens, input, names, &mut builder)?;
    builder.finish(entry, input)
}

/// A tree under construction. The table drivers use it as a [`Sink`]. Direct code knows each
/// production's steps, and makes them through the methods in `format_2::tree`.
pub struct TreeBuilder<'a> {
    shapes: Held<'a, Shapes>,
    pub(crate) arrays: Arrays,
    /// The offset after the last token, if the builder is a sink.
    offset: Option<usize>,
    too_large: bool,
    log: Option<Box<Log>>,
}

impl<'a> TreeBuilder<'a> {
    /// A builder for the tree of `input`, unless that is too large.
    pub fn for_input<I: Input + ?Sized>(shapes: Held<'a, Shapes>, input: &I) -> Result<Self, Error> {
        let length = input.text().bytes().len();
        if length > MAX_OFFSET {
            return Err(too_large(input));
        }
        let arrays = Arrays::new(shapes.shape_bits(), length.min(MAX_RESERVED));
        let log = shapes.defers().then(Box::default);
        Ok(Self { shapes, arrays, offset: None, too_large: false, log })
    }

    /// The tree, after the parse has accepted `input` as a sentence of `entry`.
    pub fn finish<I: Input + ?Sized>(mut self, entry: Entry, input: &'a I) -> Result<Tree<'a, I>, Error> {
        let end = self.close(entry, input.text().bytes().len());
        let Arrays { shape_bits, tokens, nodes, missing, .. } = self.arrays;
        if self.too_large || end.max(tokens.len()).max(nodes.len()) > MAX_OFFSET {
            return Err(too_large(input));
        }
        let mut data = Data { tokens, nodes, missing, shortcuts: Shortcuts::default(), shape_bits };
        data.shortcuts = Shortcuts::new(&data);
        Ok(Tree { input, shapes: self.shapes, data, lines: Lines::new(input.text()) })
    }

    /// The tree of an input that recovery could not mend: an error node over all that it can address.
    pub fn failure<I: Input + ?Sized>(shapes: &'a Shapes, input: &'a I) -> Tree<'a, I> {
        let leaf = |terminal, start: usize| Leaf {
            start: start.min(MAX_OFFSET) as u32,
            terminal,
            label: Label::SKIPPED,
        };
        let data = Data {
            tokens: [leaf(Terminal::INVALID, 0), leaf(Terminal::END, input.text().bytes().len())].into(),
            nodes: [1, 0].map(|link| Branch { word: Shape::FAILURE.0, start: 0, end: 0, link }).into(),
            missing: Vec::new(),
            shortcuts: Shortcuts::default(),
            shape_bits: shapes.shape_bits(),
        };
        Tree { input, shapes: Held::Borrowed(shapes), data, lines: Lines::new(input.text()) }
    }

    /// Adds the root if the entry rule left none, and the token after the last, whose start it returns.
    fn close(&mut self, entry: Entry, length: usize) -> usize {
        let (shapes, arrays) = (&*self.shapes, &mut self.arrays);
        if let Some(log) = self.log.take() {
            log.replay(shapes, arrays);
        }
        let root = shapes.roots[entry.index()];
        let (shape, transparent) = (root / 2, root % 2 == 1);
        let rule = |word: u32| shapes.shape_rules[(word & arrays.shape_mask()) as usize];
        if transparent
            || !arrays.is_one_node()
            || rule(arrays.nodes[arrays.nodes.len() - 1].word) != rule(shape)
        {
            arrays.node(Shape(shape));
        }
        let end = self.offset.unwrap_or(length);
        if end < length {
            arrays.skipped(Terminal::END, end);
        }
        arrays.skipped(Terminal::END, end.max(length));
        end
    }

    /// Marks the token just shifted as one that the input lacks.
    pub fn mark_missing(&mut self) {
        self.arrays.mark_missing();
    }

    /// Fills the gap that an external lexer may leave before `token`.
    #[inline(always)]
    fn reach(&mut self, token: Token) {
        let offset = self.offset.replace(token.end).unwrap_or(0);
        if offset != token.start {
            self.too_large |= offset.max(token.start) > MAX_OFFSET;
            self.arrays.skipped(Terminal::END, offset);
        }
    }
}

impl Sink for TreeBuilder<'_> {
    const OBSERVABLE: bool = false;

    #[inline]
    fn skip(&mut self, token: Token) {
        self.reach(token);
        self.arrays.skipped(token.terminal, token.start);
    }

    #[inline]
    fn shift(&mut self, token: Token) {
        self.reach(token);
        match &mut self.log {
            None => self.arrays.token(token.terminal, token.start),
            Some(log) => {
                log.shift();
                self.arrays.append(Leaf {
                    start: token.start as u32,
                    terminal: token.terminal,
                    label: Label::NONE,
                });
            }
        }
    }

    #[inline]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        let shapes = &*self.shapes;
        match &mut self.log {
            None => shapes.steps(production).for_each(|step| self.arrays.step(step)),
            Some(log) => log.reduce(shapes, production),
        }
        Ok(())
    }
}

#[cold]
fn too_large<I: Input + ?Sized>(input: &I) -> Error {
    Error::stopped(Stop::Limit(Limit::TreeInput, MAX_OFFSET), input.text(), 0)
}
