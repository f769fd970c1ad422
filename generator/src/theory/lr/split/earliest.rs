//! Finds the lookaheads on which yacc's choice of the earliest reduction depends.
//!
//! # The problem
//!
//! In SQL, a keyword may be both a column and a function without arguments. Both reductions get the lookahead
//! of the whole expression, so the first always wins. Tracking that lookahead as `masks` does would still
//! copy every state of the expression for each clause that holds one, only for `merge` to undo it.
//!
//! # The idea
//!
//! A spurious lookahead of an earlier reduction does harm only on a path where a later reduction has that
//! lookahead and no earlier one has. So we trace a *contest* backwards: the slots that feed the earlier
//! reductions, against those that feed only the later one. Once no slot is left on the later side, the
//! contest is over on that path, and nothing before it needs a mask. A contest gets a mask itself only for the
//! terminals that the later side *may win*: it leads back to a core that gives them to that side alone. IELR(1)'s
//! annotations do similar work.
//!
//! # Why it is right
//!
//! These masks are not closed backwards. So the construction takes each lookahead outside a mask to be
//! present if LALR(1) has it, and its sets are then supersets of the true ones. On a path where the later
//! reduction truly wins, the earlier slots are tracked all the way back, so no earlier reduction seems to win.

use rustc_hash::FxHashMap;

use super::inadequacies::{DecisionKind, Inadequacies};
use super::masks::{Builder, Incoming};
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limits};
use crate::base::sort::{Sort, sorted_groups};
use crate::theory::lr::cores::{Core, CoreId, Slot};
use crate::theory::lr::sets::{EMPTY, SetId};
use crate::theory::lr::{StateId, check_size};

ids! {
    /// An index into [`Tracer::contests`].
    struct ContestId;
}

/// The slots of one core that feed the earlier reductions, and those that feed the later reduction. Both
/// lists are sorted.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Contest {
    core: CoreId,
    earlier: Vec<Slot>,
    later: Vec<Slot>,
}

/// What is known of one contest between kernel slots.
struct Traced {
    contest: Contest,
    /// The terminals for which the contest has been traced.
    terminals: SetId,
    /// Those of them that the later side may win.
    may_win: SetId,
    /// The contests in later cores that lead back to this one, each with the terminals for which it does.
    successors: Vec<(ContestId, SetId)>,
}

/// Traces the decisions of the kind [`DecisionKind::Earliest`]. Where a later reduction has a terminal for
/// certain, the earlier slots get an ordinary mask in `builder`. All other masks, which are not closed
/// backwards, are returned.
pub(super) fn trace(
    builder: &mut Builder<'_>,
    inadequacies: &Inadequacies,
    incoming: &Incoming<'_>,
    limits: &Limits,
) -> Result<Vec<(CoreId, Slot, SetId)>, Exceeded> {
    let cores = builder.cores;
    let (feeders, contests, ids, pending, wins) = Default::default();
    let mut tracer = Tracer { builder, feeders, contests, ids, pending, wins };
    for (core, inadequate) in inadequacies.cores.entries() {
        let decisions = inadequate.decisions.iter().filter(|it| it.kind == DecisionKind::Earliest);
        for (reductions, terminals) in sorted_groups(decisions.map(|it| (&it.reductions, it.terminal))) {
            let terminals = tracer.builder.sets.of(terminals);
            let slots: Vec<Slot> = reductions.iter().map(|&(_, slot)| slot).collect();
            (1..slots.len())
                .for_each(|later| tracer.add(core, &slots[..later], &slots[later..=later], terminals, None));
        }
    }
    let mut steps = 0;
    while let Some((id, terminals)) = tracer.pending.pop() {
        let Contest { core, earlier, later } = tracer.contests[id].contest.clone();
        for &(from, transition) in &incoming[core] {
            let sources = cores.sources(&cores.cores[from], transition);
            let [earlier, later] =
                [&earlier, &later].map(|slots| distinct(slots.iter().map(|slot| sources[slot.index()])));
            steps += earlier.len() + later.len();
            tracer.add(from, &earlier, &later, terminals, Some(id));
        }
        check_size(limits, 0, steps)?;
        tracer.builder.sets.check_size()?;
    }
    let Tracer { builder: Builder { sets, .. }, mut contests, mut wins, .. } = tracer;
    while let Some((id, terminals)) = wins.pop() {
        let traced = &mut contests[id];
        let new = sets.difference(terminals, traced.may_win);
        if new != EMPTY {
            traced.may_win = sets.union(traced.may_win, new);
            wins.extend(
                traced.successors.iter().map(|&(next, passed)| (next, sets.intersection(new, passed))),
            );
        }
    }
    // The later slots are tracked too, so that a state with neither reduction can merge with any other.
    let masks = contests.iter().filter(|traced| traced.may_win != EMPTY).flat_map(|traced| {
        let Contest { core, earlier, later } = &traced.contest;
        earlier.iter().chain(later).map(|&slot| (*core, slot, traced.may_win))
    });
    Ok(masks.collect())
}

struct Tracer<'t, 'a> {
    builder: &'t mut Builder<'a>,
    /// The feeders of each slot, for the cores that have been reached.
    feeders: FxHashMap<CoreId, IdVec<Slot, Feeders>>,
    contests: IdVec<ContestId, Traced>,
    ids: FxHashMap<Contest, ContestId>,
    /// The contests to trace further, each with the terminals that are new in it.
    pending: Vec<(ContestId, SetId)>,
    /// The contests whose later side can get these terminals from some predecessor without the earlier side.
    wins: Vec<(ContestId, SetId)>,
}

/// The kernel slots whose lookaheads propagate to one slot.
#[derive(Clone, Default)]
struct Feeders {
    all: Vec<Slot>,
    /// Those whose whole lookahead arrives, because no restriction filters it on the way.
    unfiltered: Vec<Slot>,
}

impl Tracer<'_, '_> {
    /// Turns a contest between any slots of a core into one between its kernel slots, and queues that for
    /// those of `terminals` for which it is new and still open. `successor` is the contest that led here.
    fn add(
        &mut self,
        id: CoreId,
        earlier: &[Slot],
        later: &[Slot],
        mut terminals: SetId,
        successor: Option<ContestId>,
    ) {
        let (core, lalr, sets) = (&self.builder.cores.cores[id], self.builder.lalr, &mut *self.builder.sets);
        let mut certainly_later = EMPTY;
        earlier.iter().for_each(|&slot| terminals = sets.difference(terminals, core.always_follows[slot]));
        later
            .iter()
            .for_each(|&slot| certainly_later = sets.union(certainly_later, core.always_follows[slot]));
        certainly_later = sets.intersection(certainly_later, terminals);
        terminals = sets.difference(terminals, certainly_later);
        earlier.iter().for_each(|&slot| self.builder.add(id, slot, certainly_later));
        self.wins.extend(successor.filter(|_| certainly_later != EMPTY).map(|id| (id, certainly_later)));
        if terminals == EMPTY {
            return;
        }

        let feeders = self.feeders.entry(id).or_insert_with(|| feeders(core));
        let all = |slots: &[Slot]| distinct(slots.iter().flat_map(|&slot| &feeders[slot].all).copied());
        let mut contest = Contest { core: id, earlier: all(earlier), later: all(later) };
        contest.later.retain(|kernel| !earlier.iter().any(|&slot| feeders[slot].unfiltered.contains(kernel)));
        let sets = &mut *self.builder.sets;
        let [maybe_earlier, maybe_later] = [&contest.earlier, &contest.later]
            .map(|side| side.iter().fold(EMPTY, |all, &slot| sets.union(all, lalr.get(StateId(id.0), slot))));
        terminals = sets.intersection(terminals, maybe_later);
        let only_later = sets.difference(terminals, maybe_earlier);
        self.wins.extend(successor.filter(|_| only_later != EMPTY).map(|id| (id, only_later)));
        terminals = sets.intersection(terminals, maybe_earlier);
        if terminals == EMPTY {
            return;
        }
        let id = *self.ids.entry(contest).or_insert_with_key(|contest| {
            let (contest, successors) = (contest.clone(), Vec::new());
            self.contests.push(Traced { contest, terminals: EMPTY, may_win: EMPTY, successors })
        });
        let traced = &mut self.contests[id];
        traced.successors.extend(successor.map(|successor| (successor, terminals)));
        let new = sets.difference(terminals, traced.terminals);
        if new != EMPTY {
            traced.terminals = sets.union(traced.terminals, new);
            self.pending.push((id, new));
        }
    }
}

/// The feeders of each slot of `core`, by a search from each kernel slot.
fn feeders(core: &Core) -> IdVec<Slot, Feeders> {
    let mut feeders = IdVec::<Slot, _>::filled(Feeders::default(), core.always_follows.len());
    for kernel in Slot::all(core.kernel_size) {
        let mut pending = vec![(kernel, true)];
        while let Some((slot, is_unfiltered)) = pending.pop() {
            let Feeders { all, unfiltered } = &mut feeders[slot];
            let is_new = [(all, true), (unfiltered, is_unfiltered)].map(|(list, belongs)| {
                let is_new = belongs && list.last() != Some(&kernel);
                list.extend(is_new.then_some(kernel));
                is_new
            });
            if is_new.contains(&true) {
                pending.extend(
                    core.edges_from(slot).map(|(to, filter)| (to, is_unfiltered && filter.is_none())),
                );
            }
        }
    }
    feeders
}

fn distinct(slots: impl Iterator<Item = Slot>) -> Vec<Slot> {
    let mut slots: Vec<Slot> = slots.collect();
    slots.sort_ids();
    slots.dedup();
    slots
}
