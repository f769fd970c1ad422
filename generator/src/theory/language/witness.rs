//! Exact searches for the words that answer a question. Each returns a shortest one.
//!
//! Inclusion, equality and disjointness of regular languages need only a product and
//! [`Dfa::shortest_word`].

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::contexts::Contexts;
use crate::base::id::IdVec;
use crate::base::limits::{Exceeded, Limit, Limits};
use crate::theory::cfg::analysis::{self, Shortest};
use crate::theory::cfg::normal::{NormalForm, normalize};
use crate::theory::cfg::{Cfg, Symbol, TerminalId};
use crate::theory::regular::{Classes, Dfa, Letter, Nfa, StateId, check_size};

/// A word of `dfa` that has a shorter one as a prefix, and the length of that prefix.
pub fn word_with_prefix(dfa: &Dfa) -> Option<(Vec<Letter>, usize)> {
    // The second copy of each state is for the runs that have left an accepting state.
    let mut twice = Dfa::new(dfa.classes().clone());
    let copies: IdVec<StateId, [StateId; 2]> =
        dfa.states().map(|state| [twice.add_state(None), twice.add_state(dfa.accept(state))]).collect();
    twice.add_start(copies[dfa.start()][0]);
    for (state, &[before, after]) in copies.entries() {
        dfa.for_each_move(state, |class, to| {
            twice.set_move(before, class, copies[to][usize::from(dfa.accept(state).is_some())]);
            twice.set_move(after, class, copies[to][1]);
        });
    }
    let word = twice.shortest_word()?;
    let mut state = Some(dfa.start());
    let prefix = word.iter().take_while(|&&letter| {
        state = state.filter(|&state| dfa.accept(state).is_none()).and_then(|state| dfa.next(state, letter));
        state.is_some()
    });
    let length = prefix.count();
    Some((word, length))
}

/// The first stretch of `word` over which `dfa` comes back to a state: the `y` of the pumping lemma.
pub fn first_loop(dfa: &Dfa, word: &[Letter]) -> Option<Range<usize>> {
    let mut state = dfa.start();
    let mut places = FxHashMap::from_iter([(state, 0)]);
    for (&letter, end) in word.iter().zip(1..) {
        state = dfa.next(state, letter)?;
        if let Some(start) = places.insert(state, end) {
            return Some(start..end);
        }
    }
    None
}

/// A word for which `nfa` has two accepting runs. This is the subset construction with the runs to
/// each state counted up to two. Stops at [`Limit::DfaStates`].
pub fn word_with_two_runs(nfa: &Nfa, limits: &Limits) -> Result<Option<Vec<Letter>>, Exceeded> {
    let sets: Vec<_> = nfa.states().flat_map(|state| nfa.moves(state)).map(|(letters, _)| letters).collect();
    let classes = Classes::separating(sets.iter().copied());
    let mut counts = IdVec::<StateId, u8>::filled(0, nfa.state_count());
    // A set lists a state twice if two runs lead there.
    let mut close = |mut pending: Vec<StateId>| {
        let mut set = Vec::new();
        while let Some(state) = pending.pop() {
            if counts[state] < 2 {
                counts[state] += 1;
                set.push(state);
                pending.extend(nfa.empty_moves(state));
            }
        }
        set.iter().for_each(|&state| counts[state] = 0);
        set.sort_unstable();
        set
    };
    let mut queue = vec![(close(vec![nfa.starts()[0]]), None::<(usize, Letter)>)];
    let (mut seen, mut done, mut work) = (FxHashSet::default(), 0, 0);
    while let Some((set, parent)) = queue.get(done) {
        if set.iter().filter(|&&state| nfa.accept(state).is_some()).count() > 1 {
            let steps = std::iter::successors(*parent, |&(place, _)| queue[place].1);
            return Ok(Some(steps.map(|(_, letter)| letter).collect::<Vec<_>>().into_iter().rev().collect()));
        }
        let mut moves = Vec::new();
        for (letters, to) in set.iter().flat_map(|&state| nfa.moves(state)) {
            moves.extend(classes.meeting(letters).into_iter().map(|class| (class, to)));
        }
        moves.sort_unstable();
        for same in moves.chunk_by(|a, b| a.0 == b.0) {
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

/// A shortest word of the first start rule. Stops at [`Limit::WordLength`].
pub fn shortest_word(cfg: &Cfg, limits: &Limits) -> Result<Option<Vec<TerminalId>>, Exceeded> {
    let shortest = Shortest::new(cfg);
    limits.check(Limit::WordLength, shortest.length(cfg.starts[0]).unwrap_or(0))?;
    Ok(shortest.word(cfg, &[Symbol::Rule(cfg.starts[0])], usize::MAX))
}

/// Short words `u v w x y`, with `v x` not empty, such that the first start rule derives
/// `u v^i w x^i y` for all `i`. There are none exactly if its language is finite.
pub fn pumpable_word(cfg: &Cfg, limits: &Limits) -> Result<Option<[Vec<TerminalId>; 5]>, Exceeded> {
    let first = Cfg { starts: vec![cfg.starts[0]], ..cfg.clone() };
    let cfg = normalize(&first, NormalForm::EpsilonFree, limits)?.cfg;
    let (shortest, groups) = (Shortest::new(&cfg), analysis::groups(&cfg));
    let outer = Contexts::new(&cfg, &shortest, cfg.starts[0]);
    let growing = cfg.productions.iter().filter(|production| production.right.len() > 1).filter_map(|production| {
        let is_member = |symbol: &Symbol| matches!(*symbol, Symbol::Rule(rule) if groups.together(rule, production.left));
        let place = production.right.iter().position(is_member)?;
        Some((outer.length(production.left)?.saturating_add(shortest.length_of(&production.right)?), production, place))
    });
    let Some((_, production, place)) = growing.min_by_key(|&(length, ..)| length) else { return Ok(None) };
    let (before, [Symbol::Rule(inner), after @ ..]) = production.right.split_at(place) else {
        unreachable!("a rule was found at this place")
    };
    let (u, y) = outer.around(&cfg, production.left);
    let (v, x) = Contexts::new(&cfg, &shortest, *inner).around(&cfg, production.left);
    let parts = [u, [before, &v].concat(), vec![Symbol::Rule(production.left)], [&x, after].concat(), y];
    limits.check(Limit::WordLength, shortest.length_of(&parts.concat()).unwrap_or(0))?;
    Ok(Some(parts.map(|part| shortest.word(&cfg, &part, usize::MAX).expect("every rule is useful"))))
}
