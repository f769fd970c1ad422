//! Specializes the DFA for each context, and picks one winner in each accepting state.
//!
//! A context is a set of competing contextual tokens. The other contextual tokens are *absent*. One copy
//! of the DFA for each context would be far too large, so the copies share states.
//!
//! A specialized state consists of a *source* state of `Matches`, the absent tokens, and the *guards*. A
//! guard is an absent token that also matched the literal that won last, so the literal must not split it.
//! With `"let"` competing and `ID` absent, `ID` is a guard after `let`, and `letx` is invalid rather than
//! `let` followed by `x`.
//!
//! Both sets keep only the *live* tokens, which can still match from the source state. Other tokens cannot
//! affect any later state, so dropping them is safe. After `le`, only `"let"` and `ID` are live, so hundreds
//! of contexts share at most four copies of that state.

use fixedbitset::FixedBitSet;
use keller_runtime::id::Context;

use super::conditions::{Choice, ChoiceLists, can_both_hold};
use super::matches::{Matches, after_end};
use super::preference::Preference;
use super::problem::Problem;
use crate::base::id::{Id, IdVec};
use crate::front::grammar::{Grammar, INVALID, ModeId, Special, TokenDefinition};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{ClassId, Dfa, Interner, LetterRange, StateId, check_size};

/// A DFA whose labels are terminals, or lists of choices.
pub(super) struct Specialized {
    /// The DFA has two start states for each mode and context, followed by the other start states of `Matches`.
    pub(super) dfa: Dfa,
    pub(super) every_token: Context,
    pub(super) lists: ChoiceLists,
    /// For each of the first start states and each recursive token, whether the token competes there.
    pub(super) recursive_competes: Vec<bool>,
}

/// Picks the winners in each of `contexts`, and reports ties and tokens that never win.
pub(super) fn specialize(
    grammar: &Grammar,
    matches: &Matches,
    preference: &Preference<'_>,
    contexts: &[FixedBitSet],
    problems: &mut Vec<Problem>,
) -> Result<Specialized, Problem> {
    let significant = matches.significant(grammar);
    let mut specializer = Specializer::new(grammar, matches, preference, &significant);
    let empty_row = vec![0; specializer.row_words];
    // If no token is significant, there is a single context, and the runtime ignores context numbers.
    let absent_in = |context: &FixedBitSet| {
        let is_expected = |token| {
            grammar.kind_of(TerminalId::new(token)).is_some_and(|kind| context.contains(kind.index()))
        };
        specializer.to_row(significant.ones().filter(|&token| !is_expected(token)))
    };
    let absent: Vec<Vec<u32>> = match significant.is_clear() {
        true => vec![empty_row.clone()],
        false => contexts.iter().map(absent_in).collect(),
    };
    let every_token = u16::try_from(absent.len() - usize::from(significant.is_clear()));
    let every_token = Context(every_token.map_err(|_| Problem::TooManyContexts)?);

    let starts = |specializer: &mut Specializer<'_>, mode, absent: &[u32]| {
        [false, true].map(|at_start| {
            specializer.intern_state(matches.start(mode, at_start), absent, &empty_row, mode, None)
        })
    };
    let mut rows: IdVec<ModeId, Vec<StateId>> = IdVec::default();
    for mode in grammar.modes.ids() {
        rows.push(absent.iter().flat_map(|absent| starts(&mut specializer, mode, absent)).collect());
    }
    specializer.explore()?;
    problems.extend(specializer.problems());

    // The context with every token is added after the problems are collected. No parser is ever in that
    // context, so a tie there is no error.
    for mode in grammar.modes.ids().filter(|_| !significant.is_clear()) {
        rows[mode].extend(starts(&mut specializer, mode, &empty_row));
    }
    let piece_start =
        |&start: &StateId| specializer.intern_state(start, &empty_row, &empty_row, ModeId(0), None);
    let pieces: Vec<StateId> = matches.piece_starts().iter().map(piece_start).collect();
    specializer.explore()?;
    rows.into_iter().flatten().chain(pieces).for_each(|start| specializer.dfa.add_start(start));
    specializer.fold_ends();
    specializer.lists.check_size()?;
    let recursive_competes =
        specializer.recursive_competes(absent.iter().chain([&empty_row]).take(every_token.index() + 1));
    Ok(Specialized { dfa: specializer.dfa, every_token, lists: specializer.lists, recursive_competes })
}

struct Specializer<'a> {
    grammar: &'a Grammar,
    matches: &'a Matches,
    preference: &'a Preference<'a>,
    /// A set of significant tokens is a *row*: a bit set of this many words.
    row_words: usize,
    /// The bit of each significant token in a row.
    bit_of: IdVec<TerminalId, Option<usize>>,
    /// For each source state, the row of the tokens that match in it or in a state reachable from it.
    live_tokens: Vec<u32>,
    /// The key of each specialized state: its source state, its absent row and its guard row.
    keys: Interner,
    /// A buffer in which keys are built.
    key: Vec<u32>,
    /// How each specialized state was first reached.
    origins: IdVec<StateId, Origin>,
    dfa: Dfa,
    lists: ChoiceLists,
    /// The transition of each state on `@end`, which `dfa` does not get.
    on_end: IdVec<StateId, Option<StateId>>,
    outcomes: IdVec<TerminalId, Outcome>,
}

/// How a state was first reached.
struct Origin {
    mode: ModeId,
    /// The previous state and the class of the transition, unless the state is a start state.
    parent: Option<(StateId, ClassId)>,
}

/// How a token has fared against other tokens, over all states.
#[derive(Clone, Default)]
struct Outcome {
    has_won: bool,
    /// The first state in which the token lost for a reason, and the winner there.
    lost: Option<(StateId, TerminalId)>,
    /// Each token that was picked over this token without a reason, and the first state in which it was.
    ties: Vec<(StateId, TerminalId)>,
}

impl<'a> Specializer<'a> {
    fn new(
        grammar: &'a Grammar,
        matches: &'a Matches,
        preference: &'a Preference<'a>,
        significant: &FixedBitSet,
    ) -> Self {
        let mut bit_of = IdVec::filled(None, grammar.tokens.len());
        for (bit, token) in significant.ones().enumerate() {
            bit_of[TerminalId::new(token)] = Some(bit);
        }
        let row_words = significant.count_ones(..).div_ceil(32);
        let dfa = Dfa::new(matches.dfa.classes().clone());
        let outcomes = IdVec::filled(Outcome::default(), grammar.tokens.len());
        let (live_tokens, keys, key, origins, lists, on_end) = Default::default();
        let mut specializer = Self {
            grammar,
            matches,
            preference,
            row_words,
            bit_of,
            live_tokens,
            keys,
            key,
            origins,
            dfa,
            lists,
            on_end,
            outcomes,
        };
        if row_words > 0 {
            specializer.compute_live_tokens();
        }
        specializer
    }

    fn to_row(&self, tokens: impl Iterator<Item = usize>) -> Vec<u32> {
        let mut row = vec![0; self.row_words];
        for bit in tokens.filter_map(|token| self.bit_of[TerminalId::new(token)]) {
            row[bit / 32] |= 1 << (bit % 32);
        }
        row
    }

    fn has(&self, row: &[u32], token: TerminalId) -> bool {
        self.bit_of[token].is_some_and(|bit| row[bit / 32] & 1 << (bit % 32) != 0)
    }

    /// Fills `live_tokens`, by propagating each state's tokens backwards to a fixed point.
    fn compute_live_tokens(&mut self) {
        let (source, row_words) = (&self.matches.dfa, self.row_words);
        let mut predecessors: IdVec<StateId, Vec<StateId>> = IdVec::filled(Vec::new(), source.state_count());
        for state in source.states() {
            self.live_tokens
                .extend(self.to_row(self.matches.tokens(state).iter().map(|token| token.index())));
            source.for_each_transition(state, |_, to| {
                if predecessors[to].last() != Some(&state) {
                    predecessors[to].push(state);
                }
            });
        }
        // States are numbered breadth-first, so in reverse order most states are done after one visit.
        let mut pending: std::collections::VecDeque<StateId> = source.states().rev().collect();
        let mut is_pending = IdVec::filled(true, source.state_count());
        while let Some(state) = pending.pop_front() {
            is_pending[state] = false;
            for &from in &predecessors[state] {
                for word in 0..row_words {
                    let new = self.live_tokens[state.index() * row_words + word]
                        & !self.live_tokens[from.index() * row_words + word];
                    self.live_tokens[from.index() * row_words + word] |= new;
                    if new != 0 && !std::mem::replace(&mut is_pending[from], true) {
                        pending.push_back(from);
                    }
                }
            }
        }
    }

    /// Finds or creates the specialized state. A new state gets its transitions in `explore`.
    fn intern_state(
        &mut self,
        source: StateId,
        absent: &[u32],
        guards: &[u32],
        mode: ModeId,
        parent: Option<(StateId, ClassId)>,
    ) -> StateId {
        self.key.clear();
        self.key.push(source.0);
        for row in [absent, guards] {
            let live_tokens = &self.live_tokens[source.index() * self.row_words..];
            self.key.extend(row.iter().zip(live_tokens).map(|(word, live_tokens)| word & live_tokens));
        }
        let state = StateId(self.keys.intern(&self.key));
        if self.origins.len() < self.keys.len() {
            self.origins.push(Origin { mode, parent });
        }
        state
    }

    /// Gives a label and transitions to each state that has none yet, breadth-first.
    fn explore(&mut self) -> Result<(), Problem> {
        let matches = self.matches;
        let end_class = matches.dfa.classes().of(Special::END);
        // Many classes lead to the same source state. This caches the specialized target of each source
        // state, together with the state from which that target was computed.
        let mut targets: IdVec<StateId, Option<(StateId, StateId)>> =
            IdVec::filled(None, matches.dfa.state_count());
        while self.dfa.state_count() < self.keys.len() {
            let state = self.dfa.add_state(None);
            let mut key = self.keys.get(state.0).to_vec();
            let (source, mode) = (StateId(key[0]), self.origins[state].mode);
            let (absent, guards) = key[1..].split_at_mut(self.row_words);
            let matching = matches.tokens(source);
            let mut winners = self.choose_winners(state, matching, absent);
            let is_certain =
                winners.last().is_some_and(|last| self.grammar.tokens[last.token].trailing.is_empty());
            let is_invalid = !is_certain && matching.iter().any(|&token| self.has(guards, token));
            if let Some(best) = winners.first() {
                let token = &self.grammar.tokens[best.token];
                let is_guarded = token.literal.is_some() && !token.skipped;
                let new_guards = matching.iter().filter(|&&other| is_guarded && self.has(absent, other));
                // If no winner's context holds, the last match is still an earlier one, with its guards.
                for (guard, new) in guards.iter_mut().zip(self.to_row(new_guards.map(|other| other.index())))
                {
                    *guard = if is_certain { new } else { *guard | new };
                }
            }
            winners.extend(is_invalid.then_some(Choice { token: INVALID, at_end: false }));
            self.dfa.set_accept(state, self.lists.label(self.grammar, &winners));
            self.on_end.push(None);
            matches.dfa.for_each_transition(source, |class, to| {
                let new = match targets[to] {
                    Some((from, new)) if from.0 == state.0 => new,
                    _ => self.intern_state(to, absent, guards, mode, Some((state, class))),
                };
                targets[to] = Some((state, new));
                match class.0 == end_class.0 {
                    true => self.on_end[state] = Some(new),
                    false => self.dfa.set_transition(state, class, new),
                }
            });
            let work = self.keys.len() * (self.dfa.classes().count() + 2 * self.row_words);
            check_size(&self.grammar.settings.limits, self.keys.len(), work)
                .map_err(|exceeded| Problem::TooLarge(None, exceeded))?;
        }
        Ok(())
    }

    /// Picks the best of the `matching` tokens that are not absent, and records how the others fared. As
    /// long as the best token has trailing context, the next best is picked too.
    fn choose_winners(&mut self, state: StateId, matching: &[TerminalId], absent: &[u32]) -> Vec<Choice> {
        let (mode, mut winners) = (self.origins[state].mode, Vec::new());
        let mut competing: Vec<TerminalId> =
            matching.iter().copied().filter(|&token| !self.has(absent, token)).collect();
        while let Some(&best) = competing.iter().min_by_key(|&&token| self.preference.key(mode, token)) {
            winners.push(Choice { token: best, at_end: false });
            self.outcomes[best].has_won = true;
            competing.retain(|&other| other != best);
            let is_certain = self.grammar.tokens[best].trailing.is_empty();
            for &other in &competing {
                let outcome = &mut self.outcomes[other];
                if self.preference.reason(mode, best, other).is_some() {
                    outcome.lost = outcome.lost.or(is_certain.then_some((state, best)));
                } else if outcome.ties.iter().all(|&(_, other)| other != best) {
                    outcome.ties.push((state, best));
                }
            }
            if is_certain {
                break;
            }
        }
        winners
    }

    /// Makes each state accept, at the end of the input, what the states after `@end` accept. Those come
    /// first, since their matches are longer.
    fn fold_ends(&mut self) {
        let mut labels = Vec::new();
        for state in self.dfa.states().filter(|&state| self.on_end[state].is_some()) {
            let own = |state| self.lists.choices(self.grammar, self.dfa.accept(state));
            let at_end = after_end(state, |state| self.on_end[state]).into_iter().rev().flat_map(own);
            let choices: Vec<Choice> =
                at_end.map(|choice| Choice { at_end: true, ..choice }).chain(own(state)).collect();
            labels.push((state, self.lists.label(self.grammar, &choices)));
        }
        labels.into_iter().for_each(|(state, label)| self.dfa.set_accept(state, label));
    }

    /// The value of `Specialized::recursive_competes`, for contexts with these `absent` rows.
    fn recursive_competes<'r>(&self, absent: impl Iterator<Item = &'r Vec<u32>> + Clone) -> Vec<bool> {
        let mut competes = Vec::new();
        for mode in self.grammar.modes.ids() {
            for (absent, at_start) in absent.clone().flat_map(|row| [(row, false), (row, true)]) {
                competes.extend(self.matches.program.entries.iter().map(|&(id, _)| {
                    let token = &self.grammar.tokens[id];
                    token.modes.contains(&mode) && (at_start || !token.at_start) && !self.has(absent, id)
                }));
            }
        }
        competes
    }

    /// The ties, and the tokens that can never win, in the states explored so far.
    fn problems(&self) -> Vec<Problem> {
        let mut problems = Vec::new();
        for (token, outcome) in self.outcomes.entries() {
            for &(state, other) in
                outcome.ties.iter().filter(|tie| can_both_hold(self.grammar, [token, tie.1]))
            {
                let equal = self.preference.are_equal(self.origins[state].mode, token, other);
                let tokens = [token.min(other), token.max(other)];
                problems.push(Problem::Tie { tokens, witness: self.witness(state), equal });
            }
            let is_matched = !matches!(
                self.grammar.tokens[token].definition,
                TokenDefinition::Synthetic | TokenDefinition::External(_) | TokenDefinition::Recursive(_)
            );
            if is_matched && self.preference.matches_nothing(token) {
                problems.push(Problem::MatchesNothing(token));
            } else if let Some((state, by)) =
                outcome.lost.filter(|_| !outcome.has_won && outcome.ties.is_empty())
            {
                let reason = self.preference.reason(self.origins[state].mode, by, token);
                problems.extend(reason.map(|reason| Problem::Shadowed {
                    token,
                    by,
                    reason,
                    witness: self.witness(state),
                }));
            }
        }
        problems
    }

    /// The letters that may stand at each position of a shortest string that leads to `state`.
    fn witness(&self, state: StateId) -> Vec<Vec<LetterRange>> {
        let steps =
            std::iter::successors(self.origins[state].parent, |&(parent, _)| self.origins[parent].parent);
        let mut witness: Vec<_> = steps.map(|(_, class)| self.dfa.classes().ranges(class).to_vec()).collect();
        witness.reverse();
        witness
    }
}
