//! Automata packed into the runtime's tables.

mod comb;
mod sharing;

use keller_runtime::engines::lr::{self, LrTables};
use keller_runtime::id::{self, Context};
use rustc_hash::FxHashMap;

pub use crate::analysis::contexts::of_lr_states as contexts; // TEMPORARY
use crate::base::id::IdVec;
use crate::theory::cfg::Cfg;
use crate::theory::lr::{Action, Automaton, State, StateId};
use comb::{Comb, Row};

/// Up to this many cells, a table is stored in full: every lookup then hits, and the processor
/// never mispredicts the test for the default.
const FULL_TABLE_CELLS: usize = 2048;

/// Packs the automaton of `cfg`. `contexts` has the context of each state, or is empty if all states
/// have context 0.
pub fn lr(cfg: &Cfg, automaton: &Automaton, contexts: &IdVec<StateId, Context>) -> LrTables {
    let mut splits = Splits::default();
    let is_general = !automaton.conflicts.is_empty();
    let rows = automaton.states.iter().map(|state| action_row(state, is_general, &mut splits));
    let (mut rows, default_actions): (Vec<Row>, Vec<u32>) = rows.unzip();
    let shared = sharing::share(&mut rows, &default_actions);
    let actions = overlay(rows, &default_actions, cfg.terminal_count);
    let no_row = actions.keys.len() as u32;

    let mut columns = IdVec::filled(Row::new(), cfg.rule_count);
    for (id, state) in automaton.states.entries() {
        for &(rule, target) in &state.gotos {
            columns[rule].push((id.0, target.0));
        }
    }
    let default_gotos: Vec<u32> = columns.iter_mut().map(|column| take_default(column, |_| true)).collect();
    let gotos = overlay(columns.into_iter().collect(), &default_gotos, automaton.states.len());

    let has_contexts = contexts.iter().any(|context| context.0 != 0);
    LrTables {
        starts: automaton.starts.iter().map(|start| start.0).collect(),
        shared_rows: shared.iter().map(|row| row.map_or(no_row, |row| actions.starts[row])).collect(),
        action_rows: actions.starts.into(),
        actions: actions.values.into(),
        action_checks: actions.keys.iter().map(|&terminal| terminal as u16).collect(),
        default_actions: default_actions.into(),
        splits: splits.runs.into(),
        goto_columns: gotos.starts.into(),
        gotos: gotos.values.into(),
        goto_checks: gotos.keys.into(),
        default_gotos: default_gotos.into(),
        lefts: cfg.productions.iter().map(|production| production.left.0).collect(),
        lengths: cfg.productions.iter().map(|production| production.right.len() as u32).collect(),
        contexts: contexts.iter().filter(|_| has_contexts).map(|context| context.0).collect(),
        terminal_count: cfg.terminal_count as u16,
    }
}

/// A state's encoded actions, less its default, and that default.
fn action_row(state: &State, is_general: bool, splits: &mut Splits) -> (Row, u32) {
    // The general engine runs single actions as plain LR, which would follow a loop for ever.
    // On a split it shares its stacks, and so comes to an end.
    let guards_reductions = is_general && state.may_loop;
    let mut row = Row::with_capacity(state.actions.len());
    for choices in state.actions.chunk_by(|a, b| a.0.0 == b.0.0) {
        let code = match *choices {
            [(_, Action::Reduce(_))] if guards_reductions => {
                splits.encode(choices.iter().map(|entry| entry.1))
            }
            [(_, action)] => encode(action),
            _ => splits.encode(choices.iter().map(|entry| entry.1)),
        };
        row.push((choices[0].0.0, code));
    }
    let is_reduction = |code| matches!(lr::Action::decode(code), lr::Action::Reduce(_));
    let default = take_default(&mut row, |code| is_reduction(code) && !state.may_loop);
    (row, default)
}

/// Removes and returns the most frequent eligible value. With none, that is 0: an error.
fn take_default(row: &mut Row, eligible: impl Fn(u32) -> bool) -> u32 {
    let mut values: Vec<u32> = row.iter().map(|cell| cell.1).filter(|&value| eligible(value)).collect();
    values.sort_unstable();
    let default = values.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
    row.retain(|cell| cell.1 != default);
    default
}

fn overlay(mut rows: Vec<Row>, defaults: &[u32], width: usize) -> Comb {
    if rows.len().saturating_mul(width) <= FULL_TABLE_CELLS {
        for (row, &default) in rows.iter_mut().zip(defaults) {
            let mut full: Row = (0..width as u32).map(|key| (key, default)).collect();
            for &(key, value) in row.iter() {
                full[key as usize].1 = value;
            }
            *row = full;
        }
    }
    Comb::new(&rows, width)
}

fn encode(action: Action) -> u32 {
    let action = match action {
        Action::Shift(state) => lr::Action::Shift(id::State(state.0)),
        Action::Reduce(production) => lr::Action::Reduce(id::Production(production.0)),
        Action::Accept => lr::Action::Accept,
        Action::Reject => lr::Action::Error,
    };
    action.encode()
}

/// The conflicts' lists of actions, each stored once.
#[derive(Default)]
struct Splits {
    runs: Vec<u32>,
    starts: FxHashMap<Vec<u32>, lr::Split>,
}

impl Splits {
    fn encode(&mut self, actions: impl Iterator<Item = Action>) -> u32 {
        let run = actions.chain([Action::Reject]).map(encode).collect();
        let split = self.starts.entry(run).or_insert_with_key(|run| {
            self.runs.extend(run);
            lr::Split((self.runs.len() - run.len()) as u32)
        });
        lr::Action::Split(*split).encode()
    }
}
