//! Converts a regular expression to an NFA, by a variant of Thompson's construction (1968).
//!
//! Each expression is built between two given states, and adds no transition into the first state or
//! out of the second. So the branches of a union can share both states, and most epsilon transitions
//! are saved: `a|bc` takes three states and none of them. An intersection, a difference or an
//! [ordered](super::ordered) expression is computed as a minimal DFA, which is then copied in.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::nfa::SetId;
use super::{Dfa, Label, Nfa, Regex, StateId};
use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limit, Limits};

/// A wide union adds many transitions and no state, so this many transitions count as one state.
const TRANSITIONS_PER_STATE: usize = 8;

impl Nfa {
    /// The automaton of `regex`, with one start state and one accepting state.
    pub fn from_regex(regex: &Regex, limits: &Limits) -> Result<Self, Exceeded> {
        let mut nfa = Self::default();
        let (start, end) = (nfa.add_state(), nfa.add_state());
        nfa.add_start(start);
        nfa.set_accept(end, Label::ACCEPT);
        nfa.add_regex(start, regex, end, limits)?;
        Ok(nfa)
    }

    /// Adds paths from `from` to `to` that read exactly the words of `regex`. The paths pass only
    /// through new states, so `from` and `to` may be the same state, and may have other transitions.
    pub fn add_regex(
        &mut self,
        from: StateId,
        regex: &Regex,
        to: StateId,
        limits: &Limits,
    ) -> Result<(), Exceeded> {
        let mut pending = vec![(from, regex, to)];
        // A counted repetition builds the same expression many times, so large letter sets and automata
        // are cached by the expression's address.
        let mut sets: FxHashMap<*const Regex, SetId> = FxHashMap::default();
        let mut automata: FxHashMap<*const Regex, Nfa> = FxHashMap::default();
        let mut transition_count = 0;
        while let Some((from, regex, to)) = pending.pop() {
            transition_count += 1;
            match regex {
                Regex::Class(letters) if letters.len() <= 4 => self.add_transition(from, letters, to),
                Regex::Class(letters) => {
                    let set = *sets.entry(regex).or_insert_with(|| self.intern(letters));
                    self.states[from].transitions.push((set, to));
                }
                Regex::Concat(items) => match items.split_last() {
                    None => self.add_epsilon_transition(from, to),
                    Some((last, others)) => {
                        let mut current = from;
                        for item in others {
                            let next = self.add_state();
                            pending.push((current, item, next));
                            current = next;
                        }
                        pending.push((current, last, to));
                    }
                },
                Regex::Union(items) => pending.extend(items.iter().rev().map(|item| (from, item, to))),
                Regex::Repeat { item, min, max } | Regex::Lazy { item, min, max } => {
                    let copies = max.unwrap_or(*min) as usize;
                    limits.check(Limit::NfaStates, self.state_count().saturating_add(copies))?;
                    self.add_repetition(from, *min, *max, to, |from, to| pending.push((from, item, to)));
                }
                Regex::Intersection(..) | Regex::Difference(..) | Regex::Ordered(_) => {
                    let automaton = match automata.entry(regex) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(entry) => entry.insert(Dfa::from_regex(regex, limits)?.to_nfa()),
                    };
                    transition_count += self.add_copy(from, automaton, to);
                }
            }
            limits
                .check(Limit::NfaStates, self.state_count().max(transition_count / TRANSITIONS_PER_STATE))?;
        }
        Ok(())
    }

    /// Adds the states and epsilon transitions of a repetition, and calls `add_item` with the two ends
    /// of each copy of its item.
    fn add_repetition(
        &mut self,
        from: StateId,
        min: u32,
        max: Option<u32>,
        to: StateId,
        mut add_item: impl FnMut(StateId, StateId),
    ) {
        let mut current = from;
        // Without a maximum, the loop that is added below serves as the last required copy.
        for copy in 0..max.unwrap_or(min.saturating_sub(1)) {
            if copy >= min {
                self.add_epsilon_transition(current, to);
            }
            let next = self.add_state();
            add_item(current, next);
            current = next;
        }
        match max {
            // No count is in the range, so no path reaches `to`.
            Some(max) if max < min => {}
            Some(_) => self.add_epsilon_transition(current, to),
            None => {
                let (enter, leave) = (self.add_state(), self.add_state());
                add_item(enter, leave);
                self.add_epsilon_transition(current, enter);
                self.add_epsilon_transition(leave, enter);
                self.add_epsilon_transition(if min == 0 { enter } else { leave }, to);
            }
        }
    }

    /// Copies `other`, which must have no epsilon transition, between `from` and `to`. Returns the
    /// number of its transitions.
    pub(super) fn add_copy(&mut self, from: StateId, other: &Nfa, to: StateId) -> usize {
        let base = self.state_count();
        let copied = |state: StateId| StateId::new(base + state.index());
        let sets: Vec<SetId> = other.sets.iter().map(|letters| self.intern(letters)).collect();
        let mut count = 0;
        for state in &other.states {
            debug_assert!(state.epsilon_transitions.is_empty());
            let copy = self.add_state();
            let transitions =
                state.transitions.iter().map(|&(set, target)| (sets[set.index()], copied(target)));
            self.states[copy].transitions.extend(transitions);
            count += state.transitions.len();
            if state.accept.is_some() {
                self.add_epsilon_transition(copy, to);
            }
        }
        self.add_epsilon_transition(from, copied(other.starts()[0]));
        count
    }
}
