//! `ambiguity(first)` and `#[lazy]`.

mod cases;
mod costs;
mod oracle;

use keller_generator::interpret::Interpreter;
use keller_runtime::error::ErrorKind;
use keller_runtime::tree::Node;
use keller_tests::random::{self, Rng};

use self::oracle::Grammar;
use super::differential::seeds;
use super::{count, parser_on};

/// What the comparisons with the oracle have met, so that a test can show that it met enough.
#[derive(Debug, Default)]
struct Tally {
    settled: usize,
    tied: usize,
}

#[test]
fn the_tree_is_the_first_of_all_trees() {
    let tally = check_random_grammars(seeds(100), |rng| Grammar::random(rng, 100));
    assert!(tally.settled > 250 && tally.tied == 0, "{tally:?}");
}

#[test]
fn a_rule_settles_only_the_trees_that_first_differ_in_it() {
    let tally = check_random_grammars(seeds(100), |rng| Grammar::random(rng, 60));
    assert!(tally.settled > 50 && tally.tied > 50, "{tally:?}");
}

/// Stacks are dropped mostly in these.
#[test]
fn nested_lists_keep_their_first_tree() {
    let tally = check_random_grammars(seeds(120), Grammar::nested_lists);
    assert!(tally.settled > 400, "{tally:?}");
}

/// Plain BNF has left recursion and cycles far more often. The first tree must then be one of the forest's, and
/// hold no node with a descendant of the same rule and text.
#[test]
fn no_tree_goes_round_a_cycle() {
    let mut infinite = 0;
    for seed in seeds(100) {
        let text = random::text(&random::cfg(seed));
        let (first, plain) =
            (parser_on("any", &format!("#![ambiguity(first)] {text}")), parser_on("pda", &text));
        for input in words(4) {
            assert_eq!(count(&first, &input), count(&plain, &input), "{input}\n{text}");
            assert_eq!(first.parse_tree(&*input).err(), plain.recognize(&*input).err(), "{input}\n{text}");
            let Ok(tree) = first.parse_tree(&*input) else { continue };
            for node in tree.root().descendants().filter(|node| !node.is_token()) {
                let mut above = node.ancestors().filter(|&other| other != node);
                assert!(
                    !above.any(|it| it.name() == node.name() && it.text() == node.text()),
                    "{tree}\n{text}"
                );
            }
            infinite += usize::from(count(&plain, &input) == "infinite");
        }
    }
    assert!(infinite > 50, "{infinite}");
}

fn check_random_grammars(seeds: std::ops::Range<u64>, draw: impl Fn(&mut Rng) -> Grammar) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds {
        let grammar = draw(&mut Rng::new(seed));
        let (engine, text) = (if seed % 5 == 0 { "cyk" } else { "pda" }, grammar.text());
        // A rule that uses itself cannot be inlined, and a large automaton takes too long to build.
        let Ok(parser) = Interpreter::new(&format!("#![engine({engine})] #![limit(lr_states = 150)] {text}"))
        else {
            continue;
        };
        for input in words(4).chain(["aaaaa", "aabaa", "aaaaaa"].map(String::from)) {
            let Some(trees) = grammar.trees(&input) else { continue };
            let found = parser.parse_tree(&*input);
            let Some((first, others)) = trees.split_first() else {
                assert!(found.is_err() && parser.recognize(&*input).is_err(), "seed {seed}: {input}\n{text}");
                continue;
            };
            assert_eq!(parser.recognize(&*input), Ok(()), "seed {seed}: {input}\n{text}");
            let is_tied = |other: &oracle::Tree| {
                !first.choices.iter().zip(&other.choices).find(|(a, b)| a != b).unwrap().0.1
            };
            if others.iter().any(is_tied) {
                let error = found.err().unwrap_or_else(|| panic!("seed {seed}: {input} has no tie\n{text}"));
                assert_eq!(error.kind(), ErrorKind::Ambiguous, "seed {seed}: {input}\n{text}");
                tally.tied += 1;
                continue;
            }
            let tree = found.unwrap_or_else(|error| panic!("seed {seed}: {input}: {error}\n{text}"));
            assert_eq!(print(tree.root()), first.printed, "seed {seed}: {input}\n{text}");
            assert_eq!(parser.parse_recovering(&*input), (tree, Vec::new()), "seed {seed}: {input}\n{text}");
            tally.settled += usize::from(!others.is_empty());
        }
    }
    tally
}

/// All the words over `a` and `b` up to a length.
fn words(max_length: usize) -> impl Iterator<Item = String> {
    let word = |length, bits: usize| (0..length).map(|at| ['a', 'b'][bits >> at & 1]).collect();
    (0..=max_length).flat_map(move |length| (0..1 << length).map(move |bits| word(length, bits)))
}

/// A tree as the oracle prints it.
fn print(node: Node<'_>) -> String {
    match (node.alternative(), node.label()) {
        (Some(alternative), _) => {
            format!("({}.{alternative} {})", node.name(), node.children().map(print).collect::<String>())
        }
        (None, Some(label)) => format!("{label}:{} ", node.text()),
        (None, None) => format!("{} ", node.text()),
    }
}
