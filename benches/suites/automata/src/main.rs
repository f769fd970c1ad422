//! Building a large minimal automaton, against `regex-automata`.

use std::collections::HashSet;

use harness::Race;
use keller_generator::limits::Limits;
use keller_generator::regular::{Dfa, LetterRange, Regex};
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};

/// The words whose sixteenth letter from the end is `1`. Their automaton has to remember sixteen letters.
const PATTERN: &str = "[01]*1[01]{15}";

fn main() {
    let ours = keller();
    assert_eq!(ours.state_count(), 1 << 16);
    assert_same_language(&ours, &regex_automata(true));

    let times = Race::default()
        .with("keller", keller)
        .with("regex-automata", || regex_automata(true))
        .with("regex-automata, not minimised", || regex_automata(false))
        .run(3);
    times.print(&format!("The minimal DFA of {PATTERN} (target: 1x regex-automata)"), None);
}

fn keller() -> Dfa {
    let bit = Regex::Class(vec![LetterRange { first: '0'.into(), last: '1'.into() }]);
    let regex =
        Regex::Concat(vec![bit.clone().repeat(0, None), Regex::word(['1'.into()]), bit.repeat(15, Some(15))]);
    Dfa::from_regex(&regex, &Limits::default()).unwrap()
}

/// Anchored at both ends, so that it builds the same automaton and none for searching.
fn regex_automata(minimize: bool) -> dense::DFA<Vec<u32>> {
    let config = dense::Config::new().start_kind(StartKind::Anchored).match_kind(MatchKind::All);
    dense::Builder::new()
        .configure(config.accelerate(false).minimize(minimize))
        .syntax(syntax::Config::new().unicode(false))
        .build(&format!("{PATTERN}$"))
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
