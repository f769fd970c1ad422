//! From an expression to an automaton (Thompson 1968).
//!
//! Each expression is laid between two given states, and adds no move into the first or out of the
//! second. So the branches of a union share both, and only a repetition needs empty moves: `a|bc`
//! takes three states. An intersection or a difference is laid as its minimal deterministic automaton.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::nfa::SetId;
use super::{Dfa, Label, Nfa, Regex, StateId};
use crate::base::id::Id;
use crate::base::limits::{Exceeded, Limit, Limits};

/// A wide union adds many moves and no state, so this many moves weigh as one state.
const MOVES_PER_STATE: usize = 8;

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

    /// Adds paths from `from` to `to` that read exactly the words of `regex`. They pass only through
    /// new states, so the two may be the same state or have other moves.
    pub fn add_regex(
        &mut self,
        from: StateId,
        regex: &Regex,
        to: StateId,
        limits: &Limits,
    ) -> Result<(), Exceeded> {
        let mut pending = vec![(from, regex, to)];
        // A counted repetition lays one expression many times, so costly ones are kept by address.
        let mut sets: FxHashMap<*const Regex, SetId> = FxHashMap::default();
        let mut products: FxHashMap<*const Regex, Nfa> = FxHashMap::default();
        let mut moves = 0;
        while let Some((from, regex, to)) = pending.pop() {
            moves += 1;
            match regex {
                Regex::Class(letters) if letters.len() <= 4 => self.add_move(from, letters, to),
                Regex::Class(letters) => {
                    let set = *sets.entry(regex).or_insert_with(|| self.intern(letters));
                    self.states[from].moves.push((set, to));
                }
                Regex::Concat(items) => match items.split_last() {
                    None => self.add_empty_move(from, to),
                    Some((last, others)) => {
                        let mut at = from;
                        for item in others {
                            let next = self.add_state();
                            pending.push((at, item, next));
                            at = next;
                        }
                        pending.push((at, last, to));
                    }
                },
                Regex::Union(items) => pending.extend(items.iter().rev().map(|item| (from, item, to))),
                Regex::Repeat { item, min, max } => {
                    let copies = max.unwrap_or(*min) as usize;
                    limits.check(Limit::NfaStates, self.state_count().saturating_add(copies))?;
                    self.add_repetition(from, *min, *max, to, |from, to| pending.push((from, item, to)));
                }
                Regex::Intersection(left, right) | Regex::Difference(left, right) => {
                    let product = match products.entry(regex) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(place) => {
                            let (left, right) =
                                (Dfa::from_regex(left, limits)?, Dfa::from_regex(right, limits)?);
                            let product = match regex {
                                Regex::Intersection(..) => left.intersection(&right, limits)?,
                                _ => left.difference(&right, limits)?,
                            };
                            place.insert(product.minimize().to_nfa())
                        }
                    };
                    moves += self.add_copy(from, product, to);
                }
            }
            limits.check(Limit::NfaStates, self.state_count().max(moves / MOVES_PER_STATE))?;
        }
        Ok(())
    }

    /// Lays out a repetition, and calls `lay` with the two ends of each copy of its item.
    fn add_repetition(
        &mut self,
        from: StateId,
        min: u32,
        max: Option<u32>,
        to: StateId,
        mut lay: impl FnMut(StateId, StateId),
    ) {
        let mut at = from;
        for copy in 0..max.unwrap_or(min.saturating_sub(1)) {
            if copy >= min {
                self.add_empty_move(at, to);
            }
            let next = self.add_state();
            lay(at, next);
            at = next;
        }
        match max {
            Some(max) if max < min => {}
            Some(_) => self.add_empty_move(at, to),
            None => {
                let (enter, leave) = (self.add_state(), self.add_state());
                lay(enter, leave);
                self.add_empty_move(at, enter);
                self.add_empty_move(leave, enter);
                self.add_empty_move(if min == 0 { enter } else { leave }, to);
            }
        }
    }

    /// Lays a copy of `other`, which has no empty move, and returns its number of moves.
    fn add_copy(&mut self, from: StateId, other: &Nfa, to: StateId) -> usize {
        let base = self.state_count();
        let copied = |state: StateId| StateId::new(base + state.index());
        let sets: Vec<SetId> = other.sets.iter().map(|letters| self.intern(letters)).collect();
        let mut count = 0;
        for state in &other.states {
            let copy = self.add_state();
            let moves = state.moves.iter().map(|&(set, target)| (sets[set.index()], copied(target)));
            self.states[copy].moves.extend(moves);
            count += state.moves.len();
            if state.accept.is_some() {
                self.add_empty_move(copy, to);
            }
        }
        self.add_empty_move(from, copied(other.starts()[0]));
        count
    }
}
