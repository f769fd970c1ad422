//! The general step: every reduction that one lookahead allows, then every shift.
//!
//! A reduction pops one edge at a time, and reductions that reach the same node with the same work
//! left go on as one. That keeps the parse cubic for productions of any length (Kipps 1991; Scott,
//! Johnstone and Economopoulos 2007). We depart from their BRNGLR in using no right-nulled table
//! entries, which would bypass precedence. Instead a reduction that stands on a node of this level
//! waits there, and also takes each edge that the node gains later.
//!
//! With `S = N S "y" | "k"; N = ();` and lookahead `k`, reducing `N` makes a node that reduces `N`
//! again. That finds the same node and gives it an edge to itself, which stands for every number
//! of `N`s; the `y`s pop as many as they need.

use alloc::vec::Vec;

use super::graph::{Graph, NodeId, Tops};
use super::leap::Leaps;
use super::{Glr, Label, Listener, Table};
use crate::engines::Stop;
use crate::engines::lr::{Action, LrTables};
use crate::id::{Nonterminal, Production, State, Terminal};

/// What came of a lookahead.
pub(super) enum Outcome {
    Shifted(Tops),
    /// `again` if a second stack accepts too.
    Accepted {
        root: Label,
        again: bool,
    },
    Rejected,
}

/// The scratch space of one step, kept for the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Level {
    /// A running count of the steps of reductions.
    pub(super) work: u64,
    pub(super) leaps: Leaps,
    /// The first node of this level. Older ones never change.
    first: u32,
    /// For each node of this level, its lists.
    lists: Vec<Lists>,
    links: Vec<Link>,
    waiters: Vec<Waiter>,
    /// For each state, its node in this level, or anything if it has none.
    by_state: Vec<NodeId>,
    /// The reductions begun so far: with labels each one's label, and without, a word of nodes.
    seen: Table,
    pending: Vec<Reduction>,
    shifts: Vec<(NodeId, State)>,
    accepting: Vec<NodeId>,
    others: Vec<(NodeId, Label)>,
}

/// A reduction that has popped down to `node`, with `remaining` symbols still to pop.
#[derive(Clone, Copy, Debug)]
struct Reduction {
    production: Production,
    left: Nonterminal,
    remaining: u32,
    node: NodeId,
    popped: Label,
}

/// The heads of a node's linked lists.
#[derive(Clone, Copy, Debug)]
struct Lists {
    link: u32,
    waiter: u32,
}

const END_OF_LIST: u32 = u32::MAX;

/// An edge, after the first, of a node of this level.
#[derive(Clone, Copy, Debug)]
struct Link {
    target: NodeId,
    label: Label,
    next: u32,
}

#[derive(Clone, Copy, Debug)]
struct Waiter {
    reduction: Reduction,
    next: u32,
}

impl Level {
    /// Takes `terminal` on every stack. No node that is already in `graph` changes.
    pub(super) fn step<L: Listener>(
        &mut self,
        glr: &Glr<'_>,
        graph: &mut Graph,
        tops: Tops,
        terminal: Terminal,
        listener: &mut L,
    ) -> Result<Outcome, Stop> {
        let tables = glr.tables;
        self.reset(tables, graph.next_id());
        for top in tops.ids() {
            self.act(tables, top, graph.node(top).state, terminal, listener);
        }
        while let Some(reduction) = self.pending.pop() {
            self.work += 1;
            if reduction.remaining > 0 {
                self.pop_edges(graph, reduction, listener);
                if L::LABELS {
                    glr.check_memory(listener.bytes())?;
                }
                continue;
            }
            if !L::LABELS && reduction.node.0 < self.first {
                let from = (reduction.left, reduction.node);
                let (left, node) = self.leaps.follow(tables, graph, from, terminal, &mut self.work);
                if (left, node) != from {
                    self.reach_all(Reduction { left, ..reduction }, node.word(), node.bit());
                    continue;
                }
            }
            let state = tables.goto(graph.node(reduction.node).state, reduction.left);
            if let Some(id) = self.link(graph, state, reduction.node, reduction.popped, listener) {
                self.act(tables, id, state, terminal, listener);
            }
        }
        if let Some(&id) = self.accepting.first() {
            return Ok(Outcome::Accepted { root: graph.node(id).label, again: self.accepting.len() > 1 });
        }
        if self.shifts.is_empty() {
            return Ok(Outcome::Rejected);
        }
        let first = graph.next_id().0;
        while let Some((source, state)) = self.shifts.pop() {
            self.link(graph, state, source, Label::TOKEN, listener);
        }
        if !self.links.is_empty() {
            self.seal(graph, L::LABELS);
        }
        Ok(Outcome::Shifted(Tops { first, count: graph.next_id().0 - first }))
    }

    pub(super) fn bytes(&self) -> usize {
        self.seen.bytes() + self.leaps.bytes() + self.links.capacity() * size_of::<Link>()
    }

    fn reset(&mut self, tables: &LrTables, first: NodeId) {
        self.first = first.0;
        self.by_state.resize(tables.default_actions.len(), NodeId(0));
        self.lists.clear();
        self.links.clear();
        self.waiters.clear();
        self.seen.clear();
        self.pending.clear();
        self.shifts.clear();
        self.accepting.clear();
    }

    /// Begins whatever a node does with the lookahead.
    #[inline]
    fn act<L: Listener>(
        &mut self,
        tables: &LrTables,
        node: NodeId,
        state: State,
        terminal: Terminal,
        listener: &mut L,
    ) {
        match tables.action(state, terminal) {
            Action::Split(split) => {
                tables.choices(split).for_each(|action| self.begin(tables, node, action, listener));
            }
            action => self.begin(tables, node, action, listener),
        }
    }

    #[inline(always)]
    fn begin<L: Listener>(&mut self, tables: &LrTables, node: NodeId, action: Action, listener: &mut L) {
        match action {
            Action::Shift(state) => self.shifts.push((node, state)),
            Action::Accept => self.accepting.push(node),
            Action::Reduce(production) => {
                let (left, length) = tables.production(production);
                let reduction =
                    Reduction { production, left, remaining: length as u32, node, popped: Label::NOTHING };
                if length == 0 {
                    self.reach(reduction, Label::NOTHING, listener);
                } else {
                    self.pending.push(reduction);
                }
            }
            Action::Error | Action::Split(_) => {}
        }
    }

    /// Takes a reduction over every edge of its node, now and later.
    #[inline]
    fn pop_edges<L: Listener>(&mut self, graph: &Graph, reduction: Reduction, listener: &mut L) {
        let node = graph.node(reduction.node);
        self.reach(reduction.over(node.below), node.label, listener);
        if let Some(index) = reduction.node.0.checked_sub(self.first) {
            let lists = &mut self.lists[index as usize];
            let next = core::mem::replace(&mut lists.waiter, self.waiters.len() as u32);
            self.waiters.push(Waiter { reduction, next });
            let mut place = lists.link;
            while let Some(&link) = self.links.get(place as usize) {
                self.reach(reduction.over(link.target), link.label, listener);
                place = link.next;
            }
        } else if node.other_count > 0 {
            self.work += u64::from(node.other_count);
            for edge in &graph.edges[node.others()] {
                if L::LABELS {
                    self.reach(reduction.over(NodeId(edge.place)), Label(edge.value), listener);
                } else {
                    self.reach_all(reduction.over(node.below), edge.place, edge.value);
                }
            }
        }
    }

    /// A reduction has just popped the symbol `first`. It goes on only if none came here before.
    #[inline(always)]
    fn reach<L: Listener>(&mut self, reduction: Reduction, first: Label, listener: &mut L) {
        let Reduction { production, left, remaining, node, popped } = reduction;
        if !L::LABELS {
            return self.reach_all(reduction, node.word(), node.bit());
        }
        // Finished reductions to one rule share a label, which is the label of the new edge.
        let (label, is_new) =
            self.seen.entry([if remaining == 0 { left.0 } else { production.0 }, remaining, node.0]);
        if is_new {
            *label = listener.join(production, first, popped).0;
            self.pending.push(Reduction { popped: Label(*label), ..reduction });
        } else {
            listener.add(Label(*label), production, first, popped);
        }
    }

    /// Without labels only the rule matters, and a word of nodes is reached at once.
    #[inline(always)]
    fn reach_all(&mut self, reduction: Reduction, word: u32, bits: u32) {
        let (seen, _) = self.seen.entry([reduction.left.0, reduction.remaining, word]);
        let new = bits & !*seen;
        *seen |= bits;
        NodeId::each_in_word(word, new, |node| self.pending.push(Reduction { node, ..reduction }));
    }

    /// Adds an edge from this level's node of `state`, and gives that node if it is new.
    #[inline]
    fn link<L: Listener>(
        &mut self,
        graph: &mut Graph,
        state: State,
        target: NodeId,
        label: Label,
        listener: &mut L,
    ) -> Option<NodeId> {
        let known = self.by_state[state.index()];
        let index = known.0.wrapping_sub(self.first) as usize;
        if index >= self.lists.len() || graph.node(known).state != state {
            let id = graph.push(state, target, label);
            self.by_state[state.index()] = id;
            self.lists.push(Lists { link: END_OF_LIST, waiter: END_OF_LIST });
            return Some(id);
        }
        let lists = &mut self.lists[index];
        let next = core::mem::replace(&mut lists.link, self.links.len() as u32);
        self.links.push(Link { target, label, next });
        let mut place = lists.waiter;
        while let Some(&waiter) = self.waiters.get(place as usize) {
            self.reach(waiter.reduction.over(target), label, listener);
            place = waiter.next;
        }
        None
    }

    /// Moves the links into the graph.
    fn seal(&mut self, graph: &mut Graph, labelled: bool) {
        for (id, lists) in (self.first..).zip(&self.lists) {
            let mut place = lists.link;
            while let Some(link) = self.links.get(place as usize) {
                self.others.push((link.target, link.label));
                place = link.next;
            }
            graph.seal(NodeId(id), &mut self.others, labelled);
        }
    }
}

impl Reduction {
    #[inline(always)]
    fn over(self, node: NodeId) -> Self {
        Self { remaining: self.remaining - 1, node, ..self }
    }
}
