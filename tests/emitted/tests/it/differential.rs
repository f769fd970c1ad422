//! Every emitted function against the interpreter, on short inputs.

use keller_emitted_tests::Parser;
use keller_emitted_tests::parsers::PARSERS;
use keller_generator::interpret::Interpreter;
use keller_tests::random::Rng;

use crate::compare::{compare, interpreter};

#[test]
fn emitted_code_agrees_with_the_interpreter() {
    let (mut accepted, mut rejected) = (0, 0);
    for parser in PARSERS {
        let interpreter = interpreter(parser);
        let mut rng = Rng::new(7);
        for input in inputs(parser, &interpreter, &mut rng) {
            *if compare(parser, &interpreter, &input, &[1, 2 + rng.below(6), 1000]) {
                &mut accepted
            } else {
                &mut rejected
            } += 1;
        }
    }
    assert!(accepted > 2000 && rejected > 2000, "{accepted} accepted, {rejected} rejected");
}

/// The grammar's `// try:` lines, their prefixes and mutations; without any, random walks through
/// the prefixes that the interpreter can still complete.
fn inputs(parser: &Parser, interpreter: &Interpreter, rng: &mut Rng) -> Vec<String> {
    let samples = parser.grammar.lines().filter_map(|line| line.strip_prefix("// try: "));
    let samples: Vec<Vec<char>> = samples.map(|sample| unescape(sample).chars().collect()).collect();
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

/// `\n` is a line break, except in a sample that has escapes of its own.
fn unescape(sample: &str) -> String {
    if sample.contains("\\u") { sample.to_owned() } else { sample.replace("\\n", "\n") }
}
