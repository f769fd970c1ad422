//! Groups conflicts by their cause, so that one mistake gives one report.
//!
//! Ten binary operators without precedence make a hundred conflicts, and one precedence block removes
//! them all. Each conflict is first broken into pairs of items. Each pair gets some keys, such as the
//! operand that two operators compete for, and pairs with a key in common are linked. The connected
//! components of these links are the causes. The keys are heuristics: they decide how the reports are
//! divided, and every pair is in some cause.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::space::SearchSpace;
use crate::base::id::{IdVec, ids};
use crate::base::sort::{Sort, sorted_set};
use crate::front::grammar::AlternativeId;
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{RuleId, Symbol, TerminalId};
use crate::theory::lr::{Action, Item, StateId};

ids! {
    struct ItemConflictId;
}

/// Only this many actions on one lookahead, and this many items of a shift, are paired up. The number
/// of pairs would otherwise be quadratic.
const MAX_ACTIONS: usize = 4;

/// Conflicts that one change to the grammar is likely to remove.
#[derive(Default)]
pub(super) struct Cause {
    /// The pairs of items in these conflicts. There is at least one.
    pub item_conflicts: Vec<ItemConflict>,
    /// The indices of these conflicts in `Resolution::conflicts`.
    pub conflicts: BTreeSet<usize>,
}

/// Two items between which the parser cannot choose, with all the lookaheads and states where that
/// happens.
pub(super) struct ItemConflict {
    /// The first item is complete. The second is complete too in a reduce/reduce conflict, and has the
    /// lookahead after its dot in a shift/reduce conflict.
    pub items: [Item; 2],
    pub terminals: BTreeSet<TerminalId>,
    pub states: BTreeSet<StateId>,
    /// If two operators compete for an operand, as in `E + E . + E`, the operand's rule.
    pub operand: Option<RuleId>,
    /// If the first item is an empty helper rule, an alternative that uses it here. Equal forms share
    /// one helper rule, and this field keeps their unrelated uses apart.
    parent_alternative: Option<AlternativeId>,
}

/// Item conflicts with a key in common have the same cause.
#[derive(PartialEq, Eq, Hash)]
enum CauseKey {
    /// Operators compete for an operand of this rule.
    Operand(RuleId),
    /// The two items come from these alternatives. The third is the item conflict's
    /// `parent_alternative`.
    Alternatives([Option<AlternativeId>; 3]),
    /// The parser can begin this rule, or reduce this item for this `parent_alternative`.
    ShiftBeginsRule(RuleId, Item, Option<AlternativeId>),
    /// The parser can reduce to either of these two different rules.
    ReducedRules([RuleId; 2]),
    /// Both reductions are in the conflict with this index, which links three or more reductions.
    ReduceReduce(usize),
    /// In this state the parser can shift, on whatever lookahead, or reduce this item.
    ShiftReduce(StateId, Item),
}

/// The causes, in the order of their first conflicts, so those nearest to the start of the input come
/// first.
pub(super) fn group(space: &SearchSpace) -> Vec<Cause> {
    let item_conflicts = item_conflicts(space);
    let mut links = IdVec::<ItemConflictId, _>::filled(Vec::new(), item_conflicts.len());
    let mut first_with_key = FxHashMap::default();
    for (id, (item_conflict, conflicts)) in item_conflicts.entries() {
        for key in cause_keys(space, item_conflict, conflicts) {
            let first = *first_with_key.entry(key).or_insert(id);
            links[id].push(first);
            links[first].push(id);
        }
    }
    // Every link goes both ways, so the strongly connected components are the connected components.
    let components = Components::new(&links);
    let mut causes = BTreeMap::<ItemConflictId, Cause>::new();
    for (id, (item_conflict, conflicts)) in item_conflicts.ids().zip(item_conflicts) {
        let cause = causes.entry(components.members[components.component_of[id]][0]).or_default();
        cause.item_conflicts.push(item_conflict);
        cause.conflicts.extend(conflicts);
    }
    causes.into_values().collect()
}

impl Cause {
    pub fn merge(&mut self, other: Cause) {
        self.item_conflicts.extend(other.item_conflicts);
        self.conflicts.extend(other.conflicts);
    }

    /// The lookaheads of all the conflicts with this cause.
    pub fn terminals(&self) -> BTreeSet<TerminalId> {
        sorted_set(self.item_conflicts.iter().flat_map(|item_conflict| &item_conflict.terminals).copied())
    }
}

/// The distinct item conflicts, each with the indices of the conflicts in which it occurs.
fn item_conflicts(space: &SearchSpace) -> IdVec<ItemConflictId, (ItemConflict, Vec<usize>)> {
    let (mut item_conflicts, mut ids) = (IdVec::default(), FxHashMap::default());
    for (index, conflict) in space.resolution.conflicts.iter().enumerate() {
        for &state in &conflict.states {
            for items in item_pairs(space, state, conflict.terminal) {
                let parent_alternative = parent_alternative(space, state, items[0]);
                let id: ItemConflictId = *ids.entry((items, parent_alternative)).or_insert_with(|| {
                    let (terminals, states) = Default::default();
                    let operand = contested_operand(space, state, items);
                    item_conflicts.push((
                        ItemConflict { items, terminals, states, operand, parent_alternative },
                        Vec::new(),
                    ))
                });
                let (item_conflict, conflicts) = &mut item_conflicts[id];
                item_conflict.terminals.insert(space.grammar.token_id(conflict.terminal));
                item_conflict.states.insert(state);
                conflicts.push(index);
            }
        }
    }
    item_conflicts
}

/// Computes [`ItemConflict::parent_alternative`].
fn parent_alternative(space: &SearchSpace, state: StateId, complete: Item) -> Option<AlternativeId> {
    let (states, helper) = (&space.automaton.states, space.left(complete));
    let goto = states[state].goto(helper).filter(|_| complete.dot == 0 && !space.is_named(helper))?;
    Some(space.origin(states[goto].kernel.first()?.production)?.alternative)
}

/// The pairs of items that conflict in `state` on `terminal`.
fn item_pairs(space: &SearchSpace, state: StateId, terminal: TerminalId) -> Vec<[Item; 2]> {
    let (mut shiftable, mut complete, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
    for action in space.automaton.states[state].actions_on(terminal).take(MAX_ACTIONS) {
        match action {
            Action::Shift(target) => {
                let items = space.kernel(target).take(MAX_ACTIONS);
                shiftable.extend(items.map(|item| Item { dot: item.dot - 1, ..item }));
            }
            Action::Accept => {
                let entries =
                    space.predecessors(state).iter().filter_map(|&start| space.entry_started_by(start));
                shiftable.extend(
                    entries.map(|entry| Item { production: space.augmented_production(entry), dot: 1 }),
                );
            }
            // A shift comes before the reductions among the actions, so `shiftable` is already filled.
            Action::Reduce(production) => {
                let item = space.complete_item(space.original(production));
                pairs.extend(shiftable.iter().map(|&other| [item, other]));
                pairs.extend(complete.iter().map(|&other| [other, item]));
                complete.push(item);
            }
            Action::Reject => {}
        }
    }
    pairs
}

fn cause_keys(space: &SearchSpace, item_conflict: &ItemConflict, conflicts: &[usize]) -> Vec<CauseKey> {
    let [complete, other] = item_conflict.items;
    let [ours, theirs] =
        item_conflict.items.map(|item| space.origin(item.production).map(|origin| origin.alternative));
    let mut rules = item_conflict.items.map(|item| space.left(item));
    rules.sort_stable();
    let mut keys = vec![CauseKey::Alternatives([ours, theirs, item_conflict.parent_alternative])];
    if let Some(operand) = item_conflict.operand {
        keys.push(CauseKey::Operand(operand));
    } else if !space.split_at_dot(other).1.is_empty() {
        keys.extend(item_conflict.states.iter().map(|&state| CauseKey::ShiftReduce(state, complete)));
        keys.extend((other.dot == 0).then_some(CauseKey::ShiftBeginsRule(
            space.left(other),
            complete,
            item_conflict.parent_alternative,
        )));
    } else {
        keys.extend(conflicts.iter().copied().map(CauseKey::ReduceReduce));
        keys.extend((rules[0] != rules[1]).then_some(CauseKey::ReducedRules(rules)));
    }
    keys
}

/// The rule `E`, if the complete item is a kind of `E` that ends with an `E`, and the shift continues a
/// kind of `E` that begins with that same operand.
fn contested_operand(space: &SearchSpace, state: StateId, [complete, other]: [Item; 2]) -> Option<RuleId> {
    let &[_, .., Symbol::Rule(operand)] = space.split_at_dot(complete).0 else { return None };
    let &Symbol::Terminal(terminal) = space.split_at_dot(other).1.first()? else { return None };
    if space.corners.is_exhausted() {
        return None;
    }
    let is_operation = |item| space.corners.can_begin_with(operand, space.left(item));
    let continues_operation = |item: Item| {
        item.dot == 1
            && is_operation(item)
            && space.corners.first_sets_overlap(space.split_at_dot(item).1, &[Symbol::Terminal(terminal)])
    };
    // With the dot at the start, the operator is inside a rule of its own, as in `E . Op E`, and the
    // operation is a kernel item.
    let has_operator = match other.dot {
        0 => space.kernel(state).any(continues_operation),
        _ => continues_operation(other),
    };
    (space.is_named(operand) && is_operation(complete) && has_operator).then_some(operand)
}
