//! A memo of deterministic chains of reductions, which keeps recognition linear on right recursion.
//!
//! With `S = L "a" "b"; L = "a" L | "a";` each `a` may be the one after the list, so the whole list is
//! reduced at every token, in quadratic time overall. As Leo (1991) does for Earley's algorithm, we
//! remember where such a chain of reductions ends. The next token's chain soon meets the remembered
//! chain, and jumps to its end.
//!
//! Following a chain creates no nodes, so the memo is used only when no forest is built.

use alloc::vec::Vec;

use super::TripleMap;
use super::gss::{Gss, NodeId};
use crate::engines::lr::{Action, LrTables};
use crate::id::{Nonterminal, Terminal};

/// A reduction that has popped all its symbols: its rule, and the node that it has uncovered.
pub(super) type PendingGoto = (Nonterminal, NodeId);

/// A chain is remembered only after it has moved down the stack this many times.
const LONG_CHAIN: u32 = 16;

/// The ends of long chains. It holds node ids, so it must be cleared when nodes are moved or freed.
#[derive(Clone, Debug, Default)]
pub(super) struct ChainMemo {
    /// Maps a rule, a lookahead and a node to an index into `ends`.
    known: TripleMap,
    ends: Vec<PendingGoto>,
}

impl ChainMemo {
    /// The end of the chain that starts at `from`, whose node must belong to an earlier level.
    #[inline]
    pub(super) fn follow(
        &mut self,
        tables: &LrTables,
        gss: &Gss,
        from: PendingGoto,
        terminal: Terminal,
        work: &mut u64,
    ) -> PendingGoto {
        let (mut at, mut descents) = (from, 0);
        while let Some(next) = next_in_chain(tables, gss, at, terminal) {
            *work += 1;
            descents += u32::from(next.1 != at.1);
            at = next;
            if descents >= LONG_CHAIN {
                let (end, is_new) = self.known.entry([at.0.0, terminal.0.into(), at.1.0]);
                if !is_new {
                    at = self.ends[*end as usize];
                    break;
                }
                // The end of this chain is not known yet. It is pushed at this index after the loop.
                *end = self.ends.len() as u32;
            }
        }
        if descents >= LONG_CHAIN {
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
        self.known.bytes() + self.ends.capacity() * size_of::<PendingGoto>()
    }
}

/// The next reduction of a chain. There is one if the goto enters a state whose only action is a
/// non-empty reduction, and that reduction pops along a single path.
#[inline]
fn next_in_chain(
    tables: &LrTables,
    gss: &Gss,
    (rule, mut id): PendingGoto,
    terminal: Terminal,
) -> Option<PendingGoto> {
    let state = tables.goto(gss.node(id).state, rule);
    let Action::Reduce(production) = tables.action(state, terminal) else { return None };
    let (left, length) = tables.production(production);
    for _ in 0..length.checked_sub(1)? {
        id = Some(gss.node(id)).filter(|node| node.other_count == 0)?.below;
    }
    Some((left, id))
}
