//! Trees, their builder, and what the typed views call.

pub use crate::held::Held;
use crate::id::Terminal;
pub use crate::metadata::{Kind, Label, Shape};
pub use crate::tree::build::{TreeBuilder, parse_tree};
pub use crate::tree::{Node, Tree, View, Views};

/// Direct code adds tokens through `skipped` and `token`, and makes each `Step` of a production through
/// the method of that name.
#[allow(missing_docs)]
impl TreeBuilder<'_> {
    #[inline(always)]
    pub fn skipped(&mut self, terminal: Terminal, start: usize) {
        self.arrays.skipped(terminal, start);
    }

    #[inline(always)]
    pub fn token(&mut self, terminal: Terminal, start: usize) {
        self.arrays.token(terminal, start);
    }

    #[inline(always)]
    pub fn empty(&mut self) {
        self.arrays.empty();
    }

    #[inline(always)]
    pub fn join(&mut self, count: u32) {
        self.arrays.join(count);
    }

    #[inline(always)]
    pub fn trim(&mut self) {
        self.arrays.trim();
    }

    #[inline(always)]
    pub fn node(&mut self, shape: Shape) {
        self.arrays.node(shape);
    }

    #[inline(always)]
    pub fn collapse(&mut self, shape: Shape) {
        self.arrays.collapse(shape);
    }

    #[inline(always)]
    pub fn fuse(&mut self, terminal: Terminal) {
        self.arrays.fuse(terminal);
    }

    #[inline(always)]
    pub fn label_token(&mut self, back: u32, label: Label) {
        self.arrays.label_token(back, label);
    }

    #[inline(always)]
    pub fn label_node(&mut self, back: u32, label: Label) {
        self.arrays.label_node(back, label);
    }

    #[inline(always)]
    pub fn label_all(&mut self, back: u32, count: u32, label: Label) {
        self.arrays.label_all(back, count, label);
    }

    #[inline(always)]
    pub fn label_rest(&mut self, back: u32, count: u32, label: Label) {
        self.arrays.label_rest(back, count, label);
    }
}
