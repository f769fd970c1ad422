//! Expands the rules of a strongly regular grammar into an NFA (`make_fa` in Nederhof 2000).
//!
//! Each use of a rule becomes paths between two states. A right-recursive rule gets one state for each
//! state in which it must end, and a left-recursive rule gets one for each state in which it begins. A
//! recursive use finds that state again, which closes the recursion into a loop.
//!
//! Plain expansion doubles in size at each level of `A = B ("+" B)*; B = C ("*" C)*; ..`. So a rule
//! that would be expanded several times is first made into a minimal automaton of its own, and that
//! automaton is copied instead.

use rustc_hash::FxHashMap;

use super::recursion::{Recursion, Side};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol};
use crate::theory::regular::{Label, Letter, LetterRange, Nfa, StateId};

/// How to treat a rule that would be expanded several times.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    /// Each use copies the rule's minimal automaton.
    Minimal,
    /// Each use expands the rule again, which keeps one path for each tree.
    None,
}

/// The NFA of the start rules of `cfg`, which must be strongly regular.
pub fn expand(cfg: &Cfg, sharing: Sharing, limits: &Limits) -> Result<Nfa, Exceeded> {
    let recursion = Recursion::new(cfg);
    assert!(recursion.irregular.is_empty(), "the grammar is not regular by its shape");
    let (sides, is_repeated) = plan_expansion(cfg, &recursion);
    let by_rule = cfg.productions_by_rule();
    let mut expansion =
        Expansion { cfg, limits, by_rule, sides, minimal_automata: FxHashMap::default(), size: 0 };
    for members in recursion.components.members.iter().filter(|_| sharing == Sharing::Minimal) {
        // The rules of one component must expand one another to close their loops, so their automata
        // become available only when all are finished.
        let mut finished = Vec::new();
        for &rule in members.iter().filter(|&&rule| is_repeated[rule]) {
            let dfa = expansion.automaton(&[rule])?.determinize(limits)?;
            expansion.size += dfa.state_count();
            finished.push((rule, dfa.minimize().to_nfa()));
        }
        expansion.minimal_automata.extend(finished);
    }
    expansion.automaton(&cfg.starts)
}

/// For each rule, the side on which it is treated as recursive, and whether it would be expanded
/// several times.
///
/// Uses at the start of productions can share the expansion of a left-recursive rule, and uses at the
/// end can share that of a right-recursive rule. A rule without recursion takes the side that shares
/// more.
fn plan_expansion(cfg: &Cfg, recursion: &Recursion) -> (IdVec<RuleId, Side>, IdVec<RuleId, bool>) {
    /// How often other components use a rule: in all, as a first symbol, and as a last symbol.
    #[derive(Clone, Default)]
    struct Uses {
        all: usize,
        first: usize,
        last: usize,
    }
    let mut uses = IdVec::<RuleId, _>::filled(Uses::default(), cfg.rule_count);
    for production in &cfg.productions {
        for (position, &symbol) in production.right.iter().enumerate() {
            if let Symbol::Rule(rule) = symbol
                && !recursion.components.same_component(rule, production.left)
            {
                uses[rule].all += 1;
                uses[rule].first += usize::from(position == 0);
                uses[rule].last += usize::from(position + 1 == production.right.len());
            }
        }
    }
    let planned = uses.entries().map(|(rule, uses)| {
        let component = recursion.components.component_of[rule];
        let is_nonrecursive = !recursion.components.recursive[component];
        let side = recursion.sides[component].unwrap_or(match is_nonrecursive && uses.first > uses.last {
            true => Side::Left,
            false => Side::Right,
        });
        let shared = if side == Side::Left { uses.first } else { uses.last };
        (side, uses.all > 1 && shared < uses.all)
    });
    let (sides, is_repeated): (Vec<_>, Vec<_>) = planned.unzip();
    (sides.into(), is_repeated.into())
}

struct Expansion<'a> {
    cfg: &'a Cfg,
    limits: &'a Limits,
    by_rule: IdVec<RuleId, Vec<ProductionId>>,
    sides: IdVec<RuleId, Side>,
    /// The minimal automata of the rules that are copied instead of expanded.
    minimal_automata: FxHashMap<RuleId, Nfa>,
    /// The number of states and transitions made so far, in all automata together.
    size: usize,
}

/// Symbols that must lead from one state to another. Expanding them adds no transition into `from` and
/// none out of `to`, unless that is a rule's own state. So paths that share an end never mix.
struct Path<'a> {
    from: StateId,
    symbols: &'a [Symbol],
    to: StateId,
}

/// An automaton under construction.
#[derive(Default)]
struct PartialNfa<'a> {
    nfa: Nfa,
    pending: Vec<Path<'a>>,
    /// The state of each rule, keyed by the state in which the rule ends or, if it is left-recursive,
    /// begins.
    states: FxHashMap<(RuleId, StateId), StateId>,
}

impl<'a> Expansion<'a> {
    /// An NFA with a start state for each rule of `starts`, and one accepting state.
    fn automaton(&mut self, starts: &[RuleId]) -> Result<Nfa, Exceeded> {
        let mut partial = PartialNfa::default();
        let end = partial.nfa.add_state();
        partial.nfa.set_accept(end, Label::ACCEPT);
        for &rule in starts {
            let start = partial.nfa.add_state();
            partial.nfa.add_start(start);
            self.connect_by_rule(&mut partial, start, rule, end);
        }
        while let Some(Path { mut from, symbols, to }) = partial.pending.pop() {
            if symbols.is_empty() {
                partial.nfa.add_epsilon_transition(from, to);
            }
            for (position, &symbol) in symbols.iter().enumerate() {
                let next = if position + 1 == symbols.len() { to } else { partial.nfa.add_state() };
                match symbol {
                    Symbol::Rule(rule) => self.connect_by_rule(&mut partial, from, rule, next),
                    Symbol::Terminal(terminal) => {
                        let letter = terminal.index() as Letter;
                        partial.nfa.add_transition(
                            from,
                            &[LetterRange { first: letter, last: letter }],
                            next,
                        );
                    }
                }
                from = next;
                self.size += 1;
                self.limits.check(Limit::NfaStates, self.size)?;
            }
        }
        Ok(partial.nfa)
    }

    /// Makes the words of `rule` lead from `from` to `to`, reusing an earlier expansion with the same
    /// anchor.
    fn connect_by_rule(&mut self, partial: &mut PartialNfa<'a>, from: StateId, rule: RuleId, to: StateId) {
        let side = self.sides[rule];
        let anchor = if side == Side::Left { from } else { to };
        let state = *partial.states.entry((rule, anchor)).or_insert_with(|| {
            let state = partial.nfa.add_state();
            let (from, to) = if side == Side::Left { (from, state) } else { (state, to) };
            if let Some(automaton) = self.minimal_automata.get(&rule) {
                self.size += copy(automaton, &mut partial.nfa, from, to);
            } else {
                let rights = self.by_rule[rule].iter().map(|&id| &self.cfg.productions[id].right);
                partial.pending.extend(rights.map(|symbols| Path { from, symbols, to }));
            }
            state
        });
        match side {
            Side::Left => partial.nfa.add_epsilon_transition(state, to),
            Side::Right => partial.nfa.add_epsilon_transition(from, state),
        }
    }
}

/// Inserts a copy of `automaton` between two states of `nfa`, and returns a measure of its size.
fn copy(automaton: &Nfa, nfa: &mut Nfa, from: StateId, to: StateId) -> usize {
    let states: IdVec<StateId, StateId> = automaton.states().map(|_| nfa.add_state()).collect();
    nfa.add_epsilon_transition(from, states[automaton.starts()[0]]);
    let mut transitions = 0;
    for (old, &new) in states.entries() {
        for (letters, target) in automaton.transitions(old) {
            nfa.add_transition(new, letters, states[target]);
            transitions += 1;
        }
        if automaton.accept(old).is_some() {
            nfa.add_epsilon_transition(new, to);
        }
    }
    states.len().max(transitions / 4)
}
