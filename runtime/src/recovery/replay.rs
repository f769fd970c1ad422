//! Reports a repaired input to a sink, by parsing its tokens with the grammar's own engine.

use alloc::vec::Vec;
use core::slice;

use super::repaired::{RepairedInput, TokenRole};
use crate::engines::dpda::Dpda;
use crate::engines::glr::Glr;
use crate::engines::{ActionFailure, Deriver, Sink, Stop};
use crate::error::{Error, Locator, Text};
use crate::forest::general::{ForestEngine, General};
use crate::gap::{Gap, Spacing};
use crate::id::{Context, Entry, Production, State, Terminal};
use crate::tokens::{LexicalError, Token, TokenSource};
use crate::tree::build::TreeBuilder;

/// An engine that can give a tree of any sentence, even of an ambiguous one.
pub trait Replay: Deriver {
    /// Whether [`Replay::resume`] runs the engine itself, so that it gives what [`Deriver::derive`] gives.
    const IS_RESUMABLE: bool;

    /// Whether the engine reads no state of its stack but those that its reductions uncover.
    const IS_DETERMINISTIC: bool = false;

    /// Parses on from `stack`, pauses after a shift at which `is_due`, and returns the stack there. The
    /// stack is empty on acceptance. An ambiguous part gives `None`.
    fn resume<T: TokenSource>(
        &self,
        stack: Vec<State>,
        tokens: &mut T,
        sink: &mut impl Sink,
        is_due: impl Fn(&T) -> bool + Copy,
    ) -> Result<Option<Vec<State>>, Stop>;

    /// Reports some tree of `tokens` to `sink`. `glr` must be an engine for the same grammar.
    fn replay(
        &self,
        glr: Glr,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<(), Stop>;
}

impl Replay for Dpda<'_> {
    const IS_RESUMABLE: bool = true;
    const IS_DETERMINISTIC: bool = true;

    fn resume<T: TokenSource>(
        &self,
        stack: Vec<State>,
        tokens: &mut T,
        sink: &mut impl Sink,
        is_due: impl Fn(&T) -> bool + Copy,
    ) -> Result<Option<Vec<State>>, Stop> {
        let (&top, below) = stack.split_last().expect("a stack has its start state");
        self.run((below, top), tokens, sink, is_due).map(Some)
    }

    fn replay(
        &self,
        _: Glr,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        self.derive(entry, tokens, sink)
    }
}

impl<E: ForestEngine> Replay for General<'_, E> {
    const IS_RESUMABLE: bool = E::DERIVES_DIRECTLY;

    fn resume<T: TokenSource>(
        &self,
        stack: Vec<State>,
        tokens: &mut T,
        sink: &mut impl Sink,
        is_due: impl Fn(&T) -> bool + Copy,
    ) -> Result<Option<Vec<State>>, Stop> {
        self.glr().derive_part(stack, tokens, sink, is_due)
    }

    fn replay(
        &self,
        glr: Glr,
        entry: Entry,
        tokens: impl TokenSource,
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        glr.derive_any(entry, tokens, sink).map(|_| ())
    }
}

/// The repaired input as a token source. Deleted tokens are reported as skipped.
#[derive(Clone)]
pub(super) struct RepairedTokens<'a> {
    rest: &'a [(Token, TokenRole)],
    end: usize,
    last_gap: Gap,
    /// The gap before the latest token.
    spacing: Spacing<'a>,
}

impl<'a> RepairedTokens<'a> {
    /// `spacing` is any of the source that was repaired.
    pub(super) fn new(repaired: &'a RepairedInput, spacing: Spacing<'a>) -> Self {
        Self { rest: repaired.tokens(), end: repaired.offset(), last_gap: repaired.last_gap, spacing }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.rest.is_empty()
    }
}

impl TokenSource for RepairedTokens<'_> {
    #[inline(always)]
    fn next(&mut self, _: &[Context], mut skipped: impl FnMut(Token)) -> Token {
        while let Some(&(token, role)) = self.rest.split_off_first() {
            if let TokenRole::Shifted(gap) | TokenRole::Missing(gap) = role {
                self.spacing.gap = gap;
                return token;
            }
            skipped(token);
        }
        self.spacing.gap = self.last_gap;
        Token { terminal: Terminal::END, start: self.end, end: self.end }
    }

    #[inline(always)]
    fn spacing(&self) -> Spacing<'_> {
        self.spacing
    }

    fn lexical_error(&self, _: Token, _: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        None
    }
}

/// Passes on the parse of [`RepairedTokens`], and adds what an engine cannot know: which tokens are
/// missing, and which were deleted.
pub(super) struct Marking<'a, S> {
    sink: &'a mut S,
    /// The tokens that are yet to be reported. Every engine reports tokens in the order of the text.
    rest: slice::Iter<'a, (Token, TokenRole)>,
    /// Is called once for each deleted token, in its turn among the shifts.
    drop_value: &'a dyn Fn(),
}

impl<'a, S> Marking<'a, S> {
    pub(super) fn new(sink: &'a mut S, repaired: &'a RepairedInput, drop_value: &'a dyn Fn()) -> Self {
        Self { sink, rest: repaired.tokens().iter(), drop_value }
    }
}

impl<S: Sink> Sink for Marking<'_, S> {
    const OBSERVABLE: bool = S::OBSERVABLE;

    fn skip(&mut self, token: Token) {
        if let Some(&(_, TokenRole::Deleted { count })) = self.rest.next() {
            (0..count).for_each(|_| (self.drop_value)());
        }
        self.sink.skip(token);
    }

    #[inline]
    fn shift(&mut self, token: Token) {
        match self.rest.next() {
            Some((_, TokenRole::Missing(_))) => self.sink.shift_missing(token),
            _ => self.sink.shift(token),
        }
    }

    #[inline]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        self.sink.reduce(production)
    }
}

/// Builds a tree with missing tokens. A malformed token becomes a missing token and an error token, so
/// that whoever reads the text of a string never gets a text that is no string.
pub(super) struct RepairedTree<'b, 'a>(pub &'b mut TreeBuilder<'a>);

impl Sink for RepairedTree<'_, '_> {
    const OBSERVABLE: bool = false;

    fn skip(&mut self, token: Token) {
        self.0.skip(token);
    }

    fn shift(&mut self, token: Token) {
        self.0.shift(token);
    }

    fn shift_missing(&mut self, token: Token) {
        self.0.shift(Token { end: token.start, ..token });
        self.0.mark_missing();
        if token.start < token.end {
            self.0.skip(Token { terminal: Terminal::INVALID, ..token });
        }
    }

    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        self.0.reduce(production)
    }
}

/// Lets a parse go on after an action has failed, and keeps the failures.
pub(super) struct Persevering<'a, S> {
    pub sink: &'a mut S,
    pub failures: Vec<ActionFailure>,
}

impl<S> Persevering<'_, S> {
    /// The errors of the failed actions. They are located in the order of the text, in linear time.
    pub(super) fn into_errors(mut self, text: Text) -> Vec<Error> {
        self.failures.sort_by_key(|failure| failure.span.start);
        let mut locator = Locator::new(text);
        self.failures.into_iter().map(|failure| Error::failed_action(failure, &mut locator)).collect()
    }
}

impl<S: Sink> Sink for Persevering<'_, S> {
    const OBSERVABLE: bool = S::OBSERVABLE;

    #[inline]
    fn skip(&mut self, token: Token) {
        self.sink.skip(token);
    }

    #[inline]
    fn shift(&mut self, token: Token) {
        self.sink.shift(token);
    }

    fn shift_missing(&mut self, token: Token) {
        self.sink.shift_missing(token);
    }

    #[inline]
    fn reduce(&mut self, production: Production) -> Result<(), Stop> {
        match self.sink.reduce(production) {
            Err(Stop::Action(failure)) => self.failures.push(*failure),
            other => return other,
        }
        Ok(())
    }
}
