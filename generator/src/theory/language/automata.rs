//! Constructions on finite automata with one start state: the regular operations, substitution, and the
//! removal of epsilon transitions and useless states. The product constructions are methods of [`Dfa`].

use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::regular::{Dfa, Label, LetterRange, Nfa, Regex, StateId};

/// The automaton of the words of `a` and the words of `b`.
pub fn union(a: &Nfa, b: &Nfa) -> Nfa {
    let (mut nfa, start, end) = with_two_states();
    splice(&mut nfa, start, a, end);
    splice(&mut nfa, start, b, end);
    nfa
}

/// The automaton of a word of `a` followed by a word of `b`.
pub fn concat(a: &Nfa, b: &Nfa) -> Nfa {
    let (mut nfa, start, end) = with_two_states();
    let middle = nfa.add_state();
    splice(&mut nfa, start, a, middle);
    splice(&mut nfa, middle, b, end);
    nfa
}

/// The automaton of any number of words of `a` in a row: the Kleene star.
pub fn star(a: &Nfa) -> Nfa {
    let (mut nfa, start, end) = with_two_states();
    splice(&mut nfa, start, a, start);
    nfa.add_epsilon_transition(start, end);
    nfa
}

/// The automaton of the words of `a`, each read backwards.
pub fn reverse(a: &Nfa) -> Nfa {
    let (mut nfa, start, end) = with_two_states();
    let states: IdVec<StateId, StateId> = a.states().map(|_| nfa.add_state()).collect();
    nfa.add_epsilon_transition(states[a.starts()[0]], end);
    for (old, &new) in states.entries() {
        a.transitions(old).for_each(|(letters, to)| nfa.add_transition(states[to], letters, new));
        a.epsilon_transitions(old).iter().for_each(|&to| nfa.add_epsilon_transition(states[to], new));
        if a.accept(old).is_some() {
            nfa.add_epsilon_transition(start, new);
        }
    }
    nfa
}

/// The minimal automaton of the words over `alphabet` that `a` rejects.
pub fn complement(a: &Dfa, alphabet: &[LetterRange], limits: &Limits) -> Result<Dfa, Exceeded> {
    let everything = Regex::Class(LetterRange::normalize(alphabet.to_vec())).repeat(0, None);
    Ok(Dfa::from_regex(&everything, limits)?.difference(a, limits)?.minimize())
}

/// Replaces each transition by paths for the expression that `pattern` makes from the transition's
/// letters.
pub fn substitute(
    a: &Nfa,
    limits: &Limits,
    mut pattern: impl FnMut(&[LetterRange]) -> Regex,
) -> Result<Nfa, Exceeded> {
    let mut nfa = Nfa::default();
    a.states().for_each(|_| _ = nfa.add_state());
    nfa.add_start(a.starts()[0]);
    for state in a.states() {
        a.accept(state).into_iter().for_each(|label| nfa.set_accept(state, label));
        a.epsilon_transitions(state).iter().for_each(|&to| nfa.add_epsilon_transition(state, to));
        for (letters, to) in a.transitions(state) {
            nfa.add_regex(state, &pattern(letters), to, limits)?;
        }
    }
    Ok(nfa)
}

/// An automaton for the same language with no epsilon transition. Each state takes over the transitions
/// and the acceptance of its epsilon closure. The result is [trimmed](trim). Stops at
/// [`Limit::NfaStates`].
pub fn without_epsilon_transitions(a: &Nfa, limits: &Limits) -> Result<Nfa, Exceeded> {
    /// The number of transitions can grow quadratically. So this many transitions, or steps taken to
    /// find them, count as one state.
    const WORK_PER_STATE: usize = 8;
    let a = trim(a);
    let mut copy = NfaCopy::new(&a);
    let (mut seen_for, mut work) = (IdVec::filled(None, a.state_count()), 0);
    while let Some((old, new)) = copy.next() {
        let (mut pending, mut transitions) = (vec![old], Vec::new());
        while let Some(state) = pending.pop() {
            if seen_for[state].replace(old) != Some(old) {
                a.accept(state).into_iter().for_each(|label| copy.nfa.set_accept(new, label));
                transitions.extend(a.transitions(state));
                pending.extend(a.epsilon_transitions(state));
                work += 1;
            }
        }
        work += transitions.len();
        limits.check(Limit::NfaStates, work / WORK_PER_STATE)?;
        copy.add_transitions(new, transitions);
    }
    Ok(copy.nfa)
}

/// An automaton for the same language, numbered breadth first, without two kinds of state: dead states,
/// and forwarding states, whose only effect is one epsilon transition. A start state always remains.
pub fn trim(a: &Nfa) -> Nfa {
    let live = live_states(a);
    let mut ends = IdVec::filled(None, a.state_count());
    // Follows a chain of forwarding states to its end, which `ends` memoises. The loop terminates,
    // because a cycle of forwarding states never reaches acceptance and so is not live.
    let mut skip_forwarding = |mut state: StateId| {
        let mut passed = Vec::new();
        while let (None, &[to], None, None) =
            (ends[state], a.epsilon_transitions(state), a.transitions(state).next(), a.accept(state))
            && live[state]
        {
            passed.push(state);
            state = to;
        }
        let end = ends[state].unwrap_or(state);
        passed.into_iter().for_each(|state| ends[state] = Some(end));
        end
    };
    let mut copy = NfaCopy::starting_at(a, skip_forwarding(a.starts()[0]));
    while let Some((old, new)) = copy.next() {
        a.accept(old).into_iter().for_each(|label| copy.nfa.set_accept(new, label));
        let transitions = a
            .transitions(old)
            .filter(|&(_, to)| live[to])
            .map(|(letters, to)| (letters, skip_forwarding(to)));
        copy.add_transitions(new, transitions.collect());
        let mut targets: Vec<StateId> = a
            .epsilon_transitions(old)
            .iter()
            .filter(|&&to| live[to])
            .map(|&to| skip_forwarding(to))
            .collect();
        targets.sort_unstable();
        targets.dedup();
        for to in targets.into_iter().filter(|&to| to != old) {
            let to = copy.state(to);
            copy.nfa.add_epsilon_transition(new, to);
        }
    }
    copy.nfa
}

/// For each state, whether some path leads from it to an accepting state.
fn live_states(a: &Nfa) -> IdVec<StateId, bool> {
    let mut sources = IdVec::filled(Vec::new(), a.state_count());
    for state in a.states() {
        let reading = a.transitions(state).filter(|(letters, _)| !letters.is_empty()).map(|(_, to)| to);
        reading.chain(a.epsilon_transitions(state).iter().copied()).for_each(|to| sources[to].push(state));
    }
    let mut live = IdVec::filled(false, a.state_count());
    let mut pending: Vec<StateId> = a.states().filter(|&state| a.accept(state).is_some()).collect();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut live[state], true) {
            pending.extend(&sources[state]);
        }
    }
    live
}

/// A breadth-first copy of an automaton, under construction. A state is copied and queued when it is
/// first asked for.
struct NfaCopy {
    nfa: Nfa,
    /// For each old state, its copy.
    new: IdVec<StateId, Option<StateId>>,
    queue: std::collections::VecDeque<(StateId, StateId)>,
}

impl NfaCopy {
    fn new(a: &Nfa) -> Self {
        Self::starting_at(a, a.starts()[0])
    }

    fn starting_at(a: &Nfa, start: StateId) -> Self {
        let mut copy = Self {
            nfa: Nfa::default(),
            new: IdVec::filled(None, a.state_count()),
            queue: Default::default(),
        };
        let start = copy.state(start);
        copy.nfa.add_start(start);
        copy
    }

    /// The next old state whose copy has no transitions yet, with that copy.
    fn next(&mut self) -> Option<(StateId, StateId)> {
        self.queue.pop_front()
    }

    /// The copy of an old state.
    fn state(&mut self, old: StateId) -> StateId {
        *self.new[old].get_or_insert_with(|| {
            let new = self.nfa.add_state();
            self.queue.push_back((old, new));
            new
        })
    }

    /// Adds transitions from the copy `from` to the copies of old states. Transitions with the same
    /// target are joined, and the results are ordered by their lowest letters.
    fn add_transitions(&mut self, from: StateId, mut transitions: Vec<(&[LetterRange], StateId)>) {
        transitions.retain(|(letters, _)| !letters.is_empty());
        transitions.sort_by_key(|&(_, to)| to);
        let join = |same: &[(&[LetterRange], StateId)]| {
            (
                LetterRange::normalize(same.iter().flat_map(|(letters, _)| *letters).copied().collect()),
                same[0].1,
            )
        };
        let mut joined: Vec<_> = transitions.chunk_by(|a, b| a.1 == b.1).map(join).collect();
        joined.sort();
        for (letters, to) in joined {
            let to = self.state(to);
            self.nfa.add_transition(from, &letters, to);
        }
    }
}

/// An automaton with only a start state and an accepting state, and those two states.
fn with_two_states() -> (Nfa, StateId, StateId) {
    let mut nfa = Nfa::default();
    let (start, end) = (nfa.add_state(), nfa.add_state());
    nfa.add_start(start);
    nfa.set_accept(end, Label::ACCEPT);
    (nfa, start, end)
}

/// Copies `piece` into `nfa`, so that its words lead from `from` to `to`.
fn splice(nfa: &mut Nfa, from: StateId, piece: &Nfa, to: StateId) {
    let states: IdVec<StateId, StateId> = piece.states().map(|_| nfa.add_state()).collect();
    nfa.add_epsilon_transition(from, states[piece.starts()[0]]);
    for (old, &new) in states.entries() {
        piece.transitions(old).for_each(|(letters, next)| nfa.add_transition(new, letters, states[next]));
        piece.epsilon_transitions(old).iter().for_each(|&next| nfa.add_epsilon_transition(new, states[next]));
        if piece.accept(old).is_some() {
            nfa.add_epsilon_transition(new, to);
        }
    }
}
