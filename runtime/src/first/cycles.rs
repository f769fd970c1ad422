//! Excludes the readings that could go round a cycle.
//!
//! With `A = A | "a"`, each tree has an earlier one, so there is no first tree. We take the first of those that
//! leave each cycle as soon as they can. A reading's *delay* is the length of its longest chain of descendants
//! that cover the same text and belong to its own rule's cycle. Only the readings with the least delay stay.
//! The delay falls along every such chain, so no rule is met twice on it.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::select::Candidate;
use super::trees::is_empty;
use crate::engines::glr::SppfId;
use crate::forest::raw::{RawForest, RawPacked};
use crate::forest::tables::ForestTables;

/// Marks the candidates that do not have the least delay of their node, and gives each node a reading that has.
/// The nodes in `open` are all those that end at the current token.
pub(super) fn mark(
    tables: &ForestTables,
    raw: &mut RawForest,
    open: Range<u32>,
    candidates: &mut [Candidate],
) {
    let cycle_of = |reading: RawPacked| tables.cycles[reading.production.index()];
    let slot = |id: SppfId| (id.0 - open.start) as usize;
    let delay = |raw: &RawForest, delays: &[u32], reading: RawPacked| {
        let RawPacked { first, rest, .. } = reading;
        if cycle_of(reading) == 0 {
            return 0;
        }
        let stays_in_first =
            open.contains(&first.0) && cycle_of(raw.first_derivation(first)) == cycle_of(reading);
        let through_first = if stays_in_first { delays[slot(first)].saturating_add(1) } else { 0 };
        let through_rest =
            if rest.is_node() && is_empty(raw, first, u32::MAX) { delays[slot(rest)] } else { 0 };
        through_first.max(through_rest)
    };

    // The reading that made a node uses only older nodes, so one round makes every delay finite.
    let (mut delays, mut has_changed) = (vec![u32::MAX; open.len()], true);
    while core::mem::take(&mut has_changed) {
        let in_forest = open.clone().map(SppfId).map(|id| (id, raw.first_derivation(id)));
        for (owner, reading) in in_forest.chain(candidates.iter().map(|it| (it.owner, it.reading))) {
            let found = delay(raw, &delays, reading);
            has_changed |= found < delays[slot(owner)];
            delays[slot(owner)] = found.min(delays[slot(owner)]);
        }
    }
    // `is_empty` walks the readings in the forest, which may hold a cycle while they are being replaced.
    let mut needs_reading: Vec<bool> = open
        .clone()
        .map(SppfId)
        .map(|id| delay(raw, &delays, raw.first_derivation(id)) > delays[slot(id)])
        .collect();
    for candidate in candidates.iter_mut() {
        candidate.is_cyclic = delay(raw, &delays, candidate.reading) > delays[slot(candidate.owner)];
    }
    for candidate in candidates.iter_mut().filter(|candidate| !candidate.is_cyclic) {
        if core::mem::take(&mut needs_reading[slot(candidate.owner)]) {
            candidate.reading = raw.replace(candidate.owner, candidate.reading);
            candidate.is_cyclic = true;
        }
    }
}
