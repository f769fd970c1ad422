//! Runs the parser speculatively on candidate repairs, and counts the work that this takes.

use alloc::vec::Vec;

use crate::engines::Stop;
use crate::engines::glr::{Stacks, Tops};
use crate::engines::lr::LrTables;
use crate::gap::{Gap, Spacing};
use crate::id::{Context, Terminal};

/// Ruling out this many terminals at once counts as one try.
const TERMINALS_PER_TRY: u16 = 4;

/// The stacks of the real parse and of all candidates, which share one arena.
pub(super) struct Simulation<'a> {
    pub stacks: Stacks<'a>,
    /// Storage for the slice that [`Simulation::contexts`] returns.
    contexts: Vec<Context>,
    has_contexts: bool,
    /// See [`Spacing::lookaheads`].
    lookaheads: Vec<u16>,
    terminal_count: u16,
    tries: u64,
}

impl<'a> Simulation<'a> {
    pub(super) fn new(stacks: Stacks<'a>, tables: &LrTables, spacing: Spacing) -> Self {
        let (has_contexts, terminal_count) = (!tables.contexts.is_empty(), tables.terminal_count);
        Self {
            stacks,
            contexts: Vec::new(),
            has_contexts,
            lookaheads: spacing.lookaheads.to_vec(),
            terminal_count,
            tries: 0,
        }
    }

    /// The stacks after `gap` and `terminal`, if any takes it. Passing a limit only makes the candidate fail.
    #[inline]
    pub(super) fn step(&mut self, tops: Tops, terminal: Terminal, gap: Gap) -> Option<Tops> {
        self.try_step(tops, terminal, gap).ok()?
    }

    /// The stacks after `gap` and `terminal`, if any takes it, or the limit that they would pass.
    #[inline]
    pub(super) fn try_step(
        &mut self,
        tops: Tops,
        terminal: Terminal,
        gap: Gap,
    ) -> Result<Option<Tops>, Stop> {
        self.tries += 1;
        self.real_step(tops, terminal, gap)
    }

    /// [`try_step`](Self::try_step) for the real parse, whose steps are not tries.
    #[inline]
    pub(super) fn real_step(
        &mut self,
        tops: Tops,
        terminal: Terminal,
        gap: Gap,
    ) -> Result<Option<Tops>, Stop> {
        self.stacks.step(tops, Spacing { gap, lookaheads: &self.lookaheads }.lookahead(terminal))
    }

    /// A gap after which `tops` accept the end of the input. What recovery inserts has no text, so any will do.
    pub(super) fn accepting_gap(&mut self, tops: Tops) -> Result<Option<Gap>, Stop> {
        for &gap in &Gap::ALL[..if self.lookaheads.is_empty() { 1 } else { Gap::ALL.len() }] {
            if self.real_step(tops, Terminal::END, gap)?.is_some() {
                return Ok(Some(gap));
            }
        }
        Ok(None)
    }

    /// The terminal of `lookahead`, and a gap that makes it that lookahead.
    pub(super) fn parts_of(&self, lookahead: Terminal) -> (Terminal, Gap) {
        let (count, table) = (Gap::ALL.len(), &self.lookaheads);
        let is_terminal = lookahead.index() < table.len() / count;
        let index = if is_terminal { None } else { table.iter().position(|&entry| entry == lookahead.0) };
        index.map_or((lookahead, Gap::SPACED), |index| {
            (Terminal((index / count) as u16), Gap::ALL[index % count])
        })
    }

    /// Every terminal that can be inserted at `tops`, with the first gap that fits, and the stacks after it.
    pub(super) fn insertions(&mut self, tops: Tops) -> Vec<(Terminal, Gap, Tops)> {
        let steps = self.stacks.steps(tops, Terminal(Terminal::INVALID.0 + 1));
        self.tries += steps.len() as u64 + u64::from(self.terminal_count / TERMINALS_PER_TRY);
        if self.lookaheads.is_empty() {
            return steps.into_iter().map(|(terminal, tops)| (terminal, Gap::SPACED, tops)).collect();
        }
        let spacings = Gap::ALL.map(|gap| Spacing { gap, lookaheads: &self.lookaheads });
        let first_fit = |terminal| {
            spacings.iter().find_map(|spacing| {
                let index = steps.binary_search_by_key(&spacing.lookahead(terminal), |step| step.0).ok()?;
                Some((terminal, spacing.gap, steps[index].1))
            })
        };
        spacings[0].terminals().filter(|&terminal| terminal != Terminal::END).filter_map(first_fit).collect()
    }

    /// The number of symbols of `before` that are still on the stack `after`, one token later.
    pub(super) fn untouched_depth(&self, mut before: Tops, mut after: Tops) -> u32 {
        while before != after {
            let deeper =
                if self.stacks.depth(after) >= self.stacks.depth(before) { &mut after } else { &mut before };
            let Some(below) = self.stacks.pop(*deeper) else { return 0 };
            *deeper = below;
        }
        self.stacks.depth(before) as u32
    }

    /// The contexts in which `tops` read their next token.
    #[inline]
    pub(super) fn contexts(&mut self, tops: Tops) -> &[Context] {
        if !self.has_contexts {
            return &[Context(0)];
        }
        self.stacks.contexts(tops, &mut self.contexts);
        &self.contexts
    }

    /// Counts work that was done outside the stacks as so many tries.
    pub(super) fn charge(&mut self, tries: u64) {
        self.tries += tries;
    }

    /// The number of tokens that have been tried.
    pub(super) fn tries(&self) -> u64 {
        self.tries
    }

    /// The number of steps so far: the tries, and the reductions that they made.
    pub(super) fn work(&self) -> u64 {
        self.stacks.work() + self.tries
    }
}
