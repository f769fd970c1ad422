//! The GSS as a persistent data structure: a step gives new stacks and leaves the old stacks valid.
//!
//! Diagnosis and recovery rely on that to try many tokens from one state.

use alloc::vec::Vec;

use super::gss::{Gss, GssSize, NodeId, Tops};
use super::level::{Level, Outcome};
use super::listener::NoListener;
use super::{Glr, Listener, SppfId};
use crate::engines::Stop;
use crate::engines::lr::Action;
use crate::engines::push::PushParser;
use crate::id::{Context, Entry, State, Terminal};

/// An arena of stacks. Each [`Tops`] that it returns stays valid until [`Stacks::collect`].
#[derive(Clone, Debug)]
pub struct Stacks<'t> {
    glr: Glr<'t>,
    pub(super) gss: Gss,
    level: Level,
}

/// How many nodes down [`Stacks::known_equal`] compares two stacks.
const COMPARED_NODES: usize = 64;
/// How many nodes go into a [`Stacks::fingerprint`].
const FINGERPRINT_DEPTH: usize = 6;

impl<'t> Stacks<'t> {
    /// An empty arena under the limits of `glr`.
    pub fn new(glr: Glr<'t>) -> Self {
        Self { glr, gss: Gss::default(), level: Level::default() }
    }

    /// The stack before any token.
    pub fn start(&mut self, entry: Entry) -> Tops {
        Tops::one(self.gss.push_bottom(self.glr.tables.start(entry)))
    }

    /// The stack of `states`, from the start state to the top. It invalidates every other [`Tops`].
    pub(crate) fn reset_to(&mut self, states: Vec<State>) -> Tops {
        self.level.chain_memo.clear();
        self.gss.reset_to(states)
    }

    /// Whether `tops` stands for one stack.
    pub(crate) fn is_single(&self, tops: Tops) -> bool {
        self.gss.is_single(tops)
    }

    /// The stacks after `terminal`, or `None` if no stack takes it. Acceptance returns `tops` itself.
    pub fn step(&mut self, tops: Tops, terminal: Terminal) -> Result<Option<Tops>, Stop> {
        let mark = self.gss.mark();
        let after = match self.advance(tops, terminal, &mut NoListener)? {
            Outcome::Shifted(next) => return Ok(Some(next)),
            Outcome::Accepted { .. } => Some(tops),
            Outcome::Rejected => None,
        };
        self.truncate(mark);
        Ok(after)
    }

    /// Every terminal from `first` on that some stack takes, in ascending order, with the stacks after it.
    ///
    /// Most terminals take a state's default reduction, so that is made once for all of them.
    pub(crate) fn steps(&mut self, mut tops: Tops, first: Terminal) -> Vec<(Terminal, Tops)> {
        let tables = self.glr.tables;
        let (mut left, mut taken): (Vec<_>, _) =
            ((first.0..tables.terminal_count).map(Terminal).collect(), Vec::new());
        while !left.is_empty() {
            let state = self.gss.node(NodeId(tops.first)).state;
            let default = Action::decode(tables.default_actions[state.index()]);
            let reduced = self.reduce_one(tops, default);
            let is_shared = reduced.is_some() || tops.count == 1 && default == Action::Error;
            left.retain(|&terminal| {
                let waits = is_shared && tables.action(state, terminal) == default;
                if !waits {
                    taken.extend(self.step(tops, terminal).ok().flatten().map(|after| (terminal, after)));
                }
                waits
            });
            let Some(reduced) = reduced else { break };
            tops = reduced;
        }
        taken.sort_unstable_by_key(|&(terminal, _)| terminal);
        taken
    }

    /// The stack after the next reduction on `terminal`, if that is all that `tops` can do.
    pub(crate) fn reduce_on(&mut self, tops: Tops, terminal: Terminal) -> Option<Tops> {
        self.reduce_one(tops, self.glr.tables.action(self.gss.node(NodeId(tops.first)).state, terminal))
    }

    /// The stack after `action`, if that is a reduction and `tops` has only one way to make it.
    fn reduce_one(&mut self, tops: Tops, action: Action) -> Option<Tops> {
        let (Action::Reduce(production), 1) = (action, tops.count) else { return None };
        let (left, length) = self.glr.tables.production(production);
        let pop = |id, _| Some(self.gss.node(id)).filter(|node| node.other_count == 0).map(|node| node.below);
        let below = (0..length).try_fold(NodeId(tops.first), pop)?;
        self.level.work += 1;
        let state = self.glr.tables.goto(self.gss.node(below).state, left);
        Some(Tops::one(self.gss.push(state, below, SppfId::NOTHING)))
    }

    /// A hash of the depth and the top few states of the first stack. Equal stacks have equal fingerprints.
    pub(crate) fn fingerprint(&self, tops: Tops) -> u32 {
        let nodes = core::iter::successors(Some(self.gss.node(NodeId(tops.first))), |node| {
            Some(self.gss.node(node.below))
        });
        nodes
            .take(FINGERPRINT_DEPTH)
            .fold(self.depth(tops) as u32, |sum, node| sum.wrapping_mul(0x0101_0065) ^ node.state.0)
    }

    /// A push parser that starts from `tops`. Pushing a terminal invalidates every other [`Tops`].
    pub fn parser_at(&mut self, tops: Tops) -> PushGlr<'_, 't> {
        PushGlr { stacks: self, tops, contexts: Vec::new() }
    }

    /// The number of reduction steps so far, including those for tokens that were then rejected.
    pub(crate) fn reductions(&self) -> u64 {
        self.level.work
    }

    /// The [reductions](Self::reductions), and the edges that they have followed.
    pub fn work(&self) -> u64 {
        self.level.work + self.level.edge_work
    }

    /// The state on top of each stack.
    pub fn states(&self, tops: Tops) -> impl Iterator<Item = State> + '_ {
        tops.ids().map(|id| self.gss.node(id).state)
    }

    /// Fills `contexts` with the distinct contexts in which the stacks read the next token.
    #[inline]
    pub fn contexts(&self, tops: Tops, contexts: &mut Vec<Context>) {
        contexts.clear();
        if self.glr.tables.gathers_contexts() {
            return super::contexts::gather(self.glr.tables, &self.gss, tops, contexts);
        }
        for state in self.states(tops) {
            let context = self.glr.tables.context(state);
            if !contexts.contains(&context) {
                contexts.push(context);
            }
        }
    }

    /// The number of symbols on the *first stack*: the path of first edges from the first top.
    #[inline]
    pub fn depth(&self, tops: Tops) -> usize {
        self.gss.node(NodeId(tops.first)).depth as usize
    }

    /// The first stack without its top, or `None` if only the start state is left.
    #[inline]
    pub fn pop(&self, tops: Tops) -> Option<Tops> {
        let node = self.gss.node(NodeId(tops.first));
        (node.depth > 0).then_some(Tops::one(node.below))
    }

    /// The error states of the first stack below each top, if the grammar has `messages`.
    pub fn error_states(&self, tops: Tops) -> Vec<Vec<State>> {
        let of_top = |top| {
            let nodes = core::iter::successors(Some(Tops::one(top)), |&node| self.pop(node));
            self.glr.tables.error_states(nodes.flat_map(|node| self.states(node)))
        };
        tops.ids().map_while(of_top).collect()
    }

    /// Whether two sets of stacks are equal. To take bounded time, it may return `false` for equal sets.
    pub fn known_equal(&self, a: Tops, b: Tops) -> bool {
        let same_below = |(mut a, mut b): (NodeId, NodeId)| {
            for _ in 0..COMPARED_NODES {
                let (x, y) = (self.gss.node(a), self.gss.node(b));
                if a == b || (x.state, x.depth) != (y.state, y.depth) || x.other_count + y.other_count > 0 {
                    break;
                }
                (a, b) = (x.below, y.below);
            }
            a == b
        };
        a.count == b.count && a.ids().zip(b.ids()).all(same_below)
    }

    /// Frees the nodes that `kept` does not reach, if enough have been added to make that worthwhile. It
    /// updates `kept`, and invalidates every other [`Tops`].
    pub fn collect(&mut self, kept: &mut [Tops]) {
        self.collect_with::<NoListener>(kept);
    }

    #[inline]
    pub(super) fn collect_with<L: Listener>(&mut self, kept: &mut [Tops]) {
        if self.gss.needs_collection() {
            self.gss.collect(kept, L::BUILDS_FOREST);
            self.level.chain_memo.clear();
        }
    }

    fn truncate(&mut self, mark: GssSize) {
        self.gss.truncate(mark);
        self.level.chain_memo.clear();
    }

    /// Whether to return to plain LR. Returning discards the memo of reduction chains, so a memo that is
    /// in use delays the return until the next collection, whose cost covers rebuilding the memo.
    #[inline]
    pub(super) fn is_plain(&self, tops: Tops) -> bool {
        self.gss.is_single(tops) && self.level.chain_memo.is_empty()
    }

    /// Makes the reductions for `terminal` on every stack, and then shifts it or accepts.
    pub(super) fn advance<L: Listener>(
        &mut self,
        mut tops: Tops,
        terminal: Terminal,
        listener: &mut L,
    ) -> Result<Outcome, Stop> {
        let mut outcome = None;
        if L::ALLOWS_PLAIN_LR && tops.count == 1 {
            let mut top = NodeId(tops.first);
            outcome = self.advance_one(&mut top, terminal, listener);
            tops = Tops::one(top);
        }
        let outcome = match outcome {
            Some(outcome) => outcome,
            None => self.level.step(&self.glr, &mut self.gss, tops, terminal, listener)?,
        };
        if let Outcome::Shifted(tops) = outcome {
            self.glr.check_depth(self.depth(tops))?;
        }
        self.glr.check_memory(self.gss.bytes() + self.level.bytes() + listener.bytes())?;
        Ok(outcome)
    }

    /// The fast path for a single top: plain LR on the nodes of the GSS.
    ///
    /// Returns `None` at a conflict, at acceptance, or when a reduction meets a node with several edges.
    /// The general step then continues from `top`.
    #[inline]
    fn advance_one<L: Listener>(
        &mut self,
        top: &mut NodeId,
        terminal: Terminal,
        listener: &mut L,
    ) -> Option<Outcome> {
        let (tables, gss) = (self.glr.tables, &mut self.gss);
        let first_new = gss.next_id();
        loop {
            let production = match tables.action(gss.node(*top).state, terminal) {
                Action::Shift(state) => {
                    return Some(Outcome::Shifted(Tops::one(gss.push(state, *top, SppfId::TOKEN))));
                }
                Action::Error => return Some(Outcome::Rejected),
                Action::Reduce(production) => production,
                Action::Accept | Action::Split(_) => return None,
            };
            let (left, length) = tables.production(production);
            self.level.work += 1;
            let (mut below, mut label) = (*top, SppfId::NOTHING);
            for _ in 0..length {
                let popped = gss.node(below);
                if popped.other_count > 0 {
                    return None;
                }
                (below, label) = (popped.below, listener.new_node(production, popped.label, label));
            }
            if length == 0 {
                label = listener.new_node(production, SppfId::NOTHING, SppfId::NOTHING);
            } else if *top >= first_new {
                // The old top was made in this call, so nothing else refers to it.
                gss.pop();
            }
            *top = gss.push(tables.goto(gss.node(below).state, left), below, label);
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
        let mark = self.stacks.gss.mark();
        let is_allowed = self.stacks.step(self.tops, terminal)?.is_some();
        self.stacks.truncate(mark);
        Ok(is_allowed)
    }

    fn error_states(&self) -> Vec<Vec<State>> {
        self.stacks.error_states(self.tops)
    }
}
