//! Reads the input, and at each error applies the repair that the search or the fallback gives.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::Recovery;
use super::places::Stepper;
use super::replay::{Mended, Role};
use super::search::{self, Edit, Repair};
use crate::engines::glr::{Stacks, Tops};
use crate::engines::push;
use crate::engines::{Rejection, Stop};
use crate::error::{Brackets, Error, ErrorKind, Locator, Text};
use crate::id::{Entry, Terminal};
use crate::tokens::{Fault, Token, TokenSource};

/// The parse is saved after every so many tokens, and so many of the saves are kept. A repair may
/// start anywhere after the oldest.
const SAVE_EVERY: usize = 16;
const SAVES: usize = 4;
/// The work that all repairs together may take: this much for each error that may be reported,
/// and for each token.
const WORK_PER_ERROR: u64 = 500_000;
const WORK_PER_TOKEN: u64 = 16;

pub(super) struct Mender<'a, T> {
    pub recovery: &'a Recovery<'a>,
    pub stepper: Stepper<'a>,
    pub tops: Tops,
    pub tokens: T,
    pub mended: Mended,
    saves: VecDeque<Save<T>>,
    /// The open brackets after the first so many mended tokens, which no repair can change.
    brackets: (Brackets, usize),
    text: Text<'a>,
    locator: Locator<'a>,
    repair_work: u64,
}

#[derive(Clone)]
struct Save<T> {
    tops: Tops,
    tokens: T,
    length: usize,
}

impl<'a, T: TokenSource> Mender<'a, T> {
    pub(super) fn new(recovery: &'a Recovery<'a>, entry: Entry, tokens: T, text: Text<'a>) -> Self {
        let mut stacks = Stacks::new(recovery.glr);
        Self {
            recovery,
            tops: stacks.start(entry),
            stepper: Stepper::new(stacks),
            tokens,
            mended: Mended::default(),
            saves: VecDeque::new(),
            brackets: (Brackets::default(), 0),
            text,
            locator: Locator::new(text),
            repair_work: 0,
        }
    }

    pub(super) fn run(mut self) -> Mended {
        if let Err(stop) = self.mend() {
            self.mended.errors.push(Error::stopped(stop, self.text, self.mended.offset()));
        }
        self.mended
    }

    fn mend(&mut self) -> Result<(), Stop> {
        let mut crowded = 0u32;
        loop {
            let Some(found) = self.read_until_error()? else {
                self.mended.is_sentence = true;
                return Ok(());
            };
            let work = self.stepper.work();
            if self.is_spent() {
                self.give_up(found);
                return self.finish();
            }
            let rejection = self.rejection(found)?;
            let (brackets, shifted) = self.rewind();
            let is_close = shifted < 2 * SAVE_EVERY && !self.mended.errors.is_empty();
            crowded = if is_close { crowded.saturating_add(1) } else { 0 };
            let repair = match found.terminal {
                Terminal::END => None,
                _ => search::repair(
                    &mut self.stepper,
                    self.recovery,
                    self.tops,
                    self.tokens.clone(),
                    shifted,
                    crowded,
                ),
            };
            self.report(rejection, &brackets, repair.as_ref().map_or(&[], |repair| &repair.edits));
            let is_repaired = repair.is_some();
            self.apply(repair.unwrap_or(Repair { shifted, edits: Vec::new() }))?;
            if !is_repaired {
                self.mended.fallbacks += usize::from(found.terminal != Terminal::END);
                if !self.skip()? {
                    return self.finish();
                }
            }
            self.repair_work += self.stepper.work() - work;
        }
    }

    /// Shifts tokens, and gives the first that cannot be shifted, unless the input is accepted.
    fn read_until_error(&mut self) -> Result<Option<Token>, Stop> {
        self.saves.clear();
        loop {
            self.save();
            for _ in 0..SAVE_EVERY {
                let token = self.read();
                match self.stepper.stacks.step(self.tops, token.terminal)? {
                    None => return Ok(Some(token)),
                    Some(_) if token.terminal == Terminal::END => return Ok(None),
                    Some(tops) => self.tops = tops,
                }
                self.mended.push(token, Role::Shifted);
            }
        }
    }

    fn save(&mut self) {
        if self.saves.len() == SAVES {
            self.saves.pop_front();
        }
        self.saves.push_back(Save {
            tops: self.tops,
            tokens: self.tokens.clone(),
            length: self.mended.len(),
        });
        let mut kept = [self.tops; SAVES];
        self.saves.iter().zip(&mut kept).for_each(|(save, kept)| *kept = save.tops);
        self.stepper.stacks.collect(&mut kept);
        self.saves.iter_mut().zip(kept).for_each(|(save, kept)| save.tops = kept);
        self.tops = kept[SAVES - 1];
    }

    /// Goes back to the oldest save. Gives the brackets at the error, and how many tokens lead there.
    fn rewind(&mut self) -> (Brackets, usize) {
        let save = self.saves.pop_front().expect("the parse is saved before it reads");
        let (names, (settled, length)) = (self.recovery.names, &mut self.brackets);
        self.mended.parsed(*length..save.length).for_each(|token| settled.shift(names, token));
        *length = save.length;
        let (mut brackets, mut shifted) = (settled.clone(), 0);
        for token in self.mended.parsed(save.length..self.mended.len()) {
            brackets.shift(names, token);
            shifted += 1;
        }
        self.mended.truncate(save.length);
        (self.tops, self.tokens) = (save.tops, save.tokens);
        (brackets, shifted)
    }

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

    fn rejection(&mut self, found: Token) -> Result<Rejection, Stop> {
        let mut rejection =
            push::rejection(&mut self.stepper.stacks.parser_at(self.tops), &self.tokens, found)?;
        // The lexer gives an opener that is never closed as the cause of every error after it.
        let is_reported = |opener: &Range<usize>| {
            self.mended
                .errors
                .iter()
                .any(|error| error.kind() == ErrorKind::Unclosed && error.span() == *opener)
        };
        rejection
            .fault
            .take_if(|fault| matches!(fault, Fault::Unclosed { opener, .. } if is_reported(opener)));
        Ok(rejection)
    }

    /// Adds the error, unless it only echoes an earlier one: the end of the input meets a mode that
    /// has been reported, or a bracket that a repair opened.
    fn report(&mut self, rejection: Rejection, brackets: &Brackets, edits: &[Edit]) {
        let (names, found) = (self.recovery.names, rejection.found);
        let around = brackets.surroundings(names, found, |closer| edits.contains(&Edit::Insert(closer)));
        let is_empty = |token: Token| token.start == token.end;
        let is_echo = match found.terminal {
            Terminal::INVALID => rejection.fault.is_none() && is_empty(found),
            Terminal::END => around.unclosed.is_some_and(is_empty),
            _ => false,
        };
        if !is_echo || self.mended.errors.is_empty() {
            self.mended.errors.push(Error::located(names, &mut self.locator, rejection, around));
        }
    }

    fn is_spent(&self) -> bool {
        let allowed = WORK_PER_ERROR.saturating_mul(self.recovery.error_limit as u64);
        self.mended.errors.len() >= self.recovery.error_limit
            || self.repair_work > allowed.saturating_add(WORK_PER_TOKEN * self.mended.len() as u64)
    }

    /// Makes the rest of the input, from `found`, one error node.
    fn give_up(&mut self, found: Token) {
        let message = format!(
            "recovery stops here, at its limit of {} errors or the work that they allow; \
             raise it with `#![limit(recovery_errors = N)]`",
            self.recovery.error_limit
        );
        let position = self.locator.position(found.start);
        self.mended.errors.push(Error::new(ErrorKind::Limit, found.start..found.end, position, message));
        let mut token = found;
        while token.terminal != Terminal::END {
            self.mended.push(token, Role::Deleted);
            token = self.read();
        }
    }

    /// The next token, in the contexts of the stacks. Those skipped before it are recorded.
    pub(super) fn read(&mut self) -> Token {
        let mended = &mut self.mended;
        self.tokens.next(self.stepper.contexts(self.tops), |skipped| mended.push(skipped, Role::Skipped))
    }

    /// Shifts the next token, which a trial has shown to fit.
    pub(super) fn shift(&mut self) -> Result<(), Stop> {
        let token = self.read();
        self.tops = self.stepper.stacks.step(self.tops, token.terminal)?.ok_or(Stop::Rejected)?;
        self.mended.push(token, Role::Shifted);
        Ok(())
    }

    /// Inserts `terminal`, and says whether it fits.
    pub(super) fn insert(&mut self, terminal: Terminal) -> Result<bool, Stop> {
        let Some(tops) = self.stepper.stacks.step(self.tops, terminal)? else { return Ok(false) };
        self.tops = tops;
        if let Some(tokens) = self.tokens.with_inserted(terminal) {
            self.tokens = tokens;
        }
        self.mended.insert(terminal);
        Ok(true)
    }

    /// Deletes `token`, which the source gave when it was `before`.
    pub(super) fn delete(&mut self, before: &T, token: Token) {
        if let Some(tokens) = self.tokens.with_deleted(before, token) {
            self.tokens = tokens;
        }
        self.mended.push(token, Role::Deleted);
    }
}
