//! Builds the tokens and nodes of one segment, and records the steps that reach back before it.
//!
//! This performs the same [`Step`]s as the builder of whole trees. That builder finds a symbol's children
//! through the nodes before them, which here are not at hand, so each symbol carries its own first and last child.

use alloc::vec::Vec;

use super::segment::Crossing;
use super::symbol::{LabelScope, Labeller, Link, Symbol};
use crate::engines::{Sink, Stop};
use crate::id::{Nonterminal, Production, Terminal};
use crate::metadata::{Label, Shape, Step};
use crate::recovery::Recovery;
use crate::tokens::Token;
use crate::tree::{Branch, Leaf};

/// The tokens and the nodes of a segment that has just been parsed. Their indexes count from its start.
#[derive(Default)]
pub(super) struct Arrays {
    pub tokens: Vec<Leaf>,
    pub nodes: Vec<Branch>,
    /// The tokens that recovery has inserted.
    pub missing: Vec<u32>,
}

/// The sink for the parse of one segment.
pub(super) struct SegmentBuilder<'a> {
    recovery: &'a Recovery<'a>,
    shape_bits: u32,
    pub arrays: Arrays,
    /// The symbols that begin in the segment, from the bottom up.
    pub own: Vec<Symbol>,
    /// The older symbols below the topmost, and that one. Only their numbers of children are read.
    older: &'a [Symbol],
    top_older: Symbol,
    pub crossings: Vec<Crossing>,
    /// The number of symbols on the parser's stack, and the fewest that a reduction has left below its own.
    depth: usize,
    pub floor: usize,
    /// The rules of the reductions that have left just that many.
    pub floor_rules: Vec<Nonterminal>,
    /// The index after the last shifted token.
    shifted_end: u32,
    pub shifted: usize,
    /// The shifted brackets that have no partner so far, and the last shifted token.
    pub brackets: Vec<Token>,
    pub last: Option<Token>,
}

impl<'a> SegmentBuilder<'a> {
    /// A builder for a segment before which the parser's stack has the symbols `older`.
    pub(super) fn new(recovery: &'a Recovery<'a>, older: &'a [Symbol], length: usize) -> Self {
        let (top_older, below) =
            older.split_last().map_or((Symbol::default(), older), |(&top, below)| (top, below));
        let (tokens, nodes) = (Vec::with_capacity(length / 2), Vec::with_capacity(length / 4));
        Self {
            recovery,
            shape_bits: recovery.shapes.shape_bits(),
            arrays: Arrays { tokens, nodes, missing: Vec::new() },
            own: Vec::with_capacity(32),
            older: below,
            top_older,
            crossings: Vec::new(),
            depth: older.len(),
            floor: older.len(),
            floor_rules: Vec::new(),
            shifted_end: 0,
            shifted: 0,
            brackets: Vec::new(),
            last: None,
        }
    }

    #[inline]
    fn step(&mut self, step: Step) {
        match step {
            Step::Empty => self.own.push(Symbol::default()),
            Step::Join(count) => self.join(count as usize),
            // A symbol here starts at its first shifted token anyway.
            Step::Trim => {}
            Step::Node(shape) => self.wrap(shape, false),
            Step::Collapse(shape) => match self.own.last() {
                Some(top) if top.is_single() => self.label(1, Label::NONE, LabelScope::Only),
                None if self.top_older.is_single() => self.crossings.push(Crossing::Collapse),
                _ => self.wrap(shape, true),
            },
            Step::LabelToken { back, label } | Step::LabelNode { back, label } => {
                self.label(back, label, LabelScope::Only);
            }
            Step::LabelAll { back, count, label } => {
                (0..count).for_each(|index| self.label(back - index, label, LabelScope::All));
            }
            Step::LabelRest { back, count, label } => {
                (0..count).for_each(|index| self.label(back - index, label, LabelScope::Rest));
            }
            Step::Fuse(_) | Step::At(_) => unreachable!("such a grammar is not parsed in segments"),
        }
    }

    #[inline]
    fn join(&mut self, count: usize) {
        let (first, nodes) = (self.own.len().saturating_sub(count), &mut self.arrays.nodes);
        let older = count - (self.own.len() - first);
        let joined =
            self.own[first..].iter().copied().reduce(|joined, next| linked(nodes, joined.followed_by(next)));
        self.own.truncate(first);
        match older {
            0 => self.own.extend(joined),
            _ => self.join_older(older, joined.unwrap_or_default()),
        }
    }

    /// Merges the top `count` older symbols, and then `own`.
    fn join_older(&mut self, count: usize, own: Symbol) {
        let popped = self.older.split_off(self.older.len() + 1 - count..).unwrap_or_default();
        let others = popped.iter().copied().chain([own]);
        self.top_older = others.fold(self.top_older, |joined, next| joined.followed_by(next).0);
        match self.crossings.last_mut() {
            // All the items that a segment adds to an open list make one crossing.
            Some(Crossing::Join { own: earlier, .. }) if count == 1 => {
                *earlier = linked(&mut self.arrays.nodes, earlier.followed_by(own));
            }
            _ => self.crossings.push(Crossing::Join { count: count as u32, own }),
        }
    }

    #[inline]
    fn wrap(&mut self, shape: Shape, is_collapse: bool) {
        let (node, end) = (self.arrays.nodes.len() as u32, self.shifted_end);
        let start = self.own.last().map_or(end, |top| top.tokens(end).start);
        self.arrays.nodes.push(Branch { shape_and_label: shape.0, start, end, link: 0 });
        match self.own.last_mut() {
            Some(top) => *top = linked(&mut self.arrays.nodes, top.wrapped(node)),
            None => {
                self.top_older = self.top_older.wrapped(node).0;
                self.crossings.push(Crossing::Wrap { node, is_collapse });
            }
        }
    }

    #[inline]
    fn label(&mut self, back: u32, label: Label, scope: LabelScope) {
        let Some(index) = self.own.len().checked_sub(back as usize) else {
            return self.crossings.push(Crossing::Label { back: back - self.own.len() as u32, label, scope });
        };
        let Arrays { tokens, nodes, .. } = &mut self.arrays;
        Labeller { tokens, nodes, shape_bits: self.shape_bits }.label_children(
            self.own[index],
            (label, scope),
            |_, _| {},
        );
    }
}

/// Sets `link` in `nodes`, and returns `symbol`.
#[inline]
fn linked(nodes: &mut [Branch], (symbol, link): (Symbol, Option<Link>)) -> Symbol {
    if let Some(Link { from, to }) = link {
        nodes[from as usize].link = to;
    }
    symbol
}

impl Sink for SegmentBuilder<'_> {
    const OBSERVABLE: bool = false;

    /// The built-in lexer leaves no gaps, so each token ends where the next starts.
    #[inline]
    fn skip(&mut self, token: Token) {
        self.arrays.tokens.push(Leaf {
            start: token.start as u32,
            terminal: token.terminal,
            label: Label::SKIPPED,
        });
    }

    #[inline]
    fn shift(&mut self, token: Token) {
        let index = self.arrays.tokens.len() as u32;
        self.arrays.tokens.push(Leaf {
            start: token.start as u32,
            terminal: token.terminal,
            label: Label::NONE,
        });
        self.own.push(Symbol::token(index));
        (self.shifted_end, self.last) = (index + 1, Some(token));
        (self.depth, self.shifted) = (self.depth + 1, self.shifted + 1);
        let names = self.recovery.names;
        if let Some(closer) = names.closer(token.terminal) {
            let is_partner =
                |last: &mut Token| last.terminal != closer && names.closer(last.terminal) == Some(closer);
            if closer != token.terminal || self.brackets.pop_if(is_partner).is_none() {
                self.brackets.push(token);
            }
        }
    }

    /// A malformed token becomes a missing token and an error token, as it does in any repaired tree.
    fn shift_missing(&mut self, token: Token) {
        self.arrays.missing.push(self.arrays.tokens.len() as u32);
        self.shift(token);
        if token.start < token.end {
            self.skip(Token { terminal: Terminal::INVALID, ..token });
        }
    }

    #[inline]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        let (tables, shapes) = (self.recovery.glr.tables(), self.recovery.shapes);
        let (rule, length) = tables.production(production);
        let below = self.depth - length;
        if below < self.floor {
            self.floor = below;
            self.floor_rules.clear();
        }
        if below == self.floor && !self.floor_rules.contains(&rule) {
            self.floor_rules.push(rule);
        }
        self.depth = below + 1;
        shapes.steps(production).for_each(|step| self.step(step));
        Ok(())
    }
}
