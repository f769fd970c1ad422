//! Detects reduction loops: runs of reductions that never end and read no input.
//!
//! A loop either cycles through a rule that derives itself, at a constant stack height, or pushes
//! nullable rules for ever in front of hidden left recursion. Both kinds of grammar have conflicts, so
//! a deterministic parser can loop only if a conflict was resolved in favour of the loop. In
//! `S = N S "y" | "k"` with `N = ()`, that happens if reducing `N` beats shifting `"k"`.
//!
//! [`mark`] finds the cores that may lie on a loop. Their states reduce only where canonical LR(1)
//! does: splitting treats their terminals as exact, and [`forbid_default_reductions`] keeps table
//! compression from adding reductions. A loop that still remains is an error in the grammar, which
//! [`find_loop`] reports.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cores::{Core, CoreId};
use super::{Action, Automaton, ReductionLoop, StateId, check_size};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::theory::cfg::graph::Components;
use crate::theory::cfg::{Cfg, ProductionId, RuleId, Symbol, TerminalId};

/// Sets [`Core::may_loop`] so that every loop passes through a marked core again and again.
/// `nullable_gotos` holds, for each core, the targets of its gotos on nullable rules.
pub(super) fn mark(
    cfg: &Cfg,
    nullable: &IdVec<RuleId, bool>,
    nullable_gotos: &IdVec<CoreId, Vec<CoreId>>,
    cores: &mut IdVec<CoreId, Core>,
) {
    // A loop at a constant stack height keeps replacing its lowest changing symbol `B` by a rule
    // `A = B β` with a nullable `β`, so these steps form a cycle of rules. A loop that grows the stack
    // follows a cycle of nullable gotos.
    let is_nullable = |symbol: &Symbol| symbol.is_nullable(nullable);
    let unit_steps: IdVec<ProductionId, _> = (cfg.productions.iter())
        .map(|production| match production.right.split_first() {
            Some((&Symbol::Rule(first), rest)) if rest.iter().all(is_nullable) => {
                Some((production.left, first))
            }
            _ => None,
        })
        .collect();
    let mut unit_targets = IdVec::filled(Vec::new(), cfg.rule_count);
    unit_steps.iter().flatten().for_each(|&(left, first)| unit_targets[left].push(first));
    let (rule_cycles, goto_cycles) = (Components::new(&unit_targets), Components::new(nullable_gotos));
    for (id, core) in cores.ids().zip(cores.iter_mut()) {
        let mut steps = core.reductions.iter().filter_map(|&(production, _)| unit_steps[production]);
        core.may_loop =
            goto_cycles.on_cycle(id) || steps.any(|(left, first)| rule_cycles.same_component(left, first));
    }
}

/// Gives each state that may loop an explicit error action on every terminal that has no action, so
/// that table compression cannot put a default reduction there.
pub(super) fn forbid_default_reductions(
    cfg: &Cfg,
    automaton: &mut Automaton,
    limits: &Limits,
) -> Result<(), Exceeded> {
    for (count, state) in automaton.states.iter_mut().filter(|state| state.may_loop).enumerate() {
        check_size(limits, 0, count * cfg.terminal_count)?;
        state.reject_unless_listed(TerminalId::all(cfg.terminal_count).collect());
    }
    Ok(())
}

/// A reduction that the deterministic `automaton` repeats for ever, if there is one.
pub(super) fn find_loop(cfg: &Cfg, automaton: &Automaton) -> Option<ReductionLoop> {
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
    // The top two states of the stack at which a loop could start.
    let mut stack_tops = Vec::new();
    for (below, state) in automaton.states.entries() {
        let gotos = state.gotos.iter().filter(|&&(rule, top)| rules[rule] || automaton.states[top].may_loop);
        stack_tops.extend(gotos.map(|&(_, top)| (below, top)));
    }
    terminals.into_iter().find_map(|terminal| {
        let mut simulation = Simulation {
            cfg,
            automaton,
            terminal,
            effects: FxHashMap::default(),
            ended: FxHashSet::default(),
        };
        let production = stack_tops.iter().find_map(|&(below, top)| simulation.follow(below, top).err())?;
        Some(ReductionLoop { terminal, production })
    })
}

/// What the run of reductions does from a given top state, until that state is popped. The states below
/// it have no influence until then, so the result can be memoised.
#[derive(Clone, Copy)]
enum Effect {
    /// The result is still being computed: the state has reduced this empty production, and is on the
    /// stack. Meeting the state again means that the stack grows for ever.
    InProgress(ProductionId),
    /// The run ends with the state still on the stack.
    Stays,
    /// A reduction of this production pops the state, and this many states below it.
    Popped(ProductionId, usize),
}

/// Simulates the reductions that the automaton makes on one lookahead terminal.
struct Simulation<'a> {
    cfg: &'a Cfg,
    automaton: &'a Automaton,
    terminal: TerminalId,
    effects: FxHashMap<StateId, Effect>,
    /// The pairs `(below, top)` of states from which the run is known to end or to pop both.
    ended: FxHashSet<(StateId, StateId)>,
}

impl Simulation<'_> {
    /// Simulates the run from the stack `below top`, until `below` is popped or the run ends. The error
    /// is a production that is reduced for ever.
    fn follow(&mut self, below: StateId, mut top: StateId) -> Result<(), ProductionId> {
        let mut seen = FxHashSet::default();
        while !self.ended.contains(&(below, top)) {
            let Effect::Popped(production, 0) = self.effect(top)? else { break };
            if !seen.insert(top) {
                return Err(production);
            }
            top = self.goto(below, production);
        }
        self.ended.extend(seen.into_iter().map(|top| (below, top)));
        Ok(())
    }

    /// The effect of the run that starts with `top` on the stack. The error is a production that is
    /// reduced for ever.
    fn effect(&mut self, mut top: StateId) -> Result<Effect, ProductionId> {
        // The states in progress, each with the states that have been directly above it. A repeat among
        // those is a loop at a constant height.
        let mut stack: Vec<(StateId, FxHashSet<StateId>)> = Vec::new();
        loop {
            let mut effect = match self.effects.get(&top) {
                Some(&Effect::InProgress(production)) => return Err(production),
                Some(&effect) => effect,
                None => match self.automaton.states[top].actions_on(self.terminal).next() {
                    Some(Action::Reduce(production)) => match self.cfg.productions[production].right.len() {
                        0 => Effect::InProgress(production),
                        length => Effect::Popped(production, length - 1),
                    },
                    _ => Effect::Stays,
                },
            };
            if let Effect::InProgress(production) = effect {
                self.effects.insert(top, effect);
                stack.push((top, FxHashSet::default()));
                // An empty reduction takes a goto from `top`, just as if it had popped a state above
                // `top`.
                effect = Effect::Popped(production, 0);
            }
            loop {
                let Some((below, seen)) = stack.last_mut() else { return Ok(effect) };
                match effect {
                    Effect::Popped(production, 0) => {
                        top = self.goto(*below, production);
                        if !seen.insert(top) {
                            return Err(production);
                        }
                        break;
                    }
                    Effect::Popped(production, more) => effect = Effect::Popped(production, more - 1),
                    Effect::Stays | Effect::InProgress(_) => {}
                }
                self.effects.insert(*below, effect);
                stack.pop();
            }
        }
    }

    fn goto(&self, state: StateId, production: ProductionId) -> StateId {
        let rule = self.cfg.productions[production].left;
        self.automaton.states[state].goto(rule).expect("a reduction uncovers a state that awaits its rule")
    }
}
