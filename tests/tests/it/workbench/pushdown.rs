//! Random pushdown automata, against a plain simulation.

use std::collections::HashSet;
use std::fmt::Write;

use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_generator::workbench::{Form, Verdict};
use keller_tests::random::Rng;

use super::{accepted, language, pattern, shown, strings, words};

/// From, input, top, to, push.
type Move = (usize, Option<char>, usize, usize, Vec<usize>);

struct Automaton {
    /// With none, it accepts by empty stack.
    finals: Option<Vec<usize>>,
    moves: Vec<Move>,
}

impl Automaton {
    fn random(seed: u64, is_deterministic: bool) -> Self {
        let rng = &mut Rng::new(seed);
        let mut moves = Vec::new();
        for (from, top) in (0..3).flat_map(|from| [(from, 0), (from, 1)]) {
            let inputs = match is_deterministic {
                true if rng.percent(35) => vec![None],
                true => vec![Some('a'), Some('b')],
                false => (0..2).map(|_| *rng.pick(&[None, Some('a'), Some('b')])).collect(),
            };
            for input in inputs {
                if rng.percent(90) {
                    let length = *rng.pick(&[0, 0, 1, 1, 2, 2, 3]);
                    moves.push((from, input, top, rng.below(3), (0..length).map(|_| rng.below(2)).collect()));
                }
            }
        }
        Self { finals: rng.percent(70).then(|| (0..3).filter(|_| rng.percent(45)).collect()), moves }
    }

    fn text(&self) -> String {
        let acceptance = self.finals.as_ref().map_or("accept empty".to_owned(), |finals| {
            format!("final {}", finals.iter().map(|state| format!("q{state}")).collect::<Vec<_>>().join(", "))
        });
        let mut text = format!("pushdown {{ start q0; bottom Z0; {acceptance};\n");
        for (from, input, top, to, push) in &self.moves {
            let input = input.map_or("()".to_owned(), |letter| format!("\"{letter}\""));
            let push: String = push.iter().map(|symbol| format!(" Z{symbol}")).collect();
            writeln!(text, "q{from} {input} Z{top} -> q{to}{push};").unwrap();
        }
        text + "}"
    }

    /// Tries every run whose stack stays within `height`.
    fn accepts(&self, word: &str, height: usize) -> bool {
        let (mut pending, mut seen) = (vec![(0, word, vec![0])], HashSet::new());
        while let Some((state, rest, stack)) = pending.pop() {
            if rest.is_empty()
                && self.finals.as_ref().map_or(stack.is_empty(), |finals| finals.contains(&state))
            {
                return true;
            }
            if stack.len() <= height && seen.insert((state, rest, stack.clone())) {
                for (_, input, _, to, push) in
                    self.moves.iter().filter(|step| step.0 == state && stack.first() == Some(&step.2))
                {
                    let rest = input.map_or(Some(rest), |letter| rest.strip_prefix(letter));
                    pending.extend(rest.map(|rest| (*to, rest, [push, &stack[1..]].concat())));
                }
            }
        }
        false
    }
}

fn is_linear(text: &str) -> bool {
    Interpreter::new(text).unwrap().tree_engine() == Some(Engine::Dpda)
}

#[test]
fn a_deterministic_automaton_and_its_complement_run_in_linear_time() {
    let strings = strings("ab", 5);
    for seed in 0..40 {
        let automaton = Automaton::random(seed, true);
        let (text, is_word) = (automaton.text(), |word: &String| automaton.accepts(word, 60));
        let (inside, outside): (Vec<_>, Vec<_>) = strings.iter().cloned().partition(is_word);
        assert_eq!(accepted(&text, &strings), inside, "{text}");
        let complement = language(&text).complement(Some("ab")).unwrap();
        assert_eq!(accepted(&complement, &strings), outside, "{text}\n{complement}");
        for text in [&text, &complement, &language(&text).convert(Form::PdaFinalState).unwrap()] {
            assert_eq!(language(text).is_deterministic().unwrap().verdict, Verdict::Yes, "{text}");
            assert!(is_linear(text), "{text}");
        }
    }
}

#[test]
fn any_automaton_keeps_its_language_in_each_form() {
    let strings = strings("ab", 3);
    for seed in 0..24 {
        let automaton = Automaton::random(seed, false);
        let (text, expected) = (automaton.text(), strings.iter().filter(|word| automaton.accepts(word, 10)));
        let (original, expected): (_, Vec<_>) = (language(&text), expected.cloned().collect());
        assert_eq!(accepted(&text, &strings), expected, "{text}");
        for form in [Form::Grammar, Form::PdaFinalState, Form::PdaEmptyStack] {
            assert_eq!(words(&language(&original.convert(form).unwrap()), 3), expected, "{form:?} of {text}");
        }
        for word in &strings {
            // The last line of a run is the configuration in which it ends.
            let run = original.run(word).unwrap();
            let end: Vec<&str> = run.lines().last().unwrap().split_whitespace().collect();
            let is_final = |finals: &Vec<usize>| finals.iter().any(|state| end[0] == format!("q{state}"));
            let accepts = end[1] == "\"\"" && automaton.finals.as_ref().map_or(end[2] == "()", is_final);
            assert_eq!(accepts, expected.contains(word), "{word} in {text}\n{run}");
        }
    }
}

#[test]
fn the_two_moves_that_clash_are_shown() {
    let automaton = language(
        r#"pushdown { start p; bottom Z; accept empty; p "a" Z -> p Z Z; p "b" Z -> p; p () Z -> q; }"#,
    );
    assert_eq!(shown(automaton.is_deterministic()), r#"no p "a" Z -> p Z Z; p () Z -> q;"#);
}

#[test]
fn a_regular_language_is_compared_exactly_with_a_deterministic_automaton() {
    let counter = language(
        r#"pushdown { start p; bottom Z; final p; p "a" Z -> p A Z; p "a" A -> p A A; p "b" A -> p; }"#,
    );
    assert_eq!(shown(pattern("(aab)*").is_subset(&counter, 0)), "yes");
    assert_eq!(
        shown(pattern("a{20}b*").is_subset(&counter, 0)),
        format!("no {}{}", "a".repeat(20), "b".repeat(21))
    );
    assert_eq!(
        words(&language(&pattern("a*b*").difference(&counter).unwrap()), 3),
        ["b", "bb", "abb", "bbb"]
    );
}
