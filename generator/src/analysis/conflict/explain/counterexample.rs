//! Turns the moves of a search into two complete derivations.

use std::collections::VecDeque;

use super::replay;
use super::search::Move;
use super::space::SearchSpace;
use crate::base::id::{IdVec, ids};
use crate::front::grammar::END;
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::Item;

ids! {
    struct NodeId;
}

/// The limit on the length of a derivation. Nullable rules can give even a short sentence a huge tree.
const MAX_EVENTS: usize = 200_000;

/// Two derivations that take the same actions up to a conflict, and different actions there.
pub(super) struct Counterexample {
    /// The entry rule from which both derivations start.
    pub entry: RuleId,
    pub derivations: [Derivation; 2],
    /// How many tokens come before the conflict.
    pub prefix_length: usize,
    /// The tokens that both derivations share, the end of the input included, with gaps that suit both.
    pub lookaheads: Vec<TerminalId>,
}

/// One parse of a whole sentence.
pub(super) struct Derivation {
    /// The shifts and reductions, in the order in which an LR parser makes them.
    pub events: Vec<Event>,
    /// The item in conflict, then its parent item, and so on up to an augmented production.
    pub spine: Vec<Item>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    Shift(TerminalId),
    Reduce(ProductionId),
}

impl Counterexample {
    /// The counterexample that `moves` describe, unless it is too large or the automaton does not allow
    /// one of its derivations.
    pub fn new(space: &SearchSpace, moves: &[Move]) -> Option<Self> {
        let Move::Start(items) = moves[0] else { return None };
        let mut trees = items.map(|item| PartialTree::new(space, item));
        for &next in &moves[1..] {
            match next {
                Move::StepOut(side, item) => trees[side].step_out(item),
                Move::Expand(side, production) => trees[side].expand(production),
                Move::Match => trees.iter_mut().for_each(|tree| _ = tree.expected.pop_front()),
                Move::Start(_) | Move::StepBack | Move::FindLookahead(_) => {}
            }
        }
        let [first, second] = trees.map(PartialTree::finish);
        let (first, second) = (first?, second?);
        let entry = space.entry_of_augmented(first.spine.last()?.production);
        let shared = first.events.iter().zip(&second.events).take_while(|(a, b)| a == b);
        let prefix_length = shared.filter(|(event, _)| matches!(event, Event::Shift(_))).count();
        let sentence = first.sentence();
        let shared_tokens = if sentence == second.sentence() { sentence.len() } else { prefix_length };
        let lookaheads = replay::lookaheads(space, entry, [&first, &second], shared_tokens + 1)?;
        let (entry, derivations) = (space.grammar.entries[entry], [first, second]);
        Some(Self { entry, derivations, prefix_length, lookaheads })
    }

    /// The lookahead at which the two derivations diverge.
    pub fn lookahead(&self) -> TerminalId {
        self.derivations[0].sentence().get(self.prefix_length).copied().unwrap_or(END)
    }
}

impl Derivation {
    /// The terminals that the derivation shifts.
    pub fn sentence(&self) -> Vec<TerminalId> {
        let terminals = self.events.iter().filter_map(|&event| match event {
            Event::Shift(terminal) => Some(terminal),
            Event::Reduce(_) => None,
        });
        terminals.collect()
    }
}

/// A derivation tree that grows both upwards at its root and downwards at its leaves. A leaf that is
/// never expanded derives its shortest word.
struct PartialTree<'a> {
    space: &'a SearchSpace<'a>,
    nodes: IdVec<NodeId, Node>,
    root: NodeId,
    /// The leaves to the right of the conflict that the search has not matched yet, from left to right.
    expected: VecDeque<NodeId>,
    spine: Vec<Item>,
}

enum Node {
    Leaf(Symbol),
    Branch(ProductionId, Vec<NodeId>),
}

impl<'a> PartialTree<'a> {
    fn new(space: &'a SearchSpace, item: Item) -> Self {
        let mut tree = Self {
            space,
            nodes: IdVec::default(),
            root: NodeId(0),
            expected: VecDeque::new(),
            spine: vec![item],
        };
        let children = tree.leaves(item.production);
        tree.expected.extend(&children[item.dot as usize..]);
        tree.root = tree.nodes.push(Node::Branch(item.production, children));
        tree
    }

    /// Makes the current root the child after the dot of `item`.
    fn step_out(&mut self, item: Item) {
        let mut children = self.leaves(item.production);
        children[item.dot as usize] = self.root;
        self.expected.extend(&children[item.dot as usize + 1..]);
        self.root = self.nodes.push(Node::Branch(item.production, children));
        self.spine.push(item);
    }

    /// Derives the first expected leaf by `production`.
    fn expand(&mut self, production: ProductionId) {
        let leaf = self.expected.pop_front().expect("the search expands only what a side expects");
        let children = self.leaves(production);
        children.iter().rev().for_each(|&child| self.expected.push_front(child));
        self.nodes[leaf] = Node::Branch(production, children);
    }

    fn leaves(&mut self, production: ProductionId) -> Vec<NodeId> {
        let right = &self.space.cfg.productions[production].right;
        right.iter().map(|&symbol| self.nodes.push(Node::Leaf(symbol))).collect()
    }

    /// Completes the tree to a shortest sentence around it, and lists its events in postorder.
    fn finish(mut self) -> Option<Derivation> {
        enum Task {
            Visit(NodeId),
            Derive(Symbol),
            Reduce(ProductionId),
        }

        let space = self.space;
        while let Some(parent) = space.surroundings[space.left(*self.spine.last()?)].parent {
            self.step_out(parent);
        }
        let (mut events, mut tasks) = (Vec::new(), vec![Task::Visit(self.root)]);
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(id) => match &self.nodes[id] {
                    Node::Leaf(symbol) => tasks.push(Task::Derive(*symbol)),
                    Node::Branch(production, children) => {
                        tasks.push(Task::Reduce(*production));
                        tasks.extend(children.iter().rev().map(|&child| Task::Visit(child)));
                    }
                },
                Task::Derive(Symbol::Rule(rule)) => {
                    let production = space.shortest.production(rule)?;
                    tasks.push(Task::Reduce(production));
                    tasks.extend(
                        space.cfg.productions[production].right.iter().rev().map(|&s| Task::Derive(s)),
                    );
                }
                Task::Derive(Symbol::Terminal(terminal)) => events.push(Event::Shift(terminal)),
                Task::Reduce(production) => events.push(Event::Reduce(production)),
            }
            if events.len() > MAX_EVENTS {
                space.spend(MAX_EVENTS);
                return None;
            }
        }
        space.spend(events.len() / 2);
        // The last two events belong to the augmented production: shifting `END`, and the final
        // reduction.
        debug_assert!(events[events.len() - 2] == Event::Shift(END));
        events.truncate(events.len() - 2);
        Some(Derivation { events, spine: self.spine })
    }
}
