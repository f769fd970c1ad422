//! A start state for each set of competing tokens, and one winner in each accepting state.
//!
//! A new state is an old one with the tokens that are *absent* from the context, and those of them that
//! are *guards*: they spell the literal that matched last, so it must not split them. With `"let"`
//! competing and `ID` absent, `ID` is a guard after `let`, and `letx` is invalid.
//!
//! Both sets keep only the tokens that can still match. After `le`, that leaves `"let"` and `ID`, so
//! hundreds of contexts share at most four copies of that state.

use fixedbitset::FixedBitSet;
use keller_runtime::id::Context;

use super::matches::Matches;
use super::preference::Preference;
use super::problem::Problem;
use crate::base::id::{Id, IdVec};
use crate::front::grammar::{Definition, Grammar, INVALID, ModeId};
use crate::theory::cfg::TerminalId;
use crate::theory::regular::{ClassId, Dfa, Interner, Label, LetterRange, StateId, check_size};

/// An automaton whose labels are terminals.
pub(super) struct Specialized {
    /// It has two start states for each mode and context, then those of the delimited tokens' pieces.
    pub(super) dfa: Dfa,
    pub(super) every_token: Context,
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
    let mut builder = Builder::new(grammar, matches, preference, &significant);
    let none = vec![0; builder.words];
    // Where nothing is significant, all contexts are one, and the runtime ignores their numbers.
    let absent: Vec<Vec<u32>> = match significant.is_clear() {
        true => vec![none.clone()],
        false => contexts.iter().map(|context| builder.bits(significant.difference(context))).collect(),
    };
    let every_token = u16::try_from(absent.len() - usize::from(significant.is_clear()));
    let every_token = Context(every_token.map_err(|_| Problem::TooManyContexts)?);

    let starts = |builder: &mut Builder<'_>, mode, absent: &[u32]| {
        [false, true].map(|at_start| builder.state(matches.start(mode, at_start), absent, &none, mode, None))
    };
    let mut rows: IdVec<ModeId, Vec<StateId>> = IdVec::default();
    for mode in grammar.modes.ids() {
        rows.push(absent.iter().flat_map(|absent| starts(&mut builder, mode, absent)).collect());
    }
    builder.explore()?;
    problems.extend(builder.problems());

    // No parser is in the last context, so a tie there is no error.
    for mode in grammar.modes.ids().filter(|_| !significant.is_clear()) {
        rows[mode].extend(starts(&mut builder, mode, &none));
    }
    let piece = |&start: &StateId| builder.state(start, &none, &none, ModeId(0), None);
    let pieces: Vec<StateId> = matches.piece_starts().iter().map(piece).collect();
    builder.explore()?;
    rows.into_iter().flatten().chain(pieces).for_each(|start| builder.dfa.add_start(start));
    Ok(Specialized { dfa: builder.dfa, every_token })
}

struct Builder<'a> {
    grammar: &'a Grammar,
    matches: &'a Matches,
    preference: &'a Preference<'a>,
    /// Sets of significant tokens are rows of this many words, with these bits.
    words: usize,
    bit_of: IdVec<TerminalId, Option<usize>>,
    /// For each old state, the row of the tokens that match there or later.
    ahead: Vec<u32>,
    /// Each new state as its old state, its absent row and its guard row.
    keys: Interner,
    key: Vec<u32>,
    /// How each new state was first reached: in which mode, and from where.
    origins: IdVec<StateId, (ModeId, Option<(StateId, ClassId)>)>,
    dfa: Dfa,
    outcomes: IdVec<TerminalId, Outcome>,
}

/// How a token has fared.
#[derive(Clone, Default)]
struct Outcome {
    has_won: bool,
    /// The first state in which it lost, and to whom.
    lost: Option<(StateId, TerminalId)>,
    /// Each token that it tied with as the loser, and the first state in which.
    ties: Vec<(StateId, TerminalId)>,
}

impl<'a> Builder<'a> {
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
        let words = significant.count_ones(..).div_ceil(32);
        let dfa = Dfa::new(matches.dfa.classes().clone());
        let outcomes = IdVec::filled(Outcome::default(), grammar.tokens.len());
        let (ahead, keys, key, origins) = Default::default();
        let mut builder =
            Self { grammar, matches, preference, words, bit_of, ahead, keys, key, origins, dfa, outcomes };
        if words > 0 {
            builder.look_ahead();
        }
        builder
    }

    fn bits(&self, tokens: impl Iterator<Item = usize>) -> Vec<u32> {
        let mut row = vec![0; self.words];
        for bit in tokens.filter_map(|token| self.bit_of[TerminalId::new(token)]) {
            row[bit / 32] |= 1 << (bit % 32);
        }
        row
    }

    fn has(&self, row: &[u32], token: TerminalId) -> bool {
        self.bit_of[token].is_some_and(|bit| row[bit / 32] & 1 << (bit % 32) != 0)
    }

    fn look_ahead(&mut self) {
        let (old, words) = (&self.matches.dfa, self.words);
        let mut sources: IdVec<StateId, Vec<StateId>> = IdVec::filled(Vec::new(), old.state_count());
        for state in old.states() {
            self.ahead.extend(self.bits(self.matches.tokens(state).iter().map(|token| token.index())));
            old.for_each_move(state, |_, to| {
                if sources[to].last() != Some(&state) {
                    sources[to].push(state);
                }
            });
        }
        // States are numbered breadth-first, so going backwards settles most of them at once.
        let mut pending: std::collections::VecDeque<StateId> = old.states().rev().collect();
        let mut is_pending = IdVec::filled(true, old.state_count());
        while let Some(state) = pending.pop_front() {
            is_pending[state] = false;
            for &from in &sources[state] {
                for word in 0..words {
                    let new =
                        self.ahead[state.index() * words + word] & !self.ahead[from.index() * words + word];
                    self.ahead[from.index() * words + word] |= new;
                    if new != 0 && !std::mem::replace(&mut is_pending[from], true) {
                        pending.push_back(from);
                    }
                }
            }
        }
    }

    fn state(
        &mut self,
        old: StateId,
        absent: &[u32],
        guards: &[u32],
        mode: ModeId,
        parent: Option<(StateId, ClassId)>,
    ) -> StateId {
        self.key.clear();
        self.key.push(old.0);
        for row in [absent, guards] {
            let ahead = &self.ahead[old.index() * self.words..];
            self.key.extend(row.iter().zip(ahead).map(|(word, ahead)| word & ahead));
        }
        let state = StateId(self.keys.intern(&self.key));
        if self.origins.len() < self.keys.len() {
            self.origins.push((mode, parent));
        }
        state
    }

    /// Gives a label and moves to each state that has none yet, breadth-first.
    fn explore(&mut self) -> Result<(), Problem> {
        let matches = self.matches;
        // The new state that each old target became, and for which source.
        let mut targets: IdVec<StateId, Option<(StateId, StateId)>> =
            IdVec::filled(None, matches.dfa.state_count());
        while self.dfa.state_count() < self.keys.len() {
            let state = self.dfa.add_state(None);
            let mut key = self.keys.get(state.0).to_vec();
            let (old, mode) = (StateId(key[0]), self.origins[state].0);
            let (absent, guards) = key[1..].split_at_mut(self.words);
            let matching = matches.tokens(old);
            if let Some(winner) = self.contest(state, matching, absent) {
                self.dfa.set_accept(state, Some(Label(winner.0)));
                let token = &self.grammar.tokens[winner];
                let is_guarded = token.literal.is_some() && !token.skipped;
                let spellers = matching.iter().filter(|&&other| is_guarded && self.has(absent, other));
                guards.copy_from_slice(&self.bits(spellers.map(|other| other.index())));
            } else if matching.iter().any(|&token| self.has(guards, token)) {
                self.dfa.set_accept(state, Some(Label(INVALID.0)));
            }
            matches.dfa.for_each_move(old, |class, to| {
                let new = match targets[to] {
                    Some((source, new)) if source.0 == state.0 => new,
                    _ => self.state(to, absent, guards, mode, Some((state, class))),
                };
                targets[to] = Some((state, new));
                self.dfa.set_move(state, class, new);
            });
            let work = self.keys.len() * (self.dfa.classes().count() + 2 * self.words);
            check_size(&self.grammar.settings.limits, self.keys.len(), work)
                .map_err(|exceeded| Problem::TooLarge(None, exceeded))?;
        }
        Ok(())
    }

    /// The best of the `matching` tokens that compete.
    fn contest(&mut self, state: StateId, matching: &[TerminalId], absent: &[u32]) -> Option<TerminalId> {
        let mode = self.origins[state].0;
        let competing: Vec<TerminalId> =
            matching.iter().copied().filter(|&token| !self.has(absent, token)).collect();
        let best = *competing.iter().min_by_key(|&&token| self.preference.key(mode, token))?;
        self.outcomes[best].has_won = true;
        for other in competing.into_iter().filter(|&other| other != best) {
            let outcome = &mut self.outcomes[other];
            if self.preference.reason(mode, best, other).is_some() {
                outcome.lost.get_or_insert((state, best));
            } else if outcome.ties.iter().all(|&(_, rival)| rival != best) {
                outcome.ties.push((state, best));
            }
        }
        Some(best)
    }

    fn problems(&self) -> Vec<Problem> {
        let mut problems = Vec::new();
        for (token, outcome) in self.outcomes.entries() {
            for &(state, rival) in &outcome.ties {
                let equal = self.preference.are_equal(self.origins[state].0, token, rival);
                let tokens = [token.min(rival), token.max(rival)];
                problems.push(Problem::Tie { tokens, witness: self.witness(state), equal });
            }
            let is_matched = !matches!(
                self.grammar.tokens[token].definition,
                Definition::Synthetic | Definition::External(_)
            );
            if is_matched && self.preference.matches_nothing(token) {
                problems.push(Problem::MatchesNothing(token));
            } else if let Some((state, by)) =
                outcome.lost.filter(|_| !outcome.has_won && outcome.ties.is_empty())
            {
                let reason = self.preference.reason(self.origins[state].0, by, token);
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

    /// The letters that may stand at each place of a shortest string that leads to `state`.
    fn witness(&self, state: StateId) -> Vec<Vec<LetterRange>> {
        let steps = std::iter::successors(self.origins[state].1, |&(parent, _)| self.origins[parent].1);
        let mut witness: Vec<_> = steps.map(|(_, class)| self.dfa.classes().ranges(class).to_vec()).collect();
        witness.reverse();
        witness
    }
}
