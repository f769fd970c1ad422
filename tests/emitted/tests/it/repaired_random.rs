//! `parse_repaired`, `parse` and positions on random grammars, against a slow evaluation of the tree
//! that the interpreter's recovery gives. `src/repairing.rs` says what the names of its nodes mean.

use std::ops::Range;

use keller_emitted_tests::Repairing;
use keller_emitted_tests::ledger::Ledger;
use keller_emitted_tests::parsers::REPAIRING;
use keller_emitted_tests::support::spaced;
use keller_generator::interpret::Interpreter;
use keller_generator::options::{Engine, Options};
use keller_generator::source::{NoIncludes, Source};
use keller_runtime::{Error, ErrorKind, Node};
use keller_tests::random::Rng;

use crate::long_inputs::long_inputs;

/// How many inputs of each sort have been tried, so that the test cannot pass by trying none.
#[derive(Debug, Default)]
struct Tally {
    valid: usize,
    only_actions_fail: usize,
    repaired: usize,
    without_root: usize,
}

#[test]
fn values_errors_and_actions_are_those_of_the_repaired_tree() {
    // The slow evaluation recurses, and a long input may nest some hundred levels deep.
    std::thread::Builder::new().stack_size(128 << 20).spawn(compare_all).unwrap().join().unwrap();
}

fn compare_all() {
    let mut tally = Tally::default();
    for parser in REPAIRING {
        let mut options = Options::new();
        options.engine = parser.engine.and_then(Engine::named);
        let source = Source::new(parser.name, parser.grammar);
        let interpreter = Interpreter::with_options(source, &options, &mut NoIncludes).unwrap();
        let mut inputs = inputs(&interpreter);
        if interpreter.engine() == Engine::Dpda {
            inputs.extend(long_inputs(&interpreter, &inputs, &mut Rng::new(4)));
        }
        for input in inputs {
            compare(parser, &interpreter, &input, &mut tally);
        }
    }
    let Tally { valid, only_actions_fail, repaired, without_root } = tally;
    let least = valid.min(only_actions_fail).min(repaired).min(without_root);
    assert!(least >= 50 || option_env!("KELLER_SEEDS").is_some(), "{tally:?}");
}

/// The sentences on random walks through the viable prefixes, and each of them with a few edits.
fn inputs(interpreter: &Interpreter) -> Vec<String> {
    let (mut rng, mut inputs) = (Rng::new(3), vec![String::new()]);
    for _ in 0..15 {
        let mut prefix = String::new();
        for _ in 0..30 {
            let longer = format!("{prefix}{}{}", rng.pick(&["", " "]), rng.pick(&["a", "b", "c", "d"]));
            let verdict = interpreter.recognize(longer.as_str());
            if verdict.is_ok() || rng.percent(10) {
                let mut damaged = longer.clone();
                for _ in 0..1 + rng.below(3) {
                    let at = rng.below(damaged.len() + 1);
                    let end = damaged.len().min(at + rng.below(2));
                    damaged.replace_range(at..end, ["", "", "a", "b", "c", "d", "?"][rng.below(7)]);
                }
                inputs.extend([longer.clone(), damaged]);
            }
            if verdict.err().is_none_or(|error| error.is_incomplete()) {
                prefix = longer;
            }
        }
    }
    inputs.sort();
    inputs.dedup();
    inputs
}

fn compare(parser: &Repairing, interpreter: &Interpreter, input: &str, tally: &mut Tally) {
    let case = format!("{} on {input:?}\n{}", parser.name, parser.grammar);
    let mut ledger = Ledger::default();
    let (value, errors) = (parser.parse_repaired)(input, &mut ledger);
    assert_eq!(ledger.alive(), usize::from(value.is_some()), "{case}");
    assert!(errors.is_sorted_by_key(|error| error.span().start), "{case}");
    let value = value.map(|entry| entry.text);

    let (tree, mut syntax_errors) = interpreter.parse_recovering(input);
    let deleted = tree.root().descendants().filter(|node| node.is_error()).map(|node| node.span().start);
    let (deleted, (model_ledger, failures, end)) = (deleted.collect(), Default::default());
    let mut model = Model { input, deleted, ledger: model_ledger, failures, end };
    let expected = if tree.root().is_error() { None } else { model.evaluate(tree.root()).value };
    assert_eq!(value, expected, "{case}{tree}");
    // Inlining changes the order of the actions, but each must run exactly once.
    assert_eq!(sorted(ledger.runs.clone()), sorted(model.ledger.runs), "{case}{tree}");
    let (failures, others): (Vec<&Error>, Vec<_>) =
        errors.iter().partition(|error| error.kind() == ErrorKind::Action);
    let failures = failures.iter().map(|error| format!("{:?} {}", error.span(), error.message()));
    assert_eq!(sorted(failures.collect()), sorted(model.failures), "{case}{tree}");
    syntax_errors.sort_by_key(|error| error.span().start);
    assert_eq!(others, syntax_errors.iter().collect::<Vec<_>>(), "{case}");

    let mut plain = Ledger::default();
    match (parser.parse)(input, &mut plain) {
        Ok(entry) => {
            assert_eq!(
                (Some(entry.text), 0, plain.runs),
                (value.clone(), errors.len(), ledger.runs),
                "{case}"
            );
            tally.valid += 1;
        }
        Err(error) if others.is_empty() => {
            assert!(errors.contains(&error) && ledger.runs.starts_with(&plain.runs), "{case}");
            tally.only_actions_fail += 1;
        }
        Err(_) => tally.repaired += usize::from(value.is_some()),
    }
    tally.without_root += usize::from(value.is_none());
}

fn sorted(mut texts: Vec<String>) -> Vec<String> {
    texts.sort();
    texts
}

/// The manual's rules for missing values and for positions, applied to a tree by recursion.
struct Model<'a> {
    input: &'a str,
    /// Where each run of deleted tokens starts.
    deleted: Vec<usize>,
    ledger: Ledger,
    failures: Vec<String>,
    /// The end of the last written token so far.
    end: usize,
}

#[derive(Default)]
struct Evaluated {
    value: Option<String>,
    /// The spans of the written tokens.
    tokens: Vec<Range<usize>>,
    has_inserted: bool,
}

impl Model<'_> {
    fn evaluate(&mut self, node: Node<'_>) -> Evaluated {
        if node.is_missing() {
            return Evaluated { has_inserted: true, ..Evaluated::default() };
        } else if node.is_token() {
            self.end = node.span().end;
            return Evaluated {
                value: Some(node.text().to_owned()),
                tokens: vec![node.span()],
                has_inserted: false,
            };
        }
        let [_, letters, gaps] = node.alternative().unwrap().split('_').collect::<Vec<_>>()[..] else {
            panic!()
        };
        let mut children = node.children().filter(|child| !child.is_error()).peekable();
        // `offsets` has the number of written tokens before each symbol, and then the total.
        let (mut whole, mut offsets, mut values) = (Evaluated::default(), vec![0], Some(String::new()));
        for (index, letter) in letters.chars().enumerate() {
            let label = format!("x{index}");
            let own: Vec<_> = match letter {
                'u' => children.next().into_iter().collect(),
                _ => std::iter::from_fn(|| children.next_if(|child| child.label() == Some(&label))).collect(),
            };
            let mut items = Vec::new();
            for child in own {
                let child = self.evaluate(child);
                items.extend(child.value.filter(|_| letter != 'u'));
                whole.tokens.extend(child.tokens);
                whole.has_inserted |= child.has_inserted;
            }
            let least = match letter {
                'o' | 'p' => 1,
                't' => 2,
                _ => 0,
            };
            values = values.filter(|_| items.len() >= least).map(|values| values + &spaced(items));
            offsets.push(whole.tokens.len());
        }
        assert!(children.next().is_none());

        let span = covering(&whole.tokens).unwrap_or(self.end..self.end);
        if node.name().contains("Text") {
            let is_cut = self.deleted.iter().any(|&start| span.start < start && start < span.end);
            whole.value = (!whole.has_inserted && !is_cut).then(|| self.input[span].to_owned());
            return whole;
        }
        if let Some(values) = values.filter(|_| !whole.tokens.is_empty() || !whole.has_inserted) {
            let text =
                format!("({}{}{values})", node.name(), locations(gaps, &whole.tokens, &offsets, &span));
            let result = if node.name().contains("Fails") {
                self.ledger.attempt(text)
            } else {
                Ok(self.ledger.enter(text))
            };
            whole.value = result
                .map(|entry| entry.text)
                .map_err(|text| self.failures.push(format!("{span:?} {text}")))
                .ok();
        }
        if whole.value.is_none() && node.name().contains("Fallback") {
            whole.value = Some(self.ledger.fallback(span).text);
        }
        whole
    }
}

fn covering(tokens: &[Range<usize>]) -> Option<Range<usize>> {
    Some(tokens.first()?.start..tokens.last()?.end)
}

/// What an action prints for the locations in `gaps`, if its alternative has `tokens` and lies at `span`.
fn locations(gaps: &str, tokens: &[Range<usize>], offsets: &[usize], span: &Range<usize>) -> String {
    let after = |gap: usize| tokens[..offsets[gap]].last().map_or(span.start, |token| token.end);
    let between = |first: usize, end: usize| {
        covering(&tokens[offsets[first]..offsets[end]]).unwrap_or(after(first)..after(first))
    };
    let location = |(gap, letter)| match letter {
        'l' => format!(
            "@{}",
            between(gap, gaps[gap..].find('r').map_or(gaps.len() - 1, |ahead| gap + ahead)).start
        ),
        'r' => format!("@{}", after(gap)),
        's' => format!("@{:?}", between(gap, gap + 1)),
        'a' => format!("@{span:?}"),
        _ => String::new(),
    };
    gaps.chars().enumerate().map(location).collect()
}
