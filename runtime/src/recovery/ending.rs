//! A shortest way to end a sentence, from any stack.
//!
//! Each item of the top state is a way out: supply the rest of its production, pop what has been
//! read of it, and go to the state for its rule. A shortest path over those moves leads to
//! acceptance. With `[ { "a"` on the stack, it supplies `: null`, then `}`, then `]`.

use alloc::borrow::Cow;
use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::Recovery;
use crate::engines::glr::{Stacks, Tops};
use crate::engines::lr::LrTables;
use crate::id::{Nonterminal, State, Terminal};

/// The ways out of each state.
#[derive(Clone, Debug)]
pub struct Endings {
    /// For each state, where its exits start; then where the last ones end.
    pub exit_starts: Cow<'static, [u32]>,
    /// Four numbers for each exit: the production's rule; how many of its symbols have been read,
    /// or 0 if the exit accepts; where the rest start in `symbols`; and the length of their word.
    pub exits: Cow<'static, [u32]>,
    /// Runs of symbols, each ended by 0. A terminal is its number. A rule is [`Endings::RULE`] plus
    /// the start of the run that leads to its shortest word.
    pub symbols: Cow<'static, [u32]>,
}

impl Endings {
    /// The least number that stands for a rule.
    pub const RULE: u32 = 1 << u16::BITS;
}

/// A path is planned down to this many symbols below the top, so that a deep stack costs no more
/// for each symbol than a shallow one.
const HORIZON: usize = 64;
/// Rules that expand to nothing can be exponentially many.
const MAX_EXPANSIONS: usize = 1 << 20;

/// The terminals of an ending, planned as they are asked for.
pub(super) struct Ending<'a> {
    endings: &'a Endings,
    tables: &'a LrTables,
    /// The stack that the planned runs lead to: its top and what is below that. None on acceptance.
    stack: Option<(State, Option<Tops>)>,
    /// The runs of symbols that are still to come, the next one last.
    runs: Vec<u32>,
}

/// A stack on a planned path.
#[derive(Clone, Copy)]
struct Stop {
    /// Its top, and how many symbols of the first stack it has lost. None on acceptance.
    stack: Option<(State, usize)>,
    /// The stop before it, and the run that leads from there.
    from: Option<(usize, u32)>,
}

impl<'a> Ending<'a> {
    /// The ending of the first stack of `tops`.
    pub(super) fn new(recovery: &Recovery<'a>, stacks: &Stacks, tops: Tops) -> Self {
        let stack = stacks.states(tops).next().map(|top| (top, stacks.pop(tops)));
        Self { endings: recovery.endings, tables: recovery.glr.tables(), stack, runs: Vec::new() }
    }

    pub(super) fn next(&mut self, stacks: &Stacks) -> Option<Terminal> {
        let mut expansions = 0;
        while expansions < MAX_EXPANSIONS {
            let Some(run) = self.runs.pop() else {
                self.plan(stacks)?;
                continue;
            };
            match self.endings.symbols[run as usize] {
                0 => {}
                terminal @ ..Endings::RULE => {
                    self.runs.push(run + 1);
                    return Some(Terminal(terminal as u16));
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
        let mut below: Vec<Tops> = first_below.into_iter().collect();
        let mut stops = vec![Stop { stack: Some((top, 0)), from: None }];
        let mut queue = BinaryHeap::from([Reverse((0u64, 0))]);
        let mut settled = BTreeSet::new();
        let last = loop {
            let Reverse((length, index)) = queue.pop()?;
            let Some((state, lost)) = stops[index].stack.filter(|&(_, lost)| lost < HORIZON) else {
                break index;
            };
            if !settled.insert((state, lost)) {
                continue;
            }
            let exits = &self.endings.exit_starts[state.index()..];
            for exit in self.endings.exits[exits[0] as usize..exits[1] as usize].chunks_exact(4) {
                let (rule, read, run) = (Nonterminal(exit[0]), exit[1] as usize, exit[2]);
                let mut stack = None;
                if read > 0 {
                    let lost = lost + read - 1;
                    while below.len() <= lost {
                        below.push(stacks.pop(*below.last()?)?);
                    }
                    stack = Some((self.tables.goto(stacks.states(below[lost]).next()?, rule), lost));
                }
                queue.push(Reverse((length + u64::from(exit[3]), stops.len())));
                stops.push(Stop { stack, from: Some((index, run)) });
            }
        };
        self.stack = stops[last].stack.map(|(state, lost)| (state, Some(below[lost])));
        let path = core::iter::successors(stops[last].from, |&(before, _)| stops[before].from);
        self.runs.extend(path.map(|(_, run)| run));
        Some(())
    }
}
