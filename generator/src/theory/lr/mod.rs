//! Builds LR(1) automata with the power of canonical LR(1) at about the size of LALR(1), which is also
//! the goal of IELR(1) (Denny and Malloy 2010).
//!
//! | Step | Module | Result |
//! |---|---|---|
//! | 1 | `cores` | The LR(0) automaton. Its states are called *cores*. |
//! | 2 | `lookahead` | The LALR(1) lookaheads |
//! | 3 | `split` | Several states for each core where LALR(1) is too coarse. The design note is there. |
//! | 4 | `merge` | Fewer states, whose lookaheads are then computed as in step 2 |
//! | 5 | `table` | The actions, with conflicts resolved by `precedence` |
//! | 6 | `loops` | A check that resolving conflicts has left no endless run of reductions |
//!
//! Steps 3 and 4 are skipped if LALR(1) is good enough. If the productions restrict the next terminal,
//! `restricted` takes the place of step 1.

mod automaton;
mod cores;
mod lookahead;
mod loops;
mod merge;
mod precedence;
mod restricted;
mod sets;
mod split;
mod table;

pub use automaton::{
    Action, Associativity, Automaton, Conflict, Item, Level, LevelId, Precedence, ReductionLoop, State,
    StateId,
};
pub use precedence::ConflictPolicy;
pub use restricted::cores::Copies;
pub use restricted::{AllowedId, Plain, Restriction, Restrictions, Suffixes, without_restrictions};

use fixedbitset::FixedBitSet;

use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Cfg, TerminalId};
use cores::Cores;
use lookahead::StateGraph;
use precedence::PrecedenceRules;
use sets::Sets;
use split::Exactness;

/// Builds the automaton of any grammar. Conflicts that `precedence` does not resolve stay in it.
///
/// `end` stands for the end of the input, and must occur in no production.
///
/// In general a state may reduce on a terminal that canonical LR(1) rejects at once. It never does so
/// on a terminal in `exact`. The contextual lexer needs this guarantee, since it chooses between tokens
/// by asking which of them have an action.
pub fn build(
    cfg: &Cfg,
    end: TerminalId,
    precedence: &Precedence,
    exact: &FixedBitSet,
    limits: &Limits,
) -> Result<Automaton, Exceeded> {
    build_with(cfg, end, precedence, ConflictPolicy::Keep, exact, limits)
}

/// Like [`build`], but `policy` says what happens to the conflicts that `precedence` does not resolve.
pub fn build_with(
    cfg: &Cfg,
    end: TerminalId,
    precedence: &Precedence,
    policy: ConflictPolicy,
    exact: &FixedBitSet,
    limits: &Limits,
) -> Result<Automaton, Exceeded> {
    Lr0::new(cfg, end, limits)?.finish(cfg, precedence, policy, exact, limits)
}

/// The result of step 1. A grammar with restrictions is built in two calls, since step 1 may add productions
/// whose precedence the later steps need.
pub struct Lr0 {
    cores: Cores,
    sets: Sets,
    /// The number of states beyond which exact lookaheads are given up, if they may be.
    max_exact_states: Option<usize>,
}

impl Lr0 {
    /// The LR(0) automaton of `cfg`.
    pub fn new(cfg: &Cfg, end: TerminalId, limits: &Limits) -> Result<Self, Exceeded> {
        let mut sets = Sets::new(cfg.terminal_count.max(end.0 as usize + 1), limits);
        let cores = Cores::new(cfg, end, &mut sets, limits)?;
        Ok(Self { cores, sets, max_exact_states: None })
    }

    /// The LR(0) automaton of `cfg` under `restrictions`, and the grammar whose productions it reduces.
    pub fn restricted(
        cfg: &Cfg,
        restrictions: &Restrictions,
        end: TerminalId,
        limits: &Limits,
    ) -> Result<(Self, Copies), Exceeded> {
        let mut sets = Sets::new(cfg.terminal_count, limits);
        let (cores, copies) = restricted::cores::build(cfg, restrictions, end, &mut sets, limits)?;
        Ok((Self { cores, sets, max_exact_states: None }, copies))
    }

    /// Lets [`finish`](Self::finish) give up exact lookaheads if they would more than double a large
    /// automaton, or pass the limit. [`Automaton::is_exact`] then says so.
    pub fn exact_only_if_small(self) -> Self {
        const ALWAYS_AFFORDED: usize = 5000;
        Self { max_exact_states: Some(2 * self.cores.cores.len() + ALWAYS_AFFORDED), ..self }
    }

    /// Steps 2 to 6. `cfg` has the productions that the automaton reduces. See [`build_with`] for the rest.
    pub fn finish(
        self,
        cfg: &Cfg,
        precedence: &Precedence,
        policy: ConflictPolicy,
        exact: &FixedBitSet,
        limits: &Limits,
    ) -> Result<Automaton, Exceeded> {
        let Self { cores, mut sets, max_exact_states } = self;
        let (sets, precedence_rules) = (&mut sets, PrecedenceRules { precedence, policy });
        let mut exactness = Exactness { terminals: exact, max_states: max_exact_states, is_given_up: false };
        let mut graph = StateGraph::lr0(&cores);
        let mut lookaheads = lookahead::solve(&cores, &graph, sets)?;
        if let Some(split_automaton) =
            split::split(&cores, &lookaheads, precedence_rules, &mut exactness, sets, limits)?
        {
            graph = merge::merge(split_automaton);
            lookaheads = lookahead::solve(&cores, &graph, sets)?;
        }

        let mut automaton = table::fill(&cores, &graph, &lookaheads, precedence_rules, sets, limits)?;
        automaton.is_exact = !exactness.is_given_up;
        if automaton.conflicts.is_empty() {
            automaton.reduction_loop = loops::find_loop(cfg, &automaton);
            loops::forbid_default_reductions(cfg, &mut automaton, limits)?;
        }
        Ok(automaton)
    }
}

/// An automaton with few states can still exhaust memory if each state is huge. So this many items,
/// actions or words of a lookahead set count as one state towards [`Limit::LrStates`].
const ENTRIES_PER_STATE: usize = 40;

fn check_size(limits: &Limits, states: usize, entries: usize) -> Result<(), Exceeded> {
    limits.check(Limit::LrStates, states.max(entries / ENTRIES_PER_STATE))
}
