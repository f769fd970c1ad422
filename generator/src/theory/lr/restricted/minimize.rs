//! Merges the cores that no input can tell apart, by Moore's partition refinement (1956).
//!
//! A statement that may end before `}` or at the end of the input has one follow set inside a block and
//! another outside. Its cores are therefore built twice, although they turn out the same.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::base::id::{Id, IdVec};
use crate::theory::lr::cores::{Core, CoreId};

/// One core of each class. They keep their order, so they are still numbered breadth first.
pub(super) fn minimize(cores: IdVec<CoreId, Core>, start_count: usize) -> IdVec<CoreId, Core> {
    let mut classes = classify(cores.entries().map(|(id, core)| {
        let symbols = Vec::from_iter(core.transitions.iter().map(|transition| transition.symbol));
        // Start states, and the states that accept after them, belong to one start rule each.
        let own = (id.index() < start_count || core.items.len() < core.kernel_size).then_some(id);
        let lookaheads = (&core.sources, &core.propagations, &core.filtered, &*core.always_follows);
        (own, &core.items, symbols, lookaheads, &core.reductions, core.forbidden)
    }));
    loop {
        let refined = classify(cores.entries().map(|(id, core)| {
            (
                classes[id],
                Vec::from_iter(core.transitions.iter().map(|transition| classes[transition.target])),
            )
        }));
        if std::mem::replace(&mut classes, refined) == classes {
            break;
        }
    }
    let mut kept = IdVec::default();
    for (mut core, &class) in cores.into_iter().zip(&classes) {
        if class == kept.next_id() {
            core.transitions.iter_mut().for_each(|transition| transition.target = classes[transition.target]);
            kept.push(core);
        }
    }
    kept
}

/// Gives equal keys equal numbers, in the order of their first occurrence.
fn classify(keys: impl Iterator<Item = impl Hash + Eq>) -> IdVec<CoreId, CoreId> {
    let mut numbers = FxHashMap::default();
    keys.map(|key| {
        let next = CoreId::new(numbers.len());
        *numbers.entry(key).or_insert(next)
    })
    .collect()
}
