//! Sets of stacks that can be stepped without being changed, for searches over the input.

use alloc::vec::Vec;

use super::graph::{Graph, Mark, NodeId, Tops};
use super::level::{Level, Outcome};
use super::listener::Deaf;
use super::{Glr, Label, Listener};
use crate::engines::Stop;
use crate::engines::lr::Action;
use crate::engines::push::PushParser;
use crate::id::{Context, Entry, State, Terminal};

/// An arena of stacks. Each [`Tops`] that it gives stays valid until [`Stacks::collect`].
#[derive(Clone, Debug)]
pub struct Stacks<'t> {
    glr: Glr<'t>,
    pub(super) graph: Graph,
    level: Level,
}

/// How far [`Stacks::same`] compares.
const COMPARED_NODES: usize = 64;

impl<'t> Stacks<'t> {
    /// An empty arena under the limits of `glr`.
    pub fn new(glr: Glr<'t>) -> Self {
        Self { glr, graph: Graph::default(), level: Level::default() }
    }

    /// The stack before any token.
    pub fn start(&mut self, entry: Entry) -> Tops {
        Tops::one(self.graph.push_bottom(self.glr.tables.start(entry)))
    }

    /// The stacks after `terminal`, if any takes it. Accepting [`Terminal::END`] gives `tops` back.
    pub fn step(&mut self, tops: Tops, terminal: Terminal) -> Result<Option<Tops>, Stop> {
        let mark = self.graph.mark();
        let after = match self.advance(tops, terminal, &mut Deaf)? {
            Outcome::Shifted(next) => return Ok(Some(next)),
            Outcome::Accepted { .. } => Some(tops),
            Outcome::Rejected => None,
        };
        self.cut_back(mark);
        Ok(after)
    }

    /// A push parser that starts from `tops`. Pushing a terminal invalidates every other [`Tops`].
    pub fn parser_at(&mut self, tops: Tops) -> PushGlr<'_, 't> {
        PushGlr { stacks: self, tops, contexts: Vec::new() }
    }

    /// How many steps of reductions have been made so far, on failed tokens too.
    pub fn work(&self) -> u64 {
        self.level.work
    }

    /// The state of each top.
    pub fn states(&self, tops: Tops) -> impl Iterator<Item = State> + '_ {
        tops.ids().map(|id| self.graph.node(id).state)
    }

    /// Fills `contexts` with those in which the next token is read.
    #[inline]
    pub fn contexts(&self, tops: Tops, contexts: &mut Vec<Context>) {
        contexts.clear();
        for state in self.states(tops) {
            let context = self.glr.tables.context(state);
            if !contexts.contains(&context) {
                contexts.push(context);
            }
        }
    }

    /// The number of symbols on the first of the stacks.
    pub fn depth(&self, tops: Tops) -> usize {
        self.graph.node(NodeId(tops.first)).depth as usize
    }

    /// The first of the stacks less its top, unless that is all of it.
    pub fn pop(&self, tops: Tops) -> Option<Tops> {
        let node = self.graph.node(NodeId(tops.first));
        (node.depth > 0).then_some(Tops::one(node.below))
    }

    /// Whether two sets of stacks are known to be equal. It takes bounded time, so it may not know.
    pub fn same(&self, a: Tops, b: Tops) -> bool {
        let same_below = |(mut a, mut b): (NodeId, NodeId)| {
            for _ in 0..COMPARED_NODES {
                let (x, y) = (self.graph.node(a), self.graph.node(b));
                if a == b || x.state != y.state || x.other_count + y.other_count > 0 {
                    break;
                }
                (a, b) = (x.below, y.below);
            }
            a == b
        };
        a.count == b.count && a.ids().zip(b.ids()).all(same_below)
    }

    /// Frees, once there is enough of it, all that `kept` does not need. Other [`Tops`] are void.
    pub fn collect(&mut self, kept: &mut [Tops]) {
        self.collect_with::<Deaf>(kept);
    }

    #[inline]
    pub(super) fn collect_with<L: Listener>(&mut self, kept: &mut [Tops]) {
        if self.graph.is_crowded() {
            self.graph.collect(kept, L::LABELS);
            self.level.leaps.clear();
        }
    }

    fn cut_back(&mut self, mark: Mark) {
        self.graph.cut_back(mark);
        self.level.leaps.clear();
    }

    /// Whether to go back to plain LR. That would void the leaps, so they put it off until the next
    /// collection, which pays for finding them again.
    #[inline]
    pub(super) fn is_plain(&self, tops: Tops) -> bool {
        self.graph.is_single(tops) && self.level.leaps.is_empty()
    }

    /// Takes `terminal` on every stack.
    pub(super) fn advance<L: Listener>(
        &mut self,
        mut tops: Tops,
        terminal: Terminal,
        listener: &mut L,
    ) -> Result<Outcome, Stop> {
        let mut outcome = None;
        if L::SHORTCUTS && tops.count == 1 {
            let mut top = NodeId(tops.first);
            outcome = self.advance_one(&mut top, terminal, listener);
            tops = Tops::one(top);
        }
        let outcome = match outcome {
            Some(outcome) => outcome,
            None => self.level.step(&self.glr, &mut self.graph, tops, terminal, listener)?,
        };
        if let Outcome::Shifted(tops) = outcome {
            self.glr.check_depth(self.depth(tops))?;
        }
        self.glr.check_memory(self.graph.bytes() + self.level.bytes() + listener.bytes())?;
        Ok(outcome)
    }

    /// Plain LR on one top, which may have forks below it. Gives up at a conflict or a fork.
    #[inline]
    fn advance_one<L: Listener>(
        &mut self,
        top: &mut NodeId,
        terminal: Terminal,
        listener: &mut L,
    ) -> Option<Outcome> {
        let (tables, graph) = (self.glr.tables, &mut self.graph);
        let first_new = graph.next_id();
        loop {
            let production = match tables.action(graph.node(*top).state, terminal) {
                Action::Shift(state) => {
                    return Some(Outcome::Shifted(Tops::one(graph.push(state, *top, Label::TOKEN))));
                }
                Action::Error => return Some(Outcome::Rejected),
                Action::Reduce(production) => production,
                Action::Accept | Action::Split(_) => return None,
            };
            let (left, length) = tables.production(production);
            self.level.work += 1;
            let (mut below, mut label) = (*top, Label::NOTHING);
            for _ in 0..length {
                let popped = graph.node(below);
                if popped.other_count > 0 {
                    return None;
                }
                (below, label) = (popped.below, listener.join(production, popped.label, label));
            }
            if length == 0 {
                label = listener.join(production, Label::NOTHING, Label::NOTHING);
            } else if *top >= first_new {
                graph.pop();
            }
            *top = graph.push(tables.goto(graph.node(below).state, left), below, label);
        }
    }
}

/// The GLR engine as a push parser.
#[derive(Debug)]
pub struct PushGlr<'s, 't> {
    stacks: &'s mut Stacks<'t>,
    tops: Tops,
    /// Storage for the slice that [`PushParser::contexts`] returns.
    contexts: Vec<Context>,
}

impl PushParser for PushGlr<'_, '_> {
    fn terminal_count(&self) -> u16 {
        self.stacks.glr.tables.terminal_count
    }

    fn contexts(&mut self) -> &[Context] {
        self.stacks.contexts(self.tops, &mut self.contexts);
        &self.contexts
    }

    fn push(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        let Some(next) = self.stacks.step(self.tops, terminal)? else { return Ok(false) };
        self.tops = next;
        self.stacks.collect(core::slice::from_mut(&mut self.tops));
        Ok(true)
    }

    fn allows(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        let mark = self.stacks.graph.mark();
        let is_allowed = self.stacks.step(self.tops, terminal)?.is_some();
        self.stacks.cut_back(mark);
        Ok(is_allowed)
    }
}
