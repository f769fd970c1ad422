//! Finds an *ending*: a shortest sequence of terminals that completes a sentence from a given stack.
//!
//! Each kernel item of the top state offers an *exit*: supply a shortest text for the symbols after the
//! dot, pop the symbols before the dot, and take the goto on the item's rule. Exits are the edges of a
//! graph over stacks, weighted by the length of their text, and an ending is a shortest path to
//! acceptance. With `[ { "a"` on the stack, three exits supply `: null`, then `}`, then `]`.
//!
//! An exit replaces the top of the stack and never changes what is below. So a stack on the path is just
//! a top state and the number of entries that have been popped from the original stack.

use alloc::borrow::Cow;
use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Recovery;
use super::simulation::Simulation;
use crate::engines::glr::{Stacks, Tops};
use crate::engines::lr::LrTables;
use crate::gap::Gap;
use crate::id::{Nonterminal, State, Terminal};

/// The exits of each LR state.
#[derive(Clone, Debug)]
pub struct Endings {
    /// For each state, the index in `exits` at which its exits start, and then the length of `exits`.
    pub exit_starts: Cow<'static, [u32]>,
    /// Four numbers for each exit: the item's rule; the number of symbols before the dot, or 0 if the
    /// exit accepts; the index in `symbols` of the symbols after the dot; and the length of their
    /// shortest text.
    pub exits: Cow<'static, [u32]>,
    /// Two numbers for each exit, if the grammar has tests on the next token: the *condition* that the exit
    /// before it must have left, and the condition that it leaves. A shift leaves the condition 0.
    pub conditions: Cow<'static, [u32]>,
    /// Runs of symbols, each ended by 0. A terminal is stored as the id of a lookahead. A rule is stored as
    /// [`Endings::RULE`] plus the index of the run that derives the rule's shortest text.
    pub symbols: Cow<'static, [u32]>,
}

impl Endings {
    /// The least number that stands for a rule.
    pub const RULE: u32 = 1 << u16::BITS;
}

/// A path is planned down to this many symbols below the top, so that a deep stack costs no more
/// for each symbol than a shallow one.
const HORIZON: usize = 64;
/// A path that is under a condition there goes on down to this depth, since the condition may prove impossible.
const CONDITIONAL_HORIZON: usize = 16 * HORIZON;
/// The most rules that are expanded in search of one terminal. A derivation of the empty string can be
/// exponentially large.
const MAX_EXPANSIONS: usize = 1 << 20;

/// The terminals of an ending, planned lazily.
pub(super) struct Ending<'a> {
    endings: &'a Endings,
    tables: &'a LrTables,
    /// The stack after the planned runs, as its top state and the rest. `None` once the plan accepts.
    stack: Option<(State, Option<Tops>)>,
    /// The condition after the planned runs.
    condition: u32,
    /// Indexes into [`Endings::symbols`] of the runs that are still to come, the next run last.
    runs: Vec<u32>,
}

/// A stack that the shortest-path search has reached.
#[derive(Clone, Copy)]
struct PathNode {
    /// The top state, and how many entries below the original top are popped. `None` on acceptance.
    stack: Option<(State, usize)>,
    condition: u32,
    /// The index of the previous node on the path, and the run of symbols that leads from there.
    from: Option<(usize, u32)>,
}

impl<'a> Ending<'a> {
    /// The ending of the first stack of `tops`.
    pub(super) fn new(recovery: &Recovery<'a>, stacks: &Stacks, tops: Tops) -> Self {
        let stack = stacks.states(tops).next().map(|top| (top, stacks.pop(tops)));
        Self {
            endings: recovery.endings,
            tables: recovery.glr.tables(),
            stack,
            condition: 0,
            runs: Vec::new(),
        }
    }

    /// The next terminal and the gap before it, or `None` when the ending is complete or cannot be found.
    pub(super) fn next(&mut self, simulation: &Simulation) -> Option<(Terminal, Gap)> {
        let mut expansions = 0;
        while expansions < MAX_EXPANSIONS {
            let Some(run) = self.runs.pop() else {
                self.plan(&simulation.stacks)?;
                continue;
            };
            match self.endings.symbols[run as usize] {
                0 => {}
                terminal @ ..Endings::RULE => {
                    self.runs.push(run + 1);
                    return Some(simulation.parts_of(Terminal(terminal as u16)));
                }
                rule => {
                    self.runs.extend([run + 1, rule - Endings::RULE]);
                    expansions += 1;
                }
            }
        }
        None
    }

    /// Finds a shortest path to acceptance or past the horizon, by Dijkstra's algorithm.
    fn plan(&mut self, stacks: &Stacks) -> Option<()> {
        let (top, first_below) = self.stack.take()?;
        // `below[i]` is the original stack without its top and `i` further entries.
        let mut below: Vec<Tops> = first_below.into_iter().collect();
        let mut nodes = vec![PathNode { stack: Some((top, 0)), condition: self.condition, from: None }];
        let mut queue = BinaryHeap::from([Reverse((0u64, 0))]);
        let mut visited = BTreeSet::new();
        let last = loop {
            let Reverse((length, index)) = queue.pop()?;
            let condition = nodes[index].condition;
            let horizon = if condition == 0 { HORIZON } else { CONDITIONAL_HORIZON };
            let Some((state, popped)) = nodes[index].stack.filter(|&(_, popped)| popped < horizon) else {
                break index;
            };
            if !visited.insert((state, popped, condition)) {
                continue;
            }
            let exits = &self.endings.exit_starts[state.index()..];
            for at in (exits[0] as usize..exits[1] as usize).step_by(4) {
                let (exit, conditions) =
                    (&self.endings.exits[at..at + 4], self.endings.conditions.get(at / 2..at / 2 + 2));
                let conditions = conditions.unwrap_or(&[0, 0]);
                if conditions[0] != condition {
                    continue;
                }
                let (rule, read, run) = (Nonterminal(exit[0]), exit[1] as usize, exit[2]);
                let mut stack = None;
                if read > 0 {
                    let popped = popped + read - 1;
                    while below.len() <= popped {
                        below.push(stacks.pop(*below.last()?)?);
                    }
                    stack = Some((self.tables.goto(stacks.states(below[popped]).next()?, rule), popped));
                }
                queue.push(Reverse((length + u64::from(exit[3]), nodes.len())));
                nodes.push(PathNode { stack, condition: conditions[1], from: Some((index, run)) });
            }
        };
        self.stack = nodes[last].stack.map(|(state, popped)| (state, Some(below[popped])));
        self.condition = nodes[last].condition;
        let path = core::iter::successors(nodes[last].from, |&(before, _)| nodes[before].from);
        self.runs.extend(path.map(|(_, run)| run));
        Some(())
    }
}
