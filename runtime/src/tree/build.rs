//! Builds a tree from the shifts and reductions of a parse, as they happen.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::arrays::Arrays;
use super::defer::EventLog;
use super::index::{LineIndex, ParentIndex};
use super::{Branch, Leaf, Tree, TreeData};
use crate::engines::{Deriver, Limit, Sink, Stop};
use crate::error::{Error, Input};
use crate::held::Held;
use crate::id::{Entry, Production, Terminal};
use crate::metadata::{Label, Names, Shape, Shapes};
use crate::tokens::{Token, TokenSource};

/// The last offset that a tree can hold.
const MAX_OFFSET: usize = u32::MAX as usize;
/// The arrays are allocated up front for at most this many bytes of input, and grow beyond that.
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

/// A tree under construction. The table-driven engines use it as a [`Sink`]. Direct code knows each
/// production's steps, and performs them through the methods in `format_2::tree`.
pub struct TreeBuilder<'a> {
    shapes: Held<'a, Shapes>,
    pub(crate) arrays: Arrays,
    /// The offset after the last token. It stays `None` under direct code, whose tokens leave no gaps.
    pub(super) offset: Option<usize>,
    /// Whether a token had an offset above [`MAX_OFFSET`].
    too_large: bool,
    /// The recorded parse, if the grammar's steps must be deferred.
    pub(super) log: Option<Box<EventLog>>,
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
        let end = self.add_root_and_sentinel(entry, input.text().bytes().len());
        let Arrays { shape_bits, tokens, nodes, missing, .. } = self.arrays;
        if self.too_large || end.max(tokens.len()).max(nodes.len()) > MAX_OFFSET {
            return Err(too_large(input));
        }
        let (parent_index, lines) = (ParentIndex::default(), LineIndex::new(input.text()));
        let mut data = Box::new(TreeData { tokens, nodes, missing, parent_index, lines, shape_bits });
        data.parent_index = ParentIndex::new(&data);
        Ok(Tree { input, shapes: self.shapes, data: Held::Owned(data) })
    }

    /// The tree of an input that recovery could not repair: one error node over as much of the input as a
    /// tree can address.
    pub fn failure<I: Input + ?Sized>(shapes: &'a Shapes, input: &'a I) -> Tree<'a, I> {
        let leaf = |terminal, start: usize| Leaf {
            start: start.min(MAX_OFFSET) as u32,
            terminal,
            label: Label::SKIPPED,
        };
        let data = TreeData {
            tokens: [leaf(Terminal::INVALID, 0), leaf(Terminal::END, input.text().bytes().len())].into(),
            nodes: [1, 0]
                .map(|link| Branch { shape_and_label: Shape::FAILURE.0, start: 0, end: 0, link })
                .into(),
            missing: Vec::new(),
            parent_index: ParentIndex::default(),
            lines: LineIndex::new(input.text()),
            shape_bits: shapes.shape_bits(),
        };
        Tree { input, shapes: Held::Borrowed(shapes), data: Held::Owned(Box::new(data)) }
    }

    /// Adds a root if the entry rule left none, and the sentinel token. Returns the end of the last
    /// token.
    fn add_root_and_sentinel(&mut self, entry: Entry, length: usize) -> usize {
        let (shapes, arrays) = (&*self.shapes, &mut self.arrays);
        if let Some(log) = self.log.take() {
            log.replay(shapes, arrays);
        }
        let only = arrays.is_one_node().then(|| arrays.nodes[arrays.nodes.len() - 1].shape_and_label);
        if let Some(shape) = shapes.missing_root(entry, only) {
            arrays.node(shape);
        }
        let end = self.offset.unwrap_or(length);
        if end < length {
            arrays.skipped(Terminal::END, end);
        }
        arrays.skipped(Terminal::END, end.max(length));
        end
    }

    /// Marks the token just shifted as inserted by recovery.
    pub fn mark_missing(&mut self) {
        self.arrays.mark_missing();
    }

    /// Adds a skipped token for any gap that an external lexer left before `token`. A leaf stores no end,
    /// so the leaves must cover the input.
    #[inline(always)]
    fn fill_gap_before(&mut self, token: Token) {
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
        self.fill_gap_before(token);
        self.arrays.skipped(token.terminal, token.start);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn shift(&mut self, token: Token) {
        self.fill_gap_before(token);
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
        self.reduce_inline(production)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reduce_inline(&mut self, production: Production) -> Result<(), Stop> {
        let shapes = &*self.shapes;
        match &mut self.log {
            None => {
                for step in shapes.steps(production) {
                    self.arrays.step(step);
                }
            }
            Some(log) => log.reduce(shapes, production),
        }
        Ok(())
    }
}

#[cold]
fn too_large<I: Input + ?Sized>(input: &I) -> Error {
    Error::stopped(Stop::Limit(Limit::TreeInput, MAX_OFFSET), input.text(), 0)
}
