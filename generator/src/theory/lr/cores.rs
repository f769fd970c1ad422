//! The LR(0) automaton, whose states are called *cores*, and the edges along which lookaheads flow
//! through it.
//!
//! Within one state, all the closure items of one rule have the same lookahead set. So a core has one
//! *slot* for each kernel item and one for each rule of its closure, and lookaheads are kept by slot,
//! not by item. The core with the kernel `S = "p" . A` has two slots if `A = "k" | "l"`: one for the
//! kernel item, and one shared by `A = . "k"` and `A = . "l"`.
//!
//! The grammar is augmented with a start production for each start rule. These productions have no id,
//! and they accept where another production would reduce.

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
    /// The index of a lookahead set within one core. The kernel items come first, then the closure's
    /// rules.
    pub(super) struct Slot;
    /// An LR(0) item as one number. Adding 1 moves the dot over one symbol.
    struct ItemId;
}

/// The LR(0) automaton, numbered breadth first. Start rule `i` begins in core `i`.
pub(super) struct Cores {
    pub cores: IdVec<CoreId, Core>,
    pub start_count: usize,
}

/// A state of the LR(0) automaton.
#[derive(Default)]
pub(super) struct Core {
    /// The kernel items, in the order of their slots. The item of an augmented start production is left
    /// out, although it has a slot: the last of the kernel.
    pub items: Vec<Item>,
    /// The number of kernel slots.
    pub kernel_size: usize,
    /// The shifts and gotos, sorted by symbol, which puts the shifts first.
    pub transitions: Vec<Transition>,
    /// For each transition in turn, and each kernel slot of its target, the slot of this core that
    /// supplies the lookahead. [`Cores::sources`] gives the part for one transition.
    pub sources: Vec<Slot>,
    /// The edges `(from, to)` along which lookaheads propagate within the core, sorted by `from`. An
    /// item `A = α . B β` with a nullable `β` gives an edge from the item's slot to the slot of `B`.
    pub propagations: Vec<(Slot, Slot)>,
    /// The edges that pass only some terminals, sorted by `from`. Only [restrictions](super::restricted) make
    /// them, and may add a slot for a reduction after those of the closure.
    pub filtered: Vec<Filtered<Slot>>,
    /// For each slot, the terminals that are in its lookahead on every path to this core because the
    /// core itself generates them. The sets of kernel slots are empty.
    pub always_follows: IdVec<Slot, SetId>,
    /// The completed items, each with the slot of its lookahead, sorted by production.
    pub reductions: Vec<(ProductionId, Slot)>,
    /// The terminals on which a restriction forbids one of the reductions.
    pub forbidden: SetId,
    /// The forms of the end of the input on which the core accepts. It has read a whole start rule if so.
    pub accepted: Vec<TerminalId>,
    /// The terminals that the core shifts or accepts on.
    pub shifted: SetId,
    /// See [`super::State::may_loop`].
    pub may_loop: bool,
}

/// An edge along which only the lookaheads in `filter` propagate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Filtered<I> {
    pub from: I,
    pub to: I,
    pub filter: SetId,
}

/// A shift or a goto.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub symbol: Symbol,
    pub target: CoreId,
    /// The index at which this transition's part of [`Core::sources`] starts.
    pub first_source: u32,
}

impl Cores {
    /// Builds the LR(0) automaton. Productions that derive no word are left out.
    pub fn new(cfg: &Cfg, end: TerminalId, sets: &mut Sets, limits: &Limits) -> Result<Self, Exceeded> {
        let nullable = analysis::nullable(cfg);
        let mut builder = Builder::new(cfg, &nullable);
        let (mut cores, mut closures) = (IdVec::<CoreId, Core>::default(), IdVec::default());
        let mut entries = 0;
        while cores.len() < builder.kernels.len() {
            let (mut core, rules) = builder.expand(cores.next_id(), end);
            let shifts = core.transitions.iter().map_while(|transition| match transition.symbol {
                Symbol::Terminal(terminal) => Some(terminal),
                Symbol::Rule(_) => None,
            });
            core.shifted = sets.of(shifts.chain(core.accepted.iter().copied()));
            entries += core.sources.len() + core.reductions.len() + rules.len();
            check_size(limits, builder.kernels.len(), entries)?;
            cores.push(core);
            closures.push(rules);
        }

        let nullable_gotos = Self::nullable_gotos(&cores, &nullable);
        find_always_follows(&mut cores, &closures, &nullable_gotos, sets)?;
        loops::mark(cfg, &nullable, &nullable_gotos, &mut cores);
        Ok(Self { cores, start_count: cfg.starts.len() })
    }

    /// For each core, the targets of its gotos on nullable rules.
    pub fn nullable_gotos(
        cores: &IdVec<CoreId, Core>,
        nullable: &IdVec<RuleId, bool>,
    ) -> IdVec<CoreId, Vec<CoreId>> {
        let targets = |core: &Core| core.gotos().filter(|&(rule, _)| nullable[rule]).map(|it| it.1).collect();
        cores.iter().map(targets).collect()
    }

    /// For each kernel slot of the transition's target, the slot of `core` that supplies its lookahead.
    pub fn sources<'a>(&self, core: &'a Core, transition: &Transition) -> &'a [Slot] {
        let first = transition.first_source as usize;
        &core.sources[first..first + self.cores[transition.target].kernel_size]
    }
}

impl Core {
    /// The slots to which the lookahead of `from` propagates, each with the edge's filter if it has one.
    pub fn edges_from(&self, from: Slot) -> impl Iterator<Item = (Slot, Option<SetId>)> + '_ {
        let plain = &self.propagations[self.propagations.partition_point(|edge| edge.0 < from)..];
        let filtered = &self.filtered[self.filtered.partition_point(|edge| edge.from < from)..];
        let plain = plain.iter().take_while(move |edge| edge.0 == from).map(|edge| (edge.1, None));
        plain.chain(
            filtered
                .iter()
                .take_while(move |edge| edge.from == from)
                .map(|edge| (edge.to, Some(edge.filter))),
        )
    }

    fn gotos(&self) -> impl Iterator<Item = (RuleId, CoreId)> + '_ {
        self.transitions.iter().rev().map_while(|transition| match transition.symbol {
            Symbol::Rule(rule) => Some((rule, transition.target)),
            Symbol::Terminal(_) => None,
        })
    }

    /// The index in `transitions` of the transition on `symbol`.
    pub fn transition_on(&self, symbol: Symbol) -> Option<usize> {
        self.transitions.binary_search_by_key(&symbol, |transition| transition.symbol).ok()
    }
}

/// Fills in [`Core::always_follows`]. A rule of the closure is always followed by the terminals that
/// can be shifted after its goto, perhaps past nullable rules: the Read set of DeRemer and Pennello
/// (1982). These terminals then propagate to the rules that can end that rule.
fn find_always_follows(
    cores: &mut IdVec<CoreId, Core>,
    closures: &IdVec<CoreId, Vec<RuleId>>,
    nullable_gotos: &IdVec<CoreId, Vec<CoreId>>,
    sets: &mut Sets,
) -> Result<(), Exceeded> {
    let read = close(cores.iter().map(|core| core.shifted).collect(), nullable_gotos, sets)?;
    for (core, rules) in cores.iter_mut().zip(closures) {
        let mut always_follows = IdVec::filled(EMPTY, core.kernel_size);
        for &rule in rules {
            let goto = core.transition_on(Symbol::Rule(rule)).expect("a rule of the closure has a goto");
            always_follows.push(read[core.transitions[goto].target]);
        }
        if !core.propagations.is_empty() {
            let mut includes = IdVec::filled(Vec::new(), always_follows.len());
            core.propagations.iter().for_each(|&(from, to)| includes[to].push(from));
            always_follows = close(always_follows, &includes, sets)?;
        }
        core.always_follows = always_follows;
    }
    Ok(())
}

/// An LR(0) item, with the facts that the closure needs.
#[derive(Clone, Copy)]
struct ItemInfo {
    /// The production and the dot, or `None` in an augmented start production.
    item: Option<Item>,
    /// The symbol after the dot.
    next: Option<Symbol>,
    /// Whether all the symbols after `next` are nullable.
    rest_is_nullable: bool,
}

struct Builder {
    item_infos: IdVec<ItemId, ItemInfo>,
    /// For each rule, the items with the dot at the start of its productions.
    initial_items: IdVec<RuleId, Vec<ItemId>>,
    /// The sorted kernel of each core found so far. Expanding a core takes its kernel out.
    kernels: IdVec<CoreId, Vec<ItemId>>,
    by_kernel: FxHashMap<Vec<ItemId>, CoreId>,
    /// The core of each kernel that is a single item. Most kernels are, and this table spares them the
    /// hashing.
    by_single_item: IdVec<ItemId, Option<CoreId>>,
    /// Scratch space for the core being expanded: the slot of each rule in its closure.
    slots: IdVec<RuleId, Option<Slot>>,
    /// Scratch space for the core being expanded: for each symbol, the kernel items of the successor,
    /// each with its source slot. Terminals are numbered first, then rules.
    advanced: Vec<Vec<(ItemId, Slot)>>,
    terminal_count: usize,
}

impl Builder {
    fn new(cfg: &Cfg, nullable: &IdVec<RuleId, bool>) -> Self {
        let generating = analysis::generating(cfg);
        let mut item_infos = IdVec::default();
        let mut initial_items = IdVec::filled(Vec::new(), cfg.rule_count);
        for (id, production) in cfg.productions.entries() {
            if !production.rules().all(|rule| generating[rule]) {
                continue;
            }
            initial_items[production.left].push(item_infos.next_id());
            let is_non_nullable = |symbol: &Symbol| !symbol.is_nullable(nullable);
            let last_non_nullable = production.right.iter().rposition(is_non_nullable).unwrap_or(0);
            for dot in 0..=production.right.len() {
                let item = Some(Item { production: id, dot: dot as u32 });
                let next = production.right.get(dot).copied();
                item_infos.push(ItemInfo { item, next, rest_is_nullable: dot >= last_non_nullable });
            }
        }
        let mut kernels = IdVec::default();
        for &start in &cfg.starts {
            let first = ItemInfo { item: None, next: Some(Symbol::Rule(start)), rest_is_nullable: false };
            kernels.push(vec![item_infos.push(first)]);
            item_infos.push(ItemInfo { next: None, ..first });
        }
        Self {
            by_single_item: IdVec::filled(None, item_infos.len()),
            item_infos,
            initial_items,
            kernels,
            by_kernel: FxHashMap::default(),
            slots: IdVec::filled(None, cfg.rule_count),
            advanced: vec![Vec::new(); cfg.terminal_count + cfg.rule_count],
            terminal_count: cfg.terminal_count,
        }
    }

    /// Computes the closure and the transitions of a core. Also returns the closure's rules, in the
    /// order of their slots.
    fn expand(&mut self, id: CoreId, end: TerminalId) -> (Core, Vec<RuleId>) {
        let kernel = std::mem::take(&mut self.kernels[id]);
        let items = kernel.iter().filter_map(|&id| self.item_infos[id].item).collect();
        let mut core = Core { items, kernel_size: kernel.len(), ..Core::default() };
        let (mut rules, mut symbols) = (Vec::new(), Vec::new());

        // `rules` is the work list of the closure, and grows during the loop.
        for slot in 0.. {
            let slot_items = match kernel.get(slot) {
                Some(item) => std::slice::from_ref(item),
                None if slot - kernel.len() < rules.len() => &self.initial_items[rules[slot - kernel.len()]],
                None => break,
            };
            let slot = Slot::new(slot);
            for &id in slot_items {
                let info = &self.item_infos[id];
                let symbol = match (info.next, info.item) {
                    (Some(Symbol::Terminal(terminal)), _) => terminal.index(),
                    (Some(Symbol::Rule(rule)), _) => {
                        let inner = *self.slots[rule].get_or_insert_with(|| {
                            rules.push(rule);
                            Slot::new(kernel.len() + rules.len() - 1)
                        });
                        if info.rest_is_nullable {
                            core.propagations.push((slot, inner));
                        }
                        self.terminal_count + rule.index()
                    }
                    (None, Some(item)) => {
                        core.reductions.push((item.production, slot));
                        continue;
                    }
                    (None, None) => {
                        core.accepted.push(end);
                        continue;
                    }
                };
                let advanced = &mut self.advanced.as_mut_slice()[symbol];
                if advanced.is_empty() {
                    symbols.push(symbol);
                }
                advanced.push((ItemId(id.0 + 1), slot));
            }
        }

        for &rule in &rules {
            self.slots[rule] = None;
        }
        debug_assert!(core.propagations.is_sorted_by_key(|edge| edge.0.0));
        core.reductions.sort_stable();
        symbols.sort_unstable();
        core.transitions.reserve_exact(symbols.len());
        for symbol in symbols {
            self.add_transition(&mut core, symbol);
        }
        (core, rules)
    }

    /// Adds the transition on the symbol with this number, and creates its target core if that is new.
    fn add_transition(&mut self, core: &mut Core, symbol: usize) {
        let advanced = &mut self.advanced.as_mut_slice()[symbol];
        let first_source = core.sources.len() as u32;
        let target = if let [(item, slot)] = *advanced.as_slice() {
            core.sources.push(slot);
            *self.by_single_item[item].get_or_insert_with(|| self.kernels.push(vec![item]))
        } else {
            advanced.sort_stable_by_key(|&(item, _)| item.0);
            core.sources.extend(advanced.iter().map(|&(_, slot)| slot));
            let kernel = advanced.iter().map(|&(item, _)| item).collect();
            *self.by_kernel.entry(kernel).or_insert_with_key(|kernel| self.kernels.push(kernel.clone()))
        };
        advanced.clear();
        let symbol = match symbol.checked_sub(self.terminal_count) {
            Some(rule) => Symbol::Rule(RuleId::new(rule)),
            None => Symbol::Terminal(TerminalId::new(symbol)),
        };
        core.transitions.push(Transition { symbol, target, first_source });
    }
}
