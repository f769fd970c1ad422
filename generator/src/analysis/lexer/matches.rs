//! Finds out which tokens match each string.
//!
//! All patterns go into one NFA, and the subset construction turns it into a DFA. No winner is chosen yet:
//! each accepting state keeps the whole set of matching tokens, since the winner depends on the context.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::auxiliary::Auxiliary;
use super::delimiters;
use super::network::Program;
use super::problem::Problem;
use crate::base::id::{Id, IdVec};
use crate::base::limits::Limits;
use crate::base::sort::Sort;
use crate::front::grammar::{Alphabet, Grammar, INVALID, ModeId, Special, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{Dfa, Interner, Label, Letter, Nfa, Regex, StateId};

/// A DFA that tells which tokens match each string.
pub(super) struct Matches {
    /// Each mode has two start states: for later tokens, and for the input's first token. The start states
    /// of the delimited tokens' pieces follow them, and then those of the auxiliary patterns.
    pub(super) dfa: Dfa,
    pub(super) auxiliary: Auxiliary,
    /// The recursive tokens, which `dfa` does not match.
    pub(super) program: Program,
    /// The tokens that can match the empty string.
    pub(super) empty_tokens: Vec<TerminalId>,
    /// The set of tokens for which each label of `dfa` stands.
    sets: IdVec<Label, Vec<TerminalId>>,
    mode_count: usize,
}

impl Matches {
    pub(super) fn new(grammar: &Grammar) -> Result<Self, Vec<Problem>> {
        if grammar.tokens.len() > usize::from(u16::MAX) {
            return Err(vec![Problem::TooManyTokens]);
        }
        let mut problems = Vec::new();
        let mut auxiliary = Auxiliary::default();
        for (id, token) in grammar.tokens.entries() {
            for context in token.trailing.before.iter().chain(&token.trailing.not_before) {
                auxiliary.intern(id, context);
            }
        }
        let program =
            Program::new(grammar, &mut auxiliary, &mut problems).map_err(|problem| vec![problem])?;
        let combined =
            CombinedNfa::new(grammar, &auxiliary, &mut problems).map_err(|problem| vec![problem])?;
        let (mut interner, mut sets) = (Interner::default(), IdVec::default());
        let (mut set, mut last_subset) = (Vec::new(), Vec::new());
        let dfa = combined.nfa.determinize_with(combined.limits, |subset| {
            // If the DFA grows too large, the last subset shows which token to blame.
            subset.clone_into(&mut last_subset);
            set.clear();
            set.extend(subset.iter().filter_map(|&state| combined.nfa.accept(state)).map(|label| label.0));
            if set.is_empty() {
                return None;
            }
            let label = Label(interner.intern(&set));
            if sets.len() < interner.len() {
                sets.push(set.iter().map(|&token| TerminalId(token)).collect());
            }
            Some(label)
        });
        let dfa = dfa.map_err(|exceeded| {
            vec![Problem::TooLarge(combined.largest_contributor(&last_subset), exceeded)]
        })?;
        let mut matches =
            Self { dfa, auxiliary, program, empty_tokens: Vec::new(), sets, mode_count: grammar.modes.len() };

        let without_text = matches
            .mode_starts()
            .iter()
            .flat_map(|&start| [start].into_iter().chain(matches.after_end(start)));
        let mut empty: Vec<TerminalId> =
            without_text.flat_map(|state| matches.tokens(state)).copied().collect();
        empty.sort_ids();
        empty.dedup();
        problems.extend(
            empty
                .iter()
                .filter(|&&id| !grammar.tokens[id].may_be_empty())
                .map(|&id| Problem::MatchesEmpty(id)),
        );
        matches.empty_tokens = empty;
        let pattern_starts =
            &matches.dfa.starts()[matches.dfa.starts().len() - matches.auxiliary.patterns.len()..];
        for (id, token) in grammar.tokens.entries() {
            let mut contexts = token.trailing.before.iter().chain(&token.trailing.not_before);
            if contexts.any(|context| {
                matches.dfa.accept(pattern_starts[matches.auxiliary.id(context).index()]).is_some()
            }) {
                problems.push(Problem::EmptyContext(id));
            }
        }
        for &(token, start) in &combined.untagged_closers {
            if matches.dfa.accept(matches.dfa.starts()[start]).is_some() {
                problems.push(Problem::EmptyCloser(token));
            }
        }
        if problems.is_empty() { Ok(matches) } else { Err(problems) }
    }

    /// The tokens that match the strings that lead to `state`, in ascending order.
    pub(super) fn tokens(&self, state: StateId) -> &[TerminalId] {
        self.dfa.accept(state).map_or(&[], |label| self.set(label))
    }

    /// The distinct states to which one `@end` after another leads from `state`.
    fn after_end(&self, state: StateId) -> Vec<StateId> {
        after_end(state, |state| self.dfa.next(state, Special::END))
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

    /// The states that are reachable from `starts`, in breadth-first order.
    pub(super) fn reachable(&self, starts: &[StateId]) -> Vec<StateId> {
        let mut seen = IdVec::filled(false, self.dfa.state_count());
        let mut states = starts.to_vec();
        states.retain(|&start| !std::mem::replace(&mut seen[start], true));
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            next += 1;
            self.dfa.for_each_transition(state, |_, to| {
                if !seen[to] {
                    seen[to] = true;
                    states.push(to);
                }
            });
        }
        states
    }

    /// Finds the contextual tokens that match a string of which another token matches all or a prefix.
    ///
    /// Any other contextual token wins only where nothing else matches. If the parser does not expect that
    /// token, the input is rejected whether or not the token competes.
    pub(super) fn significant(&self, grammar: &Grammar) -> FixedBitSet {
        let mut significant = FixedBitSet::with_capacity(grammar.tokens.len());
        // Lines are split before the parser is consulted, so the line break always competes.
        let newline = grammar.indentation.as_ref().map(|indentation| indentation.newline);
        let is_optional = |id| {
            grammar.tokens[id].contextual && !grammar.tokens[id].skipped && grammar.kind_of(id) != newline
        };
        // The DFA does not show which tokens a recursive token competes with, so all of them count.
        if !grammar.tokens.ids().any(is_optional) || !self.program.entries.is_empty() {
            let is_matched =
                |&id: &TerminalId| !matches!(grammar.tokens[id].definition, TokenDefinition::Synthetic);
            significant
                .extend(grammar.tokens.ids().filter(|&id| is_optional(id)).filter(is_matched).map(Id::index));
            return significant;
        }
        // A forward dataflow analysis finds the tokens that match on some path to each state.
        let mut matched_before = IdVec::filled(MatchedTokens::Nothing, self.dfa.state_count());
        let mut pending = self.reachable(self.mode_starts());
        while let Some(state) = pending.pop() {
            let matched = self
                .tokens(state)
                .iter()
                .fold(matched_before[state], |all, &token| all.union(MatchedTokens::One(token)));
            if matched == MatchedTokens::Several {
                significant
                    .extend(self.tokens(state).iter().filter(|&&id| is_optional(id)).map(|id| id.index()));
            }
            self.dfa.for_each_transition(state, |_, to| {
                let joined = matched_before[to].union(matched);
                if joined != matched_before[to] {
                    matched_before[to] = joined;
                    pending.push(to);
                }
            });
        }
        significant
    }
}

/// The distinct states that `next`, the transition on `@end`, reaches from `state`, nearest first.
pub(super) fn after_end(state: StateId, next: impl Fn(StateId) -> Option<StateId>) -> Vec<StateId> {
    let mut seen = FxHashSet::default();
    std::iter::successors(next(state), |&state| next(state)).take_while(|&state| seen.insert(state)).collect()
}

/// A set of tokens, of which only the empty set and singletons are known exactly.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MatchedTokens {
    Nothing,
    One(TerminalId),
    Several,
}

impl MatchedTokens {
    fn union(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, any) | (any, Self::Nothing) => any,
            (Self::One(a), Self::One(b)) if a == b => self,
            _ => Self::Several,
        }
    }
}

/// The patterns of all tokens in one NFA, whose start states are in the order of `Matches::dfa`.
struct CombinedNfa<'a> {
    nfa: Nfa,
    limits: &'a Limits,
    /// The token for which each state was made.
    owners: IdVec<StateId, Option<TerminalId>>,
    /// Each delimited token without a tag, and the index of its closer among the start states.
    untagged_closers: Vec<(TerminalId, usize)>,
}

impl<'a> CombinedNfa<'a> {
    fn new(
        grammar: &'a Grammar,
        auxiliary: &Auxiliary,
        problems: &mut Vec<Problem>,
    ) -> Result<Self, Problem> {
        let (nfa, owners, untagged_closers) = Default::default();
        let mut combined = Self { nfa, limits: &grammar.settings.limits, owners, untagged_closers };
        for _ in 0..grammar.modes.len() * 2 {
            let start = combined.nfa.add_state();
            combined.nfa.add_start(start);
            combined.owners.push(None);
        }
        let last_letter = match grammar.settings.alphabet {
            Alphabet::Chars => Letter::from(char::MAX),
            Alphabet::Bytes => Letter::from(u8::MAX),
        };
        for (id, token) in grammar.tokens.entries() {
            let pattern = match &token.definition {
                TokenDefinition::Synthetic | TokenDefinition::External(_) | TokenDefinition::Recursive(_) => {
                    continue;
                }
                TokenDefinition::Pattern(pattern) | TokenDefinition::Scanned(pattern, _) => {
                    Cow::Borrowed(pattern)
                }
                TokenDefinition::Delimited(delimited) => {
                    match delimiters::pieces(id, delimited, last_letter) {
                        Ok(pieces) => combined.add_pieces(id, pieces)?,
                        Err(problem) => problems.push(problem),
                    }
                    Cow::Owned(delimiters::opener(delimited))
                }
            };
            let start = combined.add(id, &pattern, id)?;
            for mode in &token.modes {
                // A token that may only begin the input is reachable only from the second start state.
                for at_start in usize::from(token.at_start)..2 {
                    combined
                        .nfa
                        .add_epsilon_transition(combined.nfa.starts()[mode.index() * 2 + at_start], start);
                }
            }
        }
        for (token, pattern) in &auxiliary.patterns {
            // These accept a token that has no trailing context, whatever their own token has.
            let start = combined.add(*token, pattern, INVALID)?;
            combined.nfa.add_start(start);
        }
        Ok(combined)
    }

    fn add_pieces(&mut self, token: TerminalId, pieces: delimiters::Pieces<Regex>) -> Result<(), Problem> {
        if pieces.tag.is_none() {
            self.untagged_closers.push((token, self.nfa.starts().len()));
        }
        let mut patterns = Vec::new();
        pieces.map(|pattern| patterns.push(pattern));
        for pattern in &patterns {
            let start = self.add(token, pattern, token)?;
            self.nfa.add_start(start);
        }
        Ok(())
    }

    /// Adds a fragment for `token` that matches `pattern` and accepts `label`, and returns its start state.
    fn add(&mut self, token: TerminalId, pattern: &Regex, label: TerminalId) -> Result<StateId, Problem> {
        let (start, end) = (self.nfa.add_state(), self.nfa.add_state());
        self.nfa.set_accept(end, Label(label.0));
        let added = self.nfa.add_regex(start, pattern, end, self.limits);
        added.map_err(|exceeded| Problem::TooLarge(Some(token), exceeded))?;
        while self.owners.len() < self.nfa.state_count() {
            self.owners.push(Some(token));
        }
        Ok(start)
    }

    /// The token with the most NFA states in `subset`, which is blamed for a state explosion.
    fn largest_contributor(&self, subset: &[StateId]) -> Option<TerminalId> {
        let runs = subset.chunk_by(|&a, &b| self.owners[a] == self.owners[b]);
        runs.max_by_key(|run| run.len()).and_then(|run| self.owners[run[0]])
    }
}
