//! The parser as a control-flow graph, built by running the LR automaton at generation time.
//!
//! A [`StackModel`] splits the LR stack in two: a part that the position in the code implies, and
//! *frames*, which the generated parser keeps on a real stack. The builder follows the automaton for as
//! long as that knowledge decides each move, and records the shifts and reductions on an [`Edge`]. It
//! makes a [`Node`] where it needs the next token, or the top frame.

use std::hash::Hash;

use keller_runtime::id::Context;
use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdVec, ids};
use crate::codegen::emit::flow::BlockId;
use crate::theory::cfg::{ProductionId, RuleId, TerminalId};
use crate::theory::lr::{Action, Automaton, StateId};

ids! {
    /// An entry of the generated parser's stack. It stands for one or more LR states.
    pub struct FrameId;
}

/// A parser as a control-flow graph.
pub struct Graph {
    pub nodes: IdVec<BlockId, Node>,
    /// For each entry rule, how its parse begins.
    pub starts: Vec<Edge>,
    /// For each entry rule, the context of its first token.
    pub start_contexts: Vec<Context>,
    /// For each frame, the LR states that it stands for, from the bottom up.
    pub frames: IdVec<FrameId, Vec<StateId>>,
}

impl Graph {
    /// The number of edges and events, which estimates the size of the code.
    pub fn size(&self) -> usize {
        let size = |edge: &Edge| 1 + edge.events.len();
        let sizes = self.nodes.iter().map(|node| match node {
            Node::OnToken { edges, .. } => edges.iter().map(|(_, edge)| size(edge)).sum::<usize>(),
            Node::OnFrame { edges, .. } => edges.iter().map(|(_, edge)| size(edge)).sum(),
        });
        sizes.sum()
    }
}

/// A branch that only the input can decide.
pub enum Node {
    /// Branches on the next token. A terminal that is not listed may take any edge that shifts
    /// nothing, since the error is then found before the next shift. The node stands for the states
    /// `implied` above the top frame.
    OnToken { state: StateId, implied: Vec<StateId>, context: Context, edges: Vec<(Vec<TerminalId>, Edge)> },
    /// Branches on the top frame, to find the goto after a reduction to `rule`.
    OnFrame { rule: RuleId, edges: Vec<(Vec<FrameId>, Edge)> },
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

    /// Pops a frame. That cancels the edge's own last push, if it has one.
    pub fn pop(&mut self) {
        if self.pushes.pop().is_none() {
            self.pops += 1;
        }
    }
}

/// A way to split the LR stack into a part that the position in the code implies, and frames.
///
/// The methods that take an `edge` record on it the frames that they push and pop.
pub trait StackModel {
    /// What the position in the code implies about the stack.
    type Known: Clone + Eq + Hash;
    /// A reduction that cannot finish without a look at the top frame.
    type Pending: Clone + Eq + Hash;

    /// Whether an edge follows its lookahead through all the reductions before the shift. Otherwise it
    /// ends after the first, and all lookaheads share the rest: less code, and more branches.
    const FOLLOWS_LOOKAHEAD: bool;

    /// The stack that holds only the start state `state`.
    fn start(&mut self, state: StateId, edge: &mut Edge) -> Self::Known;
    /// The LR state on top.
    fn top(&self, known: &Self::Known) -> StateId;
    /// Pushes `state`, after a shift or a goto.
    fn enter(&mut self, known: Self::Known, state: StateId, edge: &mut Edge) -> Self::Known;
    /// Pops the right-hand side of `production`, and takes the goto if that is known.
    fn reduce(
        &mut self,
        known: Self::Known,
        production: ProductionId,
        edge: &mut Edge,
    ) -> Configuration<Self>;
    /// The frames found so far that can be on top when `pending` looks. The list only grows at its end.
    fn candidates(&self, pending: &Self::Pending) -> &[FrameId];
    /// Goes on with `pending`, given that `frame` is on top.
    fn resume(&mut self, pending: &Self::Pending, frame: FrameId, edge: &mut Edge) -> Configuration<Self>;
    /// The LR states above the top frame.
    fn implied(&self, known: &Self::Known) -> Vec<StateId>;
    /// For each frame, the LR states that it stands for.
    fn frames(&self) -> IdVec<FrameId, Vec<StateId>>;
}

/// What is known of the parser after a move: `Ok` if its top state is known, and `Err` in the middle of
/// a reduction to this rule.
pub type Configuration<S> = Result<<S as StackModel>::Known, (RuleId, <S as StackModel>::Pending)>;

/// The graph, or `None` if it would have more than `budget` edges and events.
pub fn build_graph<S: StackModel>(
    automaton: &Automaton,
    contexts: &IdVec<StateId, Context>,
    stack: &mut S,
    budget: usize,
) -> Option<Graph> {
    let (ids, configurations, nodes) = Default::default();
    let mut builder = GraphBuilder { automaton, contexts, stack, budget, ids, configurations, nodes };
    let mut starts = Vec::new();
    for &state in &automaton.starts {
        let mut edge = Edge::default();
        let known = builder.stack.start(state, &mut edge);
        starts.push(builder.follow(Ok(known), contexts[state], None, edge)?);
    }
    // A node that branches on the top frame gains an edge whenever a new frame turns up, so this is a
    // fixpoint. Every new edge costs budget, so an unchanged budget means that it is reached.
    loop {
        let before = builder.budget;
        let mut index = 0;
        while index < builder.configurations.len() {
            builder.expand(BlockId::new(index))?;
            index += 1;
        }
        if builder.budget == before {
            let start_contexts = automaton.starts.iter().map(|&state| contexts[state]).collect();
            return Some(Graph {
                nodes: builder.nodes,
                starts,
                start_contexts,
                frames: builder.stack.frames(),
            });
        }
    }
}

struct GraphBuilder<'a, S: StackModel> {
    automaton: &'a Automaton,
    contexts: &'a IdVec<StateId, Context>,
    stack: &'a mut S,
    budget: usize,
    /// The lexer's context comes from the state of the last shift, as in the table driver, and not from
    /// the top state. So two configurations share a node only if their contexts agree.
    ids: FxHashMap<(Configuration<S>, Context), BlockId>,
    configurations: IdVec<BlockId, (Configuration<S>, Context)>,
    nodes: IdVec<BlockId, Node>,
}

impl<S: StackModel> GraphBuilder<'_, S> {
    /// Adds the edges that the node still lacks.
    fn expand(&mut self, id: BlockId) -> Option<()> {
        let (configuration, context) = self.configurations[id].clone();
        match (configuration, &self.nodes[id]) {
            (Ok(known), &Node::OnToken { state, ref edges, .. }) if edges.is_empty() => {
                let mut edges = Vec::new();
                for &(terminal, _) in &self.automaton.states[state].actions {
                    let edge = self.follow(Ok(known.clone()), context, Some(terminal), Edge::default())?;
                    self.add(&mut edges, terminal, edge)?;
                }
                self.nodes[id] = Node::OnToken { state, implied: self.stack.implied(&known), context, edges };
            }
            (Err((rule, pending)), Node::OnFrame { edges, .. }) => {
                let mut edges = edges.clone();
                let done = edges.iter().map(|(frames, _)| frames.len()).sum::<usize>();
                let new_frames = self.stack.candidates(&pending)[done..].to_vec();
                for frame in new_frames {
                    let mut edge = Edge::default();
                    let configuration = self.stack.resume(&pending, frame, &mut edge);
                    let edge = self.follow(configuration, context, None, edge)?;
                    self.add(&mut edges, frame, edge)?;
                }
                self.nodes[id] = Node::OnFrame { rule, edges };
            }
            _ => {}
        }
        Some(())
    }

    /// Lets `key` take `edge`, sharing an equal edge if there is one. `None` if the budget runs out.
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

    /// Extends `edge` with the automaton's moves for as long as they are known. `None` if the budget runs
    /// out.
    fn follow(
        &mut self,
        mut configuration: Configuration<S>,
        mut context: Context,
        mut lookahead: Option<TerminalId>,
        mut edge: Edge,
    ) -> Option<Edge> {
        while let Ok(known) = &configuration {
            let actions = &self.automaton.states[self.stack.top(known)].actions;
            // Unlisted terminals may share this edge as their default. A state with an explicit error
            // (from `nonassoc`) must not be passed on their behalf, so it gets a node of its own.
            if !edge.events.is_empty() && actions.iter().any(|&(_, action)| action == Action::Reject) {
                break;
            }
            let action = match lookahead {
                Some(terminal) => match actions.binary_search_by_key(&terminal, |&(t, _)| t) {
                    Ok(found) => actions[found].1,
                    Err(_) => Action::Reject,
                },
                // With no lookahead, only a state that makes the same reduction on every token is known.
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
                    configuration = Ok(self.stack.enter(known, state, &mut edge));
                }
                Action::Reduce(production) => {
                    edge.events.push(Event::Reduce(production));
                    lookahead = lookahead.filter(|_| S::FOLLOWS_LOOKAHEAD);
                    configuration = self.stack.reduce(known, production, &mut edge);
                }
            }
            if edge.events.len() > self.budget {
                return None;
            }
        }
        Some(Edge { target: Target::Node(self.node(configuration, context)), ..edge })
    }

    fn node(&mut self, configuration: Configuration<S>, context: Context) -> BlockId {
        *self.ids.entry((configuration, context)).or_insert_with_key(|key| {
            self.configurations.push(key.clone());
            self.nodes.push(match &key.0 {
                Ok(known) => Node::OnToken {
                    state: self.stack.top(known),
                    implied: Vec::new(),
                    context,
                    edges: Vec::new(),
                },
                &Err((rule, _)) => Node::OnFrame { rule, edges: Vec::new() },
            })
        })
    }
}

/// The state after reducing to `rule` on top of `state`.
pub fn goto(automaton: &Automaton, state: StateId, rule: RuleId) -> StateId {
    automaton.states[state].goto(rule).expect("a reduction follows its item's closure")
}
