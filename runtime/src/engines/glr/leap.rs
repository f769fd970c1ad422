//! Leaps over runs of forced reductions, which keeps recognition linear on right recursion.
//!
//! With `S = L "a" "b"; L = "a" L | "a";` each `a` may be the one after the list, so the whole list
//! is reduced at every token. As Leo (1991) does for Earley's algorithm, we remember where such a
//! run ends. A run makes no node on its way, so this serves only where no labels are wanted.

use alloc::vec::Vec;

use super::Table;
use super::graph::{Graph, NodeId};
use crate::engines::lr::{Action, LrTables};
use crate::id::{Nonterminal, Terminal};

/// A finished reduction: its rule, and the node that it has popped down to.
pub(super) type Landing = (Nonterminal, NodeId);

/// A run is remembered once it has gone down the stack this many times.
const LONG_RUN: u32 = 16;

/// Where long runs end. It holds nodes, so it must be cleared when they move or go.
#[derive(Clone, Debug, Default)]
pub(super) struct Leaps {
    /// For a landing and a lookahead, a place in `ends`.
    known: Table,
    ends: Vec<Landing>,
}

impl Leaps {
    /// The last of the landings that are forced after `from`, whose node can gain no more edges.
    #[inline]
    pub(super) fn follow(
        &mut self,
        tables: &LrTables,
        graph: &Graph,
        from: Landing,
        terminal: Terminal,
        work: &mut u64,
    ) -> Landing {
        let (mut at, mut descents) = (from, 0);
        while let Some(next) = forced(tables, graph, at, terminal) {
            *work += 1;
            descents += u32::from(next.1 != at.1);
            at = next;
            if descents >= LONG_RUN {
                let (end, is_new) = self.known.entry([at.0.0, terminal.0.into(), at.1.0]);
                if !is_new {
                    at = self.ends[*end as usize];
                    break;
                }
                *end = self.ends.len() as u32;
            }
        }
        if descents >= LONG_RUN {
            self.ends.push(at);
        }
        at
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.known.clear();
        self.ends.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        self.known.bytes() + self.ends.capacity() * size_of::<Landing>()
    }
}

/// The next landing, if the state that this one enters can only reduce, and along one path.
#[inline]
fn forced(tables: &LrTables, graph: &Graph, (rule, mut id): Landing, terminal: Terminal) -> Option<Landing> {
    let state = tables.goto(graph.node(id).state, rule);
    let Action::Reduce(production) = tables.action(state, terminal) else { return None };
    let (left, length) = tables.production(production);
    for _ in 0..length.checked_sub(1)? {
        id = Some(graph.node(id)).filter(|node| node.other_count == 0)?.below;
    }
    Some((left, id))
}
