//! The arrays of a tree under construction, and what each [`Step`] does to them.

use alloc::vec::Vec;

use super::{Branch, Leaf};
use crate::id::Terminal;
use crate::metadata::{Label, Shape, Step};

/// The tokens and nodes so far, and where each symbol of the parser's stack starts among them.
pub(crate) struct Arrays {
    pub(super) shape_bits: u32,
    pub(super) tokens: Vec<Leaf>,
    pub(super) nodes: Vec<Branch>,
    pub(super) missing: Vec<u32>,
    /// Where each symbol of the parser's stack starts.
    marks: Vec<Mark>,
    /// The index after the last shifted token.
    shifted: u32,
}

#[derive(Clone, Copy)]
struct Mark {
    token: u32,
    node: u32,
}

impl Arrays {
    /// Empty arrays with room for a typical tree of `length` bytes of input.
    pub(super) fn new(shape_bits: u32, length: usize) -> Self {
        // The two arrays differ in size however they double. With equal ones, glibc returns both to
        // the system on each drop, and the next tree spends more on page faults than on parsing.
        let mut nodes = Vec::with_capacity(length / 8 + 16);
        nodes.push(Branch::default());
        let tokens = Vec::with_capacity(length / 6 + 16);
        Self { shape_bits, tokens, nodes, missing: Vec::new(), marks: Vec::with_capacity(32), shifted: 0 }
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
    pub(super) fn shape_mask(&self) -> u32 {
        (1 << self.shape_bits) - 1
    }

    /// Whether the top symbol is one node and nothing else.
    #[inline]
    pub(super) fn is_one_node(&self) -> bool {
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
