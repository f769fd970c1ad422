//! The parser as a control-flow graph: what is left of an LR automaton once every reduction whose
//! outcome is known has been resolved.

use std::hash::Hash;

use keller_runtime::id::Context;
use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdVec, ids};
use crate::codegen::emit::flow::BlockId;
use crate::theory::cfg::{ProductionId, RuleId, TerminalId};
use crate::theory::lr::{Action, Automaton, StateId};

ids! {
    /// Something that the parser's stack remembers.
    pub struct FrameId;
}

pub struct Graph {
    pub nodes: IdVec<BlockId, Node>,
    /// For each entry rule, how its parse begins.
    pub starts: Vec<Edge>,
    /// For each entry rule, the context of its first token.
    pub start_contexts: Vec<Context>,
    /// For each frame, the LR state on top of what it stands for.
    pub frames: IdVec<FrameId, StateId>,
}

impl Graph {
    /// The number of its edges and events.
    pub fn size(&self) -> usize {
        let size = |edge: &Edge| 1 + edge.events.len();
        let sizes = self.nodes.iter().map(|node| match node {
            Node::Look { edges, .. } => edges.iter().map(|(_, edge)| size(edge)).sum::<usize>(),
            Node::Return { edges, .. } => edges.iter().map(|(_, edge)| size(edge)).sum(),
        });
        sizes.sum()
    }
}

pub enum Node {
    /// Branches on the next token. A terminal that is not listed may take any edge that shifts
    /// nothing, since the error is then found before the next shift.
    Look { state: StateId, context: Context, edges: Vec<(Vec<TerminalId>, Edge)> },
    /// Branches on the top frame, after reducing to `rule`.
    Return { rule: RuleId, edges: Vec<(Vec<FrameId>, Edge)> },
}

/// What happens between two branches.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Edge {
    pub events: Vec<Event>,
    /// How many frames leave the stack, before `pushes` enter it.
    pub pops: usize,
    pub pushes: Vec<FrameId>,
    pub target: Target,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Event {
    Shift,
    Reduce(ProductionId),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Target {
    Node(BlockId),
    Accept,
    #[default]
    Reject,
}

impl Edge {
    pub fn shifts(&self) -> bool {
        self.events.contains(&Event::Shift)
    }

    pub fn pop(&mut self) {
        if self.pushes.pop().is_none() {
            self.pops += 1;
        }
    }
}

/// A way to split the LR stack into a part that the place in the code tells, and frames.
pub trait Stack {
    /// What the place in the code tells.
    type Known: Clone + Eq + Hash;
    /// A reduction that needs the top frame.
    type Pending: Clone + Eq + Hash;

    /// Whether each lookahead is followed through all of its reductions, or only through the first.
    const SPECIALISES: bool;

    fn start(&mut self, state: StateId, edge: &mut Edge) -> Self::Known;
    fn top(&self, known: &Self::Known) -> StateId;
    fn enter(&mut self, known: Self::Known, state: StateId, edge: &mut Edge) -> Self::Known;
    fn reduce(&mut self, known: Self::Known, production: ProductionId, edge: &mut Edge) -> Place<Self>;
    /// The frames found so far that can be on top.
    fn candidates(&self, pending: &Self::Pending) -> &[FrameId];
    fn resume(&mut self, pending: &Self::Pending, frame: FrameId, edge: &mut Edge) -> Place<Self>;
    fn frames(self) -> IdVec<FrameId, StateId>;
}

/// Where the parser stands after a move.
pub type Place<S> = Result<<S as Stack>::Known, (RuleId, <S as Stack>::Pending)>;

/// The graph, or `None` if it would have more than `budget` edges and events.
pub fn explore<S: Stack>(
    automaton: &Automaton,
    contexts: &IdVec<StateId, Context>,
    stack: S,
    budget: usize,
) -> Option<Graph> {
    let (ids, places, nodes) = Default::default();
    let mut explorer = Explorer { automaton, contexts, stack, budget, ids, places, nodes };
    let mut starts = Vec::new();
    for &state in &automaton.starts {
        let mut edge = Edge::default();
        let known = explorer.stack.start(state, &mut edge);
        starts.push(explorer.follow(Ok(known), contexts[state], None, edge)?);
    }
    // A return gains an edge whenever a new frame turns up, so go round until nothing is spent.
    loop {
        let before = explorer.budget;
        let mut index = 0;
        while index < explorer.places.len() {
            explorer.expand(BlockId::new(index))?;
            index += 1;
        }
        if explorer.budget == before {
            let start_contexts = automaton.starts.iter().map(|&state| contexts[state]).collect();
            return Some(Graph {
                nodes: explorer.nodes,
                starts,
                start_contexts,
                frames: explorer.stack.frames(),
            });
        }
    }
}

struct Explorer<'a, S: Stack> {
    automaton: &'a Automaton,
    contexts: &'a IdVec<StateId, Context>,
    stack: S,
    budget: usize,
    /// The context is that of the last shift, as in the table driver, so it is part of the key.
    ids: FxHashMap<(Place<S>, Context), BlockId>,
    places: IdVec<BlockId, (Place<S>, Context)>,
    nodes: IdVec<BlockId, Node>,
}

impl<S: Stack> Explorer<'_, S> {
    /// Adds the edges that the node still lacks.
    fn expand(&mut self, id: BlockId) -> Option<()> {
        let (place, context) = self.places[id].clone();
        match (place, &self.nodes[id]) {
            (Ok(known), &Node::Look { state, ref edges, .. }) if edges.is_empty() => {
                let mut edges = Vec::new();
                for &(terminal, _) in &self.automaton.states[state].actions {
                    let edge = self.follow(Ok(known.clone()), context, Some(terminal), Edge::default())?;
                    self.add(&mut edges, terminal, edge)?;
                }
                self.nodes[id] = Node::Look { state, context, edges };
            }
            (Err((rule, pending)), Node::Return { edges, .. }) => {
                let mut edges = edges.clone();
                let done = edges.iter().map(|(frames, _)| frames.len()).sum::<usize>();
                let new_frames = self.stack.candidates(&pending)[done..].to_vec();
                for frame in new_frames {
                    let mut edge = Edge::default();
                    let place = self.stack.resume(&pending, frame, &mut edge);
                    let edge = self.follow(place, context, None, edge)?;
                    self.add(&mut edges, frame, edge)?;
                }
                self.nodes[id] = Node::Return { rule, edges };
            }
            _ => {}
        }
        Some(())
    }

    fn add<K>(&mut self, edges: &mut Vec<(Vec<K>, Edge)>, key: K, edge: Edge) -> Option<()> {
        match edges.iter_mut().find(|(_, other)| *other == edge) {
            Some((keys, _)) => keys.push(key),
            None => {
                self.budget = self.budget.checked_sub(1 + edge.events.len())?;
                edges.push((vec![key], edge));
            }
        }
        Some(())
    }

    /// Runs the automaton for as long as its moves are known.
    fn follow(
        &mut self,
        mut place: Place<S>,
        mut context: Context,
        mut lookahead: Option<TerminalId>,
        mut edge: Edge,
    ) -> Option<Edge> {
        while let Ok(known) = &place {
            let actions = &self.automaton.states[self.stack.top(known)].actions;
            // Another token may have come along this edge, and a state that rejects must see it.
            if !edge.events.is_empty() && actions.iter().any(|&(_, action)| action == Action::Reject) {
                break;
            }
            let action = match lookahead {
                Some(terminal) => match actions.binary_search_by_key(&terminal, |&(t, _)| t) {
                    Ok(found) => actions[found].1,
                    Err(_) => Action::Reject,
                },
                None => match actions.first() {
                    None => Action::Reject,
                    Some(&(_, first @ Action::Reduce(_))) if actions.iter().all(|&(_, a)| a == first) => {
                        first
                    }
                    Some(_) => break,
                },
            };
            let known = known.clone();
            match action {
                Action::Reject => return Some(Edge::default()),
                Action::Accept => return Some(Edge { target: Target::Accept, ..edge }),
                Action::Shift(state) => {
                    edge.events.push(Event::Shift);
                    (context, lookahead) = (self.contexts[state], None);
                    place = Ok(self.stack.enter(known, state, &mut edge));
                }
                Action::Reduce(production) => {
                    edge.events.push(Event::Reduce(production));
                    lookahead = lookahead.filter(|_| S::SPECIALISES);
                    place = self.stack.reduce(known, production, &mut edge);
                }
            }
            if edge.events.len() > self.budget {
                return None;
            }
        }
        Some(Edge { target: Target::Node(self.node(place, context)), ..edge })
    }

    fn node(&mut self, place: Place<S>, context: Context) -> BlockId {
        *self.ids.entry((place, context)).or_insert_with_key(|key| {
            self.places.push(key.clone());
            self.nodes.push(match &key.0 {
                Ok(known) => Node::Look { state: self.stack.top(known), context, edges: Vec::new() },
                &Err((rule, _)) => Node::Return { rule, edges: Vec::new() },
            })
        })
    }
}

/// The state after reducing to `rule` on top of `state`.
pub fn goto(automaton: &Automaton, state: StateId, rule: RuleId) -> StateId {
    automaton.states[state].goto(rule).expect("a reduction follows its item's closure")
}
