//! Every engine against the oracle, on random grammars and all short words.

use keller_generator::base::id::Id;
use keller_generator::front::grammar::{Grammar, RuleKind};
use keller_generator::front::lower;
use keller_generator::interpret::Interpreter;
use keller_generator::theory::cfg::{Cfg, TerminalId};
use keller_tests::oracle::{self, Count, Derivation};
use keller_tests::random::{self, Rng, Size};

use super::{ENGINES, count, parser_on};

/// How many trees of one word are compared.
const LISTED: usize = 12;

/// `KELLER_SEED_FACTOR=10` runs ten times as many grammars.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("KELLER_SEED_FACTOR").map_or(1, |factor| factor.parse().unwrap())
}

#[test]
fn plain_grammars() {
    seeds(200).for_each(|seed| check(&random::text(&random::cfg(seed)), 4));
}

#[test]
fn long_alternatives() {
    let size = Size { letters: 1, rules: 3, alternatives: 3, length: 6 };
    seeds(60).for_each(|seed| check(&random::text(&random::cfg_of_size(seed, size)), 8));
}

#[test]
fn grammars_with_groups_and_repetitions() {
    seeds(70).for_each(|seed| check(&random::ebnf(seed), 4));
}

/// Only the start rule is recursive, so any other can be put in place.
#[test]
fn inlined_rules() {
    for seed in seeds(60) {
        let mut rng = Rng::new(seed);
        let mut rule = |symbols: &[&str]| {
            let mut alternative = |_| {
                let parts: Vec<_> = (0..rng.below(4)).map(|_| *rng.pick(symbols)).collect();
                if parts.is_empty() { "()".to_owned() } else { parts.join(" ") }
            };
            (0..2).map(&mut alternative).collect::<Vec<_>>().join(" | ")
        };
        let (start, outer, inner) =
            (rule(&["A", "P", "Q", "L"]), rule(&["B", "Q", "L"]), rule(&["A", "B", "L"]));
        let grammar = format!(
            "token A = \"a\"; token B = \"b\"; pub S = {start} | B S P;
             #[inline] P = {outer}; #[inline] Q = {inner}; L = A | L L | A B;"
        );
        check(&grammar, 4);
    }
}

fn check(text: &str, max_length: usize) {
    let grammar = lower::from_text(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let cfg = grammar.cfg();
    let parsers = ["any", ENGINES[0], ENGINES[1]].map(|engine| (engine, parser_on(engine, text)));
    for word in oracle::words(&random::alphabet(&cfg), max_length) {
        let (input, trees) = (random::spell(&word), oracle::count(&cfg, cfg.starts[0], &word));
        let answers = parsers.each_ref().map(|(engine, parser)| {
            assert_eq!(count(parser, &input), trees.to_string(), "{engine} on {input:?}\n{text}");
            Answer::of(parser, &input)
        });
        let expected = Answer::of_oracle(&grammar, &cfg, &word, &trees, &answers[0]);
        for (answer, (engine, _)) in answers.iter().zip(&parsers) {
            assert_eq!(*answer, expected, "{engine} on {input:?}\n{text}");
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Answer {
    Rejected { at: usize, expected: Vec<String> },
    One(String),
    Several { first: Vec<String>, error: String, spans: Vec<String> },
}

impl Answer {
    fn of(parser: &Interpreter, input: &str) -> Self {
        if let Err(error) = parser.recognize(input) {
            assert_eq!(parser.parse_tree(input).unwrap_err(), error);
            let mut expected: Vec<_> = error.expected().iter().map(|token| token.name().to_owned()).collect();
            expected.sort();
            return Answer::Rejected { at: error.span().start, expected };
        }
        let forest = parser.parse_forest(input).unwrap();
        assert_eq!(forest.tree(), parser.parse_tree(input));
        assert_eq!(Some(forest.first()), forest.trees().next());
        let first: Vec<_> = forest.trees().take(LISTED).map(|tree| tree.to_string()).collect();
        match forest.tree() {
            Ok(_) => Answer::One(first.concat()),
            Err(error) => {
                assert!(error.readings().is_some_and(|[a, b]| a != b), "{error}");
                let spans = forest.ambiguities().iter().map(|node| format!("{node:?}")).collect();
                Answer::Several { first, error: error.to_string(), spans }
            }
        }
    }

    /// What the oracle does not know is taken from one engine, and the others must agree with that.
    fn of_oracle(grammar: &Grammar, cfg: &Cfg, word: &[TerminalId], count: &Count, engine: &Answer) -> Self {
        let start = cfg.starts[0];
        let listed = || {
            let trees = oracle::trees(cfg, start, word);
            trees.iter().take(LISTED).map(|tree| sexp(grammar, word, tree).remove(0)).collect::<Vec<_>>()
        };
        match (count, engine.clone()) {
            _ if count.is_zero() => {
                let prefix = &word[..oracle::viable_length(cfg, start, word)];
                let letters = oracle::expected(cfg, start, prefix).into_iter();
                let mut expected: Vec<_> = letters.map(|letter| random::spell(&[letter])).collect();
                expected.extend(oracle::accepts(cfg, start, prefix).then(|| "end of input".to_owned()));
                Answer::Rejected { at: prefix.len(), expected }
            }
            (Count::Finite(n), Answer::Several { error, spans, .. })
                if *n > 1_u32.into() && *n < 200_u32.into() =>
            {
                Answer::Several { first: listed(), error, spans }
            }
            (_, several @ Answer::Several { .. }) if count.is_ambiguous() => several,
            _ => Answer::One(listed().concat()),
        }
    }
}

/// What a tree of the oracle leaves in its parent's `sexp`.
fn sexp(grammar: &Grammar, word: &[TerminalId], tree: &Derivation) -> Vec<String> {
    let (production, children) = match tree {
        Derivation::Letter(at) => return vec![format!("{:?}", random::spell(&word[*at..=*at]))],
        Derivation::Node(production, children) => (production, children),
    };
    let children = children.iter().flat_map(|child| sexp(grammar, word, child));
    match &grammar.rules[grammar.alternatives[Id::new(production.index())].rule].kind {
        RuleKind::Named(name) => {
            vec![children.fold(format!("({}", name.text), |all, one| all + " " + &one) + ")"]
        }
        RuleKind::Helper(_) => children.collect(),
    }
}
