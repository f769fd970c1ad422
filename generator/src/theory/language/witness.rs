//! Decision procedures that prove their answer with a witness word.
//!
//! Inclusion, equality and disjointness of regular languages are not here, since they need only a
//! product and [`Dfa::shortest_word`].

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::surroundings::Surroundings;
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::analysis::{self, Shortest};
use crate::theory::cfg::normal::{NormalForm, normalize};
use crate::theory::cfg::{Cfg, Symbol, TerminalId};
use crate::theory::regular::{Classes, Dfa, Letter, Nfa, StateId, check_size};

/// A shortest word of `dfa` of which a proper prefix is accepted too, and the length of the shortest
/// such prefix.
pub fn word_with_prefix(dfa: &Dfa) -> Option<(Vec<Letter>, usize)> {
    // Each state has two copies. A run enters the second copies when it leaves an accepting state, and
    // only the second copies accept.
    let mut doubled = Dfa::new(dfa.classes().clone());
    let copies: IdVec<StateId, [StateId; 2]> =
        dfa.states().map(|state| [doubled.add_state(None), doubled.add_state(dfa.accept(state))]).collect();
    doubled.add_start(copies[dfa.start()][0]);
    for (state, &[before, after]) in copies.entries() {
        dfa.for_each_transition(state, |class, to| {
            doubled.set_transition(before, class, copies[to][usize::from(dfa.accept(state).is_some())]);
            doubled.set_transition(after, class, copies[to][1]);
        });
    }
    let word = doubled.shortest_word()?;
    let mut state = Some(dfa.start());
    let prefix = word.iter().take_while(|&&letter| {
        state = state.filter(|&state| dfa.accept(state).is_none()).and_then(|state| dfa.next(state, letter));
        state.is_some()
    });
    let length = prefix.count();
    Some((word, length))
}

/// The first range of `word` over which `dfa` returns to a state: the `y` of the pumping lemma.
pub fn first_loop(dfa: &Dfa, word: &[Letter]) -> Option<Range<usize>> {
    let mut state = dfa.start();
    let mut positions = FxHashMap::from_iter([(state, 0)]);
    for (&letter, end) in word.iter().zip(1..) {
        state = dfa.next(state, letter)?;
        if let Some(start) = positions.insert(state, end) {
            return Some(start..end);
        }
    }
    None
}

/// A shortest word for which `nfa` has two accepting runs. This is the subset construction, with the
/// runs to each state counted up to two. Stops at [`Limit::DfaStates`].
pub fn word_with_two_runs(nfa: &Nfa, limits: &Limits) -> Result<Option<Vec<Letter>>, Exceeded> {
    let sets: Vec<_> =
        nfa.states().flat_map(|state| nfa.transitions(state)).map(|(letters, _)| letters).collect();
    let classes = Classes::separating(sets.iter().copied());
    let mut counts = IdVec::<StateId, u8>::filled(0, nfa.state_count());
    // The epsilon closure as a sorted multiset, which lists a state twice if two runs lead there.
    let mut close = |mut pending: Vec<StateId>| {
        let mut set = Vec::new();
        while let Some(state) = pending.pop() {
            if counts[state] < 2 {
                counts[state] += 1;
                set.push(state);
                pending.extend(nfa.epsilon_transitions(state));
            }
        }
        set.iter().for_each(|&state| counts[state] = 0);
        set.sort_unstable();
        set
    };
    // Each entry is a multiset, with the index of its parent in the queue and the letter that led from
    // there.
    let mut queue = vec![(close(vec![nfa.starts()[0]]), None::<(usize, Letter)>)];
    let (mut seen, mut done, mut work) = (FxHashSet::default(), 0, 0);
    while let Some((set, parent)) = queue.get(done) {
        if set.iter().filter(|&&state| nfa.accept(state).is_some()).count() > 1 {
            let steps = std::iter::successors(*parent, |&(index, _)| queue[index].1);
            return Ok(Some(steps.map(|(_, letter)| letter).collect::<Vec<_>>().into_iter().rev().collect()));
        }
        let mut transitions = Vec::new();
        for (letters, to) in set.iter().flat_map(|&state| nfa.transitions(state)) {
            transitions.extend(classes.intersecting(letters).into_iter().map(|class| (class, to)));
        }
        transitions.sort_unstable();
        for same in transitions.chunk_by(|a, b| a.0 == b.0) {
            let next = close(same.iter().map(|&(_, to)| to).collect());
            work += 2 * next.len();
            if seen.insert(next.clone()) {
                queue.push((next, Some((done, classes.ranges(same[0].0)[0].first))));
            }
        }
        check_size(limits, queue.len(), work)?;
        done += 1;
    }
    Ok(None)
}

/// A shortest word of the first start rule, or `None` if its language is empty. Stops at
/// [`Limit::WordLength`].
pub fn shortest_word(cfg: &Cfg, limits: &Limits) -> Result<Option<Vec<TerminalId>>, Exceeded> {
    let shortest = Shortest::new(cfg);
    limits.check(Limit::WordLength, shortest.length(cfg.starts[0]).unwrap_or(0))?;
    Ok(shortest.word(cfg, &[Symbol::Rule(cfg.starts[0])], usize::MAX))
}

/// Short words `u v w x y` as in the pumping lemma: `v x` is not empty, and the first start rule
/// derives `u v^i w x^i y` for every `i`. Returns `None` exactly if the language is finite.
pub fn pumpable_word(cfg: &Cfg, limits: &Limits) -> Result<Option<[Vec<TerminalId>; 5]>, Exceeded> {
    let first = Cfg { starts: vec![cfg.starts[0]], ..cfg.clone() };
    let cfg = normalize(&first, NormalForm::EpsilonFree, limits)?.cfg;
    let (shortest, components) = (Shortest::new(&cfg), analysis::components(&cfg));
    let outer = Surroundings::new(&cfg, &shortest, cfg.starts[0]);
    // No rule that is used is nullable, so a recursive production with two symbols or more adds a letter.
    let long = cfg.productions.iter().filter(|production| production.right.len() > 1);
    let growing = long.filter_map(|production| {
        let position = production.right.iter().position(|&symbol| match symbol {
            Symbol::Rule(rule) => components.same_component(rule, production.left),
            Symbol::Terminal(_) => false,
        })?;
        let length = outer.length(production.left)?.saturating_add(shortest.length_of(&production.right)?);
        Some((length, production, position))
    });
    let Some((_, production, position)) = growing.min_by_key(|&(length, ..)| length) else { return Ok(None) };
    let (before, [Symbol::Rule(inner), after @ ..]) = production.right.split_at(position) else {
        unreachable!("a rule was found at this position")
    };
    // With `A` for the production's rule: the start rule derives `u A y`, `A` derives
    // `before inner after`, and `inner` derives `v A x`.
    let (u, y) = outer.around(&cfg, production.left);
    let (v, x) = Surroundings::new(&cfg, &shortest, *inner).around(&cfg, production.left);
    let parts = [u, [before, &v].concat(), vec![Symbol::Rule(production.left)], [&x, after].concat(), y];
    limits.check(Limit::WordLength, shortest.length_of(&parts.concat()).unwrap_or(0))?;
    Ok(Some(parts.map(|part| shortest.word(&cfg, &part, usize::MAX).expect("every rule is useful"))))
}
