<<<<<<< Updated upstream
//! The decisions that merging could spoil, and the lookaheads on which they depend.

use std::collections::BinaryHeap;
=======
//! Finds the *inadequacies* of LALR(1): the actions that may differ from those of canonical LR(1) in a
//! way that matters. The [parent module](super) lists the three kinds.
>>>>>>> Stashed changes

use fixedbitset::FixedBitSet;

use crate::base::id::{Id, IdVec};
<<<<<<< Updated upstream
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
=======
use crate::theory::cfg::{ProductionId, TerminalId};
use crate::theory::lr::StateId;
use crate::theory::lr::cores::{CoreId, Cores, Slot};
use crate::theory::lr::lookahead::Lookaheads;
use crate::theory::lr::precedence::{Leftovers, PrecedenceRules};
use crate::theory::lr::sets::{EMPTY, SetId, Sets};

/// The inadequacies of every core.
pub(super) struct Inadequacies {
    pub cores: IdVec<CoreId, CoreInadequacies>,
}

/// The inadequacies of one core. Most cores have none.
pub(super) struct CoreInadequacies {
    /// The terminals on which LALR(1) reduces here, and on which a state may reduce only if canonical
    /// LR(1) does too.
>>>>>>> Stashed changes
    pub exact: SetId,
    pub decisions: Vec<Decision>,
}

<<<<<<< Updated upstream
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
=======
/// An LALR(1) conflict whose outcome may depend on the path by which the core was reached.
pub(super) struct Decision {
    pub terminal: TerminalId,
    /// Whether the core shifts the terminal, or accepts on it.
    pub shift: bool,
    /// The reductions that LALR(1) makes on the terminal, each with the slot of its lookahead.
    pub reductions: Vec<(ProductionId, Slot)>,
    pub kind: DecisionKind,
}

/// What splitting can gain for a [`Decision`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DecisionKind {
    /// Resolving the conflict removes an action. Splitting is required: otherwise a spurious reduction
    /// could displace the right action, and the parser would reject valid input.
    RemovesAction,
    /// A reduce/reduce conflict that stays in the table unless splitting separates the reductions.
    ReduceReduce,
    /// Splitting cannot help: a canonical LR(1) state has the same reduce/reduce conflict.
    RealConflict,
}

impl Inadequacies {
    pub fn new(
        cores: &Cores,
        lalr: &Lookaheads,
        rules: PrecedenceRules,
        exact: &FixedBitSet,
        sets: &mut Sets,
    ) -> Self {
        let exact = sets.of(exact.ones().map(TerminalId::new));
        let can_resolve_conflicts = rules.can_resolve_conflicts();
        let by_core = cores.cores.entries().map(|(id, core)| {
            // The LALR(1) automaton has one state for each core, with the core's number.
            let lookahead = |slot| lalr.get(StateId(id.0), slot);
            let (mut with_action, mut with_conflict) = (core.shifted, EMPTY);
            for &(_, slot) in &core.reductions {
                let overlap = sets.intersection(lookahead(slot), with_action);
                with_conflict = sets.union(with_conflict, overlap);
                with_action = sets.union(with_action, lookahead(slot));
            }
            let decisions = sets.members(with_conflict).into_iter().filter_map(|terminal| {
                let shift = sets.contains(core.shifted, terminal);
                let reductions =
                    core.reductions.iter().filter(|&&(_, slot)| sets.contains(lookahead(slot), terminal));
                Decision::new(terminal, shift, reductions.copied().collect(), rules)
            });
            let decisions = decisions.collect();
            let only_reduced = sets.difference(with_action, core.shifted);
            // A spurious reduction could start a reduction loop that the canonical parser never enters,
            // so a core that may loop treats every terminal as exact.
            let exact = if core.may_loop && can_resolve_conflicts {
                only_reduced
            } else {
                sets.intersection(only_reduced, exact)
            };
            CoreInadequacies { exact, decisions }
        });
        Self { cores: by_core.collect() }
    }

    /// Whether LALR(1) is good enough as it is.
    pub fn is_empty(&self) -> bool {
        self.cores.iter().all(|core| core.exact == EMPTY && core.decisions.is_empty())
    }

    /// Drops the decisions of one kind, so that no state is split for their sake.
    pub fn drop_decisions(&mut self, kind: DecisionKind) {
        debug_assert!(kind != DecisionKind::RemovesAction, "these decisions determine the language");
        for core in self.cores.iter_mut() {
            core.decisions.retain(|decision| decision.kind != kind);
        }
    }
}

impl Decision {
    /// The decision for an LALR(1) conflict, or `None` if the conflict is no reason to split.
    fn new(
        terminal: TerminalId,
        shift: bool,
        reductions: Vec<(ProductionId, Slot)>,
        rules: PrecedenceRules,
    ) -> Option<Self> {
        // Every state of a core has the core's shifts. If no reduction can remove the shift, each
        // reduction either loses to the shift or is in conflict with it in a canonical state too.
        if shift && !reductions.iter().any(|&(production, _)| rules.removes_shift(terminal, production)) {
            return None;
        }
        let kind = if shift || rules.policy == Leftovers::YaccDefaults {
            DecisionKind::RemovesAction
        } else {
            DecisionKind::ReduceReduce
        };
        Some(Self { terminal, shift, reductions, kind })
>>>>>>> Stashed changes
    }
}
