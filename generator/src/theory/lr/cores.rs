//! The LR(0) automaton, and the ways along which lookaheads flow through it.
//!
//! In one state, all the items that a rule's closure adds have the same lookahead. So a state has
//! a *slot* for each kernel item and one for each such rule, and a lookahead is a set in a slot.

use rustc_hash::FxHashMap;

use super::lookahead::close;
use super::sets::{EMPTY, SetId, Sets};
use super::{Item, check_size, loops};
use crate::base::id::{Id, IdVec, ids};
use crate::base::limits::{Exceeded, Limits};
use crate::base::sort::Sort;
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId, analysis};

ids! {
    /// A state of the LR(0) automaton.
    pub(super) struct CoreId;
    /// A holder of a lookahead within one core: the kernel items in order, then the rules.
    pub(super) struct Slot;
    /// An item as one number, so that the next number is the item after one more symbol.
    struct PlaceId;
}

/// The LR(0) automaton, numbered breadth first. The start rules have the first cores.
pub(super) struct Cores {
    pub cores: IdVec<CoreId, Core>,
    pub start_count: usize,
    pub end: TerminalId,
}

#[derive(Default)]
pub(super) struct Core {
    /// The kernel items, less that of an added start production, which has the last kernel slot.
    pub items: Vec<Item>,
    pub kernel_size: usize,
    /// Sorted by symbol, so the shifts come first.
    pub transitions: Vec<Transition>,
    /// For each transition in turn and each kernel slot of its target, the slot that fills it.
    pub sources: Vec<Slot>,
    /// The first slot's lookahead is also the second's, as nothing need come between.
    pub inherits: Vec<(Slot, Slot)>,
    /// For each slot, what its lookahead holds however the core was reached.
    pub always: IdVec<Slot, SetId>,
    /// Sorted by production.
    pub reductions: Vec<(ProductionId, Slot)>,
    /// Whether a start rule has been read, so that the end of the input accepts.
    pub accepts: bool,
    /// The terminals that it shifts or accepts on.
    pub shifted: SetId,
    /// See [`super::State::may_loop`].
    pub may_loop: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub symbol: Symbol,
    pub target: CoreId,
    /// Where its run starts in [`Core::sources`].
    pub first_source: u32,
}

impl Cores {
    pub fn new(cfg: &Cfg, end: TerminalId, sets: &mut Sets, limits: &Limits) -> Result<Self, Exceeded> {
        let nullable = analysis::nullable(cfg);
        let mut builder = Builder::new(cfg, &nullable);
        let (mut cores, mut closures) = (IdVec::<CoreId, Core>::default(), IdVec::default());
        let mut entries = 0;
        while cores.len() < builder.kernels.len() {
            let (mut core, rules) = builder.expand(cores.next_id());
            let shifts = core.transitions.iter().map_while(|transition| match transition.symbol {
                Symbol::Terminal(terminal) => Some(terminal),
                Symbol::Rule(_) => None,
            });
            core.shifted = sets.of(shifts.chain(core.accepts.then_some(end)));
            entries += core.sources.len() + core.reductions.len() + rules.len();
            check_size(limits, builder.kernels.len(), entries)?;
            cores.push(core);
            closures.push(rules);
        }

        let empty_moves = cores
            .iter()
            .map(|core| core.gotos().filter(|&(rule, _)| nullable[rule]).map(|(_, target)| target).collect());
        let empty_moves = empty_moves.collect();
        find_always(&mut cores, &closures, &empty_moves, sets)?;
        loops::mark(cfg, &nullable, &empty_moves, &mut cores);
        Ok(Self { cores, start_count: cfg.starts.len(), end })
    }

    /// For each kernel slot of the transition's target, the slot of `core` that fills it.
    pub fn sources<'a>(&self, core: &'a Core, transition: &Transition) -> &'a [Slot] {
        let first = transition.first_source as usize;
        &core.sources[first..first + self.cores[transition.target].kernel_size]
    }
}

impl Core {
    fn gotos(&self) -> impl Iterator<Item = (RuleId, CoreId)> + '_ {
        self.transitions.iter().rev().map_while(|transition| match transition.symbol {
            Symbol::Rule(rule) => Some((rule, transition.target)),
            Symbol::Terminal(_) => None,
        })
    }

    /// The place in `transitions` of the one on `symbol`.
    pub fn transition_on(&self, symbol: Symbol) -> Option<usize> {
        self.transitions.binary_search_by_key(&symbol, |transition| transition.symbol).ok()
    }
}

/// A rule is always followed by what can be read after its goto, and by what always follows the
/// rules that it can end (DeRemer and Pennello 1982).
fn find_always(
    cores: &mut IdVec<CoreId, Core>,
    closures: &IdVec<CoreId, Vec<RuleId>>,
    empty_moves: &IdVec<CoreId, Vec<CoreId>>,
    sets: &mut Sets,
) -> Result<(), Exceeded> {
    let read = close(cores.iter().map(|core| core.shifted).collect(), empty_moves, sets)?;
    for (core, rules) in cores.iter_mut().zip(closures) {
        let mut always = IdVec::filled(EMPTY, core.kernel_size);
        for &rule in rules {
            let goto = core.transition_on(Symbol::Rule(rule)).expect("a rule of the closure has a goto");
            always.push(read[core.transitions[goto].target]);
        }
        if !core.inherits.is_empty() {
            let mut feeders = IdVec::filled(Vec::new(), always.len());
            core.inherits.iter().for_each(|&(from, to)| feeders[to].push(from));
            always = close(always, &feeders, sets)?;
        }
        core.always = always;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Place {
    /// `None` in an added start production.
    item: Option<Item>,
    next: Option<Symbol>,
    /// Whether all that comes after `next` can be empty.
    next_can_end: bool,
}

struct Builder {
    places: IdVec<PlaceId, Place>,
    /// For each rule, the first places of its productions that derive a word.
    beginnings: IdVec<RuleId, Vec<PlaceId>>,
    kernels: IdVec<CoreId, Vec<PlaceId>>,
    by_kernel: FxHashMap<Vec<PlaceId>, CoreId>,
    /// Most kernels are one item, and need no hashing.
    by_only_place: IdVec<PlaceId, Option<CoreId>>,
    /// Scratch for one core: each rule's slot, and for each symbol the items after it.
    slots: IdVec<RuleId, Option<Slot>>,
    moved: Vec<Vec<(PlaceId, Slot)>>,
    terminal_count: usize,
}

impl Builder {
    fn new(cfg: &Cfg, nullable: &IdVec<RuleId, bool>) -> Self {
        let generating = analysis::generating(cfg);
        let mut places = IdVec::default();
        let mut beginnings = IdVec::filled(Vec::new(), cfg.rule_count);
        for (id, production) in cfg.productions.entries() {
            if !production.rules().all(|rule| generating[rule]) {
                continue;
            }
            beginnings[production.left].push(places.next_id());
            let solid = |symbol: &Symbol| !matches!(*symbol, Symbol::Rule(rule) if nullable[rule]);
            let last_solid = production.right.iter().rposition(solid).unwrap_or(0);
            for dot in 0..=production.right.len() {
                let item = Some(Item { production: id, dot: dot as u32 });
                let next = production.right.get(dot).copied();
                places.push(Place { item, next, next_can_end: dot >= last_solid });
            }
        }
        let mut kernels = IdVec::default();
        for &start in &cfg.starts {
            let first = Place { item: None, next: Some(Symbol::Rule(start)), next_can_end: false };
            kernels.push(vec![places.push(first)]);
            places.push(Place { next: None, ..first });
        }
        Self {
            by_only_place: IdVec::filled(None, places.len()),
            places,
            beginnings,
            kernels,
            by_kernel: FxHashMap::default(),
            slots: IdVec::filled(None, cfg.rule_count),
            moved: vec![Vec::new(); cfg.terminal_count + cfg.rule_count],
            terminal_count: cfg.terminal_count,
        }
    }

    /// The core with its transitions, and the rules of its closure in the order of their slots.
    fn expand(&mut self, id: CoreId) -> (Core, Vec<RuleId>) {
        let kernel = std::mem::take(&mut self.kernels[id]);
        let items = kernel.iter().filter_map(|&place| self.places[place].item).collect();
        let mut core = Core { items, kernel_size: kernel.len(), ..Core::default() };
        let (mut rules, mut symbols) = (Vec::new(), Vec::new());

        for slot in 0.. {
            let places = match kernel.get(slot) {
                Some(place) => std::slice::from_ref(place),
                None if slot - kernel.len() < rules.len() => &self.beginnings[rules[slot - kernel.len()]],
                None => break,
            };
            let slot = Slot::new(slot);
            for &id in places {
                let place = &self.places[id];
                let symbol = match (place.next, place.item) {
                    (Some(Symbol::Terminal(terminal)), _) => terminal.index(),
                    (Some(Symbol::Rule(rule)), _) => {
                        let inner = *self.slots[rule].get_or_insert_with(|| {
                            rules.push(rule);
                            Slot::new(kernel.len() + rules.len() - 1)
                        });
                        if place.next_can_end {
                            core.inherits.push((slot, inner));
                        }
                        self.terminal_count + rule.index()
                    }
                    (None, Some(item)) => {
                        core.reductions.push((item.production, slot));
                        continue;
                    }
                    (None, None) => {
                        core.accepts = true;
                        continue;
                    }
                };
                let moved = &mut self.moved.as_mut_slice()[symbol];
                if moved.is_empty() {
                    symbols.push(symbol);
                }
                moved.push((PlaceId(id.0 + 1), slot));
            }
        }

        for &rule in &rules {
            self.slots[rule] = None;
        }
        core.reductions.order();
        symbols.sort_unstable();
        core.transitions.reserve_exact(symbols.len());
        for symbol in symbols {
            self.add_transition(&mut core, symbol);
        }
        (core, rules)
    }

    fn add_transition(&mut self, core: &mut Core, symbol: usize) {
        let moved = &mut self.moved.as_mut_slice()[symbol];
        let first_source = core.sources.len() as u32;
        let target = if let [(place, slot)] = *moved.as_slice() {
            core.sources.push(slot);
            *self.by_only_place[place].get_or_insert_with(|| self.kernels.push(vec![place]))
        } else {
            moved.order_by_key(|&(place, _)| place.0);
            core.sources.extend(moved.iter().map(|&(_, slot)| slot));
            let kernel = moved.iter().map(|&(place, _)| place).collect();
            *self.by_kernel.entry(kernel).or_insert_with_key(|kernel| self.kernels.push(kernel.clone()))
        };
        moved.clear();
        let symbol = match symbol.checked_sub(self.terminal_count) {
            Some(rule) => Symbol::Rule(RuleId::new(rule)),
            None => Symbol::Terminal(TerminalId::new(symbol)),
        };
        core.transitions.push(Transition { symbol, target, first_source });
    }
}
