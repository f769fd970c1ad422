//! The decisions that merging could spoil, and the lookaheads on which they depend.

use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use crate::base::id::{Id, IdVec};
use crate::base::limits::Exceeded;
use crate::base::sort::Sort;
use crate::theory::cfg::{ProductionId, TerminalId};
use crate::theory::lr::StateId;
use crate::theory::lr::cores::{Core, CoreId, Cores, Slot};
use crate::theory::lr::lookahead::Lookaheads;
use crate::theory::lr::sets::{EMPTY, SetId, Sets};
use crate::theory::lr::settle::{Judge, Leftovers};

pub(super) struct Stakes {
    pub cores: IdVec<CoreId, Stake>,
}

/// What is at stake in one core.
pub(super) struct Stake {
    /// The terminals on which it may reduce, and must have an action only if the context allows.
    pub exact: SetId,
    pub decisions: Vec<Decision>,
}

/// A terminal on which the action may depend on how the core was reached.
pub(super) struct Decision {
    pub terminal: TerminalId,
    pub shift: bool,
    /// The reductions that LALR(1) makes on it.
    pub rivals: Vec<(ProductionId, Slot)>,
    pub need: Need,
}

/// Whether a decision is worth splitting for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// Yes: an action is removed by it.
    Always,
    /// Only to keep reductions apart, which fails if one canonical state has two of them.
    UnlessReal,
    /// No: one has.
    Lost,
}

/// The terminals whose presence in a slot can change a decision.
pub(super) struct Masks {
    pub slots: IdVec<CoreId, IdVec<Slot, SetId>>,
    /// Whether any kernel slot has one. If not, the core needs a single version.
    pub splits: IdVec<CoreId, bool>,
}

impl Stakes {
    pub fn new(cores: &Cores, lalr: &Lookaheads, judge: Judge, exact: &FixedBitSet, sets: &mut Sets) -> Self {
        let exact = sets.of(exact.ones().map(TerminalId::new));
        let has_a_say = judge.has_a_say();
        let stakes = cores.cores.entries().map(|(id, core)| {
            let lookahead = |slot| lalr.get(StateId(id.0), slot);
            let (mut taken, mut contested) = (core.shifted, EMPTY);
            for &(_, slot) in &core.reductions {
                let again = sets.intersection(lookahead(slot), taken);
                contested = sets.union(contested, again);
                taken = sets.union(taken, lookahead(slot));
            }
            let decisions = sets.members(contested).into_iter().filter_map(|terminal| {
                let rivals =
                    core.reductions.iter().filter(|rival| sets.contains(lookahead(rival.1), terminal));
                Decision::new(
                    terminal,
                    sets.contains(core.shifted, terminal),
                    rivals.copied().collect(),
                    judge,
                )
            });
            let decisions = decisions.collect();
            let reduced = sets.difference(taken, core.shifted);
            // A needless reduction could start a loop that the canonical parser never enters.
            let exact = if core.may_loop && has_a_say { reduced } else { sets.intersection(reduced, exact) };
            Stake { exact, decisions }
        });
        Self { cores: stakes.collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.cores.iter().all(|stake| stake.exact == EMPTY && stake.decisions.is_empty())
    }

    pub fn give_up(&mut self, hopeless: impl Fn(Need) -> bool) {
        for stake in self.cores.iter_mut() {
            stake.decisions.retain(|decision| !hopeless(decision.need));
        }
    }

    /// Follows each terminal at stake back from its reductions, as far as it is not always there.
    pub fn masks(&self, cores: &Cores, lalr: &Lookaheads, sets: &mut Sets) -> Result<Masks, Exceeded> {
        let mut incoming = IdVec::filled(Vec::new(), cores.cores.len());
        for (id, core) in cores.cores.entries() {
            for transition in &core.transitions {
                incoming[transition.target].push((id, transition));
            }
        }
        let mut tracer = Tracer::new(cores, lalr, sets);
        for (id, stake) in self.cores.entries() {
            let decided = tracer.sets.of(stake.decisions.iter().map(|decision| decision.terminal));
            let wanted = tracer.sets.union(stake.exact, decided);
            for &(_, slot) in &cores.cores[id].reductions {
                tracer.want(id, slot, wanted);
            }
        }
        while let Some(id) = tracer.pending.pop() {
            tracer.is_pending[id] = false;
            let kernel = (*tracer.masks.slots[id])[..cores.cores[id].kernel_size].to_vec();
            for &(from, transition) in &incoming[id] {
                for (&source, &mask) in cores.sources(&cores.cores[from], transition).iter().zip(&kernel) {
                    tracer.want(from, source, mask);
                }
            }
            tracer.sets.check_size()?;
        }
        Ok(tracer.masks)
    }
}

impl Decision {
    fn new(
        terminal: TerminalId,
        shift: bool,
        rivals: Vec<(ProductionId, Slot)>,
        judge: Judge,
    ) -> Option<Self> {
        let need = match (shift, judge.leftovers) {
            (true, _) if !rivals.iter().any(|rival| judge.removes_shift(terminal, rival.0)) => return None,
            (true, _) | (false, Leftovers::YaccDefaults) => Need::Always,
            (false, Leftovers::Keep) => Need::UnlessReal,
        };
        Some(Self { terminal, shift, rivals, need })
    }
}

struct Tracer<'a> {
    cores: &'a Cores,
    lalr: &'a Lookaheads,
    sets: &'a mut Sets,
    masks: Masks,
    /// For each core, once it is needed: [`Core::inherits`], reversed and sorted.
    heirs: IdVec<CoreId, Option<Vec<(Slot, Slot)>>>,
    /// The cores whose kernel masks have grown. Masks flow back, so the last core goes first.
    pending: BinaryHeap<CoreId>,
    is_pending: IdVec<CoreId, bool>,
}

impl<'a> Tracer<'a> {
    fn new(cores: &'a Cores, lalr: &'a Lookaheads, sets: &'a mut Sets) -> Self {
        let count = cores.cores.len();
        let slots = cores.cores.iter().map(|core| IdVec::filled(EMPTY, core.always.len())).collect();
        Self {
            cores,
            lalr,
            sets,
            masks: Masks { slots, splits: IdVec::filled(false, count) },
            heirs: IdVec::filled(None, count),
            pending: BinaryHeap::new(),
            is_pending: IdVec::filled(false, count),
        }
    }

    /// Adds `terminals` to the masks of a slot and of those that it inherits from.
    fn want(&mut self, id: CoreId, slot: Slot, terminals: SetId) {
        let core: &Core = &self.cores.cores[id];
        let (mut next, mut rest) = (Some((slot, terminals)), Vec::new());
        while let Some((slot, terminals)) = next.take().or_else(|| rest.pop()) {
            let mask = &mut self.masks.slots[id][slot];
            let new = self.sets.difference(terminals, *mask);
            let new = self.sets.difference(new, core.always[slot]);
            let new = self.sets.intersection(new, self.lalr.get(StateId(id.0), slot));
            if new == EMPTY {
                continue;
            }
            *mask = self.sets.union(*mask, new);
            if slot.index() < core.kernel_size {
                self.masks.splits[id] = true;
                if !std::mem::replace(&mut self.is_pending[id], true) {
                    self.pending.push(id);
                }
                continue;
            }
            let heirs = self.heirs[id].get_or_insert_with(|| {
                let mut heirs: Vec<_> = core.inherits.iter().map(|&(from, to)| (to, from)).collect();
                heirs.order();
                heirs
            });
            let first = heirs.partition_point(|edge| edge.0 < slot);
            rest.extend(heirs[first..].iter().take_while(|edge| edge.0 == slot).map(|edge| (edge.1, new)));
        }
    }
}
