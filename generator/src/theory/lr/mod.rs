//! LR(1) automata as pure theory: the power of canonical LR(1) at about the size of LALR(1).
//!
//! The goal is that of IELR(1) (Denny and Malloy 2010), by a shorter road. LALR(1) lookaheads show
//! the few decisions that merging could spoil. Knuth's construction then runs with only the
//! lookaheads that reach those decisions, and the states that it makes are merged again wherever
//! they decide alike.
//!
//! In `S = "p" A "x" | "p" B "y" | "q" A "y" | "q" B "x"` with `A = "k"` and `B = "k"`, only the
//! state after `"k"` has such a decision, and only that state gets two versions.

mod automaton;
mod cores;
mod lookahead;
mod loops;
mod merge;
mod sets;
mod settle;
mod split;
mod table;

pub use automaton::{
    Action, Associativity, Automaton, Conflict, Endless, Item, Level, LevelId, Precedence, State, StateId,
};
pub use settle::Leftovers;

use fixedbitset::FixedBitSet;

use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Cfg, TerminalId};
use cores::Cores;
use lookahead::Skeleton;
use sets::Sets;
use settle::Judge;

/// The automaton of any grammar, with the conflicts that `precedence` leaves.
///
/// `end` stands for the end of the input, and is in no production. On a terminal in `exact`, a
/// state has an action only if every canonical state that it stands for has one.
pub fn build(
    cfg: &Cfg,
    end: TerminalId,
    precedence: &Precedence,
    exact: &FixedBitSet,
    limits: &Limits,
) -> Result<Automaton, Exceeded> {
    build_with(cfg, end, precedence, Leftovers::Keep, exact, limits)
}

/// Like [`build`], with a say in what becomes of the conflicts that `precedence` leaves.
pub fn build_with(
    cfg: &Cfg,
    end: TerminalId,
    precedence: &Precedence,
    leftovers: Leftovers,
    exact: &FixedBitSet,
    limits: &Limits,
) -> Result<Automaton, Exceeded> {
    let judge = Judge { precedence, leftovers };
    let sets = &mut Sets::new(cfg.terminal_count.max(end.0 as usize + 1), limits);
    let cores = Cores::new(cfg, end, sets, limits)?;

    let mut skeleton = Skeleton::of(&cores);
    let mut lookaheads = lookahead::solve(&cores, &skeleton, sets)?;
    if let Some(versions) = split::split(&cores, &lookaheads, judge, exact, sets, limits)? {
        skeleton = merge::merge(versions);
        lookaheads = lookahead::solve(&cores, &skeleton, sets)?;
    }

    let mut automaton = table::fill(&cores, &skeleton, &lookaheads, judge, sets, limits)?;
    if automaton.conflicts.is_empty() {
        automaton.endless = loops::find_endless(cfg, &automaton);
        loops::spell_out_errors(cfg, &mut automaton, limits)?;
    }
    Ok(automaton)
}

/// Few states can still be too many, if each is huge. So this many items, actions or words of
/// lookahead count as one state.
const ENTRIES_PER_STATE: usize = 40;

fn check_size(limits: &Limits, states: usize, entries: usize) -> Result<(), Exceeded> {
    limits.check(Limit::LrStates, states.max(entries / ENTRIES_PER_STATE))
}
