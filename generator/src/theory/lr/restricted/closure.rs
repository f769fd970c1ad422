//! The closure of a kernel under restrictions: which rules a state awaits, in how many copies, and with
//! which entry and follow sets.

use super::summary::{PlaceId, Summaries};
use crate::base::id::{IdVec, ids};
use crate::base::limits::Exceeded;
use crate::theory::cfg::{RuleId, Symbol};
use crate::theory::lr::sets::{EMPTY, SetId, Sets};

ids! {
    /// One copy of a rule in a closure.
    pub(super) struct AwaitedId;
}

/// An item with its two sets.
#[derive(Clone, Copy)]
pub(super) struct OpenItem {
    pub place: PlaceId,
    /// The terminals that may come next, before the restrictions at `place` are applied.
    pub entry: SetId,
    pub follow: SetId,
}

/// One copy of a rule in a closure. Its items have these two sets.
#[derive(Clone, Copy)]
pub(super) struct Awaited {
    pub rule: RuleId,
    /// How many copies of the rule come before this one in the closure.
    pub copy: usize,
    pub entry: SetId,
    pub follow: SetId,
}

/// What depends only on a place before a symbol, and on the follow set of the item there.
#[derive(Clone, Copy)]
pub(super) struct Prospect {
    /// The terminals with which the item can go on and be completed, apart from the restrictions at its place.
    pub viable: SetId,
    /// The terminals that the item itself can supply after the symbol.
    pub first_after: SetId,
    /// If the symbol is a rule, the follow set for that rule's items.
    inner_follow: SetId,
}

/// The part of the terminals for which one copy of a rule is responsible.
#[derive(Clone, Copy)]
struct Region {
    terminals: SetId,
    awaited: Option<AwaitedId>,
}

/// The closure of the latest kernel, and the storage that all closures share.
pub(super) struct Closure<'a> {
    summaries: &'a Summaries,
    pub awaited: IdVec<AwaitedId, Awaited>,
    /// For each rule, a partition of all terminals. It has one part unless the rule needs copies here.
    regions: IdVec<RuleId, Vec<Region>>,
    /// For each place, its prospect for each follow set so far. Most places have just one.
    prospects: IdVec<PlaceId, Vec<(SetId, Prospect)>>,
    /// The rules that have more than one region.
    divided: Vec<RuleId>,
    /// Whether some item of the closure has forbidden a terminal with which its next rule could begin.
    forbids_any: bool,
}

impl<'a> Closure<'a> {
    pub fn new(summaries: &'a Summaries) -> Self {
        let whole = vec![Region { terminals: summaries.all, awaited: None }];
        Self {
            summaries,
            awaited: IdVec::default(),
            regions: IdVec::filled(whole, summaries.rules.len()),
            prospects: IdVec::filled(Vec::new(), summaries.places.len()),
            divided: Vec::new(),
            forbids_any: false,
        }
    }

    /// Makes this the closure of `kernel`. Dividing a rule changes the entry sets below it, so the closure is
    /// computed again until no item would take a goto that it does not allow.
    pub fn close(&mut self, kernel: &[OpenItem], sets: &mut Sets) -> Result<(), Exceeded> {
        for rule in self.divided.drain(..) {
            self.regions[rule] = vec![Region { terminals: self.summaries.all, awaited: None }];
        }
        loop {
            for awaited in std::mem::take(&mut self.awaited) {
                self.regions[awaited.rule].iter_mut().for_each(|region| region.awaited = None);
            }
            let mut pending = Vec::new();
            kernel.iter().for_each(|&item| self.visit(item, &mut pending, sets));
            let mut next = 0;
            while let Some(&id) = pending.get(next) {
                self.items(id).for_each(|item| self.visit(item, &mut pending, sets));
                next += 1;
            }
            sets.check_size()?;
            // An entry set may have grown since its item was visited, so the items are examined afresh.
            let mut is_divided = false;
            if std::mem::take(&mut self.forbids_any) {
                let items = self.awaited.ids().flat_map(|id| self.items(id));
                for item in Vec::from_iter(kernel.iter().copied().chain(items)) {
                    is_divided |= self.divide_for(item, sets);
                }
            }
            if !is_divided {
                return Ok(());
            }
        }
    }

    /// The items of one copy of a rule.
    pub fn items(&self, id: AwaitedId) -> impl Iterator<Item = OpenItem> + use<'a> {
        let Awaited { rule, entry, follow, .. } = self.awaited[id];
        self.summaries.productions[rule].iter().map(move |&place| OpenItem { place, entry, follow })
    }

    /// The copies of `rule` that can begin with one of `terminals`.
    pub fn copies(&self, rule: RuleId, terminals: SetId, sets: &mut Sets, copies: &mut Vec<AwaitedId>) {
        copies.clear();
        for region in &self.regions[rule] {
            if self.within(terminals, region.terminals, sets) != EMPTY {
                copies.extend(region.awaited);
            }
        }
    }

    /// The terminals that may come next for `item`.
    pub fn allowed(&self, item: OpenItem, sets: &mut Sets) -> SetId {
        self.within(item.entry, self.summaries.places[item.place].allowed, sets)
    }

    /// The intersection of two sets. Most are the set of all terminals, which needs no lookup.
    pub fn within(&self, set: SetId, bound: SetId, sets: &mut Sets) -> SetId {
        if bound.0 == self.summaries.all.0 { set } else { sets.intersection(set, bound) }
    }

    /// The prospect of `item`, which must have a next symbol.
    pub fn prospect(&mut self, item: OpenItem, sets: &mut Sets) -> Prospect {
        for &(follow, prospect) in &self.prospects[item.place] {
            if follow.0 == item.follow.0 {
                return prospect;
            }
        }
        let (summaries, rest) = (self.summaries, self.summaries.after(item.place));
        let (after, first_after) =
            (rest.viable_before(item.follow, sets), rest.first_before(item.follow, sets));
        let mut prospect = Prospect { viable: EMPTY, first_after, inner_follow: summaries.all };
        match summaries.places[item.place].next {
            Some(Symbol::Rule(rule)) => {
                prospect.viable = summaries.rules[rule].viable_before(after, sets);
                // The true follow set would make as many states as canonical LR(1) has. All that matters is
                // which exit sets miss it, so the set is widened to all but those.
                for exit in &summaries.rules[rule].exits {
                    if sets.intersection(exit.allowed, after) == EMPTY {
                        prospect.inner_follow = sets.difference(prospect.inner_follow, exit.allowed);
                    }
                }
            }
            Some(Symbol::Terminal(terminal)) if sets.intersection(summaries.later, after) != EMPTY => {
                prospect.viable = summaries.forms[terminal];
            }
            _ => {}
        }
        self.prospects[item.place].push((item.follow, prospect));
        prospect
    }

    /// Passes the sets of `item` on to the rule that it awaits, if any, and queues each copy that changes.
    fn visit(&mut self, item: OpenItem, pending: &mut Vec<AwaitedId>, sets: &mut Sets) {
        let Some(Symbol::Rule(rule)) = self.summaries.places[item.place].next else { return };
        let (allowed, prospect) = (self.allowed(item, sets), self.prospect(item, sets));
        let wanted = self.within(prospect.viable, allowed, sets);
        self.forbids_any |= wanted.0 != prospect.viable.0;
        for index in 0..self.regions[rule].len() {
            let Region { terminals, awaited } = self.regions[rule][index];
            if self.within(wanted, terminals, sets) == EMPTY {
                continue;
            }
            let (entry, follow) = (self.within(allowed, terminals, sets), prospect.inner_follow);
            let Some(id) = awaited else {
                let copy = self.regions[rule].iter().filter(|region| region.awaited.is_some()).count();
                let id = self.awaited.push(Awaited { rule, copy, entry, follow });
                self.regions[rule][index].awaited = Some(id);
                pending.push(id);
                continue;
            };
            let awaited = &mut self.awaited[id];
            let grown = (sets.union(awaited.entry, entry), sets.union(awaited.follow, follow));
            if grown != (awaited.entry, awaited.follow) {
                (awaited.entry, awaited.follow) = grown;
                pending.push(id);
            }
        }
    }

    /// Divides the rule that `item` awaits, if one copy can begin both with terminals that `item` allows and
    /// with terminals that it forbids. Returns whether it did.
    fn divide_for(&mut self, item: OpenItem, sets: &mut Sets) -> bool {
        let summaries = self.summaries;
        let Some(Symbol::Rule(rule)) = summaries.places[item.place].next else { return false };
        let (allowed, viable) = (self.allowed(item, sets), self.prospect(item, sets).viable);
        let mut pending = Vec::from_iter(self.divide(rule, viable, allowed, sets).then_some(rule));
        let is_divided = !pending.is_empty();
        // The rules at its start will have to follow. Dividing them now saves a closure for each level.
        while let Some(outer) = pending.pop() {
            for &place in &summaries.productions[outer] {
                let Some(Symbol::Rule(inner)) = summaries.places[place].next else { continue };
                let first = summaries.rules[inner].first_before(summaries.all, sets);
                pending.extend(self.divide(inner, first, allowed, sets).then_some(inner));
            }
        }
        is_divided
    }

    /// Divides each region of `rule` whose copy can begin with `viable` terminals both inside and outside
    /// `allowed`. Returns whether there was one.
    fn divide(&mut self, rule: RuleId, viable: SetId, allowed: SetId, sets: &mut Sets) -> bool {
        let count = self.regions[rule].len();
        for index in 0..count {
            let Region { terminals, awaited: Some(id) } = self.regions[rule][index] else { continue };
            let (inside, outside) =
                (sets.intersection(terminals, allowed), sets.difference(terminals, allowed));
            let possible = sets.intersection(viable, self.awaited[id].entry);
            if sets.intersection(possible, outside) != EMPTY && sets.intersection(possible, inside) != EMPTY {
                self.regions[rule][index].terminals = inside;
                self.regions[rule].push(Region { terminals: outside, awaited: Some(id) });
                self.divided.push(rule);
            }
        }
        self.regions[rule].len() > count
    }
}
