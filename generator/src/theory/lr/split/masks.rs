//! Finds the lookaheads on which an inadequacy depends, so that splitting can ignore all the others.
//!
//! Lookaheads flow forwards: along transitions into kernel slots, and within a core from a slot to the
//! rules that end its item. This backward dataflow analysis follows the same edges the other way, from
//! each reduction that takes part in an inadequacy. A terminal is followed only through the slots where
//! its presence varies. It does not vary if the slot always has the terminal, or if the slot lacks the
//! terminal even in LALR(1).

use std::collections::BinaryHeap;

use super::earliest;
use super::inadequacies::{DecisionKind, Inadequacies};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::base::sort::Sort;
use crate::theory::lr::StateId;
use crate::theory::lr::cores::{CoreId, Cores, Slot, Transition};
use crate::theory::lr::lookahead::Lookaheads;
use crate::theory::lr::sets::{EMPTY, SetId, Sets};

/// The lookaheads that splitting has to track.
pub(super) struct Masks {
    /// For each slot of each core, its *mask*: the terminals whose presence in the slot can change an
    /// action, in this core or in a later core.
    pub slots: IdVec<CoreId, IdVec<Slot, SetId>>,
    /// Whether some kernel slot of the core has a non-empty mask. Any other core needs only one state.
    pub may_split: IdVec<CoreId, bool>,
    /// Whether there are decisions for [`earliest`]. Lookaheads outside the masks must then count as present.
    pub assumes_lalr: bool,
}

/// For each core, the transitions into it, each with its source.
pub(super) type Incoming<'a> = IdVec<CoreId, Vec<(CoreId, &'a Transition)>>;

impl Masks {
    pub fn new(
        inadequacies: &Inadequacies,
        cores: &Cores,
        lalr: &Lookaheads,
        sets: &mut Sets,
        limits: &Limits,
    ) -> Result<Self, Exceeded> {
        let mut incoming = IdVec::filled(Vec::new(), cores.cores.len());
        for (id, core) in cores.cores.entries() {
            for transition in &core.transitions {
                incoming[transition.target].push((id, transition));
            }
        }
        let mut builder = Builder::new(cores, lalr, sets);
        for (id, inadequate) in inadequacies.cores.entries() {
            let (earliest, others): (Vec<_>, Vec<_>) =
                inadequate.decisions.iter().partition(|decision| decision.kind == DecisionKind::Earliest);
            builder.masks.assumes_lalr |= !earliest.is_empty();
            let decided = builder.sets.of(others.iter().map(|decision| decision.terminal));
            let relevant = builder.sets.union(inadequate.exact, decided);
            for &(_, slot) in &cores.cores[id].reductions {
                builder.add(id, slot, relevant);
            }
        }
        let open_masks = earliest::trace(&mut builder, inadequacies, &incoming, limits)?;
        while let Some(id) = builder.pending.pop() {
            builder.is_pending[id] = false;
            let kernel = (*builder.masks.slots[id])[..cores.cores[id].kernel_size].to_vec();
            for &(from, transition) in &incoming[id] {
                for (&source, &mask) in cores.sources(&cores.cores[from], transition).iter().zip(&kernel) {
                    builder.add(from, source, mask);
                }
            }
            builder.sets.check_size()?;
        }
        // These come last, since `add` takes a terminal in a mask to have been traced further.
        let mut masks = builder.masks;
        for (id, slot, terminals) in open_masks {
            let possible = sets.intersection(terminals, lalr.get(StateId(id.0), slot));
            masks.slots[id][slot] = sets.union(masks.slots[id][slot], possible);
            masks.may_split[id] = true;
        }
        Ok(masks)
    }
}

pub(super) struct Builder<'a> {
    pub cores: &'a Cores,
    pub lalr: &'a Lookaheads,
    pub sets: &'a mut Sets,
    masks: Masks,
    /// For each core, its propagation edges as sorted pairs `(to, from)`. They are built on first use,
    /// since the analysis never reaches most cores.
    reverse_edges: IdVec<CoreId, Option<Vec<(Slot, Slot)>>>,
    /// The cores whose kernel masks have grown. Cores are numbered breadth first and masks flow towards
    /// the start, so taking the highest number first saves repeated visits.
    pending: BinaryHeap<CoreId>,
    is_pending: IdVec<CoreId, bool>,
}

impl<'a> Builder<'a> {
    fn new(cores: &'a Cores, lalr: &'a Lookaheads, sets: &'a mut Sets) -> Self {
        let count = cores.cores.len();
        let slots = cores.cores.iter().map(|core| IdVec::filled(EMPTY, core.always_follows.len())).collect();
        Self {
            cores,
            lalr,
            sets,
            masks: Masks { slots, may_split: IdVec::filled(false, count), assumes_lalr: false },
            reverse_edges: IdVec::filled(None, count),
            pending: BinaryHeap::new(),
            is_pending: IdVec::filled(false, count),
        }
    }

    /// Adds `terminals` to the mask of `slot`, and of each slot of the same core that propagates to it.
    pub fn add(&mut self, id: CoreId, slot: Slot, terminals: SetId) {
        let core = &self.cores.cores[id];
        // The first entry of the work list is kept apart, so that most calls allocate nothing.
        let (mut next, mut rest) = (Some((slot, terminals)), Vec::new());
        while let Some((slot, terminals)) = next.take().or_else(|| rest.pop()) {
            let mask = &mut self.masks.slots[id][slot];
            let new = self.sets.difference(terminals, *mask);
            // A terminal that is always in the slot, or never, cannot tell two states apart.
            let new = self.sets.difference(new, core.always_follows[slot]);
            let new = self.sets.intersection(new, self.lalr.get(StateId(id.0), slot));
            if new == EMPTY {
                continue;
            }
            *mask = self.sets.union(*mask, new);
            if slot.index() < core.kernel_size {
                // A kernel slot gets its lookahead from the predecessors of the core.
                self.masks.may_split[id] = true;
                if !std::mem::replace(&mut self.is_pending[id], true) {
                    self.pending.push(id);
                }
                continue;
            }
            let edges = self.reverse_edges[id].get_or_insert_with(|| {
                let mut edges: Vec<_> = core.propagations.iter().map(|&(from, to)| (to, from)).collect();
                edges.extend(core.filtered.iter().map(|edge| (edge.to, edge.from)));
                edges.sort_stable();
                edges
            });
            let first = edges.partition_point(|edge| edge.0 < slot);
            rest.extend(edges[first..].iter().take_while(|edge| edge.0 == slot).map(|edge| (edge.1, new)));
        }
    }
}
