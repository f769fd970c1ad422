//! What the searches for all causes share: the grammar's measures, and ways back through the
//! automaton.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::conflict::Resolution;
use crate::analysis::conflict::corners::Corners;
use crate::base::id::{Id, IdVec, ids};
use crate::base::sort::{Sort, grouped};
use crate::front::grammar::{END, Grammar, Origin, RuleKind};
use crate::theory::cfg::analysis::{self, Shortest};
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol};
use crate::theory::lr::{Automaton, Item, StateId};

ids! {
    /// A set of states that the parser may be in at some point of an example.
    pub(super) struct StatesId;
}

/// Lengths stop growing here, so that sums of them cannot overflow.
const HUGE: usize = 1 << 16;

pub(super) struct Atlas<'a> {
    pub grammar: &'a Grammar,
    pub resolution: &'a Resolution,
    pub automaton: &'a Automaton,
    /// The engines' productions, then for each entry a *top* production: the entry and the end.
    pub cfg: Cfg,
    pub productions: IdVec<RuleId, Vec<ProductionId>>,
    pub corners: Corners,
    pub shortest: Shortest,
    /// For each rule, the fewest tokens around it in a sentence, and the item that holds it there.
    pub surroundings: IdVec<RuleId, (usize, Option<Item>)>,
    /// For each rule, whether all its words are one token long.
    pub is_single: IdVec<RuleId, bool>,
    predecessors: IdVec<StateId, Vec<StateId>>,
    sets: RefCell<StateSets>,
}

/// The items that wait for a rule, each with the states in which it does.
type Parents = Rc<[(Item, StatesId)]>;

#[derive(Default)]
struct StateSets {
    members: IdVec<StatesId, Rc<[StateId]>>,
    ids: FxHashMap<Rc<[StateId]>, StatesId>,
    before: FxHashMap<StatesId, StatesId>,
    parents: FxHashMap<(StatesId, RuleId), Parents>,
}

impl<'a> Atlas<'a> {
    pub fn new(grammar: &'a Grammar, resolution: &'a Resolution) -> Self {
        let mut cfg = resolution.bnf.cfg.clone();
        for start in &mut cfg.starts {
            let (left, right) =
                (RuleId::new(cfg.rule_count), vec![Symbol::Rule(*start), Symbol::Terminal(END)]);
            cfg.productions.push(Production { left, right });
            (*start, cfg.rule_count) = (left, cfg.rule_count + 1);
        }
        let mut atlas = Self {
            grammar,
            resolution,
            automaton: &resolution.automaton,
            productions: cfg.productions_by_rule(),
            corners: Corners::new(&cfg),
            shortest: Shortest::new(&cfg),
            surroundings: IdVec::filled((HUGE, None), cfg.rule_count),
            is_single: IdVec::filled(false, cfg.rule_count),
            predecessors: resolution.automaton.predecessors(),
            sets: RefCell::default(),
            cfg,
        };
        atlas.find_surroundings();
        atlas.find_singles();
        atlas
    }

    fn find_surroundings(&mut self) {
        let mut pending: BinaryHeap<_> = self.cfg.starts.iter().map(|&top| Reverse((0, None, top))).collect();
        let mut is_done = IdVec::filled(false, self.cfg.rule_count);
        while let Some(Reverse((around, holder, rule))) = pending.pop() {
            if std::mem::replace(&mut is_done[rule], true) {
                continue;
            }
            self.surroundings[rule] = (around, holder);
            for &production in &self.productions[rule] {
                let right = &self.cfg.productions[production].right;
                let whole = around + self.length(right);
                for (dot, &symbol) in right.iter().enumerate() {
                    if let Symbol::Rule(inner) = symbol {
                        let around = whole.saturating_sub(self.length(&[symbol])).clamp(around, HUGE);
                        pending.push(Reverse((around, Some(Item { production, dot: dot as u32 }), inner)));
                    }
                }
            }
        }
    }

    fn find_singles(&mut self) {
        for &rule in analysis::groups(&self.cfg).members.iter().flatten() {
            self.is_single[rule] =
                self.productions[rule].iter().all(|&id| match *self.cfg.productions[id].right {
                    [Symbol::Terminal(_)] => true,
                    [Symbol::Rule(inner)] => self.is_single[inner],
                    _ => false,
                });
        }
    }

    /// The length of the shortest words of `symbols`.
    pub fn length(&self, symbols: &[Symbol]) -> usize {
        self.shortest.length_of(symbols).map_or(HUGE, |length| length.min(HUGE))
    }

    pub fn left(&self, item: Item) -> RuleId {
        self.cfg.productions[item.production].left
    }

    /// The item's symbols before and after its dot.
    pub fn halves(&self, item: Item) -> (&[Symbol], &[Symbol]) {
        self.cfg.productions[item.production].right.split_at(item.dot as usize)
    }

    /// The item with the dot at the end.
    pub fn finished(&self, production: ProductionId) -> Item {
        Item { production, dot: self.cfg.productions[production].right.len() as u32 }
    }

    /// Where a production comes from, unless it is a top one.
    pub fn origin(&self, production: ProductionId) -> Option<&'a Origin> {
        self.resolution.bnf.origins.get(production.index())
    }

    /// Whether the author gave the rule a name.
    pub fn is_named(&self, rule: RuleId) -> bool {
        self.grammar.rules.get(rule.index()).is_some_and(|rule| matches!(rule.kind, RuleKind::Named(_)))
    }

    /// The top production of the entry with this number.
    pub fn top(&self, entry: usize) -> ProductionId {
        ProductionId::new(self.resolution.bnf.origins.len() + entry)
    }

    /// The number of the entry whose top production this is.
    pub fn entry_of(&self, top: ProductionId) -> usize {
        top.index() - self.resolution.bnf.origins.len()
    }

    /// The number of the entry whose first state this is.
    pub fn entry_started_by(&self, state: StateId) -> Option<usize> {
        self.automaton.starts.binary_search(&state).ok()
    }

    pub fn predecessors(&self, state: StateId) -> &[StateId] {
        &self.predecessors[state]
    }

    pub fn states(&self, mut members: Vec<StateId>) -> StatesId {
        self.spend(members.len() / 4);
        members.order_ids();
        members.dedup();
        let StateSets { members: sets, ids, .. } = &mut *self.sets.borrow_mut();
        *ids.entry(members.into()).or_insert_with_key(|members| sets.push(members.clone()))
    }

    /// The states one symbol before these.
    pub fn before(&self, states: StatesId) -> StatesId {
        if let Some(&known) = self.sets.borrow().before.get(&states) {
            return known;
        }
        let members = self.sets.borrow().members[states].clone();
        let before =
            self.states(members.iter().flat_map(|&state| &self.predecessors[state]).copied().collect());
        self.sets.borrow_mut().before.insert(states, before);
        before
    }

    /// The items of these states that have `rule` after the dot.
    pub fn parents(&self, states: StatesId, rule: RuleId) -> Parents {
        if let Some(known) = self.sets.borrow().parents.get(&(states, rule)) {
            return known.clone();
        }
        let mut holders = Vec::new();
        let members = self.sets.borrow().members[states].clone();
        for &state in members.iter() {
            let goto = self.automaton.states[state].goto(rule);
            for &item in goto.iter().flat_map(|&goto| &self.automaton.states[goto].kernel) {
                holders.push((Item { dot: item.dot - 1, ..item }, state));
            }
            if let Some(entry) =
                self.entry_started_by(state).filter(|&entry| self.grammar.entries[entry] == rule)
            {
                holders.push((Item { production: self.top(entry), dot: 0 }, state));
            }
        }
        let parents: Parents = grouped(holders.into_iter())
            .into_iter()
            .map(|(item, states)| (item, self.states(states)))
            .collect();
        self.sets.borrow_mut().parents.insert((states, rule), parents.clone());
        parents
    }

    pub fn spend(&self, steps: usize) {
        self.corners.steps.set(self.corners.steps.get() + steps);
    }

    /// The steps spent since the last call.
    pub fn take_steps(&self) -> usize {
        self.corners.steps.take()
    }
}
