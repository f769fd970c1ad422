//! Summarises how the derivations of each rule, and of each suffix of a production, depend on the
//! terminals at their two ends.
//!
//! A derivation that is not empty has a first terminal, and an *exit set*: the terminals that all the
//! restrictions at its end allow. In `A = "x" !"b" | "y"`, the derivation `x` has the exit set "all but `b`".
//! A grammar has few different exit sets, so a summary lists them, each with its first terminals.

use std::collections::VecDeque;

use super::Restrictions;
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId, analysis};
use crate::theory::lr::sets::{EMPTY, SetId, Sets};
use crate::theory::lr::{Item, check_size};

ids! {
    /// A place in a production. Adding 1 moves over one symbol.
    pub(super) struct PlaceId;
}

/// The derivations of some symbols, as far as their neighbours can tell.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Summary {
    /// The terminals before which the symbols can be empty.
    pub empty: SetId,
    /// The other derivations, sorted by exit set.
    pub exits: Vec<Exit>,
}

/// The derivations that are not empty and have one exit set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Exit {
    /// The terminals that may follow them.
    pub allowed: SetId,
    /// The terminals with which they can begin.
    pub first: SetId,
}

/// An LR(0) item, with what its restrictions say.
pub(super) struct Place {
    /// The production and the dot, or `None` in an augmented production `start end`.
    pub item: Option<Item>,
    pub next: Option<Symbol>,
    /// The terminals that the restrictions at this place allow.
    pub allowed: SetId,
    /// The summary of everything from here to the end of the production.
    pub rest: Summary,
}

/// A grammar with restrictions, and its summaries.
pub(super) struct Summaries {
    pub places: IdVec<PlaceId, Place>,
    /// For each rule, the first place of each of its productions.
    pub productions: IdVec<RuleId, Vec<PlaceId>>,
    /// For each start rule, the first place of its augmented production.
    pub starts: Vec<PlaceId>,
    pub rules: IdVec<RuleId, Summary>,
    /// See [`Restrictions::forms`].
    pub forms: IdVec<TerminalId, SetId>,
    /// See [`Restrictions::first`].
    pub first: SetId,
    /// See [`Restrictions::later`].
    pub later: SetId,
    /// Every terminal.
    pub all: SetId,
}

impl Summary {
    /// The terminals with which a derivation that is not empty can begin, if one of `follow` comes after it.
    pub fn first_before(&self, follow: SetId, sets: &mut Sets) -> SetId {
        let mut first = EMPTY;
        for exit in &self.exits {
            if sets.intersection(exit.allowed, follow) != EMPTY {
                first = sets.union(first, exit.first);
            }
        }
        first
    }

    /// The terminals that can come next at the start of the symbols, if one of `follow` comes after them.
    pub fn viable_before(&self, follow: SetId, sets: &mut Sets) -> SetId {
        let (first, after_nothing) = (self.first_before(follow, sets), sets.intersection(self.empty, follow));
        sets.union(first, after_nothing)
    }

    /// The terminals that can come next after the symbols, if one of `entry` came next before them.
    pub fn allowed_after(&self, entry: SetId, sets: &mut Sets) -> SetId {
        let mut allowed = sets.intersection(self.empty, entry);
        for exit in &self.exits {
            if sets.intersection(exit.first, entry) != EMPTY {
                allowed = sets.union(allowed, exit.allowed);
            }
        }
        allowed
    }

    fn add(&mut self, allowed: SetId, first: SetId, sets: &mut Sets) {
        if allowed == EMPTY || first == EMPTY {
            return;
        }
        match self.exits.binary_search_by_key(&allowed, |exit| exit.allowed) {
            Ok(index) => self.exits[index].first = sets.union(self.exits[index].first, first),
            Err(index) => self.exits.insert(index, Exit { allowed, first }),
        }
    }

    /// The summary of these symbols followed by `rest`, where the next terminal must be in `entry`.
    fn then(&self, rest: &Summary, entry: SetId, sets: &mut Sets) -> Summary {
        let empty = sets.intersection(self.empty, entry);
        let mut whole = Summary { empty: sets.intersection(empty, rest.empty), exits: Vec::new() };
        for exit in &self.exits {
            let first = sets.intersection(exit.first, entry);
            whole.add(sets.intersection(exit.allowed, rest.empty), first, sets);
            for later in &rest.exits {
                if sets.intersection(exit.allowed, later.first) != EMPTY {
                    whole.add(later.allowed, first, sets);
                }
            }
        }
        for later in &rest.exits {
            whole.add(later.allowed, sets.intersection(later.first, empty), sets);
        }
        whole
    }
}

impl Summaries {
    /// Summarises `cfg`. `end` stands for the end of the input.
    pub fn new(
        cfg: &Cfg,
        restrictions: &Restrictions,
        end: TerminalId,
        sets: &mut Sets,
        limits: &Limits,
    ) -> Result<Self, Exceeded> {
        let mut summaries = Self {
            places: IdVec::default(),
            productions: IdVec::filled(Vec::new(), cfg.rule_count),
            starts: Vec::new(),
            rules: IdVec::filled(Summary::default(), cfg.rule_count),
            forms: restrictions.forms.iter().map(|forms| sets.of(forms.iter().copied())).collect(),
            first: sets.of_bits(&restrictions.first),
            later: sets.of_bits(&restrictions.later),
            all: sets.of(TerminalId::all(cfg.terminal_count)),
        };
        for (id, production) in cfg.productions.entries() {
            let start = summaries.add_places(Some(id), &production.right);
            summaries.productions[production.left].push(start);
            for restriction in &restrictions.productions[id] {
                let place = &mut summaries.places[PlaceId::new(start.index() + restriction.position)];
                let allowed = sets.of_bits(&restriction.allowed);
                place.allowed = sets.intersection(place.allowed, allowed);
            }
        }
        summaries.summarise_rules(cfg, sets, limits)?;
        for &rule in &cfg.starts {
            let start = summaries.add_places(None, &[Symbol::Rule(rule), Symbol::Terminal(end)]);
            summaries.summarise_production(start, sets);
            summaries.starts.push(start);
        }
        Ok(summaries)
    }

    fn add_places(&mut self, production: Option<ProductionId>, right: &[Symbol]) -> PlaceId {
        let start = self.places.next_id();
        for dot in 0..=right.len() {
            let item = production.map(|production| Item { production, dot: dot as u32 });
            let next = right.get(dot).copied();
            self.places.push(Place { item, next, allowed: self.all, rest: Summary::default() });
        }
        start
    }

    /// Finds the least fixpoint. Within a component of rules, a production is summarised again whenever a
    /// rule in it has gained a derivation.
    fn summarise_rules(&mut self, cfg: &Cfg, sets: &mut Sets, limits: &Limits) -> Result<(), Exceeded> {
        let components = analysis::components(cfg);
        let mut users = IdVec::filled(Vec::new(), cfg.rule_count);
        for (left, starts) in self.productions.entries() {
            for &start in starts {
                for symbol in (*self.places)[start.index()..].iter().map_while(|place| place.next) {
                    match symbol {
                        Symbol::Rule(rule) if components.same_component(rule, left) => {
                            users[rule].push((left, start))
                        }
                        _ => {}
                    }
                }
            }
        }
        let mut is_pending = IdVec::<PlaceId, bool>::filled(true, self.places.len());
        for rules in &components.members {
            let starts = |&rule: &RuleId| self.productions[rule].iter().map(move |&start| (rule, start));
            let mut pending: VecDeque<_> = rules.iter().flat_map(starts).collect();
            while let Some((rule, start)) = pending.pop_front() {
                is_pending[start] = false;
                self.summarise_production(start, sets);
                let (mut grown, production) = (self.rules[rule].clone(), &self.places[start].rest);
                grown.empty = sets.union(grown.empty, production.empty);
                production.exits.iter().for_each(|exit| grown.add(exit.allowed, exit.first, sets));
                // Joining two summaries takes time in proportion to the product of their sizes.
                check_size(limits, 0, grown.exits.len() * grown.exits.len())?;
                sets.check_size()?;
                if grown != self.rules[rule] {
                    self.rules[rule] = grown;
                    let is_new =
                        |user: &&(RuleId, PlaceId)| !std::mem::replace(&mut is_pending[user.1], true);
                    pending.extend(users[rule].iter().filter(is_new));
                }
            }
        }
        Ok(())
    }

    /// Summarises each suffix of the production that begins at `start`, from the shortest.
    fn summarise_production(&mut self, start: PlaceId, sets: &mut Sets) {
        let length = (*self.places)[start.index()..].iter().take_while(|place| place.next.is_some()).count();
        for id in (start.0..=start.0 + length as u32).rev().map(PlaceId) {
            let Place { next, allowed, .. } = self.places[id];
            self.places[id].rest = match next {
                None => Summary { empty: allowed, exits: Vec::new() },
                Some(Symbol::Rule(rule)) => self.rules[rule].then(self.after(id), allowed, sets),
                Some(Symbol::Terminal(terminal)) => {
                    let exits = vec![Exit { allowed: self.later, first: self.forms[terminal] }];
                    Summary { empty: EMPTY, exits }.then(self.after(id), allowed, sets)
                }
            };
        }
    }

    /// The summary of what comes after the next symbol of `place`.
    pub fn after(&self, place: PlaceId) -> &Summary {
        &self.places[place.advanced()].rest
    }
}

impl PlaceId {
    /// The place after the next symbol.
    pub fn advanced(self) -> Self {
        Self(self.0 + 1)
    }
}
