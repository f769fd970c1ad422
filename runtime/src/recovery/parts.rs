//! Builds the tree of a broken input in little more than one pass, at the speed of a valid input.
//!
//! The fast engines keep no history, and the repair loop, which does, is several times slower. So the fast
//! engine parses the input in *parts* of a few kilobytes, and between two parts the state of the parser, the
//! lexer and the tree is saved. When a part fails:
//!
//! 1. All three go back to a checkpoint that lies at least a window of tokens before the error.
//! 2. The repair loop reads from there, repairs the error, and pauses just after it.
//! 3. The tables parse the repaired tokens into the tree, and the fast engine goes on.
//!
//! A repair depends only on its window, so the result is that of running the repair loop over the whole
//! input. That is also what happens in the few cases that this module leaves alone: a limit, an ambiguity,
//! or a token rule that spans the checkpoint.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::Recovery;
use super::first_error::Tail;
use super::pruned::PrunedStacks;
use super::repair_loop::RepairLoop;
use super::replay::{Marking, RepairedTokens, RepairedTree, Replay};
use super::search::WINDOW;
use crate::engines::Stop;
use crate::error::{Error, Input};
use crate::gap::Spacing;
use crate::held::Held;
use crate::id::{Context, Entry, State, Terminal};
use crate::lexing::Memo;
use crate::metadata::Step;
use crate::tokens::{LexicalError, Token, TokenSource};
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;
use crate::tree::rewind::Mark;

/// The least number of bytes in a part.
const PART_LENGTH: usize = 4 << 10;
/// A checkpoint copies the stack, so a part has at least this many bytes for each symbol on it.
const BYTES_PER_SYMBOL: usize = 64;

/// Where an engine starts a part of the input, and where it has paused.
#[derive(Debug, Default)]
pub struct Part {
    /// The states of the stack, from the start state to the top. It is empty once the engine accepts.
    pub(crate) stack: Vec<State>,
    /// The offset after the last shifted token.
    pub(crate) offset: usize,
    /// The engine pauses after a token that ends at or after this offset.
    pub(crate) until: usize,
    /// The lexer's memo, for direct code that lexes by itself.
    pub(crate) memo: Memo,
}

/// Everything that is needed to parse on from between two parts.
struct Checkpoint<T> {
    stack: Vec<State>,
    offset: usize,
    tokens: T,
    tree: Mark,
}

/// Why a part was not parsed to its end.
pub(crate) enum PartStop {
    /// It has a syntax error.
    Rejected,
    /// It is ambiguous, or passes a limit.
    Other,
}

impl From<Stop> for PartStop {
    fn from(stop: Stop) -> Self {
        if matches!(stop, Stop::Rejected) { Self::Rejected } else { Self::Other }
    }
}

/// A function that parses one part into a tree.
pub(super) type ParsePart<'r, 'a, T> =
    &'r mut dyn FnMut(&mut Part, &mut T, &mut TreeBuilder<'a>) -> Result<(), PartStop>;

impl<'a> Recovery<'a> {
    /// The result of [`Recovery::parse`], or `None` if that needs the slow way. `stacks` is given if
    /// `parse_part` keeps only some of the states of its stack.
    pub(super) fn parse_in_parts<T: TokenSource, I: Input + ?Sized>(
        &self,
        engine: &impl Replay,
        entry: Entry,
        mut tokens: T,
        input: &'a I,
        stacks: Option<&PrunedStacks>,
        parse_part: ParsePart<'_, 'a, T>,
    ) -> Option<(Tree<'a, I>, Vec<Error>)> {
        let mut builder = TreeBuilder::for_input(Held::Borrowed(self.shapes), input).ok()?;
        let mut part = Part { stack: vec![self.glr.tables().start(entry)], ..Part::default() };
        let (mut repairs, mut resumed) = (None, None);
        loop {
            let from = part.offset;
            let Err(checkpoint) = parse_until_error(&mut part, &mut tokens, &mut builder, parse_part) else {
                break;
            };
            let Checkpoint { mut stack, offset, tokens: rest, tree } = *checkpoint?;
            builder.rewind(tree).then_some(())?;
            builder.move_to(offset);
            if let Some(stacks) = stacks {
                stack = stacks.expand(&stack)?;
            }
            let repairs =
                repairs.get_or_insert_with(|| RepairLoop::new(self, entry, rest.clone(), input.text()));
            repairs.jump_to(&stack, rest, offset, builder.shifted_tokens_from(from));
            let is_paused = repairs.run_until_repaired().ok()?;
            (is_paused || repairs.repaired.is_sentence).then_some(())?;

            let (repaired, sink) = (&repairs.repaired, &mut RepairedTree(&mut builder));
            let is_due = |tokens: &RepairedTokens| is_paused && tokens.is_spent();
            let sink = &mut Marking::new(sink, repaired, &|| {});
            stack = engine
                .resume(stack, &mut RepairedTokens::new(repaired, repairs.tokens.spacing()), sink, is_due)
                .ok()??;
            resumed = is_paused.then(|| (repaired.offset(), repairs.tokens.clone())).filter(|_| from == 0);
            if !is_paused {
                break;
            }
            // An engine that could not pause has taken the end of the repaired tokens for that of the input.
            (!stack.is_empty()).then_some(())?;
            part.stack = stacks.map_or(stack.clone(), |stacks| stacks.prune(&stack));
            (part.offset, tokens) = (repaired.offset(), repairs.tokens.clone());
        }
        let errors = repairs.map_or(Vec::new(), |repairs| {
            let tail = resumed.filter(|_| self.trees_hold_plain_tokens());
            let tail = tail.map(|(offset, lexer)| Tail {
                offset,
                lexer,
                tokens: builder.shifted_tokens_from(offset),
            });
            repairs.finish(tail).errors
        });
        Some((builder.finish(entry, input).ok()?, errors))
    }

    /// Whether the tokens of a tree are those that a lexer finds with no parser.
    fn trees_hold_plain_tokens(&self) -> bool {
        self.glr.tables().contexts.is_empty()
            && !self.shapes.steps.iter().any(|&step| matches!(Step::decode(step), Step::Fuse(_)))
    }
}

/// Parses parts up to the end of the input. On a syntax error it returns the checkpoint to go back to, and
/// on any other stop, none.
fn parse_until_error<'a, T: TokenSource>(
    part: &mut Part,
    tokens: &mut T,
    builder: &mut TreeBuilder<'a>,
    parse_part: ParsePart<'_, 'a, T>,
) -> Result<(), Option<Box<Checkpoint<T>>>> {
    let save = |part: &Part, tokens: &T, builder: &mut TreeBuilder| Checkpoint {
        stack: part.stack.clone(),
        offset: part.offset,
        tokens: tokens.clone(),
        tree: builder.mark(),
    };
    // A whole window lies between these two. No repair reaches back past the first checkpoint.
    let (mut older, mut newer) = (None, save(part, tokens, builder));
    loop {
        part.until = part.offset.saturating_add(PART_LENGTH.max(BYTES_PER_SYMBOL * part.stack.len()));
        let result = parse_part(part, tokens, builder);
        if result.is_ok() && part.stack.is_empty() {
            return Ok(());
        }
        let is_window_past = builder.has_shifted_since(&newer.tree, WINDOW);
        match result {
            Ok(()) if is_window_past => {
                older = Some(core::mem::replace(&mut newer, save(part, tokens, builder)))
            }
            Ok(()) => {}
            Err(PartStop::Rejected) => {
                return Err(Some(Box::new(older.filter(|_| !is_window_past).unwrap_or(newer))));
            }
            Err(PartStop::Other) => return Err(None),
        }
    }
}

/// Parses one part with a table-driven engine.
pub(super) fn parse_part_from_tables<T: TokenSource>(
    engine: &impl Replay,
    part: &mut Part,
    tokens: &mut T,
    builder: &mut TreeBuilder,
) -> Result<(), PartStop> {
    let (mut measured, until) = (Measured { tokens: tokens.clone(), offset: part.offset }, part.until);
    let stack = core::mem::take(&mut part.stack);
    part.stack = engine
        .resume(stack, &mut measured, builder, move |measured| measured.offset >= until)?
        .ok_or(PartStop::Other)?;
    (*tokens, part.offset) = (measured.tokens, measured.offset);
    Ok(())
}

/// A token source that knows where its latest token ends.
#[derive(Clone)]
struct Measured<T> {
    tokens: T,
    offset: usize,
}

impl<T: TokenSource> TokenSource for Measured<T> {
    #[inline(always)]
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        let token = self.tokens.next(contexts, skipped);
        self.offset = token.end;
        token
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing<'_> {
        self.tokens.spacing()
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        self.tokens.lexical_error(token, expected)
    }
}
