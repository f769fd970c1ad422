//! Knuth's canonical LR(1) construction, as slow and plain as in a textbook.

use std::collections::{BTreeMap, BTreeSet};

use keller_generator::base::id::{Id, IdVec};
use keller_generator::front::grammar::END;
use keller_generator::theory::cfg::{Cfg, Production, ProductionId, RuleId, Symbol, TerminalId, analysis};
use keller_generator::theory::lr::{Action, Associativity, ConflictPolicy, Precedence, StateId};

/// A production, how much of it is read, and the lookahead.
type Item = (ProductionId, usize, TerminalId);

/// The states that precedence leaves reachable. Start rule `i` has state `i`.
pub struct Canonical {
    pub states: IdVec<StateId, State>,
    pub settled: bool,
}

#[derive(Default)]
pub struct State {
    pub actions: BTreeMap<TerminalId, Vec<Action>>,
    pub gotos: BTreeMap<RuleId, StateId>,
}

pub fn build(cfg: &Cfg, precedence: &Precedence, leftovers: ConflictPolicy) -> Canonical {
    let mut productions = cfg.productions.clone();
    let mut kernels = IdVec::<StateId, BTreeSet<Item>>::default();
    for &start in &cfg.starts {
        let added = Production { left: RuleId::new(cfg.rule_count), right: vec![Symbol::Rule(start)] };
        kernels.push([(productions.push(added), 0, END)].into());
    }
    let closure = Closure::new(cfg);
    let mut canonical = Canonical { states: IdVec::default(), settled: false };
    while canonical.states.len() < kernels.len() {
        let mut moves = BTreeMap::<Symbol, BTreeSet<Item>>::new();
        let mut state = State::default();
        for (id, dot, lookahead) in closure.of(&kernels[canonical.states.next_id()], &productions) {
            match productions[id].right.get(dot) {
                Some(&symbol) => _ = moves.entry(symbol).or_default().insert((id, dot + 1, lookahead)),
                None if id.index() >= cfg.productions.len() => {
                    state.actions.entry(END).or_default().insert(0, Action::Accept)
                }
                None => state.actions.entry(lookahead).or_default().push(Action::Reduce(id)),
            }
        }
        for (symbol, kernel) in moves {
            let known = kernels.ids().find(|&id| kernels[id] == kernel);
            let target = known.unwrap_or(kernels.next_id());
            match symbol {
                Symbol::Rule(rule) => _ = state.gotos.insert(rule, target),
                Symbol::Terminal(terminal) => {
                    let actions = state.actions.entry(terminal).or_default();
                    actions.insert(0, Action::Shift(target));
                    canonical.settled |= settle(actions, terminal, precedence);
                    if actions[0] != Action::Shift(target) {
                        continue;
                    }
                }
            }
            if known.is_none() {
                kernels.push(kernel);
            }
        }
        for actions in state.actions.values_mut().filter(|_| leftovers == ConflictPolicy::YaccDefaults) {
            canonical.settled |= actions.len() > 1;
            actions.truncate(1);
        }
        canonical.states.push(state);
    }
    canonical
}

/// Lets each reduction in turn meet the shift, which stands first. Tells whether anything went.
fn settle(actions: &mut Vec<Action>, terminal: TerminalId, precedence: &Precedence) -> bool {
    let before = actions.clone();
    for &action in &before[1..] {
        let Action::Reduce(production) = action else { unreachable!() };
        let levels = (precedence.terminals[terminal], precedence.productions[production]);
        let (Some(shift), Some(reduction)) = levels else { continue };
        let tie = |associativity| shift.id == reduction.id && shift.associativity == associativity;
        if shift.id > reduction.id || tie(Associativity::Right) {
            actions.retain(|&other| other != action);
        } else if shift.id < reduction.id || tie(Associativity::Left) {
            actions.remove(0);
            break;
        } else if tie(Associativity::NonAssociative) {
            *actions = vec![Action::Reject];
            break;
        }
    }
    *actions != before
}

struct Closure {
    /// For each rule, its productions that derive a word.
    productions: IdVec<RuleId, Vec<ProductionId>>,
    nullable: IdVec<RuleId, bool>,
    first: IdVec<RuleId, BTreeSet<TerminalId>>,
}

impl Closure {
    fn new(cfg: &Cfg) -> Self {
        let generating = analysis::generating(cfg);
        let mut productions = cfg.productions_by_rule();
        for ids in productions.iter_mut() {
            ids.retain(|&id| cfg.productions[id].rules().all(|rule| generating[rule]));
        }
        let first = IdVec::filled(BTreeSet::new(), cfg.rule_count);
        let mut closure = Self { productions, nullable: analysis::nullable(cfg), first };
        for _ in cfg.rules() {
            for &id in closure.productions.iter().flatten() {
                let first = closure.first_of(&cfg.productions[id].right, None);
                closure.first[cfg.productions[id].left].extend(first);
            }
        }
        closure
    }

    fn first_of(&self, symbols: &[Symbol], then: Option<TerminalId>) -> BTreeSet<TerminalId> {
        match symbols {
            [] => then.into_iter().collect(),
            [Symbol::Terminal(terminal), ..] => [*terminal].into(),
            [Symbol::Rule(rule), rest @ ..] if self.nullable[*rule] => {
                &self.first[*rule] | &self.first_of(rest, then)
            }
            [Symbol::Rule(rule), ..] => self.first[*rule].clone(),
        }
    }

    fn of(&self, kernel: &BTreeSet<Item>, productions: &IdVec<ProductionId, Production>) -> BTreeSet<Item> {
        let (mut items, mut pending) = (BTreeSet::new(), Vec::from_iter(kernel.iter().copied()));
        while let Some(item @ (id, dot, lookahead)) = pending.pop() {
            if items.insert(item)
                && let [Symbol::Rule(rule), rest @ ..] = &productions[id].right[dot..]
            {
                for next in self.first_of(rest, Some(lookahead)) {
                    pending.extend(self.productions[*rule].iter().map(|&id| (id, 0, next)));
                }
            }
        }
        items
    }
}
