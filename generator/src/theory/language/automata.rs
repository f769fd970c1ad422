//! Constructions on finite automata with one start state. Products are methods of [`Dfa`].

use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::regular::{Dfa, Label, LetterRange, Nfa, Regex, StateId};

/// The words of either.
pub fn union(a: &Nfa, b: &Nfa) -> Nfa {
    let (mut nfa, start, end) = frame();
    splice(&mut nfa, start, a, end);
    splice(&mut nfa, start, b, end);
    nfa
}

/// A word of `a` and then one of `b`.
pub fn concat(a: &Nfa, b: &Nfa) -> Nfa {
    let (mut nfa, start, end) = frame();
    let middle = nfa.add_state();
    splice(&mut nfa, start, a, middle);
    splice(&mut nfa, middle, b, end);
    nfa
}

/// Any number of words in a row.
pub fn star(a: &Nfa) -> Nfa {
    let (mut nfa, start, end) = frame();
    splice(&mut nfa, start, a, start);
    nfa.add_empty_move(start, end);
    nfa
}

/// Each word backwards.
pub fn reverse(a: &Nfa) -> Nfa {
    let (mut nfa, start, end) = frame();
    let states: IdVec<StateId, StateId> = a.states().map(|_| nfa.add_state()).collect();
    nfa.add_empty_move(states[a.starts()[0]], end);
    for (old, &new) in states.entries() {
        a.moves(old).for_each(|(letters, to)| nfa.add_move(states[to], letters, new));
        a.empty_moves(old).iter().for_each(|&to| nfa.add_empty_move(states[to], new));
        if a.accept(old).is_some() {
            nfa.add_empty_move(start, new);
        }
    }
    nfa
}

/// The minimal automaton of the other words over `alphabet`.
pub fn complement(a: &Dfa, alphabet: &[LetterRange], limits: &Limits) -> Result<Dfa, Exceeded> {
    let everything = Regex::Class(LetterRange::normalize(alphabet.to_vec())).repeat(0, None);
    Ok(Dfa::from_regex(&everything, limits)?.difference(a, limits)?.minimize())
}

/// The automaton in which each move reads the words of a pattern made from its letters.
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
        a.empty_moves(state).iter().for_each(|&to| nfa.add_empty_move(state, to));
        for (letters, to) in a.moves(state) {
            nfa.add_regex(state, &pattern(letters), to, limits)?;
        }
    }
    Ok(nfa)
}

/// The same language with no empty move: a state takes over the moves of all that it reaches by
/// empty ones. The result is [trimmed](trim). Stops at [`Limit::NfaStates`].
pub fn without_empty_moves(a: &Nfa, limits: &Limits) -> Result<Nfa, Exceeded> {
    /// Moves can be quadratic in number; so many of them, or of steps to find them, weigh as a state.
    const WORK_PER_STATE: usize = 8;
    let a = trim(a);
    let mut copy = Rebuilt::new(&a);
    let (mut seen_for, mut work) = (IdVec::filled(None, a.state_count()), 0);
    while let Some((old, new)) = copy.next() {
        let (mut pending, mut moves) = (vec![old], Vec::new());
        while let Some(state) = pending.pop() {
            if seen_for[state].replace(old) != Some(old) {
                a.accept(state).into_iter().for_each(|label| copy.nfa.set_accept(new, label));
                moves.extend(a.moves(state));
                pending.extend(a.empty_moves(state));
                work += 1;
            }
        }
        work += moves.len();
        limits.check(Limit::NfaStates, work / WORK_PER_STATE)?;
        copy.add_moves(new, moves);
    }
    Ok(copy.nfa)
}

/// The same language with only the states that lie on a path to acceptance and do more than make
/// one empty move, numbered breadth first. The start state always stays.
pub fn trim(a: &Nfa) -> Nfa {
    let live = live_states(a);
    let mut ends = IdVec::filled(None, a.state_count());
    // A live state cannot lie on a loop of states that only hand over, so this ends.
    let mut resolve = |mut state: StateId| {
        let mut passed = Vec::new();
        while let (None, &[to], None, None) =
            (ends[state], a.empty_moves(state), a.moves(state).next(), a.accept(state))
            && live[state]
        {
            passed.push(state);
            state = to;
        }
        let end = ends[state].unwrap_or(state);
        passed.into_iter().for_each(|state| ends[state] = Some(end));
        end
    };
    let mut copy = Rebuilt::starting_at(a, resolve(a.starts()[0]));
    while let Some((old, new)) = copy.next() {
        a.accept(old).into_iter().for_each(|label| copy.nfa.set_accept(new, label));
        let moves = a.moves(old).filter(|&(_, to)| live[to]).map(|(letters, to)| (letters, resolve(to)));
        copy.add_moves(new, moves.collect());
        let mut targets: Vec<StateId> =
            a.empty_moves(old).iter().filter(|&&to| live[to]).map(|&to| resolve(to)).collect();
        targets.sort_unstable();
        targets.dedup();
        for to in targets.into_iter().filter(|&to| to != old) {
            let to = copy.state(to);
            copy.nfa.add_empty_move(new, to);
        }
    }
    copy.nfa
}

fn live_states(a: &Nfa) -> IdVec<StateId, bool> {
    let mut sources = IdVec::filled(Vec::new(), a.state_count());
    for state in a.states() {
        let reading = a.moves(state).filter(|(letters, _)| !letters.is_empty()).map(|(_, to)| to);
        reading.chain(a.empty_moves(state).iter().copied()).for_each(|to| sources[to].push(state));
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

/// An automaton whose states copy another's, in the order in which they are first named.
struct Rebuilt {
    nfa: Nfa,
    new: IdVec<StateId, Option<StateId>>,
    queue: std::collections::VecDeque<(StateId, StateId)>,
}

impl Rebuilt {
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

    fn next(&mut self) -> Option<(StateId, StateId)> {
        self.queue.pop_front()
    }

    fn state(&mut self, old: StateId) -> StateId {
        *self.new[old].get_or_insert_with(|| {
            let new = self.nfa.add_state();
            self.queue.push_back((old, new));
            new
        })
    }

    /// Adds one move for each target, in the order of their lowest letters.
    fn add_moves(&mut self, from: StateId, mut moves: Vec<(&[LetterRange], StateId)>) {
        moves.retain(|(letters, _)| !letters.is_empty());
        moves.sort_by_key(|&(_, to)| to);
        let join = |same: &[(&[LetterRange], StateId)]| {
            (
                LetterRange::normalize(same.iter().flat_map(|(letters, _)| *letters).copied().collect()),
                same[0].1,
            )
        };
        let mut joined: Vec<_> = moves.chunk_by(|a, b| a.1 == b.1).map(join).collect();
        joined.sort();
        for (letters, to) in joined {
            let to = self.state(to);
            self.nfa.add_move(from, &letters, to);
        }
    }
}

/// An automaton with a start state and an accepting one, and no move yet.
fn frame() -> (Nfa, StateId, StateId) {
    let mut nfa = Nfa::default();
    let (start, end) = (nfa.add_state(), nfa.add_state());
    nfa.add_start(start);
    nfa.set_accept(end, Label::ACCEPT);
    (nfa, start, end)
}

fn splice(nfa: &mut Nfa, from: StateId, piece: &Nfa, to: StateId) {
    let states: IdVec<StateId, StateId> = piece.states().map(|_| nfa.add_state()).collect();
    nfa.add_empty_move(from, states[piece.starts()[0]]);
    for (old, &new) in states.entries() {
        piece.moves(old).for_each(|(letters, next)| nfa.add_move(new, letters, states[next]));
        piece.empty_moves(old).iter().for_each(|&next| nfa.add_empty_move(new, states[next]));
        if piece.accept(old).is_some() {
            nfa.add_empty_move(new, to);
        }
    }
}
