//! The GLR step for one token: every reduction that the lookahead allows, and then every shift.
//!
//! The nodes that one step creates form a *level* of the GSS, with at most one node for each state.
//!
//! A reduction pops one edge at a time, and reductions that reach the same node with the same work left
//! continue as one. That keeps the parse cubic for productions of any length (Kipps 1991; Scott,
//! Johnstone and Economopoulos 2007).
//!
//! Empty productions are the hard case, since a node of the current level can gain an edge after a
//! reduction has passed through it. BRNGLR solves that with right-nulled table entries, but those would
//! bypass precedence. Here a reduction that passes through a node of the current level stays there as a
//! *waiter*, and also follows each edge that the node gains later. So every reduction meets every edge
//! once, whichever of the two comes first.
//!
//! With `S = N S "y" | "k"; N = ();` and the lookahead `k`, reducing `N` makes a node that reduces `N`
//! again. That finds the same node and gives it an edge to itself, which stands for any number of `N`s.
//! The `y`s later pop as many as they need.

use alloc::vec::Vec;

use super::chains::ChainMemo;
use super::gss::{Gss, NodeId, Tops};
use super::prune::Pruner;
use super::{Glr, Listener, SppfId, TripleMap};
use crate::engines::Stop;
use crate::engines::lr::{Action, LrTables};
use crate::id::{Nonterminal, Production, State, Terminal};

/// The result of one step.
pub(super) enum Outcome {
    Shifted(Tops),
    /// `is_ambiguous` is set if a second stack accepts too.
    Accepted {
        root: SppfId,
        is_ambiguous: bool,
    },
    Rejected,
}

/// The scratch space of a step, which is kept to reuse its allocations.
#[derive(Clone, Debug, Default)]
pub(super) struct Level {
    /// The number of reduction steps so far.
    pub(super) work: u64,
    /// The number of further edges that those steps have followed, as the GSS stores them.
    pub(super) edge_work: u64,
    pub(super) chain_memo: ChainMemo,
    /// The id of the first node of this level. Older nodes never change.
    first: u32,
    /// For each node of this level, the heads of its lists in `extra_edges` and `waiters`.
    lists: Vec<ListHeads>,
    extra_edges: Vec<ExtraEdge>,
    waiters: Vec<Waiter>,
    /// For each state, its node in this level. Entries are never cleared, so `link` validates them.
    by_state: Vec<NodeId>,
    /// The partial reductions of this step. The value is a forest node, or without a forest, one word of
    /// the set of GSS nodes that the reduction has reached.
    seen: TripleMap,
    pending: Vec<Reduction>,
    /// The nodes that can shift the lookahead, each with its target state.
    shifts: Vec<(NodeId, State)>,
    accepting: Vec<NodeId>,
    /// A buffer for [`Gss::seal`].
    others: Vec<(NodeId, SppfId)>,
    pruner: Pruner,
}

/// A reduction that has popped down to `node`, with `remaining` symbols still to pop.
#[derive(Clone, Copy, Debug)]
struct Reduction {
    production: Production,
    left: Nonterminal,
    remaining: u32,
    node: NodeId,
    /// The forest node for the symbols that have been popped.
    popped: SppfId,
}

/// The heads of a node's two linked lists.
#[derive(Clone, Copy, Debug)]
struct ListHeads {
    extra_edge: u32,
    waiter: u32,
}

const END_OF_LIST: u32 = u32::MAX;

/// An edge, after the first, of a node of this level.
#[derive(Clone, Copy, Debug)]
struct ExtraEdge {
    target: NodeId,
    label: SppfId,
    next: u32,
}

/// A reduction that must follow each edge that its node gains later in this step.
#[derive(Clone, Copy, Debug)]
struct Waiter {
    reduction: Reduction,
    next: u32,
}

impl Level {
    /// Takes `terminal` on every stack. No node that is already in `gss` changes.
    pub(super) fn step<L: Listener>(
        &mut self,
        glr: &Glr<'_>,
        gss: &mut Gss,
        tops: Tops,
        terminal: Terminal,
        listener: &mut L,
    ) -> Result<Outcome, Stop> {
        let tables = glr.tables;
        self.reset(tables, gss.next_id());
        for top in tops.ids() {
            self.start_actions(tables, top, gss.node(top).state, terminal, listener);
        }
        while let Some(reduction) = self.pending.pop() {
            self.work += 1;
            if reduction.remaining > 0 {
                self.pop_edges(gss, reduction, listener);
                if L::BUILDS_FOREST {
                    glr.check_memory(listener.bytes())?;
                }
                continue;
            }
            // The reduction has popped all its symbols. Skip a chain if one starts here, or else take the
            // goto.
            if !L::BUILDS_FOREST && reduction.node.0 < self.first {
                let from = (reduction.left, reduction.node);
                let (left, node) = self.chain_memo.follow(tables, gss, from, terminal, &mut self.work);
                if (left, node) != from {
                    self.enqueue_word(Reduction { left, ..reduction }, node.word(), node.bit());
                    continue;
                }
            }
            let state = tables.goto(gss.node(reduction.node).state, reduction.left);
            if let Some(id) = self.link(gss, state, reduction.node, reduction.popped, listener) {
                self.start_actions(tables, id, state, terminal, listener);
            }
        }
        listener.end_reductions();
        if let Some(&id) = self.accepting.first() {
            return Ok(Outcome::Accepted {
                root: gss.node(id).label,
                is_ambiguous: self.accepting.len() > 1,
            });
        }
        if self.shifts.is_empty() {
            return Ok(Outcome::Rejected);
        }
        let first = gss.next_id().0;
        while let Some((source, state)) = self.shifts.pop() {
            self.link(gss, state, source, SppfId::TOKEN, listener);
        }
        if !self.extra_edges.is_empty() {
            self.seal(gss, L::BUILDS_FOREST);
            if L::ALLOWS_PRUNING && tables.prunes_stacks {
                self.pruner.prune(gss, NodeId(self.first), listener);
            }
        }
        Ok(Outcome::Shifted(Tops { first, count: gss.next_id().0 - first }))
    }

    pub(super) fn bytes(&self) -> usize {
        self.seen.bytes() + self.chain_memo.bytes() + self.extra_edges.capacity() * size_of::<ExtraEdge>()
    }

    fn reset(&mut self, tables: &LrTables, first: NodeId) {
        self.first = first.0;
        self.by_state.resize(tables.default_actions.len(), NodeId(0));
        self.lists.clear();
        self.extra_edges.clear();
        self.waiters.clear();
        self.seen.clear();
        self.pending.clear();
        self.shifts.clear();
        self.accepting.clear();
    }

    /// Queues every action that `node` has for the lookahead.
    #[inline]
    fn start_actions<L: Listener>(
        &mut self,
        tables: &LrTables,
        node: NodeId,
        state: State,
        terminal: Terminal,
        listener: &mut L,
    ) {
        match tables.action(state, terminal) {
            Action::Split(split) => {
                tables.choices(split).for_each(|action| self.start_action(tables, node, action, listener));
            }
            action => self.start_action(tables, node, action, listener),
        }
    }

    #[inline(always)]
    fn start_action<L: Listener>(
        &mut self,
        tables: &LrTables,
        node: NodeId,
        action: Action,
        listener: &mut L,
    ) {
        match action {
            Action::Shift(state) => self.shifts.push((node, state)),
            Action::Accept => self.accepting.push(node),
            Action::Reduce(production) => {
                let (left, length) = tables.production(production);
                let reduction =
                    Reduction { production, left, remaining: length as u32, node, popped: SppfId::NOTHING };
                if length == 0 {
                    self.enqueue(reduction, SppfId::NOTHING, listener);
                } else {
                    self.pending.push(reduction);
                }
            }
            Action::Error | Action::Split(_) => {}
        }
    }

    /// Moves a reduction along every edge of its node. On a node of this level, it also becomes a waiter.
    #[inline]
    fn pop_edges<L: Listener>(&mut self, gss: &Gss, reduction: Reduction, listener: &mut L) {
        let node = gss.node(reduction.node);
        self.enqueue(reduction.popped_to(node.below), node.label, listener);
        if let Some(index) = reduction.node.0.checked_sub(self.first) {
            let lists = &mut self.lists[index as usize];
            let next = core::mem::replace(&mut lists.waiter, self.waiters.len() as u32);
            self.waiters.push(Waiter { reduction, next });
            let mut index = lists.extra_edge;
            while let Some(&link) = self.extra_edges.get(index as usize) {
                self.enqueue(reduction.popped_to(link.target), link.label, listener);
                index = link.next;
            }
        } else if node.other_count > 0 {
            self.edge_work += u64::from(node.other_count);
            for edge in &gss.edges[node.others()] {
                if L::BUILDS_FOREST {
                    self.enqueue(reduction.popped_to(NodeId(edge.key)), SppfId(edge.value), listener);
                } else {
                    self.enqueue_word(reduction.popped_to(node.below), edge.key, edge.value);
                }
            }
        }
    }

    /// Queues a reduction that has just popped the symbol `first`. If an equal reduction has reached the
    /// same node before, the forest only gains a derivation.
    #[inline(always)]
    fn enqueue<L: Listener>(&mut self, reduction: Reduction, first: SppfId, listener: &mut L) {
        let Reduction { production, left, remaining, node, popped } = reduction;
        if !L::BUILDS_FOREST {
            return self.enqueue_word(reduction, node.word(), node.bit());
        }
        // Finished reductions to one rule share a forest node, which labels the new edge.
        let (label, is_new) =
            self.seen.entry([if remaining == 0 { left.0 } else { production.0 }, remaining, node.0]);
        if is_new {
            *label = listener.new_node(production, first, popped).0;
            self.pending.push(Reduction { popped: SppfId(*label), ..reduction });
        } else {
            listener.add_derivation(SppfId(*label), remaining == 0, production, first, popped);
        }
    }

    /// Queues a reduction at each node in one word of a bit set. Without a forest the production does not
    /// matter, so reductions merge by their rule.
    #[inline(always)]
    fn enqueue_word(&mut self, reduction: Reduction, word: u32, bits: u32) {
        let (seen, _) = self.seen.entry([reduction.left.0, reduction.remaining, word]);
        let new = bits & !*seen;
        *seen |= bits;
        NodeId::each_in_word(word, new, |node| self.pending.push(Reduction { node, ..reduction }));
    }

    /// Adds an edge to `target` from this level's node for `state`. Returns that node if it is new.
    #[inline]
    fn link<L: Listener>(
        &mut self,
        gss: &mut Gss,
        state: State,
        target: NodeId,
        label: SppfId,
        listener: &mut L,
    ) -> Option<NodeId> {
        let known = self.by_state[state.index()];
        let index = known.0.wrapping_sub(self.first) as usize;
        if index >= self.lists.len() || gss.node(known).state != state {
            let id = gss.push(state, target, label);
            self.by_state[state.index()] = id;
            self.lists.push(ListHeads { extra_edge: END_OF_LIST, waiter: END_OF_LIST });
            return Some(id);
        }
        let lists = &mut self.lists[index];
        let next = core::mem::replace(&mut lists.extra_edge, self.extra_edges.len() as u32);
        self.extra_edges.push(ExtraEdge { target, label, next });
        let mut index = lists.waiter;
        while let Some(&waiter) = self.waiters.get(index as usize) {
            self.enqueue(waiter.reduction.popped_to(target), label, listener);
            index = waiter.next;
        }
        None
    }

    /// Moves the extra edges of this level into the GSS.
    fn seal(&mut self, gss: &mut Gss, has_labels: bool) {
        for (id, lists) in (self.first..).zip(&self.lists) {
            let mut index = lists.extra_edge;
            while let Some(link) = self.extra_edges.get(index as usize) {
                self.others.push((link.target, link.label));
                index = link.next;
            }
            gss.seal(NodeId(id), &mut self.others, has_labels);
        }
    }
}

impl Reduction {
    #[inline(always)]
    fn popped_to(self, node: NodeId) -> Self {
        Self { remaining: self.remaining - 1, node, ..self }
    }
}
