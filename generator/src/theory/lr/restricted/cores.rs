//! Builds the LR(0) automaton of a grammar with restrictions. The [parent module](super) has the design.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::closure::{AwaitedId, Closure, OpenItem};
use super::summary::{PlaceId, Summaries};
use super::{Restrictions, minimize};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::base::sort::{Sort, sorted_set};
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol, TerminalId, analysis};
use crate::theory::lr::cores::{Core, CoreId, Cores, Filtered, Slot, Transition};
use crate::theory::lr::lookahead::close_filtered;
use crate::theory::lr::sets::{EMPTY, SetId, Sets};
use crate::theory::lr::{check_size, loops};

/// A grammar together with the copies of its rules that an automaton reduces to.
pub struct Copies {
    /// The copies come after the grammar's own rules, and occur in no right-hand side. Each copy of a
    /// production comes directly after its original.
    pub cfg: Cfg,
    /// For each production of `cfg`, its id in the grammar without copies.
    pub originals: IdVec<ProductionId, ProductionId>,
}

/// The cores of `cfg` under `restrictions`. Their productions and rules are those of the [`Copies`].
pub(in crate::theory::lr) fn build(
    cfg: &Cfg,
    restrictions: &Restrictions,
    end: TerminalId,
    sets: &mut Sets,
    limits: &Limits,
) -> Result<(Cores, Copies), Exceeded> {
    let summaries = Summaries::new(cfg, restrictions, end, sets, limits)?;
    let mut builder = Builder {
        cfg,
        summaries: &summaries,
        closure: Closure::new(&summaries),
        sets,
        kernels: IdVec::default(),
        by_kernel: FxHashMap::default(),
        copied_rules: Vec::new(),
        copy_ids: FxHashMap::default(),
        copied_productions: Vec::new(),
        copied_production_ids: FxHashMap::default(),
    };
    for (&place, &left) in summaries.starts.iter().zip(&cfg.starts) {
        let items = vec![KernelItem { place, left, follow: summaries.all }];
        builder.kernels.push(Kernel { entry: summaries.first, items });
    }
    let (mut cores, mut entries) = (IdVec::<CoreId, Core>::default(), 0);
    while cores.len() < builder.kernels.len() {
        let core = builder.expand(cores.next_id())?;
        entries += core.sources.len() + core.reductions.len() + core.always_follows.len();
        check_size(limits, builder.kernels.len(), entries)?;
        cores.push(core);
    }
    let mut cores = minimize::minimize(cores, cfg.starts.len());
    builder.reject_misplaced_first_terminals(&mut cores);
    builder.mark_loops(&mut cores);
    let copies = builder.renumber(&mut cores);
    Ok((Cores { cores, start_count: cfg.starts.len() }, copies))
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Kernel {
    /// The terminals that can come next, given the restrictions at the end of the symbol that led here.
    entry: SetId,
    /// Sorted by place, which puts an augmented item last.
    items: Vec<KernelItem>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct KernelItem {
    place: PlaceId,
    /// The item's rule, or the copy of that rule to which it reduces.
    left: RuleId,
    follow: SetId,
}

/// A core under construction.
#[derive(Default)]
struct Draft {
    core: Core,
    /// The terminals for which the core must act correctly.
    lookaheads: SetId,
    /// For each symbol, the kernel of its target, and the source slot of each item there.
    successors: BTreeMap<Symbol, (SetId, Vec<(KernelItem, Slot)>)>,
    /// Storage for [`Closure::copies`].
    copies: Vec<AwaitedId>,
}

struct Builder<'a> {
    cfg: &'a Cfg,
    summaries: &'a Summaries,
    closure: Closure<'a>,
    sets: &'a mut Sets,
    /// The kernel of each core found so far. Expanding a core takes its kernel out.
    kernels: IdVec<CoreId, Kernel>,
    by_kernel: FxHashMap<Kernel, CoreId>,
    /// The original of each rule after those of `cfg`.
    copied_rules: Vec<RuleId>,
    copy_ids: FxHashMap<(RuleId, usize), RuleId>,
    /// The original and the left-hand side of each production after those of `cfg`.
    copied_productions: Vec<(ProductionId, RuleId)>,
    copied_production_ids: FxHashMap<(ProductionId, RuleId), ProductionId>,
}

impl Builder<'_> {
    fn expand(&mut self, id: CoreId) -> Result<Core, Exceeded> {
        let Kernel { entry, items } = std::mem::take(&mut self.kernels[id]);
        let open = |item: &KernelItem| OpenItem { place: item.place, entry, follow: item.follow };
        self.closure.close(&Vec::from_iter(items.iter().map(open)), self.sets)?;

        // Error messages try every terminal in a start state, even those that cannot come first.
        let lookaheads = if id.index() < self.cfg.starts.len() { self.summaries.all } else { entry };
        let mut draft = Draft { lookaheads, ..Draft::default() };
        draft.core.kernel_size = items.len();
        draft.core.always_follows = IdVec::filled(EMPTY, items.len() + self.closure.awaited.len());
        for (item, slot) in items.iter().zip(Slot::all(items.len())) {
            if let Some(mut written) = self.summaries.places[item.place].item {
                written.production = self.production(written.production, item.left);
                draft.core.items.push(written);
            }
            self.add_item(&mut draft, open(item), item.left, slot);
        }
        for awaited in self.closure.awaited.ids() {
            let (left, slot) = (self.left(awaited), Slot::new(items.len() + awaited.index()));
            self.closure.items(awaited).for_each(|item| self.add_item(&mut draft, item, left, slot));
        }
        self.finish(draft)
    }

    /// Adds the actions of an item whose lookahead is in `slot`, and which reduces to `left`.
    fn add_item(&mut self, draft: &mut Draft, item: OpenItem, left: RuleId, slot: Slot) {
        let (place, allowed) = (&self.summaries.places[item.place], self.closure.allowed(item, self.sets));
        let Some(next) = place.next else {
            let production = place.item.expect("the end of the input is never shifted").production;
            let production = self.production(production, left);
            return self.add_reduction(draft, production, allowed, slot);
        };
        let prospect = self.closure.prospect(item, self.sets);
        let wanted = self.closure.within(prospect.viable, allowed, self.sets);
        let advanced = (KernelItem { place: item.place.advanced(), left, follow: item.follow }, slot);
        let Symbol::Rule(rule) = next else {
            for terminal in self.sets.members(wanted) {
                if place.item.is_none() {
                    draft.core.accepted.push(terminal);
                    continue;
                }
                let successor = draft.successors.entry(Symbol::Terminal(terminal));
                successor.or_insert((self.summaries.later, Vec::new())).1.push(advanced);
            }
            return;
        };
        self.closure.copies(rule, wanted, self.sets, &mut draft.copies);
        for &copy in &draft.copies {
            let (inner, core) = (Slot::new(draft.core.kernel_size + copy.index()), &mut draft.core);
            core.always_follows[inner] = self.sets.union(core.always_follows[inner], prospect.first_after);
            match self.summaries.after(item.place).empty {
                EMPTY => {}
                filter if filter == self.summaries.all => core.propagations.push((slot, inner)),
                filter => core.filtered.push(Filtered { from: slot, to: inner, filter }),
            }
            let successor = draft.successors.entry(Symbol::Rule(self.left(copy))).or_insert_with(|| {
                let entry = self.closure.awaited[copy].entry;
                (self.summaries.rules[rule].allowed_after(entry, self.sets), Vec::new())
            });
            successor.1.push(advanced);
        }
    }

    /// Adds a reduction on those terminals of `slot` that are `allowed`, which get a slot of their own.
    fn add_reduction(&mut self, draft: &mut Draft, production: ProductionId, allowed: SetId, mut slot: Slot) {
        let core = &mut draft.core;
        if allowed == EMPTY {
            return;
        } else if allowed != self.summaries.all {
            let to = core.always_follows.push(EMPTY);
            core.filtered.push(Filtered { from: std::mem::replace(&mut slot, to), to, filter: allowed });
            let forbidden = self.sets.difference(draft.lookaheads, allowed);
            core.forbidden = self.sets.union(core.forbidden, forbidden);
        }
        core.reductions.push((production, slot));
    }

    fn finish(&mut self, Draft { mut core, successors, .. }: Draft) -> Result<Core, Exceeded> {
        let mut shifted = core.accepted.clone();
        for (symbol, (entry, mut items)) in successors {
            items.sort_stable_by_key(|(item, _)| (item.place, item.left));
            let first_source = core.sources.len() as u32;
            core.sources.extend(items.iter().map(|&(_, slot)| slot));
            let kernel = Kernel { entry, items: items.into_iter().map(|(item, _)| item).collect() };
            let target =
                *self.by_kernel.entry(kernel).or_insert_with_key(|key| self.kernels.push(key.clone()));
            core.transitions.push(Transition { symbol, target, first_source });
            if let Symbol::Terminal(terminal) = symbol {
                shifted.push(terminal);
            }
        }
        core.shifted = self.sets.of(shifted);
        if core.always_follows.iter().any(|&set| set != EMPTY) {
            let mut includes = IdVec::filled(Vec::new(), core.always_follows.len());
            core.propagations.iter().for_each(|&(from, to)| includes[to].push(from));
            core.always_follows = close_filtered(core.always_follows, &includes, &core.filtered, self.sets)?;
        }
        Ok(core)
    }

    /// The id of a copy of a rule. The first copy in each closure is the rule itself.
    fn left(&mut self, awaited: AwaitedId) -> RuleId {
        let (rule, copy) = (self.closure.awaited[awaited].rule, self.closure.awaited[awaited].copy);
        if copy == 0 {
            return rule;
        }
        *self.copy_ids.entry((rule, copy)).or_insert_with(|| {
            self.copied_rules.push(rule);
            RuleId::new(self.cfg.rule_count + self.copied_rules.len() - 1)
        })
    }

    /// The id, for the time being, of the copy of `original` that reduces to `left`.
    fn production(&mut self, original: ProductionId, left: RuleId) -> ProductionId {
        if left.index() < self.cfg.rule_count {
            return original;
        }
        *self.copied_production_ids.entry((original, left)).or_insert_with(|| {
            self.copied_productions.push((original, left));
            ProductionId::new(self.cfg.productions.len() + self.copied_productions.len() - 1)
        })
    }

    /// A goto on a nullable rule can lead from a start state to a state that shifts a terminal which can only
    /// come first. Default reductions must not carry such a terminal there from a later place.
    fn reject_misplaced_first_terminals(&mut self, cores: &mut IdVec<CoreId, Core>) {
        let others = &mut (**cores)[self.cfg.starts.len()..];
        let shifted = self.sets.union_of(&Vec::from_iter(others.iter().map(|core| core.shifted)));
        let misplaced = self.sets.difference(shifted, self.summaries.later);
        for core in others.iter_mut().filter(|core| !core.reductions.is_empty()) {
            core.forbidden = self.sets.union(core.forbidden, misplaced);
        }
    }

    /// Sets [`Core::may_loop`], for which a copy is the same as its original.
    fn mark_loops(&self, cores: &mut IdVec<CoreId, Core>) {
        let mut cfg = self.cfg.clone();
        for &(original, _) in &self.copied_productions {
            cfg.productions.push(self.cfg.productions[original].clone());
        }
        let mut nullable = analysis::nullable(&cfg);
        for &rule in &self.copied_rules {
            nullable.push(nullable[rule]);
        }
        loops::mark(&cfg, &nullable, &Cores::nullable_gotos(cores, &nullable), cores);
    }

    /// Moves each copy of a production next to its original, so that the order of the productions is still
    /// that of the grammar, and gives `cores` the final ids.
    fn renumber(&self, cores: &mut IdVec<CoreId, Core>) -> Copies {
        let own = self.cfg.productions.entries().map(|(id, production)| (id, production.left));
        let all: IdVec<ProductionId, _> = own.chain(self.copied_productions.iter().copied()).collect();
        let rule_count = self.cfg.rule_count + self.copied_rules.len();
        let cfg =
            Cfg { rule_count, productions: IdVec::default(), starts: self.cfg.starts.clone(), ..*self.cfg };
        let mut copies = Copies { cfg, originals: IdVec::default() };
        let mut new_ids = IdVec::filled(ProductionId(0), all.len());
        for (&(original, left), id) in sorted_set(all.entries().map(|(id, copy)| (copy, id))) {
            let right = self.cfg.productions[original].right.clone();
            copies.cfg.productions.push(Production { left, right });
            new_ids[id] = copies.originals.push(original);
        }
        for core in cores.iter_mut() {
            core.items.iter_mut().for_each(|item| item.production = new_ids[item.production]);
            core.reductions.iter_mut().for_each(|reduction| reduction.0 = new_ids[reduction.0]);
            core.reductions.sort_stable();
        }
        copies
    }
}
