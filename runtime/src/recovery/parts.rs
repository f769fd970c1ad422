//! Repairs a broken input in little more than one pass, at the speed of a valid input.
//!
//! The fast parsers keep no history, and the repair loop, which does, is several times slower. So a fast
//! parser reads the input in *parts* of a few kilobytes, and between two parts the state of the parser, the
//! lexer and the output is saved. When a part fails:
//!
//! 1. All three go back to a checkpoint that lies more than a window of tokens before the error, and the fast
//!    parser reads on to just before that window.
//! 2. The repair loop reads from there, repairs the error, and pauses just after it.
//! 3. The tables parse the repaired tokens into the output, and the fast parser goes on.
//!
//! A repair depends only on its window, so the result is that of running the repair loop over the whole
//! input. That is also what happens in the few cases that this module leaves alone: a limit, an ambiguity,
//! or a token rule that spans the checkpoint.

use alloc::vec::Vec;

use super::Recovery;
use super::first_error::MAX_TOKENS_WITH_SHORTCUTS;
use super::part_output::{Rewind, TokenLog};
use super::part_parsers::{Part, PartParser, PartStop};
use super::repair_loop::RepairLoop;
use super::repaired::RepairedInput;
use super::replay::Replay;
use super::search::WINDOW;
use crate::error::{Error, Input, Text};
use crate::held::Held;
use crate::id::{Entry, Terminal};
use crate::tokens::TokenSource;
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;

/// The least number of bytes in a part. Each checkpoint slows a valid input, and an error repeats up to a part.
pub const PART_LENGTH: usize = 12 << 10;
/// A checkpoint copies the stack, so a part has at least this many bytes for each symbol on it.
const BYTES_PER_SYMBOL: usize = 64;
/// A parser pauses only at some places, so it is asked to pause this many tokens before the window.
const PAUSE_MARGIN: usize = 8;

/// Everything that is needed to parse on from between two parts.
struct Checkpoint<T, S: Rewind> {
    part: Part,
    tokens: T,
    output: S::Mark,
}

/// A parse in parts.
struct Parse<'p, P, T, S> {
    parser: &'p mut P,
    part: Part,
    tokens: T,
    output: &'p mut S,
}

impl<'a> Recovery<'a> {
    /// The result of [`Recovery::parse`], or `None` if that needs the slow way.
    pub(super) fn parse_in_parts<T: TokenSource, I: Input + ?Sized>(
        &self,
        parser: &mut impl PartParser<T, TreeBuilder<'a>>,
        entry: Entry,
        tokens: T,
        input: &'a I,
    ) -> Option<(Tree<'a, I>, Vec<Error>)> {
        let mut builder = TreeBuilder::for_input(Held::Borrowed(self.shapes), input).ok()?;
        let errors = self.run_parts(parser, entry, tokens, input.text(), &mut builder)?;
        Some((builder.finish(entry, input).ok()?, errors))
    }

    /// The result of [`Recovery::repair`], without most skipped tokens, or `None` if that needs the slow way.
    pub(super) fn repair_in_parts<T: TokenSource>(
        &self,
        parser: &mut impl PartParser<T, TokenLog>,
        entry: Entry,
        tokens: T,
        text: Text,
    ) -> Option<RepairedInput> {
        // A sink is not told the gap before a token.
        tokens.spacing().lookaheads.is_empty().then_some(())?;
        let mut log = TokenLog::default();
        log.0.errors = self.run_parts(parser, entry, tokens, text, &mut log)?;
        log.0.is_sentence = true;
        Some(log.0)
    }

    /// Reports the repaired input to `output`, and returns its errors.
    fn run_parts<T: TokenSource, S: Rewind, P: PartParser<T, S>>(
        &self,
        parser: &mut P,
        entry: Entry,
        tokens: T,
        text: Text,
        output: &mut S,
    ) -> Option<Vec<Error>> {
        P::Engine::IS_RESUMABLE.then_some(())?;
        let start = self.glr.tables().start(entry);
        let mut parse = Parse { parser, part: Part::first(start), tokens, output };
        let mut repairs = None;
        while !parse.part.is_accepted() {
            let from = parse.part.offset;
            if !parse.run_until_window()? {
                break;
            }
            let Parse { parser, part, tokens, output } = &mut parse;
            parser.expand(part, start, tokens, output)?;
            let repairs = repairs.get_or_insert_with(|| RepairLoop::new(self, entry, tokens.clone(), text));
            // Of the tokens before an error, its message needs only the brackets and the last.
            let closers: &[u16] = &self.names.closers;
            let is_bracket =
                |terminal: Terminal| closers.get(terminal.index()).is_some_and(|&closer| closer != 0);
            let last =
                output.shifted_from(from, |_| true).next_back().filter(|last| !is_bracket(last.terminal));
            repairs.jump_to(
                &part.stack,
                tokens.clone(),
                part.offset,
                output.shifted_from(from, is_bracket).chain(last),
            );
            repairs.run_until_repaired().ok()?;
            part.stack = output.add_repaired(repairs, parser.engine(), core::mem::take(&mut part.stack))?;
            (part.offset, *tokens) = (repairs.repaired.offset(), repairs.tokens.clone());
        }
        let Some(repairs) = repairs else { return Some(Vec::new()) };
        // With contexts, the parse may have read other tokens than a lexer finds with no parser.
        let is_plain = self.glr.tables().contexts.is_empty() && !self.shapes.fuses();
        let tail = repairs.tail().filter(|_| is_plain && output.token_count() < MAX_TOKENS_WITH_SHORTCUTS);
        Some(repairs.finish_with(tail).errors)
    }
}

impl<T: TokenSource, S: Rewind, P: PartParser<T, S>> Parse<'_, P, T, S> {
    /// Parses parts, and returns whether one has a syntax error. If so, the parse is left where it started, or
    /// at a pause that lies more than a window before the error.
    fn run_until_window(&mut self) -> Option<bool> {
        // More than a window lies between these two. No repair reaches back past the first checkpoint.
        let (mut older, mut newer) = (None, self.save());
        loop {
            let length = PART_LENGTH.max(BYTES_PER_SYMBOL * self.part.depth());
            match self.parse_until(self.part.offset.saturating_add(length)) {
                Ok(()) if self.part.is_accepted() => return Some(false),
                Ok(()) if self.start_of_last(WINDOW + 1, &newer).is_some() => {
                    older = Some(core::mem::replace(&mut newer, self.save()));
                }
                Ok(()) => {}
                Err(PartStop::Rejected) => break,
                Err(PartStop::Other) => return None,
            }
        }
        let checkpoint = older.filter(|_| self.start_of_last(WINDOW + 1, &newer).is_none()).unwrap_or(newer);
        let [window, until] = [1, PAUSE_MARGIN].map(|more| self.start_of_last(WINDOW + more, &checkpoint));
        self.restore(&checkpoint)?;
        if let Some((window, until)) = window.zip(until) {
            // An empty token at the pause may or may not have been shifted, so the pause must lie before it.
            if self.parse_until(until).is_err() || self.part.offset >= window {
                self.restore(&checkpoint)?;
            }
        }
        Some(true)
    }

    fn parse_until(&mut self, until: usize) -> Result<(), PartStop> {
        self.part.until = until;
        self.parser.parse_part(&mut self.part, &mut self.tokens, self.output)
    }

    /// Where the last `count` shifted tokens start, if that is after `checkpoint`.
    fn start_of_last(&self, count: usize, checkpoint: &Checkpoint<T, S>) -> Option<usize> {
        let mut since = self.output.shifted_from(checkpoint.part.offset + 1, |_| true);
        since.nth_back(count - 1).map(|token| token.start)
    }

    fn save(&mut self) -> Checkpoint<T, S> {
        Checkpoint { part: self.part.clone(), tokens: self.tokens.clone(), output: self.output.mark() }
    }

    fn restore(&mut self, checkpoint: &Checkpoint<T, S>) -> Option<()> {
        self.output.rewind(&checkpoint.output).then_some(())?;
        self.output.move_to(checkpoint.part.offset);
        (self.part, self.tokens) = (checkpoint.part.clone(), checkpoint.tokens.clone());
        Some(())
    }
}
