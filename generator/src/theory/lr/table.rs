//! Builds the action and goto table from the transitions and lookaheads, and records the conflicts.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::cores::{Core, CoreId, Cores};
use super::lookahead::{Isocore, Lookaheads, StateGraph};
use super::precedence::{ActionSet, PrecedenceRules};
use super::sets::{EMPTY, Sets};
use super::{Action, Automaton, Conflict, LevelId, State, StateId, check_size};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::base::sort::Sort;
use crate::theory::cfg::{ProductionId, Symbol, TerminalId};

/// The automaton with all its actions. The check for reduction loops is left to the caller.
pub(super) fn fill(
    cores: &Cores,
    graph: &StateGraph,
    lookaheads: &Lookaheads,
    precedence_rules: PrecedenceRules,
    sets: &Sets,
    limits: &Limits,
) -> Result<Automaton, Exceeded> {
    let mut builder = TableBuilder {
        precedence_rules,
        conflicts: Vec::new(),
        conflict_indices: FxHashMap::default(),
        resolved_any: false,
        used_levels: BTreeSet::new(),
    };
    let (mut states, mut entries) = (IdVec::default(), 0);
    for (id, isocore) in graph.states.entries() {
        let core = &cores.cores[isocore.core];
        let mut reductions = Vec::new();
        for &(production, slot) in &core.reductions {
            let terminals = sets.members(lookaheads.get(id, slot));
            entries += terminals.len();
            check_size(limits, graph.states.len(), entries)?;
            reductions.extend(terminals.into_iter().map(|terminal| (terminal, production)));
        }
        if core.reductions.len() > 1 {
            reductions.sort_stable();
        }
        let mut state = builder.state(id, core, isocore, &reductions);
        if core.forbidden != EMPTY {
            state.is_restricted = true;
            state.reject_unless_listed(sets.members(core.forbidden));
            entries += state.actions.len();
        }
        states.push(state);
    }
    Ok(Automaton {
        states,
        starts: StateId::all(cores.start_count).collect(),
        conflicts: builder.conflicts,
        has_resolved_conflicts: builder.resolved_any,
        used_levels: builder.used_levels.into_iter().collect(),
        reduction_loop: None,
        is_exact: true,
    })
}

struct TableBuilder<'a> {
    precedence_rules: PrecedenceRules<'a>,
    conflicts: Vec<Conflict>,
    /// The index in `conflicts` for a core and a terminal. Isocores share an entry, so that the number
    /// of conflicts does not depend on splitting.
    conflict_indices: FxHashMap<(CoreId, TerminalId), usize>,
    resolved_any: bool,
    used_levels: BTreeSet<LevelId>,
}

impl TableBuilder<'_> {
    /// Builds one state by merging its shifts with `reductions`. Both lists are sorted by terminal.
    fn state(
        &mut self,
        id: StateId,
        core: &Core,
        isocore: &Isocore,
        mut reductions: &[(TerminalId, ProductionId)],
    ) -> State {
        let mut state = State { kernel: core.items.clone(), may_loop: core.may_loop, ..State::default() };
        // A shift without a target was removed by precedence during splitting. It still takes part in
        // its conflict, so a placeholder stands for it until precedence removes it again below.
        let mut shifts = Vec::with_capacity(core.transitions.len());
        for (transition, &target) in core.transitions.iter().zip(&isocore.targets) {
            match (transition.symbol, target) {
                (Symbol::Terminal(terminal), Some(target)) => shifts.push((terminal, Action::Shift(target))),
                (Symbol::Terminal(terminal), None) => shifts.push((terminal, Action::Reject)),
                (Symbol::Rule(rule), _) => state.gotos.extend(target.map(|target| (rule, target))),
            }
        }
        for &end in &core.accepted {
            shifts.insert(shifts.partition_point(|shift| shift.0 < end), (end, Action::Accept));
        }

        let mut shifts = shifts.as_slice();
        state.actions.reserve_exact(shifts.len() + reductions.len());
        while let [(terminal, production), rest @ ..] = reductions {
            while let [shift, later @ ..] = shifts
                && shift.0.0 < terminal.0
            {
                state.actions.push(*shift);
                shifts = later;
            }
            let has_shift = matches!(shifts, [shift, ..] if shift.0.0 == terminal.0);
            // Most terminals have a single action, and skip conflict resolution.
            if !has_shift && !matches!(rest, [next, ..] if next.0.0 == terminal.0) {
                state.actions.push((*terminal, Action::Reduce(*production)));
                reductions = rest;
                continue;
            }
            let competing = reductions.iter().take_while(|entry| entry.0 == *terminal).map(|entry| entry.1);
            let actions = ActionSet { shift: has_shift, reductions: competing.collect() };
            let remaining = self.resolve(id, isocore.core, *terminal, &actions);
            if remaining.shift {
                debug_assert!(shifts[0].1 != Action::Reject, "a removed shift stays removed");
                state.actions.push(shifts[0]);
            } else if remaining.reductions.is_empty() {
                state.actions.push((*terminal, Action::Reject));
            }
            state.actions.extend(remaining.reductions.iter().map(|&kept| (*terminal, Action::Reduce(kept))));
            shifts = &shifts[usize::from(has_shift)..];
            reductions = &reductions[actions.reductions.len()..];
        }
        state.actions.extend_from_slice(shifts);
        state
    }

    /// Applies precedence to a conflict, and records the conflict if several actions remain.
    fn resolve(
        &mut self,
        state: StateId,
        core: CoreId,
        terminal: TerminalId,
        actions: &ActionSet,
    ) -> ActionSet {
        let remaining =
            self.precedence_rules.resolve(terminal, actions, |level| _ = self.used_levels.insert(level));
        self.resolved_any |= remaining != *actions;
        if usize::from(remaining.shift) + remaining.reductions.len() > 1 {
            let index = *self.conflict_indices.entry((core, terminal)).or_insert_with(|| {
                self.conflicts.push(Conflict { terminal, states: Vec::new() });
                self.conflicts.len() - 1
            });
            self.conflicts[index].states.push(state);
        }
        remaining
    }
}
