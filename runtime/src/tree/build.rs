//! Builds a tree from the shifts and reductions of a parse, with no pass afterwards.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::defer::Log;
use super::index::{Lines, Shortcuts};
use super::{Branch, Data, Leaf, Tree};
use crate::engines::{Deriver, Limit, Sink, Stop};
use crate::error::{Error, Input};
use crate::id::{Entry, Production, Terminal};
use crate::metadata::{Label, Names, Shape, Shapes, Step};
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
    let mut builder = TreeBuilder::new(shapes, input)?;
    crate::driver::parse(engine, entry, tokens, input, names, &mut builder)?;
    builder.finish(entry, input)
}

/// A tree under construction. Use it either as a [`Sink`], or through [`TreeBuilder::token`],
/// [`TreeBuilder::skipped`] and the method for each [`Step`].
pub struct TreeBuilder<'a> {
    shapes: &'a Shapes,
    shape_bits: u32,
    tokens: Vec<Leaf>,
    nodes: Vec<Branch>,
    missing: Vec<u32>,
    /// Where each symbol of the parser's stack starts.
    marks: Vec<Mark>,
    /// The index after the last shifted token.
    shifted: u32,
    /// The offset after the last token, if the builder is a sink.
    offset: Option<usize>,
    too_large: bool,
    log: Option<Box<Log>>,
}

#[derive(Clone, Copy)]
struct Mark {
    token: u32,
    node: u32,
}

impl<'a> TreeBuilder<'a> {
    /// A builder for the tree of `input`, unless that is too large.
    pub fn new<I: Input + ?Sized>(shapes: &'a Shapes, input: &I) -> Result<Self, Error> {
        let length = input.text().bytes().len();
        if length > MAX_OFFSET {
            return Err(too_large(input));
        }
        // The two arrays differ in size however they double. With equal ones, glibc returns both to
        // the system on each drop, and the next tree spends more on page faults than on parsing.
        let room = length.min(MAX_RESERVED);
        let mut nodes = Vec::with_capacity(room / 8 + 16);
        nodes.push(Branch::default());
        Ok(Self {
            shapes,
            shape_bits: shapes.shape_bits(),
            tokens: Vec::with_capacity(room / 6 + 16),
            nodes,
            missing: Vec::new(),
            marks: Vec::with_capacity(32),
            shifted: 0,
            offset: None,
            too_large: false,
            log: shapes.defers().then(Box::default),
        })
    }

    /// The tree, after the parse has accepted `input` as a sentence of `entry`.
    pub fn finish<I: Input + ?Sized>(mut self, entry: Entry, input: &'a I) -> Result<Tree<'a, I>, Error> {
        let end = self.close(entry, input.text().bytes().len());
        if self.too_large || end.max(self.tokens.len()).max(self.nodes.len()) > MAX_OFFSET {
            return Err(too_large(input));
        }
        let Self { shapes, shape_bits, tokens, nodes, missing, .. } = self;
        let mut data = Data { tokens, nodes, missing, shortcuts: Shortcuts::default(), shape_bits };
        data.shortcuts = Shortcuts::new(&data);
        Ok(Tree { input, shapes, data, lines: Lines::new(input.text()) })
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
        Tree { input, shapes, data, lines: Lines::new(input.text()) }
    }

    /// Adds the root if the entry rule left none, and the token after the last, whose start it returns.
    fn close(&mut self, entry: Entry, length: usize) -> usize {
        if let Some(log) = self.log.take() {
            log.replay(self.shapes, self);
        }
        let root = self.shapes.roots[entry.index()];
        let (shape, transparent) = (root / 2, root % 2 == 1);
        let rule = |word: u32| self.shapes.shape_rules[(word & self.shape_mask()) as usize];
        if transparent || !self.is_one_node() || rule(self.nodes[self.nodes.len() - 1].word) != rule(shape) {
            self.node(Shape(shape));
        }
        let end = self.offset.unwrap_or(length);
        if end < length {
            self.skipped(Terminal::END, end);
        }
        self.skipped(Terminal::END, end.max(length));
        end
    }

    /// A token that the parser passes over. It ends where the next token starts.
    #[inline(always)]
    pub fn skipped(&mut self, terminal: Terminal, start: usize) {
        self.tokens.push(Leaf { start: start as u32, terminal, label: Label::SKIPPED });
    }

    /// A token that the parser shifts. It ends where the next token starts.
    #[inline(always)]
    pub fn token(&mut self, terminal: Terminal, start: usize) {
        let index = self.tokens.len() as u32;
        self.tokens.push(Leaf { start: start as u32, terminal, label: Label::NONE });
        self.take(index);
    }

    /// Makes the token at `index` a symbol.
    #[inline(always)]
    pub(super) fn take(&mut self, index: u32) {
        self.marks.push(Mark { token: index, node: self.nodes.len() as u32 });
        self.shifted = index.wrapping_add(1);
    }

    /// Marks the token just shifted as one that the input lacks.
    pub fn mark_missing(&mut self) {
        self.missing.push(self.tokens.len() as u32 - 1);
    }

    /// Makes any step but [`Step::At`].
    #[inline(always)]
    pub(super) fn step(&mut self, step: Step) {
        match step {
            Step::Empty => self.empty(),
            Step::Join(count) => self.join(count),
            Step::Trim => self.trim(),
            Step::Node(shape) => self.node(shape),
            Step::Collapse(shape) => self.collapse(shape),
            Step::Fuse(terminal) => self.fuse(terminal),
            Step::LabelToken { back, label } => self.label_token(back, label),
            Step::LabelNode { back, label } => self.label_node(back, label),
            Step::LabelAll { back, count, label } => self.label_all(back, count, label),
            Step::LabelRest { back, count, label } => self.label_rest(back, count, label),
            Step::At(_) => {}
        }
    }

    /// [`Step::Empty`].
    #[inline(always)]
    pub fn empty(&mut self) {
        self.marks.push(self.here());
    }

    /// [`Step::Join`].
    #[inline(always)]
    pub fn join(&mut self, count: u32) {
        self.marks.truncate(self.marks.len() + 1 - count as usize);
    }

    /// [`Step::Trim`].
    #[inline]
    pub fn trim(&mut self) {
        let Some(mark) = self.marks.last_mut() else { return };
        while mark.token < self.shifted && self.tokens[mark.token as usize].label == Label::SKIPPED {
            mark.token += 1;
        }
    }

    /// [`Step::Node`].
    #[inline(always)]
    pub fn node(&mut self, shape: Shape) {
        let (mark, index) = (self.mark(1), self.nodes.len());
        // The node before the symbol links to the largest node that starts where the symbol does:
        // so far the first child, and from now on the new node. With no child, both are one place.
        let before = mark.node as usize - 1;
        self.nodes[index - 1].link = self.nodes[before].link;
        self.nodes[before].link = index as u32;
        self.nodes.push(Branch { word: shape.0, start: mark.token, end: self.shifted, link: 0 });
    }

    /// [`Step::Collapse`]. A child that stands in for its parent loses the label that it had there.
    #[inline]
    pub fn collapse(&mut self, shape: Shape) {
        let mark = self.mark(1);
        if self.is_one_node() {
            self.label_node(1, Label::NONE);
        } else if mark.node as usize == self.nodes.len() && mark.token + 1 == self.shifted {
            self.label_token(1, Label::NONE);
        } else {
            self.node(shape);
        }
    }

    /// [`Step::Fuse`].
    #[inline]
    pub fn fuse(&mut self, terminal: Terminal) {
        let mark = self.mark(1);
        self.nodes.truncate(mark.node as usize);
        if mark.token == self.shifted {
            return;
        }
        let first = &mut self.tokens[mark.token as usize];
        (first.terminal, first.label) = (terminal, Label::NONE);
        self.tokens.drain(mark.token as usize + 1..self.shifted as usize);
        self.shifted = mark.token + 1;
        if self.missing.last().is_some_and(|&last| last >= mark.token) {
            self.missing.truncate(self.missing.partition_point(|&token| token < mark.token));
            self.missing.push(mark.token);
        }
    }

    /// [`Step::LabelToken`].
    #[inline(always)]
    pub fn label_token(&mut self, back: u32, label: Label) {
        let token = self.mark(back).token;
        self.tokens[token as usize].label = label;
    }

    /// [`Step::LabelNode`].
    #[inline(always)]
    pub fn label_node(&mut self, back: u32, label: Label) {
        self.relabel(self.mark(back - 1).node - 1, label);
    }

    /// [`Step::LabelAll`].
    #[inline]
    pub fn label_all(&mut self, back: u32, count: u32, label: Label) {
        self.label_where(back, count, label, Label::is_replaceable);
    }

    /// [`Step::LabelRest`].
    #[inline]
    pub fn label_rest(&mut self, back: u32, count: u32, label: Label) {
        self.label_where(back, count, label, |old| old.is_replaceable() && !old.is_written());
    }

    fn label_where(&mut self, back: u32, count: u32, label: Label, wanted: impl Fn(Label) -> bool) {
        let (from, to) = (self.mark(back), self.mark(back - count));
        let (mut token, mut passed) = (from.token, from.node - 1);
        loop {
            let next = (passed + 1 < to.node).then(|| self.nodes[passed as usize].link);
            let stop = next.map_or(to.token, |node| self.nodes[node as usize].start);
            for leaf in &mut self.tokens[token.min(stop) as usize..stop as usize] {
                if wanted(leaf.label) {
                    leaf.label = label;
                }
            }
            let Some(node) = next else { return };
            let branch = self.nodes[node as usize];
            if wanted(Label((branch.word >> self.shape_bits) as u16)) {
                self.relabel(node, label);
            }
            (token, passed) = (token.max(branch.end), node);
        }
    }

    #[inline(always)]
    fn relabel(&mut self, node: u32, label: Label) {
        let mask = self.shape_mask();
        let word = &mut self.nodes[node as usize].word;
        *word = *word & mask | u32::from(label.0) << self.shape_bits;
    }

    #[inline(always)]
    fn shape_mask(&self) -> u32 {
        (1 << self.shape_bits) - 1
    }

    /// Whether the top symbol is one node and nothing else.
    #[inline]
    fn is_one_node(&self) -> bool {
        let (mark, last) = (self.mark(1), self.nodes.len() - 1);
        mark.node as usize <= last
            && self.nodes[mark.node as usize - 1].link as usize == last
            && (self.nodes[last].start, self.nodes[last].end) == (mark.token, self.shifted)
    }

    /// Where the symbol `back` from the top starts; for 0, where the next one would.
    #[inline(always)]
    fn mark(&self, back: u32) -> Mark {
        if back == 0 { self.here() } else { self.marks[self.marks.len() - back as usize] }
    }

    #[inline(always)]
    fn here(&self) -> Mark {
        Mark { token: self.shifted, node: self.nodes.len() as u32 }
    }

    /// Fills the gap that an external lexer may leave before `token`.
    #[inline(always)]
    fn reach(&mut self, token: Token) {
        let offset = self.offset.replace(token.end).unwrap_or(0);
        if offset != token.start {
            self.too_large |= offset.max(token.start) > MAX_OFFSET;
            self.skipped(Terminal::END, offset);
        }
    }

    /// Appends a token of a log that is being replayed.
    pub(super) fn append(&mut self, leaf: Leaf) -> u32 {
        self.tokens.push(leaf);
        self.tokens.len() as u32 - 1
    }

    /// The tokens so far, and which of them are missing. The builder is left with none.
    pub(super) fn take_tokens(&mut self) -> (Vec<Leaf>, Vec<u32>) {
        (core::mem::take(&mut self.tokens), core::mem::take(&mut self.missing))
    }
}

impl Sink for TreeBuilder<'_> {
    const OBSERVABLE: bool = false;

    #[inline]
    fn skip(&mut self, token: Token) {
        self.reach(token);
        self.skipped(token.terminal, token.start);
    }

    #[inline]
    fn shift(&mut self, token: Token) {
        self.reach(token);
        match &mut self.log {
            None => self.token(token.terminal, token.start),
            Some(log) => {
                log.shift();
                self.append(Leaf { start: token.start as u32, terminal: token.terminal, label: Label::NONE });
            }
        }
    }

    #[inline]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        let shapes = self.shapes;
        match &mut self.log {
            None => shapes.steps(production).for_each(|step| self.step(step)),
            Some(log) => log.reduce(shapes, production),
        }
        Ok(())
    }
}

#[cold]
fn too_large<I: Input + ?Sized>(input: &I) -> Error {
    Error::stopped(Stop::Limit(Limit::TreeInput, MAX_OFFSET), input.text(), 0)
}
