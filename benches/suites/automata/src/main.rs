//! Building a large minimal automaton, against `regex-automata`.
//!
//! Its minimiser takes too long on the 65,536 states of `[01]*1[01]{15}` for a routine run, so at that
//! size it only determinises, which is a lower bound on its time. `automata 15` runs it in full.

use std::collections::HashSet;

use harness::Race;
use keller_generator::limits::Limits;
use keller_generator::theory::regular::{Dfa, LetterRange, Regex};
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};

fn main() {
    let sizes: Vec<u32> = std::env::args().skip(1).map(|n| n.parse().expect("a number of letters")).collect();
    if sizes.is_empty() {
        race(11, true);
        race(15, false);
    }
    sizes.into_iter().for_each(|n| race(n, true));
}

/// The automaton of `[01]*1[01]{n}` has to remember `n + 1` letters.
fn race(n: u32, peer_minimizes: bool) {
    let pattern = format!("[01]*1[01]{{{n}}}");
    let ours = keller(n);
    assert_eq!(ours.state_count(), 2 << n);
    assert_same_language(&ours, &regex_automata(&pattern, false));

    let mut race = Race::default()
        .with("keller", || keller(n))
        .with("regex-automata, not minimised", || regex_automata(&pattern, false));
    if peer_minimizes {
        race = race.with("regex-automata", || regex_automata(&pattern, true));
    }
    let rounds = if peer_minimizes && n > 11 { 1 } else { 5 };
    race.run(rounds).print(&format!("The minimal DFA of {pattern}, {} states (target: 1x)", 2 << n), None);
}

fn keller(n: u32) -> Dfa {
    let bit = Regex::Class(vec![LetterRange { first: '0'.into(), last: '1'.into() }]);
    let regex =
        Regex::Concat(vec![bit.clone().repeat(0, None), Regex::word(['1'.into()]), bit.repeat(n, Some(n))]);
    Dfa::from_regex(&regex, &Limits::default()).unwrap()
}

/// Anchored at both ends, so that it builds the same automaton and none for searching.
fn regex_automata(pattern: &str, minimize: bool) -> dense::DFA<Vec<u32>> {
    let config = dense::Config::new().start_kind(StartKind::Anchored).match_kind(MatchKind::All);
    dense::Builder::new()
        .configure(config.accelerate(false).minimize(minimize))
        .syntax(syntax::Config::new().unicode(false))
        .build(&format!("{pattern}$"))
        .unwrap()
}

/// Walks every pair of states that some word reaches.
fn assert_same_language(ours: &Dfa, theirs: &dense::DFA<Vec<u32>>) {
    let start: StateID = theirs.start_state(&start::Config::new().anchored(Anchored::Yes)).unwrap();
    let (mut seen, mut pending) = (HashSet::new(), vec![(ours.start(), start)]);
    while let Some((our, their)) = pending.pop() {
        if seen.insert((our, their)) {
            assert_eq!(ours.accept(our).is_some(), theirs.is_match_state(theirs.next_eoi_state(their)));
            pending.extend(
                b"01".map(|bit| (ours.next(our, bit.into()).unwrap(), theirs.next_state(their, bit))),
            );
        }
    }
}
