//! What the searches for counterexamples share: the augmented grammar, lower bounds on the lengths of
//! sentences, and the automaton's transitions in reverse.
//!
//! A search walks backwards from a conflict, and many states can precede a given state. So the walk is
//! over sets of states, which are interned and whose predecessors are cached.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::conflict::Resolution;
use crate::analysis::conflict::left_corners::LeftCorners;
use crate::base::id::{Id, IdVec, ids};
use crate::base::sort::{Sort, sorted_groups};
use crate::front::grammar::{END, Grammar, HelperKind, Origin, RuleKind};
use crate::theory::cfg::analysis::{self, Shortest};
use crate::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol};
use crate::theory::lr::{Automaton, Item, StateId};

ids! {
    /// A set of states that the parser may be in at some point of an example.
    pub(super) struct StateSetId;
}

/// Lengths saturate at this value, so that sums of lengths cannot overflow.
const MAX_LENGTH: usize = 1 << 16;

/// A grammar and its automaton, prepared for the searches.
pub(super) struct SearchSpace<'a> {
    pub grammar: &'a Grammar,
    pub resolution: &'a Resolution,
    pub automaton: &'a Automaton,
    /// The engines' productions, followed by an *augmented* production `Start = Entry END` for each
    /// entry rule. With these, accepting is an item like any other.
    pub cfg: Cfg,
    /// For each rule, its productions.
    pub productions: IdVec<RuleId, Vec<ProductionId>>,
    pub corners: LeftCorners,
    pub shortest: Shortest,
    /// For each rule, the shortest sentence around it.
    pub surroundings: IdVec<RuleId, Surroundings>,
    /// For each rule, whether all its words are one token long.
    pub is_single_token: IdVec<RuleId, bool>,
    /// Whether the grammar has tests on the next token, which the searches ignore.
    pub has_tests: bool,
    predecessors: IdVec<StateId, Vec<StateId>>,
    sets: RefCell<StateSets>,
}

/// The shortest way to complete a rule to a whole sentence.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    /// The number of tokens before and after the rule in that sentence.
    pub length: usize,
    /// The item that has the rule after its dot in that sentence. An augmented start rule has none.
    pub parent: Option<Item>,
}

/// The items that have a given rule after the dot, each with the states whose closure contains the
/// item.
type ParentItems = Rc<[(Item, StateSetId)]>;

/// The interned sets of states, and cached answers about them.
#[derive(Default)]
struct StateSets {
    members: IdVec<StateSetId, Rc<[StateId]>>,
    ids: FxHashMap<Rc<[StateId]>, StateSetId>,
    before: FxHashMap<StateSetId, StateSetId>,
    parents: FxHashMap<(StateSetId, RuleId), ParentItems>,
}

impl<'a> SearchSpace<'a> {
    pub fn new(grammar: &'a Grammar, resolution: &'a Resolution) -> Self {
        let mut cfg = resolution.bnf.cfg.clone();
        for start in &mut cfg.starts {
            let (left, right) =
                (RuleId::new(cfg.rule_count), vec![Symbol::Rule(*start), Symbol::Terminal(END)]);
            cfg.productions.push(Production { left, right });
            (*start, cfg.rule_count) = (left, cfg.rule_count + 1);
        }
        let mut space = Self {
            grammar,
            resolution,
            automaton: &resolution.automaton,
            productions: cfg.productions_by_rule(),
            corners: LeftCorners::new(&cfg),
            shortest: Shortest::new(&cfg),
            surroundings: IdVec::filled(Surroundings { length: MAX_LENGTH, parent: None }, cfg.rule_count),
            is_single_token: IdVec::filled(false, cfg.rule_count),
            predecessors: resolution.automaton.predecessors(),
            has_tests: grammar.tests().next().is_some(),
            sets: RefCell::default(),
            cfg,
        };
        space.find_surroundings();
        space.find_single_token_rules();
        space
    }

    /// Dijkstra's algorithm from the start rules. The step from a rule to a rule in its production
    /// costs the shortest words of the production's other symbols.
    fn find_surroundings(&mut self) {
        let mut pending: BinaryHeap<_> =
            self.cfg.starts.iter().map(|&augmented| Reverse((0, None, augmented))).collect();
        let mut is_done = IdVec::filled(false, self.cfg.rule_count);
        while let Some(Reverse((around, parent, rule))) = pending.pop() {
            if std::mem::replace(&mut is_done[rule], true) {
                continue;
            }
            self.surroundings[rule] = Surroundings { length: around, parent };
            for &production in &self.productions[rule] {
                let right = &self.cfg.productions[production].right;
                let whole = around + self.min_length(right);
                for (dot, &symbol) in right.iter().enumerate() {
                    if let Symbol::Rule(inner) = symbol {
                        let around =
                            whole.saturating_sub(self.min_length(&[symbol])).clamp(around, MAX_LENGTH);
                        pending.push(Reverse((around, Some(Item { production, dot: dot as u32 }), inner)));
                    }
                }
            }
        }
    }

    /// A rule is visited after the rules that it uses, except within a cycle, whose rules all stay
    /// `false`.
    fn find_single_token_rules(&mut self) {
        for &rule in analysis::components(&self.cfg).members.iter().flatten() {
            self.is_single_token[rule] =
                self.productions[rule].iter().all(|&id| match *self.cfg.productions[id].right {
                    [Symbol::Terminal(_)] => true,
                    [Symbol::Rule(inner)] => self.is_single_token[inner],
                    _ => false,
                });
        }
    }

    /// The length of the shortest word that `symbols` derive.
    pub fn min_length(&self, symbols: &[Symbol]) -> usize {
        self.shortest.length_of(symbols).map_or(MAX_LENGTH, |length| length.min(MAX_LENGTH))
    }

    /// The rule on the left-hand side of the item's production.
    pub fn left(&self, item: Item) -> RuleId {
        self.cfg.productions[item.production].left
    }

    /// The item's symbols before and after its dot.
    pub fn split_at_dot(&self, item: Item) -> (&[Symbol], &[Symbol]) {
        self.cfg.productions[item.production].right.split_at(item.dot as usize)
    }

    /// The item of `production` with the dot at the end.
    pub fn complete_item(&self, production: ProductionId) -> Item {
        Item { production, dot: self.cfg.productions[production].right.len() as u32 }
    }

    /// The production of which `production` is a copy, or else itself. The searches know no copies.
    pub fn original(&self, production: ProductionId) -> ProductionId {
        self.resolution.bnf.original(self.grammar, production)
    }

    /// The kernel items of `state`, in the original productions.
    pub fn kernel(&self, state: StateId) -> impl Iterator<Item = Item> {
        let items = self.automaton.states[state].kernel.iter();
        items.map(|&item| Item { production: self.original(item.production), ..item })
    }

    /// The origin of a production, unless it is an augmented production.
    pub fn origin(&self, production: ProductionId) -> Option<&'a Origin> {
        self.resolution.bnf.origins.get(production.index())
    }

    /// Whether the author gave the rule a name.
    pub fn is_named(&self, rule: RuleId) -> bool {
        self.grammar.rules.get(rule.index()).is_some_and(|rule| {
            matches!(rule.kind, RuleKind::Named(_) | RuleKind::Helper(HelperKind::Operand(_)))
        })
    }

    /// The augmented production of the entry rule with this index.
    pub fn augmented_production(&self, entry: usize) -> ProductionId {
        ProductionId::new(self.resolution.bnf.origins.len() + entry)
    }

    /// The index of the entry rule that an augmented production is for.
    pub fn entry_of_augmented(&self, augmented: ProductionId) -> usize {
        debug_assert!(self.origin(augmented).is_none(), "only an augmented production has no origin");
        augmented.index() - self.resolution.bnf.origins.len()
    }

    /// The index of the entry rule whose start state this is, if it is a start state.
    pub fn entry_started_by(&self, state: StateId) -> Option<usize> {
        self.automaton.starts.binary_search(&state).ok()
    }

    pub fn predecessors(&self, state: StateId) -> &[StateId] {
        &self.predecessors[state]
    }

    /// The id of the set of these states.
    pub fn intern_states(&self, mut members: Vec<StateId>) -> StateSetId {
        self.spend(members.len() / 4);
        members.sort_ids();
        members.dedup();
        let StateSets { members: sets, ids, .. } = &mut *self.sets.borrow_mut();
        *ids.entry(members.into()).or_insert_with_key(|members| sets.push(members.clone()))
    }

    /// The states that have a transition into one of `states`.
    pub fn states_before(&self, states: StateSetId) -> StateSetId {
        if let Some(&cached) = self.sets.borrow().before.get(&states) {
            return cached;
        }
        let members = self.sets.borrow().members[states].clone();
        let before = self
            .intern_states(members.iter().flat_map(|&state| &self.predecessors[state]).copied().collect());
        self.sets.borrow_mut().before.insert(states, before);
        before
    }

    /// The items in the closures of `states` that have `rule` after the dot.
    pub fn parent_items(&self, states: StateSetId, rule: RuleId) -> ParentItems {
        if let Some(cached) = self.sets.borrow().parents.get(&(states, rule)) {
            return cached.clone();
        }
        let mut parents = Vec::new();
        let members = self.sets.borrow().members[states].clone();
        for &state in members.iter() {
            // States store only their kernels. The wanted items are those in the kernel of the goto's
            // target, with the dot moved back.
            let (row, bnf) = (&self.automaton.states[state], &self.resolution.bnf);
            let on_copies =
                row.gotos.iter().rev().take_while(|goto| goto.0.index() >= self.grammar.rules.len());
            let on_copies = on_copies.filter(|goto| bnf.original_rule(self.grammar, goto.0) == rule);
            for item in on_copies.map(|goto| goto.1).chain(row.goto(rule)).flat_map(|goto| self.kernel(goto))
            {
                parents.push((Item { dot: item.dot - 1, ..item }, state));
            }
            if let Some(entry) =
                self.entry_started_by(state).filter(|&entry| self.grammar.entries[entry] == rule)
            {
                parents.push((Item { production: self.augmented_production(entry), dot: 0 }, state));
            }
        }
        let parents: ParentItems = sorted_groups(parents.into_iter())
            .into_iter()
            .map(|(item, states)| (item, self.intern_states(states)))
            .collect();
        self.sets.borrow_mut().parents.insert((states, rule), parents.clone());
        parents
    }

    /// Counts work against the current search's budget. The counter is shared with the left corners, so
    /// that their work counts too.
    pub fn spend(&self, steps: usize) {
        self.corners.steps.set(self.corners.steps.get() + steps);
    }

    /// Returns the steps spent since the last call, and resets the count.
    pub fn take_steps(&self) -> usize {
        self.corners.steps.take()
    }
}
