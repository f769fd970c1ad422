//! Gathers the contexts of a stack from several of its states.
//!
//! Which tokens can come next depends on the whole stack: after a name in SQL, on the clause that holds the
//! expression. Usually the automaton has a copy of the state for each such case, so the top state tells. Where
//! that would take too many copies, a state's context holds only the tokens that its own items can read. If
//! one of those items can end without reading, the state that follows the item's rule adds its context, and so
//! on down the stack. The lexer then lets the tokens of all these contexts compete.
//!
//! So the work for one token grows with the number of constructs that could end before it.

use alloc::vec::Vec;

use super::gss::{Gss, NodeId, Tops};
use super::triple_map::TripleMap;
use crate::engines::lr::LrTables;
use crate::id::{Context, Nonterminal, State};

/// The context in which no contextual token competes, in tables whose contexts are gathered.
const EMPTY: Context = Context(0);

/// A reduction under way: its rule, the node that it has reached, and how many more edges it has to pop.
type Walk = (Nonterminal, NodeId, u32);

/// Adds the distinct contexts of the stacks below `tops` to `contexts`, and at least one.
#[inline(never)]
pub(super) fn gather(tables: &LrTables, gss: &Gss, tops: Tops, contexts: &mut Vec<Context>) {
    // `state` lies on `node` if it has been reached by a goto, and is that of `node` if it is a top.
    let mut visit = |state: State, node: NodeId, is_above: bool, pending: &mut Vec<Walk>| {
        let context = tables.context(state);
        if context != EMPTY && !contexts.contains(&context) {
            contexts.push(context);
        }
        pending.extend(tables.exits(state).map(|(rule, length)| (rule, node, length - u32::from(is_above))));
    };
    let (mut pending, mut seen) = (Vec::new(), TripleMap::default());
    tops.ids().for_each(|top| visit(gss.node(top).state, top, false, &mut pending));
    while let Some((rule, node, left)) = pending.pop() {
        let (_, is_new) = seen.entry([rule.0, left, node.0]);
        if is_new && left == 0 {
            visit(tables.goto(gss.node(node).state, rule), node, true, &mut pending);
        } else if is_new {
            gss.for_each_below(node, |below| pending.push((rule, below, left - 1)));
        }
    }
    if contexts.is_empty() {
        contexts.push(EMPTY);
    }
}
