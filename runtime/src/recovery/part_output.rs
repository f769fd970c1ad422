//! What a parse in parts builds: a tree, or the list of tokens on which the actions will run.

use alloc::vec::Vec;

use super::repair_loop::RepairLoop;
use super::repaired::{RepairedInput, TokenRole};
use super::replay::{RepairedTree, Replay};
use crate::engines::{Discard, Sink, Stop};
use crate::gap::Gap;
use crate::id::{Production, State, Terminal};
use crate::tokens::{Token, TokenSource};
use crate::tree::build::TreeBuilder;
use crate::tree::rewind::Mark;

/// A sink that knows where direct code has stopped, which does not report that itself.
pub trait PartOutput: Sink {
    /// Notes that the last token ends at `offset`.
    fn move_to(&mut self, _offset: usize) {}
}

/// An output that can go back to an earlier state, and take repaired tokens from there.
pub(super) trait Rewind: PartOutput {
    /// A saved state.
    type Mark;

    /// Saves the present state.
    fn mark(&mut self) -> Self::Mark;

    /// Goes back to `mark`, and returns whether that was possible. If not, the output is of no more use.
    fn rewind(&mut self, mark: &Self::Mark) -> bool;

    /// The number of tokens so far, with or without the skipped tokens.
    fn token_count(&self) -> usize;

    /// The shifted tokens that start at or after `offset`, and whose terminal `is_wanted`.
    fn shifted_from(
        &self,
        offset: usize,
        is_wanted: impl Fn(Terminal) -> bool,
    ) -> impl DoubleEndedIterator<Item = Token>;

    /// Takes the tokens that `repairs` has read since it last jumped: see [`RepairLoop::parse_repaired`].
    fn add_repaired<T: TokenSource>(
        &mut self,
        repairs: &RepairLoop<T>,
        engine: &impl Replay,
        stack: Vec<State>,
    ) -> Option<Vec<State>>;
}

impl PartOutput for TreeBuilder<'_> {
    fn move_to(&mut self, offset: usize) {
        self.set_offset(offset);
    }
}

impl Rewind for TreeBuilder<'_> {
    type Mark = Mark;

    fn mark(&mut self) -> Mark {
        self.save()
    }

    fn rewind(&mut self, mark: &Mark) -> bool {
        self.restore(mark)
    }

    fn token_count(&self) -> usize {
        self.leaf_count()
    }

    fn shifted_from(
        &self,
        offset: usize,
        is_wanted: impl Fn(Terminal) -> bool,
    ) -> impl DoubleEndedIterator<Item = Token> {
        self.shifted_tokens_from(offset, is_wanted)
    }

    fn add_repaired<T: TokenSource>(
        &mut self,
        repairs: &RepairLoop<T>,
        engine: &impl Replay,
        stack: Vec<State>,
    ) -> Option<Vec<State>> {
        repairs.parse_repaired(engine, stack, &mut RepairedTree(self))
    }
}

/// The tokens that a parser has shifted, and between them those that recovery has edited. Where the input is
/// valid it has no skipped tokens, which no action sees, and no gaps.
#[derive(Debug, Default)]
pub struct TokenLog(pub(super) RepairedInput);

impl Sink for TokenLog {
    const OBSERVABLE: bool = false;

    #[inline(always)]
    fn skip(&mut self, _: Token) {}

    #[inline(always)]
    fn shift(&mut self, token: Token) {
        self.0.push(token, TokenRole::Shifted(Gap::SPACED));
    }

    #[inline(always)]
    fn reduce(&mut self, _: Production) -> Result<(), Stop> {
        Ok(())
    }
}

impl PartOutput for TokenLog {}

impl Rewind for TokenLog {
    type Mark = usize;

    fn mark(&mut self) -> usize {
        self.0.len()
    }

    fn rewind(&mut self, &length: &usize) -> bool {
        self.0.truncate(length);
        true
    }

    fn token_count(&self) -> usize {
        self.0.len()
    }

    fn shifted_from(
        &self,
        offset: usize,
        is_wanted: impl Fn(Terminal) -> bool,
    ) -> impl DoubleEndedIterator<Item = Token> {
        let first = self.0.tokens().partition_point(|(token, _)| token.start < offset);
        self.0.parsed(first..self.0.len()).filter(move |token| is_wanted(token.terminal))
    }

    fn add_repaired<T: TokenSource>(
        &mut self,
        repairs: &RepairLoop<T>,
        engine: &impl Replay,
        stack: Vec<State>,
    ) -> Option<Vec<State>> {
        repairs.repaired.tokens().iter().for_each(|&(token, role)| self.0.push(token, role));
        repairs.parse_repaired(engine, stack, &mut Discard)
    }
}
