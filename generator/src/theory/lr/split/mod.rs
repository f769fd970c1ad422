//! Knuth's LR(1) construction, with only the lookaheads that can change a decision.
//!
//! Merging the canonical states of a core adds reductions on terminals that cannot follow. Such a
//! reduction never leads to a shift, so it does harm in three cases only: it beats a shift by
//! precedence, it meets another reduction, or somebody relies on the terminal having no action.

mod stakes;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::cores::{CoreId, Cores, Slot};
use super::lookahead::{Lookaheads, Skeleton, Version};
use super::sets::{EMPTY, SetId, Sets};
use super::settle::{Choices, Judge};
use super::{StateId, check_size};
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::Symbol;
use stakes::{Masks, Need, Stakes};

ids! {
    /// How a decision came out. Equal outcomes have equal ids.
    pub(super) struct OutcomeId;
}

/// States that each decide like all the canonical states that they stand for.
pub(super) struct Split {
    pub skeleton: Skeleton,
    pub behaviours: IdVec<StateId, Behaviour>,
    pub start_count: usize,
}

/// What a state must keep when it is merged.
#[derive(Clone, Default)]
pub(super) struct Behaviour {
    /// The exact terminals on which it reduces.
    pub exact: SetId,
    /// For each decision of its core, the outcome; `None` if any will do.
    pub outcomes: Vec<Option<OutcomeId>>,
}

/// How often the construction starts again without the conflicts that it has found to be real.
const RETRIES: usize = 3;

/// The split automaton, or `None` if LALR(1) has nothing at stake.
pub(super) fn split(
    cores: &Cores,
    lalr: &Lookaheads,
    judge: Judge,
    exact: &FixedBitSet,
    sets: &mut Sets,
    limits: &Limits,
) -> Result<Option<Split>, Exceeded> {
    let mut stakes = Stakes::new(cores, lalr, judge, exact, sets);
    let mut retries = 0;
    while !stakes.is_empty() {
        let masks = stakes.masks(cores, lalr, sets)?;
        let mut builder = Builder::new(cores, &mut stakes, &masks, judge, sets);
        if builder.run(limits)? {
            return Ok(Some(builder.finish()));
        }
        // The grammar needs a general parser, to which a needless conflict is no danger.
        retries += 1;
        stakes.give_up(|need| need == Need::Lost || need == Need::UnlessReal && retries == RETRIES);
    }
    Ok(None)
}

struct Builder<'a> {
    cores: &'a Cores,
    stakes: &'a mut Stakes,
    masks: &'a Masks,
    judge: Judge<'a>,
    sets: &'a mut Sets,
    split: Split,
    by_kernel: FxHashMap<(CoreId, Vec<SetId>), StateId>,
    /// For each core, its first version and the number of its versions.
    versions: IdVec<CoreId, (Option<StateId>, u32)>,
    /// Every core gets its nth version before any gets the next, so real conflicts show early.
    pending: BinaryHeap<Reverse<(u32, StateId, Vec<SetId>)>>,
    outcomes: FxHashMap<Choices, OutcomeId>,
    found_real_conflict: bool,
}

impl<'a> Builder<'a> {
    fn new(
        cores: &'a Cores,
        stakes: &'a mut Stakes,
        masks: &'a Masks,
        judge: Judge<'a>,
        sets: &'a mut Sets,
    ) -> Self {
        let skeleton = Skeleton { states: IdVec::default() };
        Self {
            split: Split { skeleton, behaviours: IdVec::default(), start_count: cores.start_count },
            by_kernel: FxHashMap::default(),
            versions: IdVec::filled((None, 0), cores.cores.len()),
            pending: BinaryHeap::new(),
            outcomes: FxHashMap::default(),
            found_real_conflict: false,
            cores,
            stakes,
            masks,
            judge,
            sets,
        }
    }

    /// Builds every state, unless they grow many for the sake of conflicts that are real anyway.
    fn run(&mut self, limits: &Limits) -> Result<bool, Exceeded> {
        for start in CoreId::all(self.cores.start_count) {
            self.add(start, Vec::new());
        }
        let many = 2 * self.cores.cores.len() + 500;
        let mut entries = 0;
        while let Some(Reverse((_, state, kernel))) = self.pending.pop() {
            let core = self.split.skeleton.states[state].core;
            self.expand(state, core, kernel);
            let count = self.split.skeleton.states.len();
            if count > many && self.found_real_conflict {
                return Ok(false);
            }
            entries += self.cores.cores[core].sources.len() + self.stakes.cores[core].decisions.len();
            check_size(limits, count, entries)?;
            self.sets.check_size()?;
        }
        Ok(true)
    }

    fn finish(mut self) -> Split {
        for (version, behaviour) in self.split.skeleton.states.iter().zip(self.split.behaviours.iter_mut()) {
            let decisions = &self.stakes.cores[version.core].decisions;
            for (decision, outcome) in decisions.iter().zip(&mut behaviour.outcomes) {
                outcome.take_if(|_| decision.need == Need::Lost);
            }
        }
        self.split
    }

    fn expand(&mut self, state: StateId, id: CoreId, kernel: Vec<SetId>) {
        let (cores, masks) = (self.cores, self.masks);
        let core = &cores.cores[id];
        let lookaheads = self.lookaheads(id, kernel);
        let mut removed = vec![false; core.transitions.len()];
        self.split.behaviours[state] = self.decide(id, &lookaheads, &mut removed);

        let mut targets = Vec::with_capacity(core.transitions.len());
        for (transition, removed) in core.transitions.iter().zip(removed) {
            let target = transition.target;
            targets.push(if removed {
                None
            } else if !masks.splits[target] {
                self.versions[target].0.or_else(|| Some(self.add(target, Vec::new())))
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
        self.split.skeleton.states[state].targets = targets;
    }

    /// The lookahead of each slot, right within the slot's mask.
    fn lookaheads(&mut self, id: CoreId, kernel: Vec<SetId>) -> IdVec<Slot, SetId> {
        let core = &self.cores.cores[id];
        let mut lookaheads = core.always.clone();
        (*lookaheads)[..kernel.len()].copy_from_slice(&kernel);
        let mut pending: Vec<(Slot, SetId)> = Slot::all(kernel.len()).zip(kernel).collect();
        while let Some((from, set)) = pending.pop() {
            // `inherits` is sorted by its first slots.
            let first = core.inherits.partition_point(|edge| edge.0 < from);
            for &(_, to) in core.inherits[first..].iter().take_while(|edge| edge.0 == from) {
                let wanted = self.sets.intersection(set, self.masks.slots[id][to]);
                let new = self.sets.difference(wanted, lookaheads[to]);
                if new != EMPTY {
                    lookaheads[to] = self.sets.union(lookaheads[to], new);
                    pending.push((to, new));
                }
            }
        }
        lookaheads
    }

    fn decide(&mut self, id: CoreId, lookaheads: &IdVec<Slot, SetId>, removed: &mut [bool]) -> Behaviour {
        let (core, stake) = (&self.cores.cores[id], &mut self.stakes.cores[id]);
        let mut behaviour = Behaviour::default();
        for &(_, slot) in &core.reductions {
            let exact = self.sets.intersection(lookaheads[slot], stake.exact);
            behaviour.exact = self.sets.union(behaviour.exact, exact);
        }
        for decision in &mut stake.decisions {
            let terminal = decision.terminal;
            let present =
                decision.rivals.iter().filter(|rival| self.sets.contains(lookaheads[rival.1], terminal));
            let choices =
                Choices { shift: decision.shift, reductions: present.map(|rival| rival.0).collect() };
            if !choices.shift && choices.reductions.is_empty() {
                behaviour.outcomes.push(None);
                continue;
            }
            let left = self.judge.settle(terminal, &choices, |_| {});
            if choices.shift
                && !left.shift
                && let Some(shift) = core.transition_on(Symbol::Terminal(terminal))
            {
                removed[shift] = true;
            }
            if decision.need == Need::UnlessReal && left.reductions.len() > 1 {
                decision.need = Need::Lost;
                self.found_real_conflict = true;
            }
            let next = OutcomeId::new(self.outcomes.len());
            behaviour.outcomes.push(Some(*self.outcomes.entry(left).or_insert(next)));
        }
        behaviour
    }

    fn add(&mut self, core: CoreId, kernel: Vec<SetId>) -> StateId {
        let state = self.split.skeleton.states.push(Version { core, targets: Vec::new() });
        self.split.behaviours.push(Behaviour::default());
        let (first, count) = &mut self.versions[core];
        first.get_or_insert(state);
        self.pending.push(Reverse((*count, state, kernel)));
        *count += 1;
        state
    }
}
