//! Deterministic finite automata, as dense tables with a column for each class of letters.

use rustc_hash::FxHashMap;

use super::{ClassId, Classes, Label, Letter, LetterRange, Nfa, Regex, StateId};
use crate::base::id::{Id, IdVec};
use crate::base::limits::{Exceeded, Limits};

/// The table entry for a missing transition.
pub(super) const NO_TRANSITION: u32 = u32::MAX;

/// A deterministic finite automaton. A missing transition rejects, so no dead state is needed.
///
/// Two [minimal](Dfa::minimize) automata are equal exactly if they give all words the same labels.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dfa {
    classes: Classes,
    /// The number of classes, which is the length of a row.
    width: usize,
    /// The target of each transition, with a row for each state and a column for each class.
    pub(super) table: Vec<u32>,
    accepts: IdVec<StateId, Option<Label>>,
    starts: Vec<StateId>,
}

impl Dfa {
    /// The minimal automaton of `regex`.
    pub fn from_regex(regex: &Regex, limits: &Limits) -> Result<Self, Exceeded> {
        let operand = |operand| Self::from_regex(operand, limits);
        let dfa = match regex {
            Regex::Intersection(left, right) => operand(left)?.intersection(&operand(right)?, limits),
            Regex::Difference(left, right) => operand(left)?.difference(&operand(right)?, limits),
            Regex::Ordered(whole) => Self::from_ordered(whole, limits),
            _ => Nfa::from_regex(regex, limits)?.determinize(limits),
        };
        Ok(dfa?.minimize())
    }

    /// An automaton over `classes` with no state yet.
    pub fn new(classes: Classes) -> Self {
        let (table, accepts, starts) = Default::default();
        Self { width: classes.count(), classes, table, accepts, starts }
    }

    /// Adds a state with no transition.
    pub fn add_state(&mut self, accept: Option<Label>) -> StateId {
        self.table.resize(self.table.len() + self.width, NO_TRANSITION);
        self.accepts.push(accept)
    }

    /// Appends `state` to the start states.
    pub fn add_start(&mut self, state: StateId) {
        self.starts.push(state);
    }

    /// Sets the transition from `from` on the letters of `class`.
    #[inline(always)]
    pub fn set_transition(&mut self, from: StateId, class: ClassId, to: StateId) {
        self.table.as_mut_slice()[from.index() * self.width + class.index()] = to.0;
    }

    /// Sets the label of `state`. With `None`, the state does not accept.
    pub fn set_accept(&mut self, state: StateId, accept: Option<Label>) {
        self.accepts[state] = accept;
    }

    /// The classes of letters that the transitions read.
    pub fn classes(&self) -> &Classes {
        &self.classes
    }

    /// The number of states.
    #[inline(always)]
    pub fn state_count(&self) -> usize {
        self.accepts.len()
    }

    /// Every state, in order.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + Clone + use<> {
        self.accepts.ids()
    }

    /// The start states, each of which defines a language of its own. They need not be distinct.
    pub fn starts(&self) -> &[StateId] {
        &self.starts
    }

    /// The first start state.
    ///
    /// # Panics
    /// If there is none.
    pub fn start(&self) -> StateId {
        self.starts[0]
    }

    /// The label of `state`, if it accepts.
    #[inline(always)]
    pub fn accept(&self, state: StateId) -> Option<Label> {
        self.accepts[state]
    }

    /// The target of the transition from `state` on `letter`.
    pub fn next(&self, state: StateId, letter: Letter) -> Option<StateId> {
        self.step(state, self.classes.of(letter))
    }

    /// The target of the transition from `state` on the letters of `class`.
    #[inline(always)]
    pub fn step(&self, state: StateId, class: ClassId) -> Option<StateId> {
        match self.table.as_slice()[state.index() * self.width + class.index()] {
            NO_TRANSITION => None,
            to => Some(StateId(to)),
        }
    }

    /// Calls `visit` with the class and the target of each transition from `state`, in the order of the
    /// classes.
    #[inline(always)]
    pub fn for_each_transition(&self, state: StateId, mut visit: impl FnMut(ClassId, StateId)) {
        let (mut row, mut class) = (self.row(state), 0);
        while let [to, rest @ ..] = row {
            if *to != NO_TRANSITION {
                visit(ClassId(class), StateId(*to));
            }
            (row, class) = (rest, class + 1);
        }
    }

    /// Each target of `state` with the letters that lead there, in the order of their lowest letters.
    pub fn transitions(&self, state: StateId) -> Vec<(Vec<LetterRange>, StateId)> {
        let mut transitions: Vec<(Vec<LetterRange>, StateId)> = Vec::new();
        let mut index_of_target = FxHashMap::default();
        self.for_each_transition(state, |class, to| {
            let index = *index_of_target.entry(to).or_insert(transitions.len());
            if index == transitions.len() {
                transitions.push((Vec::new(), to));
            }
            transitions[index].0.extend_from_slice(self.classes.ranges(class));
        });
        transitions.into_iter().map(|(letters, to)| (LetterRange::normalize(letters), to)).collect()
    }

    /// The state to which `word` leads from `state`, unless a transition is missing.
    pub fn run(&self, state: StateId, word: impl IntoIterator<Item = Letter>) -> Option<StateId> {
        word.into_iter().try_fold(state, |state, letter| self.next(state, letter))
    }

    /// Whether the automaton accepts `word` from its first start state.
    pub fn accepts(&self, word: impl IntoIterator<Item = Letter>) -> bool {
        self.run(self.start(), word).is_some_and(|state| self.accept(state).is_some())
    }

    /// The lexicographically first of the shortest words that are accepted from the first start state.
    pub fn shortest_word(&self) -> Option<Vec<Letter>> {
        let path = self.shortest_path(self.start(), |state| self.accept(state).is_some())?;
        Some(path.into_iter().map(|class| self.classes.ranges(class)[0].first).collect())
    }

    /// The lexicographically first of the shortest paths from `from` to a state that satisfies `goal`.
    pub fn shortest_path(
        &self,
        from: StateId,
        mut goal: impl FnMut(StateId) -> bool,
    ) -> Option<Vec<ClassId>> {
        let mut parents: IdVec<StateId, Option<(StateId, ClassId)>> = IdVec::filled(None, self.state_count());
        let (mut queue, mut next) = (vec![from], 0);
        while let Some(&state) = queue.get(next) {
            next += 1;
            if goal(state) {
                let steps = std::iter::successors(parents[state], |&(parent, _)| parents[parent]);
                let mut path: Vec<ClassId> = steps.map(|(_, class)| class).collect();
                path.reverse();
                return Some(path);
            }
            self.for_each_transition(state, |class, to| {
                if to != from && parents[to].is_none() {
                    parents[to] = Some((state, class));
                    queue.push(to);
                }
            });
        }
        None
    }

    /// The same automaton as an [`Nfa`], with the same state ids.
    pub fn to_nfa(&self) -> Nfa {
        let mut nfa = Nfa::default();
        for state in self.states() {
            nfa.add_state();
            if let Some(label) = self.accept(state) {
                nfa.set_accept(state, label);
            }
            for (letters, to) in self.transitions(state) {
                nfa.add_transition(state, &letters, to);
            }
        }
        self.starts.iter().for_each(|&start| nfa.add_start(start));
        nfa
    }

    #[inline(always)]
    pub(super) fn row(&self, state: StateId) -> &[u32] {
        &self.table.as_slice()[state.index() * self.width..(state.index() + 1) * self.width]
    }
}
