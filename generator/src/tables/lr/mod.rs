//! Packs an LR automaton into the runtime's action and goto tables.
//!
//! Actions are stored by state and gotos by rule, and both tables are sparse. Three steps compress
//! them:
//!
//! 1. The most frequent reduction of a state, and the most frequent target of a rule, become its
//!    default and leave its row.
//! 2. In a large action table, `sharing` stores a row as its differences from a similar row.
//! 3. `displacement` overlays the remaining rows in one array.

mod displacement;
mod sharing;

use keller_runtime::engines::lr::{self, LrTables};
use keller_runtime::id::{self, Context};
use rustc_hash::FxHashMap;

use crate::analysis::Exit;
use crate::base::id::IdVec;
use crate::theory::cfg::Cfg;
use crate::theory::lr::{Action, Automaton, State, StateId};
use displacement::{PackedRows, Row};

/// A table with up to this many cells is stored in full. Every lookup then finds its cell, so the
/// processor never mispredicts the branch to the default.
const FULL_TABLE_CELLS: usize = 2048;

/// Packs the automaton of `cfg`. `contexts` has the context of each state, or is empty if all states
/// have context 0.
pub fn pack(cfg: &Cfg, automaton: &Automaton, contexts: &IdVec<StateId, Context>) -> LrTables {
    debug_assert!(contexts.is_empty() || contexts.len() == automaton.states.len());
    let mut splits = SplitTable::default();
    let is_glr = !automaton.conflicts.is_empty();
    let rows = automaton.states.iter().map(|state| action_row(state, is_glr, &mut splits));
    let (mut rows, default_actions): (Vec<Row>, Vec<u32>) = rows.unzip();
    let shared = sharing::share(&mut rows, &default_actions);
    let actions = overlay(rows, &default_actions, cfg.terminal_count);
    // A lookup in a row that starts past the end always misses.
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
        splits: splits.lists.into(),
        goto_columns: gotos.starts.into(),
        gotos: gotos.values.into(),
        goto_checks: gotos.keys.into(),
        default_gotos: default_gotos.into(),
        left_sides: cfg.productions.iter().map(|production| production.left.0).collect(),
        lengths: cfg.productions.iter().map(|production| production.right.len() as u32).collect(),
        contexts: contexts.iter().filter(|_| has_contexts).map(|context| context.0).collect(),
        exits: Default::default(),
        error_reductions: Default::default(),
        prunes_stacks: false,
        terminal_count: cfg.terminal_count as u16,
    }
}

/// The value of `LrTables::exits`, which is empty if `exits` is.
pub fn pack_exits(exits: &IdVec<StateId, Vec<Exit>>) -> Vec<u32> {
    if exits.is_empty() {
        return Vec::new();
    }
    let mut table = vec![exits.len() as u32 + 1];
    exits.iter().for_each(|list| table.push(table[table.len() - 1] + 2 * list.len() as u32));
    table.extend(exits.iter().flatten().flat_map(|&(rule, length)| [rule.0, length]));
    table
}

/// A state's encoded actions without its default action, and that default.
fn action_row(state: &State, is_glr: bool, splits: &mut SplitTable) -> (Row, u32) {
    // Where a cell has one action, the GLR engine runs as plain LR, which would follow a cycle of
    // reductions for ever. Encoding the reduction as a split sends it through the graph-structured
    // stack, where equal stacks merge and the cycle ends.
    let forces_split = is_glr && state.may_loop;
    let mut row = Row::with_capacity(state.actions.len());
    for actions in state.actions.chunk_by(|a, b| a.0.0 == b.0.0) {
        let code = match *actions {
            [(_, Action::Reduce(_))] if forces_split => splits.encode(actions.iter().map(|entry| entry.1)),
            [(_, action)] => encode(action),
            _ => splits.encode(actions.iter().map(|entry| entry.1)),
        };
        row.push((actions[0].0.0, code));
    }
    // A default reduction is also made on a wrong lookahead. That only delays the error, except in a
    // state where reductions can cycle.
    let is_reduction = |code| matches!(lr::Action::decode(code), lr::Action::Reduce(_));
    // After `&T`, nearly every terminal is an explicit error, which is then the better default.
    let is_eligible = |code| is_reduction(code) || state.is_restricted && code == encode(Action::Reject);
    let default = take_default(&mut row, |code| is_eligible(code) && !state.may_loop);
    (row, default)
}

/// Removes the most frequent eligible value from `row`, and returns it. If no value is eligible, the
/// default is 0, which as an action means an error.
fn take_default(row: &mut Row, eligible: impl Fn(u32) -> bool) -> u32 {
    let mut values: Vec<u32> = row.iter().map(|cell| cell.1).filter(|&value| eligible(value)).collect();
    values.sort_unstable();
    let default = values.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
    row.retain(|cell| cell.1 != default);
    default
}

/// Packs rows with keys below `width`. The rows of a small table are first filled up with their
/// defaults.
fn overlay(mut rows: Vec<Row>, defaults: &[u32], width: usize) -> PackedRows {
    if rows.len().saturating_mul(width) <= FULL_TABLE_CELLS {
        for (row, &default) in rows.iter_mut().zip(defaults) {
            let mut full: Row = (0..width as u32).map(|key| (key, default)).collect();
            for &(key, value) in row.iter() {
                full[key as usize].1 = value;
            }
            *row = full;
        }
    }
    PackedRows::new(&rows, width)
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

/// The lists of actions of the cells with a conflict. Each list is stored once, and ends with an error
/// action.
#[derive(Default)]
struct SplitTable {
    lists: Vec<u32>,
    starts: FxHashMap<Vec<u32>, lr::Split>,
}

impl SplitTable {
    /// The encoded action that splits into `actions`.
    fn encode(&mut self, actions: impl Iterator<Item = Action>) -> u32 {
        let list = actions.chain([Action::Reject]).map(encode).collect();
        let split = self.starts.entry(list).or_insert_with_key(|list| {
            self.lists.extend(list);
            lr::Split((self.lists.len() - list.len()) as u32)
        });
        lr::Action::Split(*split).encode()
    }
}
