//! Recovery for a grammar with `#[classify]` tokens, in which the tokens after an error depend on actions.
//!
//! Elsewhere the whole input is repaired before any action runs. Here the actions must run on the way, and
//! since they cannot be undone, no repair may reach back past them. So they run as late as possible:
//!
//! 1. A *scout* parses ahead with no actions, and notes whether it has passed one that uses the context.
//! 2. If it has, and must classify a token, the real parser first catches up and runs the actions.
//! 3. At an error, the repair loop starts from the real parser, which has neither seen the wrong token nor
//!    made a reduction that a repair could regret. It classifies with the context as it is then.
//! 4. The real parser takes the repaired tokens, and a new scout sets out.
//!
//! The kinds that the search sees after the error are guesses, since the repaired text may declare names.
//! To make up for that, and to mend a misspelt type, a repair may also *reclassify* a token. Further on,
//! `guesses` gives each token the benefit of the doubt.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::repair_loop::RepairLoop;
use super::repaired::TokenRole;
use super::replay::RepairedTree;
use super::{Recovery, Repaired};
use crate::classified::{Classifier, Parser, WithTree, kinds_of};
use crate::engines::dpda::{Dpda, PushDpda};
use crate::engines::push::{self, PushParser};
use crate::engines::{Rejection, Sink, Stop};
use crate::error::{Error, Input};
use crate::gap::Spacing;
use crate::held::Held;
use crate::id::{Context, Entry, Production, Terminal};
use crate::repaired::{Evaluation, RepairedValues};
use crate::tokens::{LexicalError, ModeEffect, Token, TokenSource};
use crate::tree::Tree;
use crate::tree::build::TreeBuilder;

impl<'a> Recovery<'a> {
    /// The body of `parse_repaired`. The outcome is complete if the root has a value.
    pub fn evaluate_classified<I: Input + ?Sized>(
        &self,
        engine: &Dpda,
        entry: Entry,
        tokens: impl TokenSource,
        input: &I,
        values: &mut (impl RepairedValues + Classifier),
    ) -> Repaired {
        let mut evaluation = Evaluation::new(values, engine.tables);
        let repaired = self.derive_classified(engine, entry, tokens, input, &mut evaluation);
        evaluation.finish(repaired, input)
    }

    /// The body of `parse_recovering`. The actions of `values` run as they do in `parse_repaired`.
    pub fn parse_classified<I: Input + ?Sized>(
        &self,
        engine: &Dpda,
        entry: Entry,
        tokens: impl TokenSource,
        input: &'a I,
        values: &mut (impl RepairedValues + Classifier),
    ) -> (Tree<'a, I>, Vec<Error>) {
        let failure = || TreeBuilder::failure(self.shapes, input);
        let mut builder = match TreeBuilder::for_input(Held::Borrowed(self.shapes), input) {
            Ok(builder) => builder,
            Err(error) => return (failure(), vec![error]),
        };
        let mut evaluation = Evaluation::new(values, engine.tables);
        let sink = &mut WithTree { values: &mut evaluation, tree: &mut RepairedTree(&mut builder) };
        let repaired = self.derive_classified(engine, entry, tokens, input, sink);
        let (has_tree, mut errors) = (repaired.is_complete, evaluation.finish(repaired, input).errors);
        let tree = has_tree.then(|| builder.finish(entry, input).map_err(|error| errors.push(error)).ok());
        (tree.flatten().unwrap_or_else(failure), errors)
    }

    /// Repairs the input, and reports the repaired sentence to `sink`, whose reductions must not fail.
    fn derive_classified<S: Sink + Classifier, T: TokenSource, I: Input + ?Sized>(
        &self,
        engine: &Dpda,
        entry: Entry,
        tokens: T,
        input: &I,
        sink: &mut S,
    ) -> Repaired {
        let sink = RefCell::new(sink);
        let guess = |token| sink.borrow().kind_of(token);
        let guessing = |tokens, context| Guessing {
            tokens,
            context,
            kinds: S::KINDS,
            guess: &guess,
            before_guess: None,
        };
        let mut repairs = RepairLoop::new(self, entry, guessing(tokens.clone(), None), input.text());
        repairs.max_paused_depth = usize::MAX;
        let parser = Parser::new(*engine, entry);
        let mut real = RealParser { parser, tokens, passed: Vec::new(), offset: 0, is_reduced: false };
        let mut run = || loop {
            let Some(rejection) = real.run_until_error(engine, *sink.borrow_mut())? else { return Ok(true) };
            let rest = guessing(real.tokens.clone(), real.is_reduced.then_some(real.parser.context));
            repairs.jump_to(&real.parser.states, rest, real.offset, real.passed.drain(..));
            repairs.known_rejection = Some(rejection);
            let is_paused = repairs.run_until_repaired()?;
            // The loop has paused after one more token. If its kind was a guess, it is read again.
            let before_guess = repairs.tokens.before_guess.take().filter(|_| is_paused);
            if before_guess.is_some() {
                repairs.repaired.truncate(repairs.repaired.len() - 1);
                repairs.repaired.take_trailing_skipped();
            }
            let spacing = repairs.tokens.spacing();
            real.take_repaired(repairs.repaired.tokens(), spacing, *sink.borrow_mut())?;
            real.tokens = before_guess.unwrap_or_else(|| repairs.tokens.tokens.clone());
            if !is_paused {
                let end = Spacing { gap: repairs.repaired.last_gap, ..spacing }.lookahead(Terminal::END);
                let accept = || real.parser.advance(end, *sink.borrow_mut()).map(|()| true);
                return repairs.repaired.is_sentence.then(accept).unwrap_or(Ok(false));
            }
        };
        let outcome: Result<bool, Stop> = run();
        let mut errors = repairs.finish().errors;
        let is_complete = outcome.unwrap_or_else(|stop| {
            errors.push(Error::stopped(stop, input.text(), real.offset));
            false
        });
        Repaired { errors, is_complete }
    }
}

impl<V: Classifier> Classifier for Evaluation<'_, V> {
    const KINDS: &'static [(Terminal, &'static [Terminal])] = V::KINDS;
    const USES_CONTEXT: &'static [u32] = V::USES_CONTEXT;

    fn kind_of(&self, token: Token) -> Terminal {
        self.values.kind_of(token)
    }
}

/// The parser that runs the actions.
struct RealParser<'t, T> {
    parser: Parser<'t>,
    /// The input after the last shifted token.
    tokens: T,
    /// The tokens that have been shifted since the last repair.
    passed: Vec<Token>,
    /// The end of the last shifted token.
    offset: usize,
    /// Whether the parser has made the reductions for the next token, so that it could be classified.
    is_reduced: bool,
}

impl<T: TokenSource> RealParser<'_, T> {
    /// Sends out a scout, and describes the error that it finds. Without an error, this parser accepts.
    fn run_until_error<S: Sink + Classifier>(
        &mut self,
        engine: &Dpda,
        sink: &mut S,
    ) -> Result<Option<Rejection>, Stop> {
        let mut scout = PushDpda::at(engine.tables, engine.depth_limit, self.parser.states.clone());
        // The scout is `lead` tokens ahead. The context is stale if an action for them would use it.
        let (mut ahead, mut lead, mut is_stale) = (self.tokens.clone(), 0, false);
        let uses_context = |production: Production| S::USES_CONTEXT.binary_search(&production.0).is_ok();
        loop {
            let found = ahead.next(&[scout.context()], |_| {});
            let spacing = ahead.spacing();
            let mut lookahead = spacing.lookahead(found.terminal);
            let mut kinds = kinds_of::<S>(found.terminal).iter().map(|&kind| spacing.lookahead(kind));
            // If no kind fits, the reductions for the token would be wrong, and must not run.
            if kinds.any(|kind| scout.allows(kind).is_ok_and(|fits| fits)) {
                scout.for_each_reduction(lookahead, |production| is_stale |= uses_context(production));
                if core::mem::take(&mut is_stale) {
                    self.catch_up(core::mem::take(&mut lead), sink)?;
                    self.parser.reduce(lookahead, sink)?;
                    self.is_reduced = true;
                }
                lookahead = spacing.lookahead(sink.kind_of(found));
            } else if !is_stale {
                scout.for_each_reduction(lookahead, |production| is_stale |= uses_context(production));
            }
            let pushed = scout.push(lookahead);
            lead += 1;
            match pushed {
                Ok(true) if found.terminal != Terminal::END => {}
                Ok(false) => return push::rejection(&mut scout, &ahead, found).map(Some),
                // A limit stops the real parser too, which then knows the place.
                Ok(true) | Err(_) => return self.catch_up(lead, sink).and(pushed).map(|_| None),
            }
        }
    }

    /// Reads `count` tokens that the scout has taken.
    fn catch_up(&mut self, count: usize, sink: &mut (impl Sink + Classifier)) -> Result<(), Stop> {
        for _ in 0..count {
            let (token, _) = self.parser.read(&mut self.tokens, sink)?;
            self.passed.push(token);
            (self.offset, self.is_reduced) = (token.end, false);
        }
        Ok(())
    }

    /// Parses tokens that the repair loop has edited and classified.
    fn take_repaired(
        &mut self,
        tokens: &[(Token, TokenRole)],
        spacing: Spacing<'_>,
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        for &(token, role) in tokens {
            if let TokenRole::Shifted(gap) | TokenRole::Missing(gap) = role {
                self.parser.advance(Spacing { gap, ..spacing }.lookahead(token.terminal), sink)?;
                self.is_reduced = false;
            }
            match role {
                TokenRole::Shifted(_) => sink.shift(token),
                TokenRole::Missing(_) => sink.shift_missing(token),
                TokenRole::Skipped | TokenRole::Deleted { .. } => sink.skip(token),
            }
            self.offset = token.end;
        }
        Ok(())
    }
}

/// The input as the repair loop reads it: each token has the kind that the present context gives it.
#[derive(Clone)]
struct Guessing<'a, T> {
    tokens: T,
    /// The context for the next token, if the stack has been reduced and so no longer tells it.
    context: Option<Context>,
    kinds: &'static [(Terminal, &'static [Terminal])],
    guess: &'a dyn Fn(Token) -> Terminal,
    /// The input before the latest token, if that token was classified.
    before_guess: Option<T>,
}

impl<T: TokenSource> Guessing<'_, T> {
    fn with(&self, tokens: T) -> Self {
        Self { tokens, before_guess: None, ..*self }
    }
}

impl<T: TokenSource> TokenSource for Guessing<'_, T> {
    fn next(&mut self, contexts: &[Context], skipped: impl FnMut(Token)) -> Token {
        let (before, context) = (self.tokens.clone(), self.context.take());
        let token = self.tokens.next(context.as_ref().map_or(contexts, core::slice::from_ref), skipped);
        let terminal = (self.guess)(token);
        self.before_guess = (terminal != token.terminal).then_some(before);
        Token { terminal, ..token }
    }

    fn spacing(&self) -> Spacing<'_> {
        self.tokens.spacing()
    }

    fn lexical_error(&self, token: Token, expected: &dyn Fn(Terminal) -> bool) -> Option<LexicalError> {
        self.tokens.lexical_error(token, expected)
    }

    fn with_inserted(&self, terminal: Terminal) -> Option<Self> {
        self.tokens.with_inserted(terminal).map(|tokens| self.with(tokens))
    }

    fn with_deleted(&self, before: &Self, token: Token) -> Option<Self> {
        self.tokens.with_deleted(&before.tokens, token).map(|tokens| self.with(tokens))
    }

    fn mode_effect(&self, terminal: Terminal) -> ModeEffect {
        self.tokens.mode_effect(terminal)
    }

    fn reads_like(&self, other: &Self) -> bool {
        self.context == other.context && self.tokens.reads_like(&other.tokens)
    }

    fn malformed(&self, token: Token) -> Option<Token> {
        self.tokens.malformed(token)
    }

    fn cuts(&self, token: Token) -> Vec<Token> {
        self.tokens.cuts(token)
    }

    fn stand_in(&mut self, token: Token) {
        self.tokens.stand_in(token);
    }

    fn rival_kinds(&self, terminal: Terminal) -> &'static [Terminal] {
        self.kinds.iter().map(|&(_, kinds)| kinds).find(|kinds| kinds.contains(&terminal)).unwrap_or_default()
    }
}
