//! Keeps the first reading of each node, once the reductions for a token are made.
//!
//! Until then, further readings of a node wait beside the forest. A node is settled after all the nodes that
//! its readings use, so a comparison sees only final trees.
//!
//! # Ties
//!
//! If `ambiguity(first)` applies only to some rules, the first tree must also be shown to differ from every
//! other tree first in one of those. So a node keeps a second reading, its *rival*, if it has a tree that
//! first differs from its first tree in another rule. Of several such trees the rival is the last in the
//! order, since that one differs earliest: whichever of them ties with a tree of some other node, the rival
//! does too. A rival is linked as the node's second derivation, so it makes the committed tree ambiguous.

use alloc::vec::Vec;

use super::compare::{Comparer, Outcome, Side};
use super::spines::Spines;
use super::trees::Trees;
use super::{Choice, cycles};
use crate::engines::glr::SppfId;
use crate::forest::raw::{RawForest, RawPacked};
use crate::forest::tables::ForestTables;

/// A reading of `owner` that is not in the forest.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) owner: SppfId,
    pub(super) reading: RawPacked,
    /// Whether the owner is a whole symbol, and not the last symbols of a production.
    is_symbol: bool,
    /// Whether the reading goes round a cycle, so that it cannot be taken.
    pub(super) is_cyclic: bool,
    /// The index of the owner's next candidate.
    next: u32,
}

/// The state of a node that is not settled yet.
#[derive(Clone, Copy)]
struct Slot {
    first_candidate: u32,
    is_visited: bool,
}

const NO_CANDIDATE: u32 = u32::MAX;

/// The work of a depth-first search.
enum Visit {
    Enter(SppfId),
    Leave(SppfId),
}

pub(super) struct Selector<'t> {
    tables: &'t ForestTables,
    /// The nodes before this id are final.
    first_open: usize,
    candidates: Vec<Candidate>,
    /// For each node from `first_open` on, its state.
    slots: Vec<Slot>,
    visits: Vec<Visit>,
    pub(super) comparer: Comparer,
    /// Whether some node has a rival, which its parents must inherit.
    has_rivals: bool,
    /// Whether some comparison had no outcome. The earlier reading was then kept.
    pub(super) is_in_doubt: bool,
}

impl<'t> Selector<'t> {
    pub(super) fn new(tables: &'t ForestTables) -> Self {
        let (candidates, slots, visits, comparer) = Default::default();
        Self {
            tables,
            first_open: 0,
            candidates,
            slots,
            visits,
            comparer,
            has_rivals: false,
            is_in_doubt: false,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, owner: SppfId, reading: RawPacked, is_symbol: bool) {
        // A list that takes an empty item is its own first part. `cycles` finds all other cycles.
        let is_cyclic = reading.first == owner;
        self.candidates.push(Candidate { owner, reading, is_symbol, is_cyclic, next: NO_CANDIDATE });
    }

    /// Makes all the nodes of `raw` final.
    #[inline]
    pub(super) fn settle(&mut self, raw: &mut RawForest, spines: &Spines) {
        if !self.candidates.is_empty() || self.has_rivals {
            self.settle_open_nodes(raw, spines);
        }
        self.first_open = raw.len();
    }

    /// Starts again with an empty forest.
    #[inline]
    pub(super) fn clear(&mut self) {
        (self.first_open, self.has_rivals) = (0, false);
        self.comparer.memo.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        self.candidates.capacity() * size_of::<Candidate>() + self.comparer.bytes()
    }

    fn settle_open_nodes(&mut self, raw: &mut RawForest, spines: &Spines) {
        let open = self.first_open as u32..raw.len() as u32;
        if !self.tables.cycles.is_empty() {
            cycles::mark(self.tables, raw, open.clone(), &mut self.candidates);
        }
        self.slots.clear();
        self.slots.resize(open.len(), Slot { first_candidate: NO_CANDIDATE, is_visited: false });
        for (index, candidate) in (0..).zip(&mut self.candidates) {
            let slot = &mut self.slots[candidate.owner.0 as usize - self.first_open];
            candidate.next = core::mem::replace(&mut slot.first_candidate, index);
        }
        // With no ties to track, only a node that has candidates needs any work.
        match self.tables.settles_all {
            true => self.visits.extend(self.candidates.iter().map(|candidate| Visit::Enter(candidate.owner))),
            false => self.visits.extend(open.map(|id| Visit::Enter(SppfId(id)))),
        }
        while let Some(visit) = self.visits.pop() {
            match visit {
                Visit::Enter(node) => self.enter(raw, node),
                Visit::Leave(node) => self.choose(raw, spines, node),
            }
        }
        self.candidates.clear();
    }

    /// Queues the open nodes that the readings of `node` use, and then `node` itself.
    fn enter(&mut self, raw: &RawForest, node: SppfId) {
        let slot = &mut self.slots[node.0 as usize - self.first_open];
        if core::mem::replace(&mut slot.is_visited, true) {
            return;
        }
        let mut index = slot.first_candidate;
        if index != NO_CANDIDATE || !self.tables.settles_all {
            self.visits.push(Visit::Leave(node));
        }
        let mut queue_children = |reading: RawPacked| {
            for child in [reading.first, reading.rest] {
                if child.is_node() && child.0 as usize >= self.first_open {
                    self.visits.push(Visit::Enter(child));
                }
            }
        };
        queue_children(raw.first_derivation(node));
        while let Some(candidate) = self.candidates.get(index as usize) {
            if !candidate.is_cyclic {
                queue_children(candidate.reading);
            }
            index = candidate.next;
        }
    }

    /// Puts the first reading of `node` into the forest. Its candidates are then the losers.
    fn choose(&mut self, raw: &mut RawForest, spines: &Spines, node: SppfId) {
        let first_candidate = self.slots[node.0 as usize - self.first_open].first_candidate;
        let mut index = first_candidate;
        while let Some(&Candidate { reading, is_symbol, is_cyclic, next, .. }) =
            self.candidates.get(index as usize)
        {
            let readings = [reading, raw.first_derivation(node)];
            if !is_cyclic && matches!(self.order(raw, spines, readings, is_symbol), Some((Side::Left, _))) {
                self.candidates[index as usize].reading = raw.replace(node, reading);
            }
            index = next;
        }
        if !self.tables.settles_all {
            self.find_rival(raw, spines, node, first_candidate);
        }
    }

    fn find_rival(&mut self, raw: &mut RawForest, spines: &Spines, node: SppfId, mut index: u32) {
        let winner = raw.first_derivation(node);
        let mut rival = inherited_rival(raw, winner);
        while let Some(&Candidate { reading, is_symbol, is_cyclic, next, .. }) =
            self.candidates.get(index as usize)
        {
            index = next;
            if is_cyclic {
                let choice =
                    Choice(self.tables.choices[self.tables.root_alternative(reading.production).0 as usize]);
                rival = rival.or(Some(reading).filter(|_| !choice.has(Choice::SETTLES)));
                continue;
            }
            for loser in [Some(reading), inherited_rival(raw, reading)].into_iter().flatten() {
                let is_tied = matches!(self.order(raw, spines, [winner, loser], is_symbol), Some((_, false)));
                let mut is_before = |rival| {
                    matches!(self.order(raw, spines, [rival, loser], is_symbol), Some((Side::Left, _)))
                };
                if is_tied && rival.is_none_or(&mut is_before) {
                    rival = Some(loser);
                }
            }
        }
        if let Some(rival) = rival {
            raw.add_derivation(node, rival.production, rival.first, rival.rest);
            self.has_rivals = true;
        }
    }

    /// Which of two readings of one node comes first, and whether `ambiguity(first)` applies to the choice.
    fn order(
        &mut self,
        raw: &mut RawForest,
        spines: &Spines,
        mut readings: [RawPacked; 2],
        is_symbol: bool,
    ) -> Option<(Side, bool)> {
        let length = raw.len();
        let outcome = loop {
            // The last symbols of a production have made the same choices around them, so they are compared
            // one by one.
            let labels = readings.map(|it| {
                if is_symbol { raw.new_node(it.production, it.first, it.rest, it.end) } else { it.first }
            });
            let trees = Trees { tables: self.tables, raw, spines };
            match self.comparer.compare(trees, labels, length).closed(trees) {
                Outcome::Equal if !is_symbol && readings[0].rest.is_node() => {
                    readings = readings.map(|reading| raw.first_derivation(reading.rest));
                }
                outcome => break outcome,
            }
        };
        raw.truncate(length);
        self.is_in_doubt |= outcome == Outcome::Unknown;
        if let Outcome::Decided { first, is_settled } = outcome { Some((first, is_settled)) } else { None }
    }
}

/// The rival of a final node, if it has one.
pub(super) fn rival(raw: &RawForest, id: SppfId) -> Option<SppfId> {
    Some(id).filter(|id| id.is_node()).map(|id| raw.first_derivation(id).next).filter(|next| next.is_node())
}

/// `reading` with the rival of its earliest child that has one.
fn inherited_rival(raw: &RawForest, reading: RawPacked) -> Option<RawPacked> {
    let in_first = rival(raw, reading.first).map(|first| RawPacked { first, ..reading });
    in_first.or_else(|| rival(raw, reading.rest).map(|rest| RawPacked { rest, ..reading }))
}

/// Removes the inherited rivals from `node` down, so that the outermost ambiguous node is the one at which the
/// first tie arose.
pub(super) fn isolate_tie(raw: &mut RawForest, mut node: SppfId) {
    // Readings have been dropped, so nodes of the same rule and text need not have the same trees.
    raw.is_complete = false;
    while let Some(own) = rival(raw, node).map(|id| raw.first_derivation(id)) {
        let winner = raw.first_derivation(node);
        if inherited_rival(raw, winner).is_none_or(|it| (it.first, it.rest) != (own.first, own.rest)) {
            return;
        }
        raw.replace(node, RawPacked { next: SppfId::NOTHING, ..winner });
        node = if own.first == winner.first { winner.rest } else { winner.first };
    }
}
