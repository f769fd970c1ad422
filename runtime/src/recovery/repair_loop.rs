//! The main loop of recovery: read up to an error, report it, apply a repair, and go on.
//!
//! A repair may start before the error, so the loop keeps a few checkpoints of the parser and the lexer.
//! At an error it rewinds to the oldest checkpoint, and the search starts from there.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::Recovery;
use super::candidate::Edit;
use super::consequences::Consequences;
use super::first_error::{FirstError, Shortcuts, Tail};
use super::lexer_states::read_whole;
use super::repaired::{RepairedInput, TokenRole};
use super::replay::{Marking, RepairedTokens, Replay};
use super::search::{self, Origin, WINDOW};
use super::search_log::SearchLog;
use super::simulation::Simulation;
use crate::engines::glr::{Stacks, Tops};
use crate::engines::push;
use crate::engines::{Rejection, Sink, Stop};
use crate::error::{Brackets, Error, ErrorKind, Locator, Text};
use crate::gap::Gap;
use crate::id::{Entry, State, Terminal};
use crate::tokens::{LexicalError, Token, TokenSource};

/// The number of tokens between two checkpoints.
const CHECKPOINT_INTERVAL: usize = 16;
/// The number of checkpoints that are kept, so that the oldest is never inside the window.
const CHECKPOINTS: usize = WINDOW / CHECKPOINT_INTERVAL + 1;
/// Recovery gives up after this many steps for each error that the limit allows. An error takes so many
/// only if single tokens make huge numbers of reductions.
const WORK_PER_ERROR: u64 = 500_000;
/// It takes this many more steps for each byte that has been read.
const WORK_PER_BYTE: u64 = 4;
/// The loop does not pause on a deeper stack than this, which would be copied for each error.
const MAX_PAUSED_DEPTH: usize = 1024;

/// The state of recovery over one input.
pub(crate) struct RepairLoop<'a, T> {
    pub recovery: &'a Recovery<'a>,
    pub(super) simulation: Simulation<'a>,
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
    consequences: Consequences,
    /// The first error, as long as `repaired.errors` holds it without its hint about brackets, and a locator
    /// that stands near it.
    first_error: Option<(FirstError<T>, Locator<'a>)>,
    /// Whether the latest repair has not yet been followed by a token with text and a single stack. That
    /// point is where a faster engine can take over, so no later repair reaches back past it.
    is_settling: bool,
    /// Whether the loop has last stopped after a repair, and not at the end of the input.
    is_paused: bool,
    /// The loop does not pause on a deeper stack than this.
    pub max_paused_depth: usize,
    /// The next error, if the caller has described it. A stack that has been reduced expects too little.
    pub known_rejection: Option<Rejection>,
    /// The searches of a document's segment, which are taken from here or added here.
    pub search_log: Option<SearchLog>,
}

/// Where [`RepairLoop::read_until_error`] has stopped.
enum Reached {
    Error(Token),
    Acceptance,
    Pause,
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
    pub(crate) fn new(recovery: &'a Recovery<'a>, entry: Entry, tokens: T, text: Text<'a>) -> Self {
        let mut stacks = Stacks::new(recovery.glr);
        Self {
            recovery,
            tops: stacks.start(entry),
            simulation: Simulation::new(stacks, recovery.glr.tables(), tokens.spacing()),
            tokens,
            repaired: RepairedInput::default(),
            checkpoints: VecDeque::new(),
            brackets: Brackets::default(),
            final_length: 0,
            text,
            locator: Locator::new(text),
            repair_work: 0,
            consequences: Consequences::default(),
            first_error: None,
            is_settling: false,
            is_paused: false,
            max_paused_depth: MAX_PAUSED_DEPTH,
            known_rejection: None,
            search_log: None,
        }
    }

    /// Lets the loop find the lines of errors in `starts`: see [`Locator::with_line_starts`].
    pub(crate) fn use_line_starts(&mut self, starts: &'a [usize]) {
        self.locator = Locator::new(self.text).with_line_starts(starts);
    }

    /// Repairs the whole input. A limit that stops the loop becomes the last error.
    pub(super) fn run(mut self) -> RepairedInput {
        if let Err(stop) = self.repair_all(false) {
            self.repaired.errors.push(Error::stopped(stop, self.text, self.repaired.offset()));
        }
        self.finish()
    }

    /// Completes the first error, and returns the result.
    pub(super) fn finish(self) -> RepairedInput {
        self.finish_with(None::<Tail<T>>)
    }

    /// Does what [`finish`](Self::finish) does, and lexes only the text for which there are no `shortcuts`.
    pub(crate) fn finish_with(mut self, shortcuts: impl Shortcuts<T>) -> RepairedInput {
        if let Some((first, mut locator)) = self.first_error {
            self.repaired.errors[0] = first.into_error(self.recovery.names, &mut locator, shortcuts);
        }
        self.repaired
    }

    /// The rest of the input from the latest pause, for a caller that has parsed it with no error.
    pub(super) fn tail(&self) -> Option<Tail<'a, T>> {
        let (names, mut brackets) = (self.recovery.names, self.brackets.clone());
        self.repaired
            .parsed(self.final_length..self.repaired.len())
            .for_each(|token| brackets.shift(names, token));
        let (first, _) = self.first_error.as_ref().filter(|_| self.is_paused)?;
        let (offset, lexer, error_end) =
            (self.repaired.offset(), self.tokens.clone(), first.rejection.found.end);
        Some(Tail { names, offset, lexer, brackets, error_end })
    }

    /// Goes on at `offset`, where a faster engine has reached `stack` and `tokens` by shifting `passed`.
    pub(crate) fn jump_to(
        &mut self,
        stack: &[State],
        tokens: T,
        offset: usize,
        passed: impl Iterator<Item = Token>,
    ) {
        let (names, brackets) = (self.recovery.names, &mut self.brackets);
        self.repaired
            .parsed(self.final_length..self.repaired.len())
            .for_each(|token| brackets.shift(names, token));
        passed.for_each(|token| brackets.shift(names, token));
        self.repaired.restart_at(offset);
        (self.tops, self.tokens, self.final_length) =
            (self.simulation.stacks.reset_to(stack.to_vec()), tokens, 0);
    }

    /// Repairs the next error. Returns whether the loop has paused after it, and not at the end of the input.
    pub(crate) fn run_until_repaired(&mut self) -> Result<bool, Stop> {
        self.is_paused = self.repair_all(true)?;
        Ok(self.is_paused)
    }

    /// Parses the tokens that the loop has read since it jumped to `stack`, and reports them to `sink`. Returns
    /// the stack at the pause, which is empty at the end of the input, or `None` if there is no single tree.
    pub(crate) fn parse_repaired(
        &self,
        engine: &impl Replay,
        stack: Vec<State>,
        sink: &mut impl Sink,
    ) -> Option<Vec<State>> {
        let (repaired, is_paused) = (&self.repaired, self.is_paused);
        (is_paused || repaired.is_sentence).then_some(())?;
        let (tokens, sink) = (
            &mut RepairedTokens::new(repaired, self.tokens.spacing()),
            &mut Marking::new(sink, repaired, &|| {}),
        );
        let stack = engine.resume(stack, tokens, sink, |tokens| is_paused && tokens.is_spent()).ok()??;
        // An engine that could not pause has taken the end of the repaired tokens for that of the input.
        Some(stack).filter(|stack| stack.is_empty() != is_paused)
    }

    fn repair_all(&mut self, may_pause: bool) -> Result<bool, Stop> {
        loop {
            let found = match self.read_until_error(may_pause)? {
                Reached::Error(found) => found,
                Reached::Pause => return Ok(true),
                Reached::Acceptance => {
                    self.repaired.is_sentence = true;
                    return Ok(false);
                }
            };
            let work = self.simulation.work();
            if self.is_over_budget() {
                self.give_up(found);
            } else if self.repair(found)? {
                self.repair_work += self.simulation.work() - work;
                self.is_settling = true;
                continue;
            }
            return self.complete_sentence().map(|()| false);
        }
    }

    /// Reports and repairs the error at `found`. Returns `false` if the input ends before the parse resumes.
    fn repair(&mut self, found: Token) -> Result<bool, Stop> {
        let names = self.recovery.names;
        let rejection = self.rejection(found)?;
        let (rest, context) = (self.tokens.clone(), self.simulation.contexts(self.tops)[0]);
        let (brackets, shifted) = self.rewind();
        let origin =
            Origin { tops: self.tops, tokens: self.tokens.clone(), offset: self.repaired.offset(), shifted };
        let (recovery, text) = (self.recovery, self.text.bytes());
        let search = |simulation: &mut Simulation<'a>| search::repair(recovery, simulation, text, origin);
        let repair = match &mut self.search_log {
            Some(log) => log.next(&mut self.simulation, search),
            None => search(&mut self.simulation).edits,
        };
        let is_repaired = repair.is_some();
        // Without a repair, this only returns from the checkpoint to the error.
        let edits = repair.unwrap_or(vec![Edit::Shift(shifted)]);
        let is_first = self.repaired.errors.is_empty();
        // A bracket counts as unclosed if the repair inserts its partner. The first error gets its hint later.
        let around = brackets.surroundings(names, found, |closer| {
            !is_first && edits.iter().any(|edit| matches!(*edit, Edit::Insert(it, _) if it == closer))
        });
        let deletes_suspect = self.apply(&edits)?;
        if is_first {
            // The locator counts the lines up to here once for both wordings of the error.
            self.locator.position(brackets.innermost().unwrap_or(found).start);
            let first = FirstError { rejection: rejection.clone(), brackets, rest, context };
            self.first_error = Some((first, self.locator.clone()));
        }
        if is_first || !deletes_suspect && !self.consequences.includes(&rejection, around.unclosed) {
            self.repaired.errors.push(Error::located(names, &mut self.locator, rejection, around));
            self.consequences.note_error(self.text.bytes(), found);
        }
        self.repaired.fallbacks += usize::from(!is_repaired && found.terminal != Terminal::END);
        Ok(is_repaired || self.skip_to_anchor()?)
    }

    /// Shifts tokens until one cannot be shifted.
    fn read_until_error(&mut self, may_pause: bool) -> Result<Reached, Stop> {
        self.checkpoints.clear();
        loop {
            self.add_checkpoint();
            for _ in 0..CHECKPOINT_INTERVAL {
                let (token, gap) = (self.read(), self.tokens.spacing().gap);
                match self.simulation.real_step(self.tops, token.terminal, gap)? {
                    None => return Ok(Reached::Error(token)),
                    Some(_) if token.terminal == Terminal::END => {
                        self.repaired.last_gap = gap;
                        return Ok(Reached::Acceptance);
                    }
                    Some(tops) => self.tops = tops,
                }
                self.repaired.push(token, TokenRole::Shifted(gap));
                if self.is_settling && token.start < token.end && self.simulation.stacks.is_single(self.tops)
                {
                    self.is_settling = false;
                    if may_pause && self.simulation.stacks.depth(self.tops) <= self.max_paused_depth {
                        return Ok(Reached::Pause);
                    }
                    self.checkpoints.clear();
                    break;
                }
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

    /// Applies `edits`, starting at the checkpoint to which the loop has rewound. Returns whether they
    /// delete an opening bracket that belongs to the previous error.
    fn apply(&mut self, edits: &[Edit]) -> Result<bool, Stop> {
        let mut deletes_suspect = false;
        for &edit in edits {
            match edit {
                Edit::Shift(count) => (0..count).try_for_each(|_| self.shift())?,
                Edit::Insert(terminal, gap) => {
                    self.insert(terminal, gap)?.then_some(()).ok_or(Stop::Rejected)?
                }
                Edit::Delete => {
                    let (before, repaired) = (self.tokens.clone(), &mut self.repaired);
                    let skip = |skipped| repaired.push(skipped, TokenRole::Skipped);
                    let (token, _) = read_whole(&mut self.tokens, self.simulation.contexts(self.tops), skip);
                    deletes_suspect |=
                        self.recovery.names.is_opener(token.terminal) && self.consequences.is_suspect(token);
                    self.delete(&before, token);
                }
                Edit::Reclassify(terminal) => {
                    let token = Token { terminal, ..self.read() };
                    self.take(token, TokenRole::Shifted)?;
                }
                Edit::StandIn(token) => {
                    self.read();
                    self.tokens.stand_in(token);
                    self.take(token, TokenRole::Missing)?;
                }
            }
        }
        Ok(deletes_suspect)
    }

    /// Describes the error at `found`, before the loop rewinds.
    fn rejection(&mut self, found: Token) -> Result<Rejection, Stop> {
        let mut rejection = match self.known_rejection.take() {
            Some(known) => known,
            None => push::rejection(&mut self.simulation.stacks.parser_at(self.tops), &self.tokens, found)?,
        };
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

    fn is_over_budget(&self) -> bool {
        let allowed = WORK_PER_ERROR.saturating_mul(self.recovery.error_limit as u64);
        self.repaired.errors.len() >= self.recovery.error_limit.max(1)
            || self.repair_work
                > allowed.saturating_add(WORK_PER_BYTE.saturating_mul(self.repaired.offset() as u64))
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
        self.take(token, TokenRole::Shifted)
    }

    /// Shifts `token` in place of the token that has just been read.
    fn take(&mut self, token: Token, role: fn(Gap) -> TokenRole) -> Result<(), Stop> {
        let gap = self.tokens.spacing().gap;
        self.tops = self.simulation.real_step(self.tops, token.terminal, gap)?.ok_or(Stop::Rejected)?;
        self.repaired.push(token, role(gap));
        Ok(())
    }

    /// Inserts `terminal` if it fits, and returns whether it did.
    pub(super) fn insert(&mut self, terminal: Terminal, gap: Gap) -> Result<bool, Stop> {
        let Some(tops) = self.simulation.real_step(self.tops, terminal, gap)? else { return Ok(false) };
        self.tops = tops;
        if let Some(tokens) = self.tokens.with_inserted(terminal) {
            self.tokens = tokens;
        }
        if self.recovery.names.is_opener(terminal) {
            self.consequences.note_inserted_opener(terminal, self.repaired.offset());
        }
        self.repaired.insert(terminal, gap);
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
