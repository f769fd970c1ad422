//! Contexts that the GLR engine gathers from its stacks, where exact lookaheads would take too many states.

use keller_generator::interpret::Interpreter;
use keller_generator::limits::Limit;
use keller_generator::options::{Engine, Options};
use keller_generator::source::{NoIncludes, Source};
use keller_tests::oracle;
use keller_tests::random::Rng;

/// Each keyword is also a name, and one is a prefix of another.
const TOKENS: [&str; 5] = ["NAME", r#""a""#, r#""b""#, r#""ab""#, r#"";""#];

/// A random grammar, in which `Phrase` stands before every subset of the keywords. So each state of `Phrase`
/// needs many copies to be exact.
fn random_grammar(seed: u64) -> String {
    let mut rng = Rng::new(seed);
    let symbol = |rng: &mut Rng| {
        let name = if rng.percent(35) { rng.pick(&["Phrase", "Part"]) } else { rng.pick(&TOKENS) };
        format!("{name}{}", rng.pick(&["", "", "", "", "?", "*"]))
    };
    let rule = |rng: &mut Rng| {
        let alternatives =
            (0..2).map(|_| (0..1 + rng.below(3)).map(|_| symbol(rng)).collect::<Vec<_>>().join(" "));
        alternatives.collect::<Vec<_>>().join(" | ")
    };
    let clauses = (1..8).map(|subset: usize| {
        let followers = (0..3).filter(|bit| subset >> bit & 1 == 1).map(|bit| TOKENS[1 + bit]);
        format!(r#""{subset}" Phrase ({} | NAME "!")"#, followers.collect::<Vec<_>>().join(" | "))
    });
    format!(
        r#"#![contextual] skip WS = " "; token NAME = r"[a-z]+";
        pub S = {}; Phrase = {} | NAME | "(" {} ")"; Part = {} | ";";"#,
        clauses.collect::<Vec<_>>().join(" | "),
        rule(&mut rng),
        "Phrase ".repeat(2) + &r#""." Part "#.repeat(8),
        rule(&mut rng),
    )
}

/// The parser of `grammar` within `max_states`, whether it gathers its contexts, and its number of states.
fn build(grammar: &str, max_states: usize) -> Option<(Interpreter, bool, usize)> {
    let options = Options::new().engine(Engine::Pda).limit(Limit::LrStates, max_states);
    let plan = keller_generator::compile(Source::new("g", grammar), &options, &mut NoIncludes).plan?;
    let lr = plan.lr.as_ref()?;
    Some((Interpreter::from_plan(&plan).ok()?, lr.tables.gathers_contexts(), lr.automaton.states.len()))
}

#[test]
fn gathered_contexts_are_those_of_the_exact_automaton() {
    let words = oracle::words(&["a", " b", " c", ";", "!"], 3);
    let (mut gathering, mut accepted) = (0, 0);
    for seed in 0..30 {
        let grammar = random_grammar(seed);
        let (exact, is_gathered, states) = build(&grammar, 500_000).unwrap();
        assert!(!is_gathered, "{grammar}");
        let Some((gathered, true, _)) = build(&grammar, states - 1) else { continue };
        gathering += 1;
        for input in
            words.iter().flat_map(|word| ["1", "2", "7"].map(|clause| clause.to_owned() + &word.concat()))
        {
            let results = [&exact, &gathered].map(|parser| {
                let count = parser.parse_forest(&*input).map(|forest| forest.count().to_string());
                (parser.recognize(&*input).is_ok(), count.map_err(|error| error.to_string()))
            });
            assert_eq!(results[0], results[1], "{input:?}\n{grammar}");
            accepted += usize::from(results[0].0);
        }
    }
    assert!(gathering >= 20 && accepted >= 500, "too tame: {gathering} gather, {accepted} accepted");
}

/// Sixty clauses each end with a keyword of their own, and hold a phrase of over a hundred states.
#[test]
fn a_large_deterministic_grammar_stays_small() {
    let clauses: Vec<String> =
        (0..60).map(|number| format!(r#""<{number}>" Phrase "end{number}""#)).collect();
    let grammar = format!(
        r#"#![contextual] skip WS = " "; token NAME = r"[a-z0-9]+";
        pub S = ({})*; Phrase = Word+; Word = NAME | "(" Phrase ")" | {};"#,
        clauses.join(" | "),
        (0..120).map(|number| format!(r#""word{number}""#)).collect::<Vec<_>>().join(" | "),
    );
    let (_, is_gathered, states) = build(&grammar, 500_000).unwrap();
    assert!(is_gathered && states < 400, "{states} states");
    let parser = super::parser(&grammar);
    assert_eq!(parser.engine(), Engine::Pda);
    super::verdicts(
        &parser,
        &["<1> end1 end2 word3 end1 <2> x end1 end2"],
        &["<1> x end2", "<1> x end1 end1"],
    );
    assert_eq!(parser.parse_recovering("<1> x ? end2 y z end1 <2> x end1 ? y end2").1.len(), 2);
}
