//! Single trees of a forest: extracting one, enumerating all, and reporting one to a sink.
//!
//! A tree is determined by the packed nodes that it chooses, listed in preorder. The trees are enumerated
//! in the lexicographic order of those lists: advance the last choice that has a successor, and make the
//! first choice everywhere after it.
//!
//! In a cyclic forest that order would never get past some choices. So the enumeration goes in rounds,
//! and round `n` yields the trees that choose exactly `n` cyclic packed nodes. Each round is finite, and
//! every tree is in some round.

use alloc::vec;
use alloc::vec::Vec;

use super::sppf::{NodeId, PackedId, Part, Sppf};
use super::tables::{AlternativeId, ForestTables, Piece};
use super::tokens::{ReportCursor, Tokens};
use crate::engines::{Sink, Stop};
use crate::id::Production;

/// A tree over the author's alternatives, in preorder.
pub(super) struct Derivation {
    pub(super) items: Vec<Item>,
}

/// A node of a [`Derivation`].
#[derive(Clone, Copy)]
pub(super) enum Item {
    /// The token at this position.
    Token(u32),
    Rule {
        node: NodeId,
        alternative: AlternativeId,
        /// The index of the first item that is not a descendant.
        end: usize,
    },
}

/// A node at which a walk must choose a packed node.
#[derive(Clone, Copy)]
pub(super) enum Decision {
    /// A rule node.
    Rule(NodeId),
    /// A rest node.
    Rest(NodeId),
}

impl Sppf {
    pub(super) fn first_derivation(&self) -> Derivation {
        self.walk(Self::ROOT, |decision, _| self.first_acyclic(decision.node()))
    }

    /// The first packed node of `node` that cannot lead round a cycle.
    pub(super) fn first_acyclic(&self, node: NodeId) -> PackedId {
        self.packed_range(node).map(PackedId).find(|&id| !self.may_cycle(id)).expect("every node has a tree")
    }

    /// The tree below `top` whose packed nodes `decide` chooses, in preorder. `decide` is also given the
    /// number of rule nodes that are open.
    pub(super) fn walk(
        &self,
        top: NodeId,
        mut decide: impl FnMut(Decision, usize) -> PackedId,
    ) -> Derivation {
        enum Pending {
            Decision(Decision),
            Close(usize),
        }
        let (mut items, mut pending, mut depth) =
            (Vec::new(), vec![Pending::Decision(Decision::Rule(top))], 0);
        while let Some(next) = pending.pop() {
            match next {
                Pending::Close(index) => {
                    let len = items.len();
                    if let Item::Rule { end, .. } = &mut items[index] {
                        *end = len;
                    }
                    depth -= 1;
                }
                Pending::Decision(decision) => {
                    let packed = self.packed(decide(decision, depth));
                    if let Decision::Rule(node) = decision {
                        pending.push(Pending::Close(items.len()));
                        items.push(Item::Rule { node, alternative: packed.alternative, end: 0 });
                        depth += 1;
                    }
                    pending.extend(packed.rest().map(|rest| Pending::Decision(Decision::Rest(rest))));
                    match packed.first {
                        Part::Nothing => {}
                        Part::Token(position) => items.push(Item::Token(position)),
                        Part::Node(node) => pending.push(Pending::Decision(Decision::Rule(node))),
                    }
                }
            }
        }
        Derivation { items }
    }
}

impl Decision {
    pub(super) fn node(self) -> NodeId {
        let (Decision::Rule(node) | Decision::Rest(node)) = self;
        node
    }
}

/// The state of an enumeration of a forest's trees.
#[derive(Clone, Default)]
pub(super) struct Enumeration {
    /// The packed nodes of the previous tree, in preorder.
    packed_nodes: Vec<PackedId>,
    /// How many cyclic packed nodes each tree of this round has.
    round: usize,
}

impl Enumeration {
    pub(super) fn next(&mut self, sppf: &Sppf) -> Option<Derivation> {
        loop {
            if !self.packed_nodes.is_empty() && !self.advance(sppf) {
                if !sppf.is_cyclic() {
                    return None;
                }
                self.packed_nodes.clear();
                self.round += 1;
            }
            let (mut decisions, mut cyclic) = (0, 0);
            let derivation = sppf.walk(Sppf::ROOT, |decision, _| {
                if decisions == self.packed_nodes.len() {
                    let first = PackedId(sppf.packed_range(decision.node()).start);
                    self.packed_nodes.push(if cyclic < self.round {
                        first
                    } else {
                        sppf.first_acyclic(decision.node())
                    });
                }
                decisions += 1;
                cyclic += usize::from(sppf.may_cycle(self.packed_nodes[decisions - 1]));
                self.packed_nodes[decisions - 1]
            });
            // A tree with fewer cyclic packed nodes was yielded in an earlier round.
            if cyclic == self.round {
                return Some(derivation);
            }
        }
    }

    /// Advances the last choice that has a successor within this round, and drops the choices after it.
    /// Returns `false` at the end of the round.
    fn advance(&mut self, sppf: &Sppf) -> bool {
        let mut cyclic = self.packed_nodes.iter().filter(|&&id| sppf.may_cycle(id)).count();
        for (index, &id) in self.packed_nodes.iter().enumerate().rev() {
            cyclic -= usize::from(sppf.may_cycle(id));
            let mut later = (id.0 + 1..sppf.packed_range(sppf.packed(id).owner).end).map(PackedId);
            if let Some(next) = later.find(|&next| cyclic < self.round || !sppf.may_cycle(next)) {
                self.packed_nodes.truncate(index);
                self.packed_nodes.push(next);
                return true;
            }
        }
        false
    }
}

impl Derivation {
    /// Reports the tree to `sink` as an LR parse would. Sinks work on productions, so inlining is applied
    /// again: each rule item is reported with the production that matches its inlined children.
    pub(super) fn replay(
        &self,
        tables: &ForestTables,
        tokens: &Tokens,
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        enum Pending {
            Item(usize),
            Reduce(Production),
        }
        let (mut pending, mut symbols, mut reported) =
            (vec![Pending::Item(0)], Vec::new(), ReportCursor::default());
        while let Some(next) = pending.pop() {
            match next {
                Pending::Reduce(production) => sink.reduce(production)?,
                Pending::Item(index) => match self.items[index] {
                    Item::Token(_) => tokens.shift(&mut reported, sink),
                    Item::Rule { alternative, .. } => {
                        let fits =
                            |&production: &Production| self.fits(index, tables, production, &mut symbols);
                        let production = tables.productions_of(alternative).find(fits);
                        pending.push(Pending::Reduce(production.expect("inlining loses no tree")));
                        pending.extend(symbols.iter().rev().map(|&index| Pending::Item(index)));
                    }
                },
            }
        }
        tokens.skip(&mut reported, sink);
        Ok(())
    }

    /// Whether `production` matches the item at `index`. If so, `symbols` holds the index of the item for
    /// each symbol of the production.
    fn fits(
        &self,
        index: usize,
        tables: &ForestTables,
        production: Production,
        symbols: &mut Vec<usize>,
    ) -> bool {
        symbols.clear();
        let mut next = index + 1;
        tables.under(tables.root(production)).all(|piece| {
            let at = next;
            next += 1;
            match (tables.alternative(Piece(piece)), self.items[at]) {
                (Some(inlined), Item::Rule { alternative, .. }) => return inlined == alternative,
                (_, Item::Rule { end, .. }) => next = end,
                (_, Item::Token(_)) => {}
            }
            symbols.push(at);
            true
        })
    }
}
