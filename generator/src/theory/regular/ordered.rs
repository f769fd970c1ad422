//! Gives a meaning to lazy repetitions, such as the `.*?` of `/\*.*?\*/`.
//!
//! # The problem
//!
//! A lexer takes the longest match, so the obvious reading of "lazy" is that no proper prefix of a match is
//! a match. That is wrong for the string `"(\\"|.)*?"`. Its `.` also matches the backslash, so `"a\"` would
//! be a match, and would hide `"a\"b"`.
//!
//! # The idea
//!
//! We follow ANTLR's lexer, which simulates an *ordered* NFA, as Pike's virtual machine does. Its threads
//! are kept in the order in which a backtracking matcher would try them: an earlier choice first, and one
//! more item before the end of a repetition, unless that is lazy. A thread is *marked* from the moment
//! that a lazy repetition first lets it choose. When a thread accepts, every later thread that is marked
//! is dropped. The other threads go on, and may accept longer words.
//!
//! In the example, the thread that reads `\"` as one item comes before the thread that reads `\` as `.`
//! and accepts at the quote. So it survives, and the longest match is `"a\"b"`.
//!
//! A list of threads is a subset with an order, and there are finitely many. So the subset construction
//! still gives a DFA, and the words that it accepts are an ordinary regular language.

use super::{Dfa, Label, Nfa, Regex, StateId};
use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limit, Limits};

impl Dfa {
    /// An automaton for [`Regex::Ordered`] around `regex`.
    pub(super) fn from_ordered(regex: &Regex, limits: &Limits) -> Result<Self, Exceeded> {
        let mut builder = Builder { nfa: Nfa::default(), lazy_choices: Vec::new(), limits };
        let end = builder.nfa.add_state();
        builder.nfa.set_accept(end, Label::ACCEPT);
        let start = builder.add(regex, end)?;
        builder.nfa.add_start(start);
        let first_marked = builder.add_marked_copy();
        builder.nfa.determinize_ordered(first_marked, limits)
    }
}

/// Builds an NFA in which a state prefers its own letters, and then its epsilon transitions in order.
/// The construction in `thompson` cannot serve, because its branches share their states.
struct Builder<'a> {
    nfa: Nfa,
    /// The states at which a lazy repetition chooses between stopping and one more item.
    lazy_choices: Vec<StateId>,
    limits: &'a Limits,
}

impl Builder<'_> {
    /// Adds the paths that read `regex` and lead to `next`, and returns the state at which they start.
    fn add(&mut self, regex: &Regex, next: StateId) -> Result<StateId, Exceeded> {
        // The marked copy will double the number of states.
        self.limits.check(Limit::NfaStates, 2 * self.nfa.state_count())?;
        // Even the empty word takes a state, so that the limit also bounds the time.
        let start = self.nfa.add_state();
        let entries = match regex {
            Regex::Class(letters) => {
                self.nfa.add_transition(start, letters, next);
                return Ok(start);
            }
            Regex::Concat(items) => vec![items.iter().try_rfold(next, |next, item| self.add(item, next))?],
            Regex::Union(items) => items.iter().map(|item| self.add(item, next)).collect::<Result<_, _>>()?,
            Regex::Repeat { min, max: Some(max), .. } | Regex::Lazy { min, max: Some(max), .. }
                if max < min =>
            {
                Vec::new()
            }
            Regex::Repeat { item, min, max } => vec![self.add_repetition(item, *min, *max, false, next)?],
            Regex::Lazy { item, min, max } => vec![self.add_repetition(item, *min, *max, true, next)?],
            // These have no order inside them. Their automaton prefers to read on, as a greedy loop does.
            Regex::Ordered(_) | Regex::Intersection(..) | Regex::Difference(..) => {
                self.nfa.add_copy(start, &Dfa::from_regex(regex, self.limits)?.to_nfa(), next);
                return Ok(start);
            }
        };
        entries.into_iter().for_each(|entry| self.nfa.add_epsilon_transition(start, entry));
        Ok(start)
    }

    /// Like [`add`](Self::add), for a repetition. The copies of `item` are built from last to first.
    fn add_repetition(
        &mut self,
        item: &Regex,
        min: u32,
        max: Option<u32>,
        is_lazy: bool,
        next: StateId,
    ) -> Result<StateId, Exceeded> {
        let mut start = next;
        for _ in 0..max.map_or(1, |max| max - min) {
            let choice = self.nfa.add_state();
            let more = self.add(item, if max.is_some() { start } else { choice })?;
            for target in if is_lazy { [next, more] } else { [more, next] } {
                self.nfa.add_epsilon_transition(choice, target);
            }
            self.lazy_choices.extend(is_lazy.then_some(choice));
            start = choice;
        }
        (0..min).try_fold(start, |next, _| self.add(item, next))
    }

    /// Appends a second copy of every state, for the marked threads, and makes each lazy choice lead into
    /// that copy. Returns the first state of the copy.
    fn add_marked_copy(&mut self) -> StateId {
        let count = self.nfa.state_count();
        let marked = |state: StateId| StateId::new(state.index() + count);
        for state in StateId::all(count) {
            let mut copy = self.nfa.states[state].clone();
            copy.transitions.iter_mut().for_each(|(_, to)| *to = marked(*to));
            copy.epsilon_transitions.iter_mut().for_each(|to| *to = marked(*to));
            self.nfa.states.push(copy);
        }
        for &choice in &self.lazy_choices {
            self.nfa.states[choice].epsilon_transitions = vec![marked(choice)];
        }
        StateId::new(count)
    }
}
