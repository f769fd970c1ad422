//! Divides the lookaheads of an automaton that is not exact into a part for each state, so that the GLR
//! engine can gather the exact set from its stacks. The runtime's `glr/contexts.rs` describes how.
//!
//! A token can come next exactly if some run of reductions, whatever their lookaheads, leads to a state that
//! shifts it. Reductions of empty rules do not depend on the stack, so they are made here. What is left for
//! the runtime are a state's *exits*: the kernel items that can end without reading a token.

use fixedbitset::FixedBitSet;

use crate::base::id::{Id, IdVec};
use crate::base::sort::sorted_set;
use crate::theory::cfg::{Cfg, RuleId, Symbol, TerminalId, analysis};
use crate::theory::lr::{Action, Automaton, State, StateId};

/// A kernel item whose rest is nullable: its rule, and the number of symbols before its dot.
pub type Exit = (RuleId, u32);

/// One state's part of the lookaheads.
pub struct Share {
    /// The lookaheads that the state takes whatever lies below it on the stack.
    pub own: Vec<TerminalId>,
    /// The exits, unless the state takes no other lookahead that matters.
    pub exits: Vec<Exit>,
}

/// The share of each state of `automaton`, in the lookaheads that `matter`.
pub fn shares<'a>(
    cfg: &'a Cfg,
    automaton: &'a Automaton,
    matters: &'a dyn Fn(TerminalId) -> bool,
) -> impl Iterator<Item = Share> + 'a {
    let nullable = analysis::nullable(cfg);
    let shifted = shifted_after_empty_rules(cfg, automaton, &nullable);
    automaton.states.iter().zip(shifted).map(move |(state, shifted)| {
        // A token that precedence or a test has taken from this state stays out.
        let taken = state
            .actions
            .iter()
            .filter(|&&(lookahead, action)| action != Action::Reject && matters(lookahead));
        let (own, others): (Vec<_>, Vec<_>) =
            taken.map(|&(lookahead, _)| lookahead).partition(|lookahead| shifted.contains(lookahead.index()));
        let exits = state.kernel.iter().filter(|_| !others.is_empty()).filter_map(|item| {
            let production = &cfg.productions[item.production];
            let can_end = production.right[item.dot as usize..]
                .iter()
                .all(|&it| matches!(it, Symbol::Rule(rule) if nullable[rule]));
            can_end.then_some((production.left, item.dot))
        });
        Share { own, exits: Vec::from_iter(sorted_set(exits)) }
    })
}

/// For each state, the terminals that are shifted in it or after gotos on nullable rules.
fn shifted_after_empty_rules(
    cfg: &Cfg,
    automaton: &Automaton,
    nullable: &IdVec<RuleId, bool>,
) -> IdVec<StateId, FixedBitSet> {
    let of_state = |state: &State| {
        let mut shifted = FixedBitSet::with_capacity(cfg.terminal_count);
        let shifts = state.actions.iter().filter(|(_, action)| matches!(action, Action::Shift(_)));
        shifted.extend(shifts.map(|(terminal, _)| terminal.index()));
        shifted
    };
    let mut shifted: IdVec<StateId, FixedBitSet> = automaton.states.iter().map(of_state).collect();
    let mut sources = IdVec::filled(Vec::new(), shifted.len());
    for (id, state) in automaton.states.entries() {
        state
            .gotos
            .iter()
            .filter(|&&(rule, _)| nullable[rule])
            .for_each(|&(_, target)| sources[target].push(id));
    }
    let mut pending: Vec<StateId> = shifted.ids().collect();
    while let Some(target) = pending.pop() {
        for &source in &sources[target] {
            if !shifted[target].is_subset(&shifted[source]) {
                shifted[source] = &shifted[source] | &shifted[target];
                pending.push(source);
            }
        }
    }
    shifted
}
