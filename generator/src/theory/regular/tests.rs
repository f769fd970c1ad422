use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::base::id::Id;

fn class(first: Letter, last: Letter) -> Regex {
    Regex::Class(vec![LetterRange { first, last }])
}

fn minimal(regex: &Regex) -> Dfa {
    Dfa::from_regex(regex, &Limits::default()).unwrap()
}

fn regexes() -> impl Strategy<Value = Regex> {
    let leaf = (0..3u32, 0..3u32).prop_map(|(a, b)| class(a.min(b), a.max(b)));
    leaf.prop_recursive(4, 20, 3, |inner| {
        let pair = (inner.clone().prop_map(Box::new), inner.clone().prop_map(Box::new));
        prop_oneof![
            3 => prop::collection::vec(inner.clone(), 0..4).prop_map(Regex::Concat),
            2 => prop::collection::vec(inner.clone(), 0..4).prop_map(Regex::Union),
            3 => (inner, 0..3u32, prop::option::of(0..3u32))
                .prop_map(|(item, min, more)| item.repeat(min, more.map(|more| min + more))),
            1 => pair.clone().prop_map(|(a, b)| Regex::Intersection(a, b)),
            1 => pair.prop_map(|(a, b)| Regex::Difference(a, b)),
        ]
    })
}

/// Where a match of `regex` that starts at `at` can end, straight from the definitions.
fn ends(regex: &Regex, word: &[Letter], at: usize) -> BTreeSet<usize> {
    let step =
        |from: &BTreeSet<usize>, item: &Regex| from.iter().flat_map(|&at| ends(item, word, at)).collect();
    match regex {
        Regex::Class(ranges) => {
            let fits =
                |letter: &&Letter| ranges.iter().any(|range| (range.first..=range.last).contains(letter));
            word.get(at).filter(fits).map(|_| at + 1).into_iter().collect()
        }
        Regex::Concat(items) => items.iter().fold([at].into(), |from, item| step(&from, item)),
        Regex::Union(items) => items.iter().flat_map(|item| ends(item, word, at)).collect(),
        Regex::Ordered(whole) => ordered_ends(whole, word, at),
        Regex::Repeat { item, min, max } | Regex::Lazy { item, min, max } => {
            let mut all = (0..*min).fold([at].into(), |from, _| step(&from, item));
            let mut new = all.clone();
            for _ in *min..max.unwrap_or(u32::MAX) {
                new = &step(&new, item) - &all;
                if new.is_empty() {
                    break;
                }
                all.extend(&new);
            }
            all
        }
        Regex::Intersection(a, b) => &ends(a, word, at) & &ends(b, word, at),
        Regex::Difference(a, b) => &ends(a, word, at) - &ends(b, word, at),
    }
}

/// Expressions with lazy repetitions. Every repeated item reads a letter, as ANTLR requires.
fn lazy_regexes() -> impl Strategy<Value = Regex> {
    let leaf = (0..3u32, 0..3u32).prop_map(|(a, b)| class(a.min(b), a.max(b)));
    leaf.prop_recursive(4, 24, 3, |inner| {
        let counts = (0..2u32, prop::option::weighted(0.3, 0..3u32), prop::bool::weighted(0.6));
        prop_oneof![
            3 => prop::collection::vec(inner.clone(), 1..4).prop_map(Regex::Concat),
            2 => prop::collection::vec(inner.clone(), 1..4).prop_map(Regex::Union),
            4 => (inner, counts).prop_map(|(item, (min, more, is_lazy))| {
                let item = if ends(&item, &[], 0).is_empty() { item } else { Regex::Concat(vec![class(0, 1), item]) };
                let (item, max) = (Box::new(item), more.map(|more| min + more));
                if is_lazy { Regex::Lazy { item, min, max } } else { Regex::Repeat { item, min, max } }
            }),
        ]
    })
}

/// One way to match, as a backtracking matcher finds it.
#[derive(Clone, Copy)]
struct Path {
    end: usize,
    /// The position at which a lazy repetition first had a choice.
    marked_at: Option<usize>,
}

/// Every way in which `regex` continues `path`, in the order of backtracking.
fn paths(regex: &Regex, word: &[Letter], path: Path) -> Vec<Path> {
    let step =
        |from: Vec<Path>, item: &Regex| from.into_iter().flat_map(|path| paths(item, word, path)).collect();
    match regex {
        Regex::Concat(items) => items.iter().fold(vec![path], step),
        Regex::Union(items) => items.iter().flat_map(|item| paths(item, word, path)).collect(),
        Regex::Repeat { max: Some(0), .. } | Regex::Lazy { max: Some(0), .. } => vec![path],
        &Regex::Repeat { ref item, min, max } => {
            let rest =
                Regex::Repeat { item: item.clone(), min: min.saturating_sub(1), max: max.map(|max| max - 1) };
            [step(paths(item, word, path), &rest), Vec::from_iter((min == 0).then_some(path))].concat()
        }
        &Regex::Lazy { ref item, min, max } => {
            let rest =
                Regex::Lazy { item: item.clone(), min: min.saturating_sub(1), max: max.map(|max| max - 1) };
            let path = Path { marked_at: path.marked_at.or((min == 0).then_some(path.end)), ..path };
            [Vec::from_iter((min == 0).then_some(path)), step(paths(item, word, path), &rest)].concat()
        }
        _ => ends(regex, word, path.end).into_iter().map(|end| Path { end, ..path }).collect(),
    }
}

/// Where the paths end that are not cut off. A path is cut off if an earlier path, which is not cut off
/// itself, ends where the later one is still going and is already marked.
fn ordered_ends(regex: &Regex, word: &[Letter], at: usize) -> BTreeSet<usize> {
    let mut ends = BTreeSet::new();
    for path in paths(regex, word, Path { end: at, marked_at: None }) {
        if path.marked_at.is_none_or(|marked_at| ends.range(marked_at..path.end).next().is_none()) {
            ends.insert(path.end);
        }
    }
    ends
}

/// The words over three letters, shortest first.
fn words(longest: u32) -> impl Iterator<Item = Vec<Letter>> {
    (0..=longest).flat_map(|length| {
        (0..3u32.pow(length)).map(move |n| (0..length).rev().map(|place| n / 3u32.pow(place) % 3).collect())
    })
}

/// Moore's algorithm: the number of classes of equivalent states.
fn distinct_states(dfa: &Dfa) -> usize {
    let mut colours: Vec<usize> = dfa.states().map(|state| dfa.accept(state).is_some().into()).collect();
    for _ in dfa.states() {
        let colour = |state: Option<StateId>| state.map(|state| colours[state.index()]);
        let row =
            |state| [Some(state), dfa.next(state, 0), dfa.next(state, 1), dfa.next(state, 2)].map(colour);
        let rows: Vec<_> = dfa.states().map(row).collect();
        colours = rows.iter().map(|row| rows.iter().position(|other| other == row).unwrap()).collect();
    }
    colours.iter().collect::<BTreeSet<_>>().len()
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_minimal_automaton_has_the_language_of_the_expression(regex in regexes()) {
        let dfa = minimal(&regex);
        for word in words(4) {
            prop_assert_eq!(dfa.accepts(word.clone()), ends(&regex, &word, 0).contains(&word.len()), "{:?}", word);
        }
        let first = words(4).find(|word| dfa.accepts(word.clone()));
        prop_assert_eq!(dfa.shortest_word().filter(|word| word.len() <= 4), first);
        prop_assert_eq!(distinct_states(&dfa), dfa.state_count());
    }

    #[test]
    fn lazy_repetitions_stop_where_backtracking_says(items in prop::collection::vec(lazy_regexes(), 1..4)) {
        let regex = Regex::Concat(items).ordered();
        let dfa = minimal(&regex);
        for word in words(4) {
            prop_assert_eq!(dfa.accepts(word.clone()), ends(&regex, &word, 0).contains(&word.len()), "{:?}", word);
        }
    }

    #[test]
    fn equal_languages_have_equal_minimal_automata(a in regexes(), b in regexes()) {
        let (left, right) = (Box::new(a.clone()), Box::new(b));
        let halves = vec![Regex::Difference(left.clone(), right.clone()), Regex::Intersection(right, left)];
        prop_assert_eq!(minimal(&Regex::Union(halves)), minimal(&a));
    }
}

#[test]
fn start_states_and_labels_stay_apart() {
    let limits = Limits::default();
    let mut nfa = Nfa::default();
    for label in [0, 1, 0] {
        let (start, end) = (nfa.add_state(), nfa.add_state());
        nfa.add_regex(start, &class(5, Letter::MAX), end, &limits).unwrap();
        nfa.add_start(start);
        nfa.set_accept(end, Label(label));
    }
    let dfa = nfa.determinize(&limits).unwrap().minimize();
    assert_eq!(dfa.starts(), [StateId(0), StateId(1), StateId(0)]);
    assert_eq!(dfa.next(StateId(1), Letter::MAX).and_then(|end| dfa.accept(end)), Some(Label(1)));
    assert_eq!(dfa.next(StateId(1), 4), None);
}

#[test]
fn explosions_stop_at_a_limit() {
    let mut limits = Limits::default();
    limits.set(Limit::DfaStates, 1100);
    let stopped = |regex: &Regex| Dfa::from_regex(regex, &limits).map_err(|exceeded| exceeded.limit);
    let nth_last =
        |n| Regex::Concat(vec![class(0, 1).repeat(0, None), class(1, 1), class(0, 1).repeat(n, Some(n))]);
    assert_eq!(stopped(&nth_last(9)).unwrap().state_count(), 1024);
    assert_eq!(stopped(&nth_last(40)), Err(Limit::DfaStates));
    assert_eq!(stopped(&Regex::Concat(vec![]).repeat(u32::MAX, None)), Err(Limit::NfaStates));
    // Few states, but each a huge subset.
    assert_eq!(stopped(&class(0, 0).repeat(0, Some(1)).repeat(1000, Some(1000))), Err(Limit::DfaStates));
}
