//! The arrays of a tree under construction, and what each [`Step`] does to them.

use alloc::vec::Vec;

use super::rewind::Overwritten;
use super::{Branch, Leaf};
use crate::id::Terminal;
use crate::metadata::{Label, Shape, Step};

/// The tokens and nodes so far, and a stack of symbols that mirrors the parser's stack.
pub(crate) struct Arrays {
    pub(super) shape_bits: u32,
    pub(super) tokens: Vec<Leaf>,
    pub(super) nodes: Vec<Branch>,
    pub(super) missing: Vec<u32>,
    /// Where each symbol of the parser's stack starts.
    pub(super) symbol_starts: Vec<SymbolStart>,
    /// The index after the last shifted token.
    pub(super) shifted: u32,
    /// One more than the number of tokens at recovery's latest mark, or 0 if there is no mark.
    pub(super) marked_tokens: u32,
    /// The changes that recovery may have to undo.
    pub(super) overwritten: Vec<Overwritten>,
}

/// The indexes of a symbol's first token and first node. The symbol extends to the next symbol's start.
#[derive(Clone, Copy)]
pub(super) struct SymbolStart {
    pub token: u32,
    pub node: u32,
}

impl Arrays {
    /// Empty arrays with room for a typical tree of `length` bytes of input.
    pub(super) fn new(shape_bits: u32, length: usize) -> Self {
        // The two arrays differ in size however they double. With equal ones, glibc returns both to
        // the system on each drop, and the next tree spends more on page faults than on parsing.
        let mut nodes = Vec::with_capacity(length / 8 + 16);
        nodes.push(Branch::default());
        let tokens = Vec::with_capacity(length / 6 + 16);
        Self {
            shape_bits,
            tokens,
            nodes,
            missing: Vec::new(),
            symbol_starts: Vec::with_capacity(32),
            shifted: 0,
            marked_tokens: 0,
            overwritten: Vec::new(),
        }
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
        self.push_token_symbol(index);
    }

    /// Pushes the token at `index` as a symbol.
    #[inline(always)]
    pub(super) fn push_token_symbol(&mut self, index: u32) {
        self.symbol_starts.push(SymbolStart { token: index, node: self.nodes.len() as u32 });
        self.shifted = index.wrapping_add(1);
    }

    /// Marks the token just shifted as inserted by recovery.
    pub fn mark_missing(&mut self) {
        self.missing.push(self.tokens.len() as u32 - 1);
    }

    /// Performs a step. [`Step::At`] does nothing, since it only concerns the order of steps.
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
        self.symbol_starts.push(self.next_start());
    }

    /// [`Step::Join`].
    #[inline(always)]
    pub fn join(&mut self, count: u32) {
        self.symbol_starts.truncate(self.symbol_starts.len() + 1 - count as usize);
    }

    /// [`Step::Trim`].
    #[inline]
    pub fn trim(&mut self) {
        let Some(symbol_start) = self.symbol_starts.last_mut() else { return };
        while symbol_start.token < self.shifted
            && self.tokens[symbol_start.token as usize].label == Label::SKIPPED
        {
            symbol_start.token += 1;
        }
    }

    /// [`Step::Node`].
    #[inline(always)]
    pub fn node(&mut self, shape: Shape) {
        let (symbol_start, index) = (self.symbol_start(1), self.nodes.len());
        // The node before the symbol links to the outermost node that starts where the symbol does. That
        // has been the first child, and becomes the new node. The last child takes over the old link,
        // which closes the ring of siblings. With no child node, the second assignment overwrites the
        // first.
        let before = symbol_start.node as usize - 1;
        self.nodes[index - 1].link = self.nodes[before].link;
        self.nodes[before].link = index as u32;
        self.nodes.push(Branch {
            shape_and_label: shape.0,
            start: symbol_start.token,
            end: self.shifted,
            link: 0,
        });
    }

    /// [`Step::Collapse`]. A child that stands in for its parent loses the label that it had there.
    #[inline]
    pub fn collapse(&mut self, shape: Shape) {
        let symbol_start = self.symbol_start(1);
        if self.is_one_node() {
            self.label_node(1, Label::NONE);
        } else if symbol_start.node as usize == self.nodes.len() && symbol_start.token + 1 == self.shifted {
            self.label_token(1, Label::NONE);
        } else {
            self.node(shape);
        }
    }

    /// [`Step::Fuse`].
    #[inline]
    pub fn fuse(&mut self, terminal: Terminal) {
        let symbol_start = self.symbol_start(1);
        if symbol_start.token < self.marked_tokens {
            self.overwritten.push(Overwritten::Fused(symbol_start.token));
        }
        self.nodes.truncate(symbol_start.node as usize);
        if symbol_start.token == self.shifted {
            return;
        }
        let first = &mut self.tokens[symbol_start.token as usize];
        (first.terminal, first.label) = (terminal, Label::NONE);
        self.tokens.drain(symbol_start.token as usize + 1..self.shifted as usize);
        self.shifted = symbol_start.token + 1;
        // The fused token is marked if any of its parts was. `Node::is_missing` also checks that it is
        // empty.
        if self.missing.last().is_some_and(|&last| last >= symbol_start.token) {
            self.missing.truncate(self.missing.partition_point(|&token| token < symbol_start.token));
            self.missing.push(symbol_start.token);
        }
    }

    /// [`Step::LabelToken`].
    #[inline(always)]
    pub fn label_token(&mut self, back: u32, label: Label) {
        let token = self.symbol_start(back).token;
        self.tokens[token as usize].label = label;
    }

    /// [`Step::LabelNode`].
    #[inline(always)]
    pub fn label_node(&mut self, back: u32, label: Label) {
        // In postorder, a symbol's outermost node is the last before the next symbol.
        self.relabel(self.symbol_start(back - 1).node - 1, label);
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

    /// Gives `label` to each child of `count` symbols whose present label is `wanted`.
    #[inline(never)]
    fn label_where(&mut self, back: u32, count: u32, label: Label, wanted: impl Fn(Label) -> bool) {
        let (from, to) = (self.symbol_start(back), self.symbol_start(back - count));
        if from.token < self.marked_tokens {
            return self.label_marked(from, to, label, &wanted);
        }
        // Most lists have one item, which is a node.
        let (last, branch) = (to.node - 1, self.nodes[to.node as usize - 1]);
        let is_one_node = from.node <= last
            && branch.start <= from.token
            && self.nodes[from.node as usize - 1].link == last
            && (branch.end..to.token).all(|token| self.tokens[token as usize].label == Label::SKIPPED);
        if !is_one_node {
            self.label_unmarked(from, to, label, wanted);
        } else if wanted(Label((branch.shape_and_label >> self.shape_bits) as u16)) {
            self.relabel(last, label);
        }
    }

    #[inline(never)]
    fn label_unmarked(
        &mut self,
        from: SymbolStart,
        to: SymbolStart,
        label: Label,
        wanted: impl Fn(Label) -> bool,
    ) {
        self.label_between::<false>(from, to, label, wanted);
    }

    #[cold]
    fn label_marked(
        &mut self,
        from: SymbolStart,
        to: SymbolStart,
        label: Label,
        wanted: &dyn Fn(Label) -> bool,
    ) {
        self.label_between::<true>(from, to, label, wanted);
    }

    /// Labels the children between two symbols, and with `LOGS` notes their old labels. It alternates
    /// between a run of tokens and the outermost node after that run.
    #[inline(always)]
    fn label_between<const LOGS: bool>(
        &mut self,
        from: SymbolStart,
        to: SymbolStart,
        label: Label,
        wanted: impl Fn(Label) -> bool,
    ) {
        let (mut token, mut passed) = (from.token, from.node - 1);
        loop {
            let next = (passed + 1 < to.node).then(|| self.nodes[passed as usize].link);
            let stop = next.map_or(to.token, |node| self.nodes[node as usize].start);
            for (leaf, index) in
                self.tokens[token.min(stop) as usize..stop as usize].iter_mut().zip(token..u32::MAX)
            {
                if wanted(leaf.label) {
                    if LOGS {
                        self.overwritten.push(Overwritten::TokenLabel(index, leaf.label));
                    }
                    leaf.label = label;
                }
            }
            let Some(node) = next else { return };
            let branch = self.nodes[node as usize];
            if wanted(Label((branch.shape_and_label >> self.shape_bits) as u16)) {
                if LOGS {
                    self.overwritten.push(Overwritten::NodeLabel(node, branch.shape_and_label));
                }
                self.relabel(node, label);
            }
            (token, passed) = (token.max(branch.end), node);
        }
    }

    #[inline(always)]
    fn relabel(&mut self, node: u32, label: Label) {
        let mask = self.shape_mask();
        let shape_and_label = &mut self.nodes[node as usize].shape_and_label;
        *shape_and_label = *shape_and_label & mask | u32::from(label.0) << self.shape_bits;
    }

    #[inline(always)]
    fn shape_mask(&self) -> u32 {
        (1 << self.shape_bits) - 1
    }

    /// Whether the top symbol is one node and nothing else.
    #[inline]
    pub(super) fn is_one_node(&self) -> bool {
        let (symbol_start, last) = (self.symbol_start(1), self.nodes.len() - 1);
        symbol_start.node as usize <= last
            && self.nodes[symbol_start.node as usize - 1].link as usize == last
            && (self.nodes[last].start, self.nodes[last].end) == (symbol_start.token, self.shifted)
    }

    /// The start of the symbol `back` from the top. For 0, it is where the next symbol would start.
    #[inline(always)]
    fn symbol_start(&self, back: u32) -> SymbolStart {
        if back == 0 {
            self.next_start()
        } else {
            self.symbol_starts[self.symbol_starts.len() - back as usize]
        }
    }

    #[inline(always)]
    fn next_start(&self) -> SymbolStart {
        SymbolStart { token: self.shifted, node: self.nodes.len() as u32 }
    }

    /// Appends a token without making it a symbol, and returns its index.
    pub(super) fn append(&mut self, leaf: Leaf) -> u32 {
        self.tokens.push(leaf);
        self.tokens.len() as u32 - 1
    }

    /// Removes and returns all tokens, and the indexes of the inserted tokens.
    pub(super) fn take_tokens(&mut self) -> (Vec<Leaf>, Vec<u32>) {
        (core::mem::take(&mut self.tokens), core::mem::take(&mut self.missing))
    }
}
