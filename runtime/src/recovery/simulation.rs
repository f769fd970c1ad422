//! Runs the parser speculatively on candidate repairs, and counts the work that this takes.

use alloc::vec::Vec;

use crate::engines::glr::{Stacks, Tops};
use crate::id::{Context, Terminal};

/// How many entries from the top of a stack go into its fingerprint.
const FINGERPRINT_DEPTH: usize = 4;

/// The stacks of the real parse and of all candidates, which share one arena.
pub(super) struct Simulation<'a> {
    pub stacks: Stacks<'a>,
    /// Storage for the slice that [`Simulation::contexts`] returns.
    contexts: Vec<Context>,
    /// The work that the stacks do not count: one for each token tried, and the cost of lexing again.
    other_work: u64,
}

impl<'a> Simulation<'a> {
    pub(super) fn new(stacks: Stacks<'a>) -> Self {
        Self { stacks, contexts: Vec::new(), other_work: 0 }
    }

    /// The stacks after `terminal`, if any takes it. Passing a limit only makes the candidate fail.
    pub(super) fn step(&mut self, tops: Tops, terminal: Terminal) -> Option<Tops> {
        self.other_work += 1;
        self.stacks.step(tops, terminal).ok()?
    }

    /// The contexts in which `tops` read their next token.
    pub(super) fn contexts(&mut self, tops: Tops) -> &[Context] {
        self.stacks.contexts(tops, &mut self.contexts);
        &self.contexts
    }

    /// Counts `steps` of work that was done outside the stacks.
    pub(super) fn charge(&mut self, steps: u64) {
        self.other_work += steps;
    }

    /// The number of steps taken so far. Every budget of recovery is measured in these.
    pub(super) fn work(&self) -> u64 {
        self.stacks.work() + self.other_work
    }

    /// A hash of the depth and the top few states. Equal stacks have equal fingerprints.
    pub(super) fn fingerprint(&self, tops: Tops) -> u64 {
        let below = core::iter::successors(Some(tops), |&tops| self.stacks.pop(tops)).take(FINGERPRINT_DEPTH);
        let states = below.flat_map(|tops| self.stacks.states(tops));
        states.fold(self.stacks.depth(tops) as u64, |sum, state| {
            sum.wrapping_mul(0x1_0001_0003) + u64::from(state.0)
        })
    }
}
