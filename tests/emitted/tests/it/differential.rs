//! Every emitted function against the interpreter, on short inputs.

use keller_emitted_tests::Parser;
use keller_emitted_tests::parsers::PARSERS;
use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_tests::random::Rng;

use crate::compare::{compare, interpreter};
use crate::long_inputs::long_inputs;

#[test]
fn emitted_code_agrees_with_the_interpreter() {
    // This test takes far longer than all the others together, so it runs on two threads.
    let half = |first: usize| PARSERS.iter().skip(first).step_by(2).flat_map(verdicts).collect::<Vec<_>>();
    let other_half = std::thread::spawn(move || half(1));
    let all = [half(0), other_half.join().unwrap()].concat();
    let accepted = all.iter().filter(|&&is_accepted| is_accepted).count();
    let rejected = all.len() - accepted;
    // The exact counts are known only for the default seeds.
    let floors = if option_env!("KELLER_SEEDS").is_none() { (6681, 11_776) } else { (2000, 2000) };
    assert!(accepted >= floors.0 && rejected >= floors.1, "{accepted} accepted, {rejected} rejected");
}

/// A grammar that left these functions out of `#![generate]` would escape their comparison.
#[test]
fn every_parser_with_trees_has_recovery_and_forests() {
    for parser in PARSERS.iter().filter(|parser| parser.parse_tree.is_some()) {
        assert!(parser.parse_recovering.is_some() && parser.parse_forest.is_some(), "{}", parser.name);
    }
}

#[test]
fn emitted_code_recovers_as_the_interpreter_does_on_long_inputs() {
    let (mut rng, mut broken) = (Rng::new(3), 0);
    for parser in PARSERS.iter().filter(|parser| !parser.name.ends_with("_tables")) {
        let Some(parse_recovering) = parser.parse_recovering else { continue };
        let interpreter = interpreter(parser);
        if interpreter.tree_engine() != Some(Engine::Dpda) {
            continue;
        }
        let mut sentences: Vec<String> = samples(parser).collect();
        if sentences.is_empty() {
            sentences =
                inputs(parser, &interpreter, &mut rng).into_iter().filter(|it| it.len() < 12).rev().collect();
        }
        for input in long_inputs(&interpreter, &sentences, &mut rng) {
            let recovered = parse_recovering(&input);
            assert!(
                recovered == interpreter.parse_recovering(input.as_str()),
                "{} on {input:?}",
                parser.name
            );
            broken += usize::from(!recovered.1.is_empty());
        }
    }
    assert!(broken >= 30, "{broken}");
}

/// Compares one parser with the interpreter, and says for each input whether it is accepted.
fn verdicts(parser: &Parser) -> Vec<bool> {
    let (interpreter, mut rng) = (interpreter(parser), Rng::new(7));
    let inputs = inputs(parser, &interpreter, &mut rng);
    inputs.iter().map(|input| compare(parser, &interpreter, input, &[1, 2 + rng.below(6), 1000])).collect()
}

/// The grammar's `// try:` lines, their prefixes and mutations; without any, random walks through
/// the prefixes that the interpreter can still complete.
fn inputs(parser: &Parser, interpreter: &Interpreter, rng: &mut Rng) -> Vec<String> {
    let samples: Vec<Vec<char>> = samples(parser).map(|sample| sample.chars().collect()).collect();
    let mut inputs = vec![String::new(), "\u{feff}".to_owned()];
    for sample in &samples {
        inputs.extend((1..=sample.len()).map(|length| sample[..length].iter().collect()));
        inputs.push(['\u{feff}'].iter().chain(sample).collect());
        for _ in 0..150 {
            let mut mutant = sample.clone();
            let (from, to) = (rng.below(sample.len()), rng.below(sample.len()));
            let piece = &sample[from..sample.len().min(from + rng.below(5))];
            mutant.splice(to..sample.len().min(to + rng.below(4)), piece.iter().copied());
            inputs.push(mutant.into_iter().collect());
        }
    }
    let letters = "aabbccd é€()[]!+-*/%^<>&|".chars().filter(|&c| parser.grammar.contains(c) || c == ' ');
    let letters: Vec<char> = letters.collect();
    for _ in 0..if samples.is_empty() { 12 } else { 0 } {
        let mut prefix = String::new();
        for _ in 0..60 {
            let longer = format!("{prefix}{}", letters[rng.below(letters.len())]);
            let verdict = interpreter.recognize(longer.as_str());
            if verdict.is_ok() || rng.percent(25) {
                inputs.push(longer.clone());
            }
            if verdict.err().is_none_or(|error| error.is_incomplete()) {
                prefix = longer;
            }
        }
    }
    inputs
}

/// The grammar's `// try:` lines.
pub fn samples(parser: &Parser) -> impl Iterator<Item = String> {
    parser.grammar.lines().filter_map(|line| line.strip_prefix("// try: ")).map(unescape)
}

/// `\n` is a line break, except in a sample that has escapes of its own.
fn unescape(sample: &str) -> String {
    if sample.contains("\\u") { sample.to_owned() } else { sample.replace("\\n", "\n") }
}
