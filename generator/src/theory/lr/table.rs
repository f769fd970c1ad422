//! Each state's actions, from its transitions and lookaheads.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::cores::{Core, CoreId, Cores};
use super::lookahead::{Lookaheads, Skeleton, Version};
use super::sets::Sets;
use super::settle::{Choices, Judge};
use super::{Action, Automaton, Conflict, LevelId, State, StateId, check_size};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};
use crate::base::sort::Sort;
use crate::theory::cfg::{ProductionId, Symbol, TerminalId};

pub(super) fn fill(
    cores: &Cores,
    skeleton: &Skeleton,
    lookaheads: &Lookaheads,
    judge: Judge,
    sets: &Sets,
    limits: &Limits,
) -> Result<Automaton, Exceeded> {
    let mut filler = Filler {
        judge,
        end: cores.end,
        conflicts: Vec::new(),
        conflict_places: FxHashMap::default(),
        settled: false,
        used_levels: BTreeSet::new(),
    };
    let (mut states, mut entries) = (IdVec::default(), 0);
    for (id, version) in skeleton.states.entries() {
        let core = &cores.cores[version.core];
        let mut reductions = Vec::new();
        for &(production, slot) in &core.reductions {
            let terminals = sets.members(lookaheads.get(id, slot));
            entries += terminals.len();
            check_size(limits, skeleton.states.len(), entries)?;
            reductions.extend(terminals.into_iter().map(|terminal| (terminal, production)));
        }
        if core.reductions.len() > 1 {
            reductions.order();
        }
        states.push(filler.state(id, core, version, &reductions));
    }
    Ok(Automaton {
        states,
        starts: StateId::all(cores.start_count).collect(),
        conflicts: filler.conflicts,
        settled: filler.settled,
        used_levels: filler.used_levels.into_iter().collect(),
        endless: None,
    })
}

struct Filler<'a> {
    judge: Judge<'a>,
    end: TerminalId,
    conflicts: Vec<Conflict>,
    conflict_places: FxHashMap<(CoreId, TerminalId), usize>,
    settled: bool,
    used_levels: BTreeSet<LevelId>,
}

impl Filler<'_> {
    fn state(
        &mut self,
        id: StateId,
        core: &Core,
        version: &Version,
        mut reductions: &[(TerminalId, ProductionId)],
    ) -> State {
        let mut state = State { kernel: core.items.clone(), may_loop: core.may_loop, ..State::default() };
        // A shift that has no target is one that precedence removes again below.
        let mut shifts = Vec::with_capacity(core.transitions.len());
        for (transition, &target) in core.transitions.iter().zip(&version.targets) {
            match (transition.symbol, target) {
                (Symbol::Terminal(terminal), Some(target)) => shifts.push((terminal, Action::Shift(target))),
                (Symbol::Terminal(terminal), None) => shifts.push((terminal, Action::Reject)),
                (Symbol::Rule(rule), _) => state.gotos.extend(target.map(|target| (rule, target))),
            }
        }
        if core.accepts {
            shifts.insert(shifts.partition_point(|shift| shift.0 < self.end), (self.end, Action::Accept));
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
            if !has_shift && !matches!(rest, [next, ..] if next.0.0 == terminal.0) {
                state.actions.push((*terminal, Action::Reduce(*production)));
                reductions = rest;
                continue;
            }
            let rivals = reductions.iter().take_while(|rival| rival.0 == *terminal).map(|rival| rival.1);
            let choices = Choices { shift: has_shift, reductions: rivals.collect() };
            let left = self.settle(id, version.core, *terminal, &choices);
            if left.shift {
                state.actions.push(shifts[0]);
            } else if left.reductions.is_empty() {
                state.actions.push((*terminal, Action::Reject));
            }
            state.actions.extend(left.reductions.iter().map(|&left| (*terminal, Action::Reduce(left))));
            shifts = &shifts[usize::from(has_shift)..];
            reductions = &reductions[choices.reductions.len()..];
        }
        state.actions.extend_from_slice(shifts);
        state
    }

    fn settle(&mut self, state: StateId, core: CoreId, terminal: TerminalId, choices: &Choices) -> Choices {
        let left = self.judge.settle(terminal, choices, |level| _ = self.used_levels.insert(level));
        self.settled |= left != *choices;
        if usize::from(left.shift) + left.reductions.len() > 1 {
            let place = *self.conflict_places.entry((core, terminal)).or_insert_with(|| {
                self.conflicts.push(Conflict { terminal, states: Vec::new() });
                self.conflicts.len() - 1
            });
            self.conflicts[place].states.push(state);
        }
        left
    }
}
