//! Sorts conflicts by their cause.
//!
//! Ten operators with no precedence make a hundred conflicts, and one report. Conflicts also share
//! a cause if the same alternatives clash in them, or if they differ only in the lookahead.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::atlas::Atlas;
use crate::base::id::{IdVec, ids};
use crate::base::sort::{Sort, set_of};
use crate::front::grammar::AlternativeId;
use crate::theory::cfg::graph::Groups;
use crate::theory::cfg::{RuleId, Symbol, TerminalId};
use crate::theory::lr::{Action, Item, StateId};

ids! {
    struct ClashId;
}

/// In a state with many actions on one terminal, only the first few are paired up.
const MOST_RIVALS: usize = 4;

/// Clashes that one change to the grammar is likely to remove.
#[derive(Default)]
pub(super) struct Cause {
    pub clashes: Vec<Clash>,
    /// The places of its conflicts among all.
    pub conflicts: BTreeSet<usize>,
}

/// Two items between which the parser cannot choose.
pub(super) struct Clash {
    /// A finished item, then another or one with the lookahead after its dot.
    pub items: [Item; 2],
    pub terminals: BTreeSet<TerminalId>,
    pub states: BTreeSet<StateId>,
    /// The rule of an operand that could go to either of two operators, if that is the trouble.
    pub operand: Option<RuleId>,
    /// If the finished item is an empty helper, which many places share: who waits for it.
    user: Option<AlternativeId>,
}

/// Clashes with a trait in common have one cause.
#[derive(PartialEq, Eq, Hash)]
enum Trait {
    Operand(RuleId),
    Alternatives([Option<AlternativeId>; 3]),
    BeginOrFinish(RuleId, Item, Option<AlternativeId>),
    FinishedRules([RuleId; 2]),
    /// Three reductions or more in the conflict with this number.
    FinishedTogether(usize),
    ReadOnOrFinish(StateId, Item),
}

/// The causes, those nearest to the start of the input first.
pub(super) fn group(atlas: &Atlas) -> Vec<Cause> {
    let clashes = clashes(atlas);
    let mut links = IdVec::<ClashId, _>::filled(Vec::new(), clashes.len());
    let mut firsts = FxHashMap::default();
    for (id, (clash, conflicts)) in clashes.entries() {
        for shared in traits(atlas, clash, conflicts) {
            let first = *firsts.entry(shared).or_insert(id);
            links[id].push(first);
            links[first].push(id);
        }
    }
    let groups = Groups::new(&links);
    let mut causes = BTreeMap::<ClashId, Cause>::new();
    for (id, (clash, conflicts)) in clashes.ids().zip(clashes) {
        let cause = causes.entry(groups.members[groups.group_of[id]][0]).or_default();
        cause.clashes.push(clash);
        cause.conflicts.extend(conflicts);
    }
    causes.into_values().collect()
}

impl Cause {
    pub fn absorb(&mut self, other: Cause) {
        self.clashes.extend(other.clashes);
        self.conflicts.extend(other.conflicts);
    }

    pub fn terminals(&self) -> BTreeSet<TerminalId> {
        set_of(self.clashes.iter().flat_map(|clash| &clash.terminals).copied())
    }
}

fn clashes(atlas: &Atlas) -> IdVec<ClashId, (Clash, Vec<usize>)> {
    let (mut clashes, mut ids) = (IdVec::default(), FxHashMap::default());
    for (number, conflict) in atlas.resolution.conflicts.iter().enumerate() {
        for &state in &conflict.states {
            for items in pairs(atlas, state, conflict.terminal) {
                let user = user(atlas, state, items[0]);
                let id: ClashId = *ids.entry((items, user)).or_insert_with(|| {
                    let (terminals, states) = Default::default();
                    let operand = contested_operand(atlas, state, items);
                    clashes.push((Clash { items, terminals, states, operand, user }, Vec::new()))
                });
                let (clash, conflicts) = &mut clashes[id];
                clash.terminals.insert(conflict.terminal);
                clash.states.insert(state);
                conflicts.push(number);
            }
        }
    }
    clashes
}

fn user(atlas: &Atlas, state: StateId, finished: Item) -> Option<AlternativeId> {
    let (states, helper) = (&atlas.automaton.states, atlas.left(finished));
    let goto = states[state].goto(helper).filter(|_| finished.dot == 0 && !atlas.is_named(helper))?;
    Some(atlas.origin(states[goto].kernel.first()?.production)?.alternative)
}

fn pairs(atlas: &Atlas, state: StateId, terminal: TerminalId) -> Vec<[Item; 2]> {
    let (mut reading, mut finished, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
    for action in atlas.automaton.states[state].actions_on(terminal).take(MOST_RIVALS) {
        match action {
            Action::Shift(target) => {
                let items = atlas.automaton.states[target].kernel.iter().take(MOST_RIVALS);
                reading.extend(items.map(|&item| Item { dot: item.dot - 1, ..item }));
            }
            Action::Accept => {
                let entries =
                    atlas.predecessors(state).iter().filter_map(|&start| atlas.entry_started_by(start));
                reading.extend(entries.map(|entry| Item { production: atlas.top(entry), dot: 1 }));
            }
            Action::Reduce(production) => {
                let item = atlas.finished(production);
                pairs.extend(reading.iter().map(|&other| [item, other]));
                pairs.extend(finished.iter().map(|&other| [other, item]));
                finished.push(item);
            }
            Action::Reject => {}
        }
    }
    pairs
}

fn traits(atlas: &Atlas, clash: &Clash, conflicts: &[usize]) -> Vec<Trait> {
    let [finished, other] = clash.items;
    let [ours, theirs] =
        clash.items.map(|item| atlas.origin(item.production).map(|origin| origin.alternative));
    let mut rules = clash.items.map(|item| atlas.left(item));
    rules.order();
    let mut traits = vec![Trait::Alternatives([ours, theirs, clash.user])];
    if let Some(operand) = clash.operand {
        traits.push(Trait::Operand(operand));
    } else if !atlas.halves(other).1.is_empty() {
        traits.extend(clash.states.iter().map(|&state| Trait::ReadOnOrFinish(state, finished)));
        traits.extend((other.dot == 0).then_some(Trait::BeginOrFinish(
            atlas.left(other),
            finished,
            clash.user,
        )));
    } else {
        traits.extend(conflicts.iter().copied().map(Trait::FinishedTogether));
        traits.extend((rules[0] != rules[1]).then_some(Trait::FinishedRules(rules)));
    }
    traits
}

/// `E`, if one kind of `E` ends in an `E` here and another kind can begin with it.
fn contested_operand(atlas: &Atlas, state: StateId, [finished, other]: [Item; 2]) -> Option<RuleId> {
    let &[_, .., Symbol::Rule(operand)] = atlas.halves(finished).0 else { return None };
    let &Symbol::Terminal(terminal) = atlas.halves(other).1.first()? else { return None };
    if atlas.corners.is_exhausted() {
        return None;
    }
    let is_operation = |item| atlas.corners.begins_with(operand, atlas.left(item));
    let goes_on = |item: Item| {
        item.dot == 1
            && is_operation(item)
            && atlas.corners.overlap(atlas.halves(item).1, &[Symbol::Terminal(terminal)])
    };
    let has_operator = match other.dot {
        0 => atlas.automaton.states[state].kernel.iter().any(|&item| goes_on(item)),
        _ => goes_on(other),
    };
    (atlas.is_named(operand) && is_operation(finished) && has_operator).then_some(operand)
}
