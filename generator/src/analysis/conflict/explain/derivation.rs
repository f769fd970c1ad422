//! Turns the search's moves into two whole derivations, and checks them on the automaton.

use std::collections::VecDeque;

use super::atlas::Atlas;
use super::search::Move;
use crate::base::id::{IdVec, ids};
use crate::front::grammar::END;
use crate::theory::cfg::{ProductionId, RuleId, Symbol, TerminalId};
use crate::theory::lr::{Action, Item};

ids! {
    struct NodeId;
}

/// A short sentence can have a huge tree, made of empty rules.
const MOST_EVENTS: usize = 200_000;

/// Two derivations that the parser cannot tell apart in time.
pub(super) struct Example {
    pub entry: RuleId,
    pub derivations: [Derivation; 2],
    /// How many tokens come before the conflict.
    pub prefix_length: usize,
}

pub(super) struct Derivation {
    /// The parse of a whole sentence.
    pub events: Vec<Event>,
    /// The item in conflict, then each item that holds the last, up to a top production.
    pub spine: Vec<Item>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    Shift(TerminalId),
    Reduce(ProductionId),
}

impl Example {
    /// The example that the moves describe, unless it is too large or precedence forbids it.
    pub fn new(atlas: &Atlas, moves: &[Move]) -> Option<Self> {
        let Move::Start(items) = moves[0] else { return None };
        let mut drafts = items.map(|item| Draft::new(atlas, item));
        for &next in &moves[1..] {
            match next {
                Move::StepOut(side, item) => drafts[side].step_out(item),
                Move::Expand(side, production) => drafts[side].expand(production),
                Move::Match => drafts.iter_mut().for_each(|draft| _ = draft.expected.pop_front()),
                Move::Start(_) | Move::StepBack | Move::Release(_) => {}
            }
        }
        let [first, second] = drafts.map(Draft::finish);
        let (first, second) = (first?, second?);
        let entry = atlas.entry_of(first.spine.last()?.production);
        if !first.is_allowed(atlas, entry) || !second.is_allowed(atlas, entry) {
            return None;
        }
        let shared = first.events.iter().zip(&second.events).take_while(|(a, b)| a == b);
        let prefix_length = shared.filter(|(event, _)| matches!(event, Event::Shift(_))).count();
        Some(Self { entry: atlas.grammar.entries[entry], derivations: [first, second], prefix_length })
    }

    /// The token before which the two parses part ways.
    pub fn lookahead(&self) -> TerminalId {
        self.derivations[0].sentence().get(self.prefix_length).copied().unwrap_or(END)
    }
}

impl Derivation {
    pub fn sentence(&self) -> Vec<TerminalId> {
        let terminals = self.events.iter().filter_map(|&event| match event {
            Event::Shift(terminal) => Some(terminal),
            Event::Reduce(_) => None,
        });
        terminals.collect()
    }

    /// Whether the automaton has each of the derivation's actions.
    fn is_allowed(&self, atlas: &Atlas, entry: usize) -> bool {
        let (states, sentence) = (&atlas.automaton.states, self.sentence());
        let (mut stack, mut read) = (vec![atlas.automaton.starts[entry]], 0);
        self.events.iter().all(|&event| {
            let lookahead = sentence.get(read).copied().unwrap_or(END);
            let mut actions = states[stack[stack.len() - 1]].actions_on(lookahead);
            let next = match event {
                Event::Shift(_) => {
                    read += 1;
                    let Some(Action::Shift(target)) = actions.next() else { return false };
                    Some(target)
                }
                Event::Reduce(id) if actions.any(|action| action == Action::Reduce(id)) => {
                    let production = &atlas.cfg.productions[id];
                    stack.truncate(stack.len() - production.right.len());
                    states[stack[stack.len() - 1]].goto(production.left)
                }
                Event::Reduce(_) => None,
            };
            stack.extend(next);
            next.is_some()
        })
    }
}

/// A tree that grows at its root and at its leaves. A leaf that stays derives a shortest word.
struct Draft<'a> {
    atlas: &'a Atlas<'a>,
    nodes: IdVec<NodeId, Node>,
    root: NodeId,
    expected: VecDeque<NodeId>,
    spine: Vec<Item>,
}

enum Node {
    Leaf(Symbol),
    Branch(ProductionId, Vec<NodeId>),
}

impl<'a> Draft<'a> {
    fn new(atlas: &'a Atlas, item: Item) -> Self {
        let mut draft = Self {
            atlas,
            nodes: IdVec::default(),
            root: NodeId(0),
            expected: VecDeque::new(),
            spine: vec![item],
        };
        let children = draft.leaves(item.production);
        draft.expected.extend(&children[item.dot as usize..]);
        draft.root = draft.nodes.push(Node::Branch(item.production, children));
        draft
    }

    fn step_out(&mut self, item: Item) {
        let mut children = self.leaves(item.production);
        children[item.dot as usize] = self.root;
        self.expected.extend(&children[item.dot as usize + 1..]);
        self.root = self.nodes.push(Node::Branch(item.production, children));
        self.spine.push(item);
    }

    fn expand(&mut self, production: ProductionId) {
        let leaf = self.expected.pop_front().expect("the search expands only what a side expects");
        let children = self.leaves(production);
        children.iter().rev().for_each(|&child| self.expected.push_front(child));
        self.nodes[leaf] = Node::Branch(production, children);
    }

    fn leaves(&mut self, production: ProductionId) -> Vec<NodeId> {
        let right = &self.atlas.cfg.productions[production].right;
        right.iter().map(|&symbol| self.nodes.push(Node::Leaf(symbol))).collect()
    }

    /// Puts the tree in its shortest sentence, and lists the parse without the top production.
    fn finish(mut self) -> Option<Derivation> {
        enum Task {
            Visit(NodeId),
            Derive(Symbol),
            Reduce(ProductionId),
        }

        let atlas = self.atlas;
        while let Some(holder) = atlas.surroundings[atlas.left(*self.spine.last()?)].1 {
            self.step_out(holder);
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
                    let production = atlas.shortest.production(rule)?;
                    tasks.push(Task::Reduce(production));
                    tasks.extend(
                        atlas.cfg.productions[production].right.iter().rev().map(|&s| Task::Derive(s)),
                    );
                }
                Task::Derive(Symbol::Terminal(terminal)) => events.push(Event::Shift(terminal)),
                Task::Reduce(production) => events.push(Event::Reduce(production)),
            }
            if events.len() > MOST_EVENTS {
                atlas.spend(MOST_EVENTS);
                return None;
            }
        }
        atlas.spend(events.len() / 2);
        events.truncate(events.len() - 2);
        Some(Derivation { events, spine: self.spine })
    }
}
