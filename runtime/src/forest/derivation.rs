//! One tree of a forest, and the order of them all.
//!
//! A tree is the list of the choices that it makes, in preorder, and the next tree comes as on an
//! odometer. Where there are cycles, round `n` yields the trees that make `n` detours, of which
//! there are finitely many.

use alloc::vec;
use alloc::vec::Vec;

use super::graph::{ChoiceId, Graph, NodeId, Part};
use super::tables::{AlternativeId, ForestTables, Piece};
use super::tokens::{Reported, Tokens};
use crate::engines::{Sink, Stop};
use crate::id::Production;

/// A tree over the author's alternatives, in preorder.
pub(super) struct Derivation {
    pub(super) items: Vec<Item>,
}

#[derive(Clone, Copy)]
pub(super) enum Item {
    Token(u32),
    Rule {
        node: NodeId,
        alternative: AlternativeId,
        /// The first item that is not under it.
        end: usize,
    },
}

/// What a walk asks its guide.
#[derive(Clone, Copy)]
pub(super) enum Turn {
    /// Which choice a rule's node makes.
    Rule(NodeId),
    /// Which choice the node of an alternative's later parts makes.
    Rest(NodeId),
}

impl Graph {
    pub(super) fn first_derivation(&self) -> Derivation {
        self.walk(Self::ROOT, |turn, _| self.first_choice(turn.node()))
    }

    /// The first choice of `node` that is no detour.
    pub(super) fn first_choice(&self, node: NodeId) -> ChoiceId {
        self.choice_range(node).map(ChoiceId).find(|&id| !self.is_detour(id)).expect("every node has a tree")
    }

    /// The tree from `top` whose choices `guide` makes. It is also told how many rules are open.
    pub(super) fn walk(&self, top: NodeId, mut guide: impl FnMut(Turn, usize) -> ChoiceId) -> Derivation {
        enum Pending {
            Turn(Turn),
            Close(usize),
        }
        let (mut items, mut pending, mut depth) = (Vec::new(), vec![Pending::Turn(Turn::Rule(top))], 0);
        while let Some(next) = pending.pop() {
            match next {
                Pending::Close(index) => {
                    let len = items.len();
                    if let Item::Rule { end, .. } = &mut items[index] {
                        *end = len;
                    }
                    depth -= 1;
                }
                Pending::Turn(turn) => {
                    let choice = self.choice(guide(turn, depth));
                    if let Turn::Rule(node) = turn {
                        pending.push(Pending::Close(items.len()));
                        items.push(Item::Rule { node, alternative: choice.alternative, end: 0 });
                        depth += 1;
                    }
                    pending.extend(choice.rest().map(|rest| Pending::Turn(Turn::Rest(rest))));
                    match choice.first {
                        Part::Nothing => {}
                        Part::Token(place) => items.push(Item::Token(place)),
                        Part::Node(node) => pending.push(Pending::Turn(Turn::Rule(node))),
                    }
                }
            }
        }
        Derivation { items }
    }
}

impl Turn {
    pub(super) fn node(self) -> NodeId {
        let (Turn::Rule(node) | Turn::Rest(node)) = self;
        node
    }
}

/// Yields the trees of a graph in order.
#[derive(Clone, Default)]
pub(super) struct Odometer {
    /// The choices of the last tree.
    choices: Vec<ChoiceId>,
    /// How many detours the trees of this round make.
    round: usize,
}

impl Odometer {
    pub(super) fn next(&mut self, graph: &Graph) -> Option<Derivation> {
        loop {
            if !self.choices.is_empty() && !self.advance(graph) {
                if !graph.is_cyclic() {
                    return None;
                }
                self.choices.clear();
                self.round += 1;
            }
            let (mut turns, mut detours) = (0, 0);
            let derivation = graph.walk(Graph::ROOT, |turn, _| {
                if turns == self.choices.len() {
                    let first = ChoiceId(graph.choice_range(turn.node()).start);
                    self.choices.push(if detours < self.round {
                        first
                    } else {
                        graph.first_choice(turn.node())
                    });
                }
                turns += 1;
                detours += usize::from(graph.is_detour(self.choices[turns - 1]));
                self.choices[turns - 1]
            });
            if detours == self.round {
                return Some(derivation);
            }
        }
    }

    /// Moves the last choice that can move, and forgets those after it.
    fn advance(&mut self, graph: &Graph) -> bool {
        let mut detours = self.choices.iter().filter(|&&id| graph.is_detour(id)).count();
        for (index, &id) in self.choices.iter().enumerate().rev() {
            detours -= usize::from(graph.is_detour(id));
            let mut later = (id.0 + 1..graph.choice_range(graph.choice(id).owner).end).map(ChoiceId);
            if let Some(next) = later.find(|&next| detours < self.round || !graph.is_detour(next)) {
                self.choices.truncate(index);
                self.choices.push(next);
                return true;
            }
        }
        false
    }
}

impl Derivation {
    /// Reports the tree as an LR parse over the grammar's productions would.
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
            (vec![Pending::Item(0)], Vec::new(), Reported::default());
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

    /// Whether the item at `index` is made by `production`. If so, `symbols` gets its symbols' items.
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
