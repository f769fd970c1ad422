//! Runs of reductions that never end.
//!
//! Such a run goes round a rule that derives itself, or piles up empty rules in front of hidden
//! left recursion. Either is a conflict, so only precedence can leave one in a deterministic parser:
//! in `S = N S "y" | "k"` with `N = ()`, by preferring `N` to `"k"`. The states on such a round
//! reduce only where the canonical parser does, and a loop that still remains is reported.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cores::{Core, CoreId};
use super::{Action, Automaton, Endless, StateId, check_size};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::base::sort::Sort;
use crate::theory::cfg::graph::Groups;
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId};

/// Marks the cores through one of which every endless run must pass again and again.
/// `empty_moves` are the gotos on nullable rules.
pub(super) fn mark(
    cfg: &Cfg,
    nullable: &IdVec<RuleId, bool>,
    empty_moves: &IdVec<CoreId, Vec<CoreId>>,
    cores: &mut IdVec<CoreId, Core>,
) {
    // A run that keeps the stack's height replaces its lowest changing symbol by a rule that
    // begins with that symbol and has only empty rules after it.
    let vanishes = |symbol: &Symbol| matches!(*symbol, Symbol::Rule(rule) if nullable[rule]);
    let unit_steps: IdVec<ProductionId, _> = (cfg.productions.iter())
        .map(|production| match production.right.split_first() {
            Some((&Symbol::Rule(first), rest)) if rest.iter().all(vanishes) => Some((production.left, first)),
            _ => None,
        })
        .collect();
    let mut firsts = IdVec::filled(Vec::new(), cfg.rule_count);
    unit_steps.iter().flatten().for_each(|&(left, first)| firsts[left].push(first));
    let (rounds, piles) = (Groups::new(&firsts), Groups::new(empty_moves));
    for (id, core) in cores.ids().zip(cores.iter_mut()) {
        let mut steps = core.reductions.iter().filter_map(|&(production, _)| unit_steps[production]);
        core.may_loop = piles.on_cycle(id) || steps.any(|(left, first)| rounds.together(left, first));
    }
}

/// Keeps default reductions out of the states that may loop.
pub(super) fn spell_out_errors(
    cfg: &Cfg,
    automaton: &mut Automaton,
    limits: &Limits,
) -> Result<(), Exceeded> {
    for (count, state) in automaton.states.iter_mut().filter(|state| state.may_loop).enumerate() {
        check_size(limits, 0, count * cfg.terminal_count)?;
        let absent = TerminalId::all(cfg.terminal_count).filter(|&t| state.actions_on(t).next().is_none());
        let errors: Vec<_> = absent.map(|terminal| (terminal, Action::Reject)).collect();
        state.actions.extend(errors);
        state.actions.order();
    }
    Ok(())
}

/// A reduction that a deterministic automaton repeats for ever, if there is one.
pub(super) fn find_endless(cfg: &Cfg, automaton: &Automaton) -> Option<Endless> {
    let (mut terminals, mut rules) = (BTreeSet::new(), IdVec::filled(false, cfg.rule_count));
    for &(terminal, action) in automaton.states.iter().filter(|s| s.may_loop).flat_map(|s| &s.actions) {
        if let Action::Reduce(production) = action {
            terminals.insert(terminal);
            rules[cfg.productions[production].left] = true;
        }
    }
    if terminals.is_empty() {
        return None;
    }
    let mut rounds = Vec::new();
    for (below, state) in automaton.states.entries() {
        let gotos = state.gotos.iter().filter(|&&(rule, top)| rules[rule] || automaton.states[top].may_loop);
        rounds.extend(gotos.map(|&(_, top)| (below, top)));
    }
    terminals.into_iter().find_map(|terminal| {
        let mut runs =
            Runs { cfg, automaton, terminal, fates: FxHashMap::default(), ended: FxHashSet::default() };
        let production = rounds.iter().find_map(|&(below, top)| runs.follow(below, top).err())?;
        Some(Endless { terminal, production })
    })
}

/// What comes of a state on top of the stack.
#[derive(Clone, Copy)]
enum Fate {
    /// Being worked out: the state has made this empty reduction, and is still on the stack.
    Open(ProductionId),
    /// The run ends with the state still on the stack.
    Stays,
    /// This reduction pops the state and this many below it.
    Popped(ProductionId, usize),
}

/// The runs of reductions on one terminal.
struct Runs<'a> {
    cfg: &'a Cfg,
    automaton: &'a Automaton,
    terminal: TerminalId,
    fates: FxHashMap<StateId, Fate>,
    /// Pairs of a state and one on top of it, whose run is known to end or to pop both.
    ended: FxHashSet<(StateId, StateId)>,
}

impl Runs<'_> {
    /// Runs until `below` is popped or the run ends. Fails with a reduction that repeats.
    fn follow(&mut self, below: StateId, mut top: StateId) -> Result<(), ProductionId> {
        let mut seen = FxHashSet::default();
        while !self.ended.contains(&(below, top)) {
            let Fate::Popped(production, 0) = self.fate(top)? else { break };
            if !seen.insert(top) {
                return Err(production);
            }
            top = self.goto(below, production);
        }
        self.ended.extend(seen.into_iter().map(|top| (below, top)));
        Ok(())
    }

    fn fate(&mut self, mut top: StateId) -> Result<Fate, ProductionId> {
        // The open states, each with those that have been on top of it.
        let mut stack: Vec<(StateId, FxHashSet<StateId>)> = Vec::new();
        loop {
            let mut fate = match self.fates.get(&top) {
                Some(&Fate::Open(production)) => return Err(production),
                Some(&fate) => fate,
                None => match self.automaton.states[top].actions_on(self.terminal).next() {
                    Some(Action::Reduce(production)) => match self.cfg.productions[production].right.len() {
                        0 => Fate::Open(production),
                        length => Fate::Popped(production, length - 1),
                    },
                    _ => Fate::Stays,
                },
            };
            if let Fate::Open(production) = fate {
                self.fates.insert(top, fate);
                stack.push((top, FxHashSet::default()));
                fate = Fate::Popped(production, 0);
            }
            loop {
                let Some((below, seen)) = stack.last_mut() else { return Ok(fate) };
                match fate {
                    Fate::Popped(production, 0) => {
                        top = self.goto(*below, production);
                        if !seen.insert(top) {
                            return Err(production);
                        }
                        break;
                    }
                    Fate::Popped(production, more) => fate = Fate::Popped(production, more - 1),
                    Fate::Stays | Fate::Open(_) => {}
                }
                self.fates.insert(*below, fate);
                stack.pop();
            }
        }
    }

    fn goto(&self, state: StateId, production: ProductionId) -> StateId {
        let rule = self.cfg.productions[production].left;
        self.automaton.states[state].goto(rule).expect("a reduction uncovers a state that awaits its rule")
    }
}
