//! The fast parsers that can pause between two parts of an input: the tables, and switched direct code.
//! `fused` has the third.

use alloc::vec;
use alloc::vec::Vec;

use super::part_output::PartOutput;
use super::pruned::PrunedStacks;
use super::replay::Replay;
use crate::engines::{Sink, Stop};
use crate::gap::Spacing;
use crate::id::{Context, State, Terminal};
use crate::lexing::{Lexer, Memo, Scanner};
use crate::support::FrameStore;
use crate::tokens::{LexicalError, Token, TokenSource};

/// Where a parser starts a part of the input, and where it has paused.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// The states of the stack, from the start state to the top, as far as `form` has them here.
    pub(crate) stack: Vec<State>,
    pub(crate) form: StackForm,
    /// The offset at which the parser reads on.
    pub(crate) offset: usize,
    /// The parser pauses once it has shifted a token that ends at or after this offset.
    pub(crate) until: usize,
    /// The lexer's memo, for direct code that lexes by itself.
    pub(crate) memo: Memo,
}

/// How a [`Part`] holds the parser's stack. Direct code leaves its own form, which only an error converts.
#[derive(Clone, Debug, Default)]
#[allow(clippy::large_enum_variant, reason = "a parse has three parts at most, so a box would save nothing")]
pub(crate) enum StackForm {
    /// It has every state, as the last shift has left them.
    #[default]
    Whole,
    /// It has the states that [`PrunedStacks::prune`] keeps.
    Pruned,
    /// It has none. Fused code stands at `node`, with these frames.
    Fused { node: u16, frames: FrameStore<u16> },
}

impl Part {
    /// The first part of an input that is parsed from the state `start`.
    pub(super) fn first(start: State) -> Self {
        Self { stack: vec![start], ..Self::default() }
    }

    /// Whether the parser has accepted the input, and not paused.
    pub(super) fn is_accepted(&self) -> bool {
        self.stack.is_empty() && !matches!(self.form, StackForm::Fused { .. })
    }

    /// The number of entries that a copy of the stack takes.
    pub(super) fn depth(&self) -> usize {
        match &self.form {
            StackForm::Fused { frames, .. } => frames.frames().count(),
            StackForm::Whole | StackForm::Pruned => self.stack.len(),
        }
    }
}

/// Why a part was not parsed to its end.
#[derive(Clone, Copy, Debug)]
pub enum PartStop {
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

/// A parser that reads the tokens `T` in parts, and reports to the sink `S`.
pub trait PartParser<T, S> {
    /// The type of [`engine`](Self::engine).
    type Engine: Replay;

    /// The table-driven engine of the same grammar, which parses repaired tokens.
    fn engine(&self) -> &Self::Engine;

    /// Parses on from `part`, until it pauses or accepts.
    fn parse_part(&mut self, part: &mut Part, tokens: &mut T, sink: &mut S) -> Result<(), PartStop>;

    /// Gives a paused `part` its whole stack, whose bottom is `start`. That may take one more token.
    fn expand(&self, _part: &mut Part, _start: State, _tokens: &mut T, _sink: &mut S) -> Option<()> {
        Some(())
    }
}

/// A table-driven engine as a [`PartParser`].
pub(crate) struct TableParts<'e, E>(pub &'e E);

impl<E: Replay, T: TokenSource, S: Sink> PartParser<T, S> for TableParts<'_, E> {
    type Engine = E;

    fn engine(&self) -> &E {
        self.0
    }

    fn parse_part(&mut self, part: &mut Part, tokens: &mut T, sink: &mut S) -> Result<(), PartStop> {
        let (mut measured, until) = (Measured::new(tokens.clone(), part.offset), part.until);
        let stack = core::mem::take(&mut part.stack);
        let is_due = move |measured: &Measured<T>| measured.last.end >= until;
        part.stack = self.0.resume(stack, &mut measured, sink, is_due)?.ok_or(PartStop::Other)?;
        (*tokens, part.offset) = (measured.tokens, measured.last.end);
        Ok(())
    }
}

/// Switched direct code as a [`PartParser`].
#[derive(Debug)]
pub struct SwitchedParts<'a, E, F> {
    engine: &'a E,
    stacks: &'a PrunedStacks,
    run: F,
}

impl<'a, E, F> SwitchedParts<'a, E, F> {
    /// The parser whose code is `run`, and whose stack `stacks` describes.
    #[inline]
    pub fn new<T, S>(engine: &'a E, stacks: &'a PrunedStacks, run: F) -> Self
    where
        F: FnMut(&mut Part, &mut T, &mut S) -> Result<(), Stop>,
    {
        Self { engine, stacks, run }
    }
}

impl<E: Replay, T, S, F> PartParser<T, S> for SwitchedParts<'_, E, F>
where
    F: FnMut(&mut Part, &mut T, &mut S) -> Result<(), Stop>,
{
    type Engine = E;

    fn engine(&self) -> &E {
        self.engine
    }

    fn parse_part(&mut self, part: &mut Part, tokens: &mut T, sink: &mut S) -> Result<(), PartStop> {
        if let StackForm::Whole = core::mem::replace(&mut part.form, StackForm::Pruned) {
            part.stack = self.stacks.prune(&part.stack);
        }
        Ok((self.run)(part, tokens, sink)?)
    }

    fn expand(&self, part: &mut Part, _: State, _: &mut T, _: &mut S) -> Option<()> {
        if let StackForm::Pruned = core::mem::take(&mut part.form) {
            part.stack = self.stacks.expand(&part.stack)?;
        }
        Some(())
    }
}

/// Lets `run`, which lexes its part of `input` by itself, stand for code that reads from a lexer. The lexer of
/// such a grammar has no state but its position.
#[inline]
pub fn over_bytes<'i, L: Scanner, S: PartOutput>(
    input: &'i [u8],
    run: impl Fn(&mut Part, &mut S) -> Result<(), Stop>,
) -> impl Fn(&mut Part, &mut Lexer<'i, L>, &mut S) -> Result<(), Stop> {
    let length = input.len();
    move |part, lexer, sink| {
        part.memo = core::mem::take(lexer.memo_mut());
        run(part, sink)?;
        *lexer.memo_mut() = core::mem::take(&mut part.memo);
        lexer.move_to(part.offset);
        sink.move_to(if part.is_accepted() { length } else { part.offset });
        Ok(())
    }
}

/// A token source that knows its latest token.
#[derive(Clone)]
pub(crate) struct Measured<T> {
    pub tokens: T,
    pub last: Token,
}

impl<T> Measured<T> {
    /// Wraps `tokens`, which stands at `offset`.
    pub(crate) fn new(tokens: T, offset: usize) -> Self {
        Self { tokens, last: Token { terminal: Terminal::END, start: offset, end: offset } }
    }
}

impl<T: TokenSource> TokenSource for Measured<T> {
    #[inline(always)]
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        self.last = self.tokens.next(contexts, skipped);
        self.last
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing<'_> {
        self.tokens.spacing()
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        self.tokens.lexical_error(token, expected)
    }
}
