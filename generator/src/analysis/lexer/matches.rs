//! All the tokens of each mode, run side by side.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;

use super::delimiters;
use super::problem::Problem;
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::base::sort::Sort;
use crate::front::grammar::{Alphabet, Definition, Grammar, ModeId};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, Interner, Label, Letter, Nfa, Regex, StateId};

/// An automaton that tells which tokens match each string.
pub(super) struct Matches {
    /// Each mode has two start states, for the inside and the start of the input. Then come those of
    /// the delimited tokens' pieces. A label stands for a set of tokens.
    pub(super) dfa: Dfa,
    sets: IdVec<Label, Vec<TerminalId>>,
    mode_count: usize,
}

impl Matches {
    pub(super) fn new(grammar: &Grammar) -> Result<Self, Vec<Problem>> {
        if grammar.tokens.len() > usize::from(u16::MAX) {
            return Err(vec![Problem::TooManyTokens]);
        }
        let mut problems = Vec::new();
        let union = Union::new(grammar, &mut problems).map_err(|problem| vec![problem])?;
        let (mut interner, mut sets) = (Interner::default(), IdVec::default());
        let (mut set, mut last_subset) = (Vec::new(), Vec::new());
        let dfa = union.nfa.determinize_with(union.limits, |subset| {
            subset.clone_into(&mut last_subset);
            set.clear();
            set.extend(subset.iter().filter_map(|&state| union.nfa.accept(state)).map(|label| label.0));
            if set.is_empty() {
                return None;
            }
            let label = Label(interner.intern(&set));
            if sets.len() < interner.len() {
                sets.push(set.iter().map(|&token| TerminalId(token)).collect());
            }
            Some(label)
        });
        let dfa = dfa.map_err(|exceeded| vec![Problem::TooLarge(union.busiest(&last_subset), exceeded)])?;
        let matches = Self { dfa, sets, mode_count: grammar.modes.len() };

        let mut empty: Vec<TerminalId> =
            matches.mode_starts().iter().flat_map(|&start| matches.tokens(start)).copied().collect();
        empty.order_ids();
        empty.dedup();
        problems.extend(empty.into_iter().map(Problem::MatchesEmpty));
        for &(token, start) in &union.untagged_closers {
            if matches.dfa.accept(matches.dfa.starts()[start]).is_some() {
                problems.push(Problem::EmptyCloser(token));
            }
        }
        if problems.is_empty() { Ok(matches) } else { Err(problems) }
    }

    /// The tokens that match the strings that lead to `state`, in order.
    pub(super) fn tokens(&self, state: StateId) -> &[TerminalId] {
        self.dfa.accept(state).map_or(&[], |label| self.set(label))
    }

    pub(super) fn set(&self, label: Label) -> &[TerminalId] {
        &self.sets[label]
    }

    pub(super) fn start(&self, mode: ModeId, at_start: bool) -> StateId {
        self.dfa.starts()[mode.index() * 2 + usize::from(at_start)]
    }

    fn mode_starts(&self) -> &[StateId] {
        &self.dfa.starts()[..self.mode_count * 2]
    }

    pub(super) fn piece_starts(&self) -> &[StateId] {
        &self.dfa.starts()[self.mode_count * 2..]
    }

    /// The states that `starts` reach.
    pub(super) fn reachable(&self, starts: &[StateId]) -> Vec<StateId> {
        let mut seen = IdVec::filled(false, self.dfa.state_count());
        let mut states = starts.to_vec();
        states.retain(|&start| !std::mem::replace(&mut seen[start], true));
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            next += 1;
            self.dfa.for_each_move(state, |_, to| {
                if !seen[to] {
                    seen[to] = true;
                    states.push(to);
                }
            });
        }
        states
    }

    /// The contextual tokens with a match of which another token matches all or a prefix. Any other
    /// contextual token wins only where nothing else matches, and the input is rejected either way.
    pub(super) fn significant(&self, grammar: &Grammar) -> FixedBitSet {
        let mut significant = FixedBitSet::with_capacity(grammar.tokens.len());
        // Lines are told apart before the parser is asked, so a line break always competes.
        let newline = grammar.indentation.as_ref().map(|indentation| indentation.newline);
        let is_optional =
            |id| grammar.tokens[id].contextual && !grammar.tokens[id].skipped && Some(id) != newline;
        if !grammar.tokens.ids().any(is_optional) {
            return significant;
        }
        let mut passed = IdVec::filled(Passed::Nothing, self.dfa.state_count());
        let mut pending = self.reachable(self.mode_starts());
        while let Some(state) = pending.pop() {
            let here =
                self.tokens(state).iter().fold(passed[state], |all, &token| all.and(Passed::Only(token)));
            if here == Passed::Several {
                significant
                    .extend(self.tokens(state).iter().filter(|&&id| is_optional(id)).map(|id| id.index()));
            }
            self.dfa.for_each_move(state, |_, to| {
                let joined = passed[to].and(here);
                if joined != passed[to] {
                    passed[to] = joined;
                    pending.push(to);
                }
            });
        }
        significant
    }
}

/// The tokens that match on some way to a state.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Passed {
    Nothing,
    Only(TerminalId),
    Several,
}

impl Passed {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, any) | (any, Self::Nothing) => any,
            (Self::Only(a), Self::Only(b)) if a == b => self,
            _ => Self::Several,
        }
    }
}

/// Every pattern in one nondeterministic automaton.
struct Union<'a> {
    nfa: Nfa,
    limits: &'a Limits,
    /// The token for which each state was made.
    owners: IdVec<StateId, Option<TerminalId>>,
    /// Each delimited token without a tag, and the number of its closer's start state.
    untagged_closers: Vec<(TerminalId, usize)>,
}

impl<'a> Union<'a> {
    fn new(grammar: &'a Grammar, problems: &mut Vec<Problem>) -> Result<Self, Problem> {
        let (nfa, owners, untagged_closers) = Default::default();
        let mut union = Self { nfa, limits: &grammar.settings.limits, owners, untagged_closers };
        for _ in 0..grammar.modes.len() * 2 {
            let start = union.nfa.add_state();
            union.nfa.add_start(start);
            union.owners.push(None);
        }
        let last_letter = match grammar.settings.alphabet {
            Alphabet::Chars => Letter::from(char::MAX),
            Alphabet::Bytes => Letter::from(u8::MAX),
        };
        for (id, token) in grammar.tokens.entries() {
            let pattern = match &token.definition {
                Definition::Synthetic | Definition::External(_) => continue,
                Definition::Pattern(pattern) | Definition::Scanned(pattern, _) => Cow::Borrowed(pattern),
                Definition::Delimited(delimited) => {
                    match delimiters::pieces(id, delimited, last_letter) {
                        Ok(pieces) => union.add_pieces(id, pieces)?,
                        Err(problem) => problems.push(problem),
                    }
                    Cow::Owned(delimiters::opener(delimited))
                }
            };
            let start = union.add(id, &pattern)?;
            for mode in &token.modes {
                for at_start in usize::from(token.at_start)..2 {
                    union.nfa.add_empty_move(union.nfa.starts()[mode.index() * 2 + at_start], start);
                }
            }
        }
        Ok(union)
    }

    fn add_pieces(&mut self, token: TerminalId, pieces: delimiters::Pieces<Regex>) -> Result<(), Problem> {
        if pieces.tag.is_none() {
            self.untagged_closers.push((token, self.nfa.starts().len()));
        }
        let mut patterns = Vec::new();
        pieces.map(|pattern| patterns.push(pattern));
        for pattern in &patterns {
            let start = self.add(token, pattern)?;
            self.nfa.add_start(start);
        }
        Ok(())
    }

    fn add(&mut self, token: TerminalId, pattern: &Regex) -> Result<StateId, Problem> {
        let (start, end) = (self.nfa.add_state(), self.nfa.add_state());
        self.nfa.set_accept(end, Label(token.0));
        let added = self.nfa.add_regex(start, pattern, end, self.limits);
        added.map_err(|exceeded| Problem::TooLarge(Some(token), exceeded))?;
        while self.owners.len() < self.nfa.state_count() {
            self.owners.push(Some(token));
        }
        Ok(start)
    }

    /// The token with the most states in `subset`, which is the one to blame for an explosion.
    fn busiest(&self, subset: &[StateId]) -> Option<TerminalId> {
        let runs = subset.chunk_by(|&a, &b| self.owners[a] == self.owners[b]);
        runs.max_by_key(|run| run.len()).and_then(|run| self.owners[run[0]])
    }
}
