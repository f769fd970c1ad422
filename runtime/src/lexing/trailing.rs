//! Matches that count only before certain text: trailing context, and `@end` inside a token.
//!
//! A state in which the winner depends on what follows is *conditional*. To the hot path it accepts
//! nothing, which sends the scan to its slow path. There the state's *candidates* are tried in order of
//! preference. With `#[not_before(".")] FLOAT = r"[0-9]+\.[0-9]*"`, the state after `1.` has the one
//! candidate `FLOAT`. In `1..2` its condition fails, and the scan falls back to the `1`.
//!
//! A context is matched by an automaton of its own, which stops at its first accepting state. As with
//! maximal munch, a long run is remembered at every sixteenth position, here whether it failed or not.
//! A later run that joins it stops at the next such position, so all the runs together take linear time.

use alloc::borrow::Cow;

use super::scan::{Memo, Outcome};
use super::tables::{LexState, LexTables};
use crate::id::Terminal;

/// The candidates of the conditional states. It is empty if the lexer has no such state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conditions {
    /// The lists of candidates, end to end.
    pub candidates: Cow<'static, [Candidate]>,
    /// The end of each list.
    pub ends: Cow<'static, [u32]>,
}

impl Conditions {
    /// The last entry of a conditional state's row is the number of its list, counted from 1, shifted left
    /// by this many bits. The bits below, which would hold a terminal, are zero.
    pub const LIST_SHIFT: u32 = u16::BITS;
}

/// A token, and the conditions under which its match counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Candidate {
    /// The token.
    pub terminal: Terminal,
    /// Whether the match must end where the input does.
    pub at_end: bool,
    /// The start state of the context that must follow, or the dead state if there is none.
    pub before: LexState,
    /// The start state of the context that must not follow, or the dead state if there is none.
    pub not_before: LexState,
}

impl LexTables {
    /// Whether any state is conditional.
    #[inline(always)]
    pub(super) fn has_conditions(&self) -> bool {
        !self.conditions.ends.is_empty()
    }

    /// The candidates of `state`, best first. There are none unless the state is conditional.
    pub fn candidates(&self, state: LexState) -> &[Candidate] {
        let Conditions { candidates, ends } = &self.conditions;
        let entry = self.rows.get((state.0 + self.class_count) as usize).copied().unwrap_or(0);
        match (entry >> Conditions::LIST_SHIFT) as usize {
            0 => &[],
            1 => &candidates[..ends[0] as usize],
            list => &candidates[ends[list - 2] as usize..ends[list - 1] as usize],
        }
    }

    /// The tokens that `state` accepts before some text or other.
    pub fn possible_tokens(&self, state: LexState) -> impl Iterator<Item = Terminal> + '_ {
        self.accept(state)
            .into_iter()
            .chain(self.candidates(state).iter().map(|candidate| candidate.terminal))
    }

    /// The token that `state` accepts if the match ends at `at`.
    #[inline]
    pub(super) fn accept_at(
        &self,
        memo: &mut Memo,
        input: &[u8],
        at: usize,
        state: LexState,
    ) -> Option<Terminal> {
        self.accept(state).or_else(|| {
            // A state that takes any character is entered on the character's first byte.
            let holds = |candidate: &&Candidate| {
                self.is_boundary(input, at) && self.holds(memo, input, at, candidate)
            };
            let mut candidates = self.candidates(state).iter();
            candidates.find(holds).map(|candidate| candidate.terminal)
        })
    }

    /// Whether the conditions of `candidate` hold for a match that ends at `at`.
    pub(super) fn holds(&self, memo: &mut Memo, input: &[u8], at: usize, candidate: &Candidate) -> bool {
        (!candidate.at_end || at == input.len())
            && (candidate.before == LexState::DEAD || self.follows(memo, input, at, candidate.before))
            && (candidate.not_before == LexState::DEAD
                || !self.follows(memo, input, at, candidate.not_before))
    }

    /// Whether the automaton accepts any prefix of the text at `at`, from the state `start`.
    fn follows(&self, memo: &mut Memo, input: &[u8], at: usize, start: LexState) -> bool {
        let (mut state, mut position) = (start, at);
        let outcome = loop {
            if self.accept(state).is_some() {
                break Outcome::Accepts;
            } else if let Some(known) = memo.outcome(state, position) {
                break known;
            }
            let Some(&byte) = input.get(position) else {
                memo.set_reached_end();
                // A context has no context of its own, so its only condition is `@end`.
                break if self.candidates(state).is_empty() { Outcome::Fails } else { Outcome::Accepts };
            };
            state = self.step(state, byte);
            if state == LexState::DEAD {
                break Outcome::Fails;
            }
            position += 1;
        };
        self.remember_if_long(memo, &input[..position], at, start, outcome);
        outcome == Outcome::Accepts
    }
}
