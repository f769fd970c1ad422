//! Compares every engine with brute force, on seeded random grammars with tests.

use keller_generator::analysis::conflict;
use keller_generator::front::lower;
use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_generator::workbench::{Form, Language};
use keller_runtime::ErrorKind;
use keller_tests::next_token::{GAPS, MANY, Model, Next, spell};
use keller_tests::random::Rng;

use super::parser;
use crate::general::differential::seeds;

/// An input, with the oracle's answers.
struct Case {
    text: String,
    /// Where the first wrong token starts, and the names of the tokens that could stand there.
    error: Option<(usize, Vec<String>)>,
    trees: usize,
    longest_prefix: Option<usize>,
}

/// An input that mostly stays viable for a while, so that its errors lie deep in the grammar.
fn case(model: &Model, rng: &mut Rng) -> Case {
    let (alphabet, mut input, mut error) = (model.alphabet(), Vec::<Next>::new(), None);
    while input.last().is_none_or(|last| last.letter.is_some()) {
        let is_viable = |&next: &Next| error.is_none() && model.is_viable(&[&input[..], &[next]].concat());
        let viable: Vec<Next> = alphabet.iter().copied().filter(is_viable).collect();
        let choices = if viable.is_empty() || rng.percent(15) { &alphabet } else { &viable };
        let mut next = *rng.pick(choices);
        next.letter = next.letter.filter(|_| input.len() < 6);
        if error.is_none() && !viable.contains(&next) {
            let has_same_gap = viable.iter().any(|other| other.gap == next.gap);
            let expected = viable.iter().filter(|other| other.gap == next.gap || !has_same_gap);
            let mut names: Vec<String> =
                expected.map(|it| it.letter.map_or(String::new(), String::from)).collect();
            names.sort();
            names.dedup();
            error = Some((spell(&input).len() + next.gap.len(), names));
        }
        input.push(next);
    }
    let (end, trees) = (Next { gap: GAPS[0], letter: None }, model.count(&input));
    let mut prefixes =
        (0..input.len()).rev().filter(|&length| model.count(&[&input[..length], &[end]].concat()) > 0);
    let longest = if trees > 0 { Some(input.len()) } else { prefixes.next() };
    Case {
        text: spell(&input),
        error,
        trees,
        longest_prefix: longest.map(|length| spell(&input[..length]).len()),
    }
}

#[track_caller]
fn check(parser: &Interpreter, case: &Case, is_empty: bool, context: &str) {
    let (text, context) = (case.text.as_str(), format!("{context}on {:?}", case.text));
    let error = parser.recognize(text).err().map(|error| {
        let names = error.expected().iter().map(|it| if it.name().len() == 1 { it.name() } else { "" });
        (error.span().start, names.map(str::to_owned).collect::<Vec<_>>())
    });
    assert_eq!(error, case.error, "{context}");
    let count = parser.parse_forest(text).map_or(0, |forest| forest.count().to_u64().unwrap_or(u64::MAX));
    assert_eq!(count.min(MANY as u64), case.trees as u64, "{context}");
    assert_eq!(parser.parse_tree(text).is_ok(), case.trees == 1, "{context}");
    assert_eq!(parser.recognize_prefix(text).ok(), case.longest_prefix, "{context}");

    let (tree, errors) = parser.parse_recovering(text);
    let mut syntax_errors = errors.iter().filter(|error| error.kind() != ErrorKind::Ambiguous);
    assert_eq!(
        syntax_errors.next().map(|it| it.span().start),
        case.error.as_ref().map(|it| it.0),
        "{context}"
    );
    assert_eq!(tree.root().name() == "R0", !is_empty, "{context}: {tree}");
}

/// Returns how many grammars had a conflict-free automaton, and how many inputs were accepted.
fn compare(grammars: u64, has_gaps: bool) -> (usize, usize) {
    let (mut deterministic, mut accepted) = (0, 0);
    for seed in seeds(grammars) {
        let (model, rng) = (Model::random(seed, has_gaps), &mut Rng::new(seed));
        let is_empty = !model.alphabet().iter().any(|&next| model.is_viable(&[next]));
        let cases: Vec<Case> = (0..if is_empty { 1 } else { 8 }).map(|_| case(&model, rng)).collect();
        accepted += cases.iter().filter(|case| case.trees > 0).count();
        for setting in ["allow(conflict)", "engine(pda)", "engine(cyk)"] {
            let text = format!("#![{setting}]\n{}", model.text);
            let parser = parser(&text);
            deterministic += usize::from(!is_empty && parser.tree_engine() == Some(Engine::Dpda));
            cases.iter().for_each(|case| check(&parser, case, is_empty, &format!("seed {seed}:\n{text}")));
        }
        let first = parser(&format!("#![ambiguity(first)]\n{}", model.text));
        for case in &cases {
            assert_eq!(
                first.parse_tree(case.text.as_str()).is_ok(),
                case.trees > 0,
                "{:?} in\n{}",
                case.text,
                model.text
            );
        }
    }
    (deterministic, accepted)
}

#[test]
fn tests_on_tokens_agree_with_brute_force() {
    let (deterministic, accepted) = compare(50, false);
    assert!(deterministic >= 22 && accepted >= 190, "{deterministic} {accepted}");
}

#[test]
fn tests_on_gaps_agree_with_brute_force() {
    let (deterministic, accepted) = compare(50, true);
    assert!(deterministic >= 20 && accepted >= 198, "{deterministic} {accepted}");
}

#[test]
fn a_sentence_that_is_called_ambiguous_has_two_trees_with_some_gaps() {
    let (mut sentences, mut with_copies) = (0, 0);
    for seed in seeds(80) {
        let model = Model::random(seed, true);
        let grammar = lower::from_text(&model.text).unwrap();
        let resolution = conflict::resolve(&grammar, &Default::default()).unwrap();
        with_copies += usize::from(resolution.bnf.cfg.rule_count > grammar.rules.len());
        for (_, tokens) in
            conflict::ambiguous_sentences(&grammar, &resolution).iter().filter(|it| it.1.len() < 4)
        {
            let letters =
                tokens.iter().map(|&token| Some(char::from(grammar.tokens[token].literal.as_ref()?[0])));
            let letters: Vec<Option<char>> = letters.chain([None]).collect();
            let spaced = |gaps: &Vec<&'static str>| {
                Vec::from_iter(letters.iter().zip(gaps).map(|(&letter, &gap)| Next { gap, letter }))
            };
            let gaps = keller_tests::oracle::words(&GAPS, letters.len());
            let mut inputs = gaps.iter().filter(|gaps| gaps.len() == letters.len()).map(spaced);
            assert!(inputs.any(|input| model.count(&input) > 1), "{letters:?} in\n{}", model.text);
            sentences += 1;
        }
    }
    assert!(sentences >= 14 && with_copies >= 4, "{sentences} {with_copies}");
}

#[test]
fn the_workbench_writes_a_grammar_without_tests_that_has_the_same_trees() {
    let mut accepted = 0;
    for seed in seeds(60) {
        let (model, rng) = (Model::random(seed, false), &mut Rng::new(seed));
        let plain = Language::read(&model.text).unwrap().convert(Form::Grammar).unwrap();
        let parser = parser(&format!("#![engine(pda)]\n{plain}"));
        for case in (0..4).map(|_| case(&model, rng)) {
            let forest = parser.parse_forest(case.text.as_str());
            let count = forest.map_or(0, |forest| forest.count().to_u64().unwrap_or(u64::MAX));
            assert_eq!(
                count.min(MANY as u64),
                case.trees as u64,
                "{:?} in\n{}\n{plain}",
                case.text,
                model.text
            );
            accepted += usize::from(count > 0);
        }
    }
    assert!(accepted >= 121, "{accepted}");
}
