//! The main loop of recovery: read up to an error, report it, apply a repair, and go on.
//!
//! A repair may start before the error, so the loop keeps a few checkpoints of the parser and the lexer.
//! At an error it rewinds to the oldest checkpoint, and the search starts from there.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::Recovery;
use super::repaired::{RepairedInput, TokenRole};
use super::search::{self, Edit, Repair};
use super::simulation::Simulation;
use crate::engines::glr::{Stacks, Tops};
use crate::engines::push;
use crate::engines::{Rejection, Stop};
use crate::error::{Brackets, Error, ErrorKind, Locator, Text};
use crate::id::{Entry, Terminal};
use crate::tokens::{LexicalError, Token, TokenSource};

/// The number of tokens between two checkpoints.
const CHECKPOINT_INTERVAL: usize = 16;
/// The number of checkpoints that are kept. A repair may start anywhere after the oldest.
const CHECKPOINTS: usize = 4;
/// All repairs together may take this many steps for each error that the limit allows.
const WORK_PER_ERROR: u64 = 500_000;
/// They may take this many more steps for each token that has been read.
const WORK_PER_TOKEN: u64 = 16;

/// The state of recovery over one input.
pub(super) struct RepairLoop<'a, T> {
    pub recovery: &'a Recovery<'a>,
    pub simulation: Simulation<'a>,
    /// The stacks of the real parse, after the tokens in `repaired`.
    pub tops: Tops,
    /// The rest of the input.
    pub tokens: T,
    pub repaired: RepairedInput,
    /// The checkpoints since the last repair, the oldest first.
    checkpoints: VecDeque<Checkpoint<T>>,
    /// The brackets that are open after the first `final_length` tokens of `repaired`.
    brackets: Brackets,
    /// How many tokens of `repaired` lie before the last rewind, where no repair can change them.
    final_length: usize,
    text: Text<'a>,
    locator: Locator<'a>,
    /// The steps that all repairs so far have taken.
    repair_work: u64,
}

/// A state of the loop to which it can rewind.
#[derive(Clone)]
struct Checkpoint<T> {
    tops: Tops,
    tokens: T,
    /// The length of [`RepairLoop::repaired`].
    length: usize,
}

impl<'a, T: TokenSource> RepairLoop<'a, T> {
    pub(super) fn new(recovery: &'a Recovery<'a>, entry: Entry, tokens: T, text: Text<'a>) -> Self {
        let mut stacks = Stacks::new(recovery.glr);
        Self {
            recovery,
            tops: stacks.start(entry),
            simulation: Simulation::new(stacks),
            tokens,
            repaired: RepairedInput::default(),
            checkpoints: VecDeque::new(),
            brackets: Brackets::default(),
            final_length: 0,
            text,
            locator: Locator::new(text),
            repair_work: 0,
        }
    }

    /// Repairs the whole input. A limit that stops the loop becomes the last error.
    pub(super) fn run(mut self) -> RepairedInput {
        if let Err(stop) = self.repair_all() {
            self.repaired.errors.push(Error::stopped(stop, self.text, self.repaired.offset()));
        }
        self.repaired
    }

    fn repair_all(&mut self) -> Result<(), Stop> {
        let mut nearby_errors = 0u32;
        loop {
            let Some(found) = self.read_until_error()? else {
                self.repaired.is_sentence = true;
                return Ok(());
            };
            let work = self.simulation.work();
            if self.is_over_budget() {
                self.give_up(found);
                return self.complete_sentence();
            }
            let rejection = self.rejection(found)?;
            let (brackets, shifted) = self.rewind();
            let is_close = shifted < 2 * CHECKPOINT_INTERVAL && !self.repaired.errors.is_empty();
            nearby_errors = if is_close { nearby_errors.saturating_add(1) } else { 0 };
            let repair = match found.terminal {
                // At the end of the input, a shortest ending is the repair.
                Terminal::END => None,
                _ => search::repair(
                    &mut self.simulation,
                    self.recovery,
                    self.tops,
                    self.tokens.clone(),
                    shifted,
                    nearby_errors,
                ),
            };
            self.report(rejection, &brackets, repair.as_ref().map_or(&[], |repair| &repair.edits));
            let is_repaired = repair.is_some();
            // Without a repair, this only returns from the checkpoint to the error.
            self.apply(repair.unwrap_or(Repair { shifted, edits: Vec::new() }))?;
            if !is_repaired {
                self.repaired.fallbacks += usize::from(found.terminal != Terminal::END);
                if !self.skip_to_anchor()? {
                    return self.complete_sentence();
                }
            }
            self.repair_work += self.simulation.work() - work;
        }
    }

    /// Shifts tokens, and returns the first that cannot be shifted, or `None` on acceptance.
    fn read_until_error(&mut self) -> Result<Option<Token>, Stop> {
        self.checkpoints.clear();
        loop {
            self.add_checkpoint();
            for _ in 0..CHECKPOINT_INTERVAL {
                let token = self.read();
                match self.simulation.stacks.step(self.tops, token.terminal)? {
                    None => return Ok(Some(token)),
                    Some(_) if token.terminal == Terminal::END => return Ok(None),
                    Some(tops) => self.tops = tops,
                }
                self.repaired.push(token, TokenRole::Shifted);
            }
        }
    }

    fn add_checkpoint(&mut self) {
        if self.checkpoints.len() == CHECKPOINTS {
            self.checkpoints.pop_front();
        }
        self.checkpoints.push_back(Checkpoint {
            tops: self.tops,
            tokens: self.tokens.clone(),
            length: self.repaired.len(),
        });
        // Garbage collection moves the nodes of the stacks, so every live `Tops` goes through it. The
        // last slot holds the current stacks, however many checkpoints there are.
        let mut kept = [self.tops; CHECKPOINTS];
        self.checkpoints.iter().zip(&mut kept).for_each(|(checkpoint, kept)| *kept = checkpoint.tops);
        self.simulation.stacks.collect(&mut kept);
        self.checkpoints.iter_mut().zip(kept).for_each(|(checkpoint, kept)| checkpoint.tops = kept);
        self.tops = kept[CHECKPOINTS - 1];
    }

    /// Goes back to the oldest checkpoint. Returns the brackets that are open at the error, and the
    /// number of tokens from the checkpoint to the error.
    fn rewind(&mut self) -> (Brackets, usize) {
        let checkpoint = self.checkpoints.pop_front().expect("the parse is saved before it reads");
        let names = self.recovery.names;
        self.repaired
            .parsed(self.final_length..checkpoint.length)
            .for_each(|token| self.brackets.shift(names, token));
        self.final_length = checkpoint.length;
        let (mut brackets, mut shifted) = (self.brackets.clone(), 0);
        for token in self.repaired.parsed(checkpoint.length..self.repaired.len()) {
            brackets.shift(names, token);
            shifted += 1;
        }
        self.repaired.truncate(checkpoint.length);
        (self.tops, self.tokens) = (checkpoint.tops, checkpoint.tokens);
        (brackets, shifted)
    }

    /// Applies `repair`, starting at the checkpoint to which the loop has rewound.
    fn apply(&mut self, repair: Repair) -> Result<(), Stop> {
        for edit in core::iter::repeat_n(Edit::Shift, repair.shifted).chain(repair.edits) {
            match edit {
                Edit::Shift => self.shift()?,
                Edit::Insert(terminal) => self.insert(terminal)?.then_some(()).ok_or(Stop::Rejected)?,
                Edit::Delete => {
                    let before = self.tokens.clone();
                    let token = self.read();
                    self.delete(&before, token);
                }
            }
        }
        Ok(())
    }

    /// Describes the error at `found`, before the loop rewinds.
    fn rejection(&mut self, found: Token) -> Result<Rejection, Stop> {
        let mut rejection =
            push::rejection(&mut self.simulation.stacks.parser_at(self.tops), &self.tokens, found)?;
        // The lexer blames an unclosed opener for every error after it. Once is enough.
        let is_reported = |opener: &Range<usize>| {
            self.repaired
                .errors
                .iter()
                .any(|error| error.kind() == ErrorKind::Unclosed && error.span() == *opener)
        };
        rejection
            .fault
            .take_if(|fault| matches!(fault, LexicalError::Unclosed { opener, .. } if is_reported(opener)));
        Ok(rejection)
    }

    /// Records the error, unless it is only a consequence of an earlier error. That is so when the input
    /// ends inside a mode that has been reported, or inside a bracket that a repair inserted.
    fn report(&mut self, rejection: Rejection, brackets: &Brackets, edits: &[Edit]) {
        let (names, found) = (self.recovery.names, rejection.found);
        // A bracket counts as unclosed if the chosen repair inserts its partner.
        let around = brackets.surroundings(names, found, |closer| edits.contains(&Edit::Insert(closer)));
        let is_empty = |token: Token| token.start == token.end;
        let is_consequence = match found.terminal {
            Terminal::INVALID => rejection.fault.is_none() && is_empty(found),
            Terminal::END => around.unclosed.is_some_and(is_empty),
            _ => false,
        };
        if !is_consequence || self.repaired.errors.is_empty() {
            self.repaired.errors.push(Error::located(names, &mut self.locator, rejection, around));
        }
    }

    fn is_over_budget(&self) -> bool {
        let allowed = WORK_PER_ERROR.saturating_mul(self.recovery.error_limit as u64);
        self.repaired.errors.len() >= self.recovery.error_limit
            || self.repair_work > allowed.saturating_add(WORK_PER_TOKEN * self.repaired.len() as u64)
    }

    /// Makes the rest of the input, from `found`, one error node.
    fn give_up(&mut self, found: Token) {
        let message = format!(
            "recovery stops here, at its limit of {} errors or the work that they allow; \
             raise it with `#![limit(recovery_errors = N)]`",
            self.recovery.error_limit
        );
        let position = self.locator.position(found.start);
        self.repaired.errors.push(Error::new(ErrorKind::Limit, found.start..found.end, position, message));
        let mut token = found;
        while token.terminal != Terminal::END {
            self.repaired.delete(token);
            token = self.read();
        }
    }

    /// Reads the next token in the contexts of the stacks, and records the skipped tokens before it.
    pub(super) fn read(&mut self) -> Token {
        let repaired = &mut self.repaired;
        self.tokens
            .next(self.simulation.contexts(self.tops), |skipped| repaired.push(skipped, TokenRole::Skipped))
    }

    /// Shifts the next token, which a simulation has shown to fit.
    pub(super) fn shift(&mut self) -> Result<(), Stop> {
        let token = self.read();
        self.tops = self.simulation.stacks.step(self.tops, token.terminal)?.ok_or(Stop::Rejected)?;
        self.repaired.push(token, TokenRole::Shifted);
        Ok(())
    }

    /// Inserts `terminal` if it fits, and returns whether it did.
    pub(super) fn insert(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        let Some(tops) = self.simulation.stacks.step(self.tops, terminal)? else { return Ok(false) };
        self.tops = tops;
        if let Some(tokens) = self.tokens.with_inserted(terminal) {
            self.tokens = tokens;
        }
        self.repaired.insert(terminal);
        Ok(true)
    }

    /// Deletes `token`, which has just been read. `before` is the token source before that read.
    pub(super) fn delete(&mut self, before: &T, token: Token) {
        if let Some(tokens) = self.tokens.with_deleted(before, token) {
            self.tokens = tokens;
        }
        self.repaired.delete(token);
    }
}
