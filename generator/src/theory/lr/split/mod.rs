//! Splits the states of LALR(1), only where they would act differently from canonical LR(1).
//!
//! # The problem
//!
//! Canonical LR(1) has a state for each combination of lookaheads with which a core (an LR(0) state)
//! can be reached, which is far too many. LALR(1) merges these *isocores* into one state. Merging adds
//! no shift, but it adds *spurious reductions*: reductions on a terminal that cannot follow on the path
//! actually taken. A spurious reduction never leads to a shift of that terminal, so usually it only
//! delays the error. It does harm in three cases, the *inadequacies*:
//!
//! 1. Precedence lets it remove a shift, so the parser rejects valid input.
//! 2. It meets another reduction, in a reduce/reduce conflict that the grammar does not have.
//! 3. The terminal must have no action: the caller marks it as exact, or the reduction could start an
//!    endless [loop](super::loops).
//!
//! # The idea
//!
//! The LALR(1) lookaheads show every possible inadequacy ([`inadequacies`]). Tracing those back gives
//! each lookahead set a *mask* of the terminals that can affect one ([`masks`]). This module runs
//! Knuth's LR(1) construction with each lookahead set cut down to its mask, so paths that differ only
//! in irrelevant lookaheads share a state. Then [`merge`](super::merge) joins the states whose
//! lookaheads differ but whose conflicts have the same outcomes.
//!
//! # An example
//!
//! ```text
//! S = "p" A "x" | "p" B "y" | "q" A "y" | "q" B "x" | "r" A "x" | "r" B "z";
//! A = "k";
//! B = "k";
//! ```
//!
//! There are 18 cores. In the core after `"k"`, LALR(1) reduces `A` on `x y` and `B` on `x y z`, so `x`
//! and `y` are reduce/reduce conflicts. Both items get the mask `x y`. No other core has a mask in its
//! kernel, so only this core is split:
//!
//! | Reached by | Masked lookahead of `A` | Of `B` | Outcome on `x` | On `y` |
//! |---|---|---|---|---|
//! | `"p" "k"` | `x` | `y` | Reduce `A` | Reduce `B` |
//! | `"q" "k"` | `y` | `x` | Reduce `B` | Reduce `A` |
//! | `"r" "k"` | `x` | Empty | Reduce `A` | No action |
//!
//! The first and third states never disagree, so they are merged. The result has 19 states and no
//! conflict. The module's test follows these steps.
//!
//! # Why it is right
//!
//! Each terminal flows through the lookahead sets independently of the other terminals. Masks are
//! closed backwards along that flow, so a set's members within its mask depend only on members within
//! earlier masks. Hence a state built here agrees, within its masks, with every canonical state that it
//! stands for. The masks of a reduction hold each terminal of an inadequacy whose presence can vary, so
//! the state resolves every inadequacy as those canonical states do.
//!
//! # Grammars that are not LR(1)
//!
//! Splitting cannot remove a reduce/reduce conflict that a canonical state has, and trying can take
//! exponentially many states. If the automaton grows large after such a conflict has been found, the
//! construction starts again without splitting for that conflict. This is safe because the grammar
//! needs the GLR parser anyway, for which a spurious reduction is just a branch that dies.
//!
//! Exact terminals can also multiply the states, since a state then needs a copy for each set of them that
//! can follow. If the caller can do without them, the construction starts again with none.

mod earliest;
mod inadequacies;
mod masks;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::cores::{CoreId, Cores, Slot};
use super::lookahead::{Isocore, Lookaheads, StateGraph};
use super::precedence::{ActionSet, PrecedenceRules};
use super::sets::{EMPTY, SetId, Sets};
use super::{StateId, check_size};
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::Symbol;
use inadequacies::{DecisionKind, Inadequacies};
use masks::Masks;

ids! {
    /// The actions that remain of a decision after precedence. Equal outcomes have equal ids.
    pub(super) struct OutcomeId;
}

/// An automaton in which each state resolves every inadequacy as the canonical states that it stands
/// for do.
pub(super) struct SplitAutomaton {
    pub graph: StateGraph,
    pub behaviours: IdVec<StateId, Behaviour>,
    /// The number of start rules. The states with the lowest numbers are their start states.
    pub start_count: usize,
}

/// The part of a state's actions that merging must preserve.
#[derive(Clone, Default)]
pub(super) struct Behaviour {
    /// The exact terminals on which the state reduces. States merge only if these sets are equal.
    pub exact: SetId,
    /// The outcome of each decision of the core. `None` is compatible with every outcome: either the
    /// state has no action on the terminal, or the decision is a real conflict.
    pub outcomes: Vec<Option<OutcomeId>>,
}

/// The caller's wish for exact terminals.
pub(super) struct Exactness<'a> {
    pub terminals: &'a FixedBitSet,
    /// The number of states beyond which the wish is given up, if it may be.
    pub max_states: Option<usize>,
    pub is_given_up: bool,
}

/// After this many abandoned attempts, no state is split for any reduce/reduce conflict.
const MAX_RESTARTS: usize = 3;

/// Whether an attempt at the construction built every state.
#[derive(PartialEq, Eq)]
enum Attempt {
    Complete,
    /// The automaton grew large after a real conflict was found.
    Abandoned,
    /// The automaton grew larger than exact terminals are worth.
    TooLarge,
}

/// The split automaton, or `None` if the LALR(1) automaton, whose lookaheads are `lalr`, will do.
pub(super) fn split(
    cores: &Cores,
    lalr: &Lookaheads,
    precedence_rules: PrecedenceRules,
    exactness: &mut Exactness<'_>,
    sets: &mut Sets,
    limits: &Limits,
) -> Result<Option<SplitAutomaton>, Exceeded> {
    let mut inadequacies = Inadequacies::new(cores, lalr, precedence_rules, exactness.terminals, sets);
    let mut restarts = 0;
    while !inadequacies.is_empty() {
        let masks = Masks::new(&inadequacies, cores, lalr, sets, limits)?;
        let mut builder = Builder::new(cores, lalr, &mut inadequacies, &masks, precedence_rules, sets);
        let max_states =
            exactness.max_states.filter(|_| !exactness.is_given_up && !exactness.terminals.is_clear());
        let attempt = builder.run(max_states.unwrap_or(usize::MAX), limits);
        match attempt.or_else(|exceeded| max_states.map(|_| Attempt::TooLarge).ok_or(exceeded))? {
            Attempt::Complete => return Ok(Some(builder.finish())),
            Attempt::Abandoned => {}
            Attempt::TooLarge => {
                (exactness.is_given_up, restarts) = (true, 0);
                inadequacies = Inadequacies::new(cores, lalr, precedence_rules, &FixedBitSet::new(), sets);
                continue;
            }
        }
        // A real conflict means that the grammar needs the GLR parser, which tolerates spurious conflicts.
        inadequacies.drop_decisions(DecisionKind::RealConflict);
        restarts += 1;
        if restarts == MAX_RESTARTS {
            inadequacies.drop_decisions(DecisionKind::ReduceReduce);
        }
    }
    Ok(None)
}

/// The states that a core has so far.
#[derive(Clone, Copy, Default)]
struct CoreStates {
    first: Option<StateId>,
    count: u32,
}

/// One attempt at Knuth's construction with masked lookaheads.
struct Builder<'a> {
    cores: &'a Cores,
    lalr: &'a Lookaheads,
    inadequacies: &'a mut Inadequacies,
    masks: &'a Masks,
    precedence_rules: PrecedenceRules<'a>,
    sets: &'a mut Sets,
    split: SplitAutomaton,
    /// The state for a core and the masked lookaheads of its kernel slots.
    by_kernel: FxHashMap<(CoreId, Vec<SetId>), StateId>,
    core_states: IdVec<CoreId, CoreStates>,
    /// The states to expand, each with its rank among the states of its core and with its kernel
    /// lookaheads. Low ranks go first, so that real conflicts anywhere are found before one part of the
    /// automaton has multiplied.
    pending: BinaryHeap<Reverse<(u32, StateId, Vec<SetId>)>>,
    outcomes: FxHashMap<ActionSet, OutcomeId>,
    found_real_conflict: bool,
}

impl<'a> Builder<'a> {
    fn new(
        cores: &'a Cores,
        lalr: &'a Lookaheads,
        inadequacies: &'a mut Inadequacies,
        masks: &'a Masks,
        precedence_rules: PrecedenceRules<'a>,
        sets: &'a mut Sets,
    ) -> Self {
        let graph = StateGraph { states: IdVec::default() };
        Self {
            split: SplitAutomaton { graph, behaviours: IdVec::default(), start_count: cores.start_count },
            by_kernel: FxHashMap::default(),
            core_states: IdVec::filled(CoreStates::default(), cores.cores.len()),
            pending: BinaryHeap::new(),
            outcomes: FxHashMap::default(),
            found_real_conflict: false,
            cores,
            lalr,
            inadequacies,
            masks,
            precedence_rules,
            sets,
        }
    }

    /// Builds every state, unless the automaton grows large after a real conflict has been found, or
    /// grows beyond `max_states`.
    fn run(&mut self, max_states: usize, limits: &Limits) -> Result<Attempt, Exceeded> {
        for start in CoreId::all(self.cores.start_count) {
            self.add(start, Vec::new());
        }
        // A small automaton is worth finishing even with a real conflict, since a restart costs time
        // too.
        let large = 2 * self.cores.cores.len() + 500;
        let mut entries = 0;
        while let Some(Reverse((_, state, kernel))) = self.pending.pop() {
            let core = self.split.graph.states[state].core;
            self.expand(state, core, kernel);
            let count = self.split.graph.states.len();
            if count > large && self.found_real_conflict {
                return Ok(Attempt::Abandoned);
            } else if count > max_states {
                return Ok(Attempt::TooLarge);
            }
            entries += self.cores.cores[core].sources.len() + self.inadequacies.cores[core].decisions.len();
            check_size(limits, count, entries)?;
            self.sets.check_size()?;
        }
        Ok(Attempt::Complete)
    }

    /// Returns the automaton. The outcomes of real conflicts are erased, so that they keep no states
    /// apart.
    fn finish(mut self) -> SplitAutomaton {
        for (isocore, behaviour) in self.split.graph.states.iter().zip(self.split.behaviours.iter_mut()) {
            let decisions = &self.inadequacies.cores[isocore.core].decisions;
            for (decision, outcome) in decisions.iter().zip(&mut behaviour.outcomes) {
                outcome.take_if(|_| decision.kind == DecisionKind::RealConflict);
            }
        }
        self.split
    }

    /// Finds the behaviour and the successors of `state`, whose kernel slots have the lookaheads
    /// `kernel`.
    fn expand(&mut self, state: StateId, id: CoreId, kernel: Vec<SetId>) {
        let (cores, masks) = (self.cores, self.masks);
        let core = &cores.cores[id];
        let lookaheads = self.lookaheads(id, kernel);
        let mut removed_shifts = vec![false; core.transitions.len()];
        self.split.behaviours[state] = self.decide(id, &lookaheads, &mut removed_shifts);

        let mut targets = Vec::with_capacity(core.transitions.len());
        for (transition, is_removed) in core.transitions.iter().zip(removed_shifts) {
            let target = transition.target;
            // A removed shift gets no target, so the states behind it are not built.
            targets.push(if is_removed {
                None
            } else if !masks.may_split[target] {
                self.core_states[target].first.or_else(|| Some(self.add(target, Vec::new())))
            } else {
                let sources = cores.sources(core, transition).iter().zip(&masks.slots[target]);
                let kernel = sources.map(|(&source, &mask)| self.sets.intersection(lookaheads[source], mask));
                let key = (target, kernel.collect());
                self.by_kernel.get(&key).copied().or_else(|| {
                    let state = self.add(target, key.1.clone());
                    self.by_kernel.insert(key, state);
                    Some(state)
                })
            });
        }
        self.split.graph.states[state].targets = targets;
    }

    /// Computes the LR(1) closure: the lookahead of every slot, from the lookaheads of the kernel
    /// slots. Each set is correct within its slot's mask. Outside the mask it may lack terminals, or under
    /// [`Masks::assumes_lalr`] have too many.
    fn lookaheads(&mut self, id: CoreId, mut kernel: Vec<SetId>) -> IdVec<Slot, SetId> {
        let (core, masks) = (&self.cores.cores[id], &self.masks.slots[id]);
        if self.masks.assumes_lalr {
            kernel.resize(core.kernel_size, EMPTY);
            for (slot, set) in Slot::all(core.kernel_size).zip(&mut kernel) {
                let untracked = self.sets.difference(self.lalr.get(StateId(id.0), slot), masks[slot]);
                *set = self.sets.union(*set, untracked);
            }
        }
        let mut lookaheads = core.always_follows.clone();
        (*lookaheads)[..kernel.len()].copy_from_slice(&kernel);
        let mut pending: Vec<(Slot, SetId)> = Slot::all(kernel.len()).zip(kernel).collect();
        while let Some((from, set)) = pending.pop() {
            for (to, filter) in core.edges_from(from) {
                let passed = filter.map_or(set, |filter| self.sets.intersection(set, filter));
                let relevant =
                    if self.masks.assumes_lalr { passed } else { self.sets.intersection(passed, masks[to]) };
                let new = self.sets.difference(relevant, lookaheads[to]);
                if new != EMPTY {
                    lookaheads[to] = self.sets.union(lookaheads[to], new);
                    pending.push((to, new));
                }
            }
        }
        lookaheads
    }

    /// Resolves each decision of the core under `lookaheads`. Sets the flag in `removed_shifts` of each
    /// transition that precedence removes.
    fn decide(
        &mut self,
        id: CoreId,
        lookaheads: &IdVec<Slot, SetId>,
        removed_shifts: &mut [bool],
    ) -> Behaviour {
        let (core, inadequate) = (&self.cores.cores[id], &mut self.inadequacies.cores[id]);
        let mut behaviour = Behaviour::default();
        for &(_, slot) in &core.reductions {
            let exact = self.sets.intersection(lookaheads[slot], inadequate.exact);
            behaviour.exact = self.sets.union(behaviour.exact, exact);
        }
        for decision in &mut inadequate.decisions {
            let terminal = decision.terminal;
            let present = decision
                .reductions
                .iter()
                .filter(|&&(_, slot)| self.sets.contains(lookaheads[slot], terminal));
            let reductions = present.map(|&(production, _)| production).collect();
            let actions = ActionSet { shift: decision.shift, reductions };
            if !actions.shift && actions.reductions.is_empty() {
                behaviour.outcomes.push(None);
                continue;
            }
            let remaining = self.precedence_rules.resolve(terminal, &actions, |_| {});
            if actions.shift
                && !remaining.shift
                && let Some(shift) = core.transition_on(Symbol::Terminal(terminal))
            {
                removed_shifts[shift] = true;
            }
            // These lookaheads are those of a canonical state, so no further split can help.
            if decision.kind == DecisionKind::ReduceReduce && remaining.reductions.len() > 1 {
                decision.kind = DecisionKind::RealConflict;
                self.found_real_conflict = true;
            }
            let next = OutcomeId::new(self.outcomes.len());
            behaviour.outcomes.push(Some(*self.outcomes.entry(remaining).or_insert(next)));
        }
        behaviour
    }

    /// Creates a state of `core` and queues it. `kernel` is empty if the core has no kernel mask.
    fn add(&mut self, core: CoreId, kernel: Vec<SetId>) -> StateId {
        let state = self.split.graph.states.push(Isocore { core, targets: Vec::new() });
        self.split.behaviours.push(Behaviour::default());
        let CoreStates { first, count } = &mut self.core_states[core];
        first.get_or_insert(state);
        self.pending.push(Reverse((*count, state, kernel)));
        *count += 1;
        state
    }
}
