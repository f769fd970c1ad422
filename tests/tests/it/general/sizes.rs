//! Long and deep inputs, and the limits on memory.

use keller_generator::build_plan;
use keller_generator::front::lower;
use keller_runtime::engines::glr::{Glr, Stacks};
use keller_runtime::id::{Entry, Terminal};
use keller_tests::random::{self, Rng};

use super::differential::seeds;
use super::{ENGINES, count, parser_on};

const DENSE: &str = r#"pub S = S S S | S S | "b";"#;

#[test]
fn a_deep_forest_needs_no_stack() {
    let work = || {
        let parser = parser_on("pda", r#"pub S = "(" S ")" | A | B; A = "x"; B = "x";"#);
        let input = "(".repeat(20_000) + "x" + &")".repeat(20_000);
        let forest = parser.parse_forest(&*input).unwrap();
        assert_eq!((forest.count(), forest.trees().count()), (2.into(), 2));
        assert_eq!(forest.choose(|node| node.readings().last()).tree().unwrap().node_count(), 20_002);
        assert_eq!(forest.retain(|node, _| node.name() != "A").unwrap().count(), 1);
        assert_eq!(parser.parse_tree(&*input).unwrap_err().span(), 20_000..20_001);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

/// The stacks are collected many times, and the chart's rows are several words wide.
#[test]
fn long_palindromes() {
    let grammar = r#"pub S = () | "a" | "b" | "a" S "a" | "b" S "b";"#;
    let mut rng = Rng::new(1);
    for (engine, length) in [("pda", 3000), ("cyk", 150)] {
        let parser = parser_on(engine, grammar);
        let half: String = (0..length).map(|_| *rng.pick(&['a', 'a', 'a', 'b'])).collect();
        let input = half.chars().chain(half.chars().rev()).collect::<String>();
        assert!(parser.recognize(&*input).is_ok() && parser.recognize(&*format!("a{input}b")).is_err());
        assert_eq!(
            parser.parse_tree(&*input).unwrap(),
            parser.parse_forest(&*input).unwrap().tree().unwrap()
        );
    }
}

/// Nodes have edges into several words, before and after collections.
#[test]
fn dense_grammars_agree_on_long_words() {
    let grammar = r#"pub S = S S S | "a" S "b" | "a" | "b" "b";"#;
    let [pda, cyk] = ENGINES.map(|engine| parser_on(engine, grammar));
    let mut rng = Rng::new(2);
    for _ in 0..3 {
        let input: String = (0..300).map(|_| *rng.pick(&["a", "a", "a", "bb"])).collect();
        let input = &input[..300 + rng.below(2)];
        assert_eq!((pda.recognize(input), cyk.recognize(input)), (Ok(()), Ok(())), "{input}");
    }
    // Without a `b`, every word has an odd length.
    let even = "a".repeat(200);
    assert_eq!(pda.recognize(&*even).unwrap_err(), cyk.recognize(&*even).unwrap_err());
    let odd = ENGINES.map(|engine| parser_on(engine, r#"pub S = S S S | "b";"#));
    for (parser, length) in odd.iter().flat_map(|parser| [(parser, 400), (parser, 401)]) {
        assert_eq!(parser.recognize(&*"b".repeat(length)).is_ok(), length % 2 == 1);
    }
}

/// Long runs of one letter make the deep stacks that short words do not.
#[test]
fn random_grammars_agree_on_long_words() {
    for seed in seeds(40) {
        let (grammar, mut rng) = (random::text(&random::cfg(seed)), Rng::new(seed));
        let [pda, cyk] = ENGINES.map(|engine| parser_on(engine, &grammar));
        for _ in 0..4 {
            let mut run = |_| rng.pick(&["a", "b", "ab"]).repeat(*rng.pick(&[0, 1, 2, 20]));
            let input: String = (0..3).map(&mut run).collect();
            assert_eq!(pda.recognize(&*input), cyk.recognize(&*input), "{input}\n{grammar}");
        }
    }
}

/// The list may end before any `a`, so it is reduced whole at each one.
#[test]
fn right_recursion_takes_linear_work() {
    let grammar = r#"token A = "a"; pub S = L A "b" | "(" S ")"; L = A L | A ";" L | A;"#;
    let plan = build_plan(lower::from_text(&format!("#![engine(pda)] {grammar}")).unwrap(), &mut Vec::new());
    let tables = plan.unwrap().lr.unwrap().tables;
    let mut stacks = Stacks::new(Glr::new(&tables, usize::MAX, usize::MAX));
    let mut tops = [stacks.start(Entry(0))];
    for _ in 0..5000 {
        tops = [stacks.step(tops[0], Terminal(2)).unwrap().unwrap()];
        stacks.collect(&mut tops);
    }
    assert!(stacks.work() < 5000 * 25, "{} steps", stacks.work());
    let (parser, list) = (parser_on("pda", grammar), "aaa;".repeat(1500));
    assert!(parser.recognize(&*format!("(({list}aab))")).is_ok());
    assert_eq!(parser.recognize(&*format!("(({list}ab))")).unwrap_err().span().start, list.len() + 3);
}

/// Both readings of the list live to its end, in a few nodes each.
#[test]
fn recognition_frees_dead_stacks() {
    let grammar =
        r#"#![limit(forest_memory = 300000)] pub S = A "x" | B "y"; A = A "a" | (); B = B "a" | ();"#;
    let (parser, letters) = (parser_on("pda", grammar), "a".repeat(30_000));
    assert!(parser.recognize(&*format!("{letters}y")).is_ok());
    assert_eq!(parser.recognize(&*letters).unwrap_err().expected().len(), 3);
}

#[test]
fn only_split_regions_take_room_in_a_forest() {
    let grammar = r#"#![limit(forest_memory = 20000)] pub S = (A "," "x" | B "," "y")*; A = "a"; B = "a";"#;
    let (parser, input) = (parser_on("pda", grammar), "a,xa,y".repeat(2000));
    assert_eq!(parser.parse_tree(&*input).unwrap().node_count(), 4001);
    assert!(parser.parse_forest(&*input).unwrap_err().message().contains("forest_memory"));
}

#[test]
fn limits_are_named() {
    let input = "b".repeat(200);
    for (engine, limit) in [("pda", "forest_memory"), ("cyk", "forest_memory"), ("cyk", "chart_memory")] {
        let parser = parser_on(engine, &format!("#![limit({limit} = 10000)] {DENSE}"));
        let error = parser.parse_forest(&*input).unwrap_err();
        assert!(error.message().contains("limit") && error.message().contains(limit), "{error}");
        assert_eq!(count(&parser, "bbb"), "3");
    }
    let shallow = parser_on("pda", r#"#![limit(parse_depth = 20)] pub S = "b" S | "b" S | ();"#);
    assert!(shallow.recognize(&*input).unwrap_err().message().contains("parse_depth"));
}

/// The whole forest would not fit, but two of its readings do.
#[test]
fn dense_ambiguity_is_reported_as_such() {
    let input = "b".repeat(130);
    for engine in ENGINES {
        let parser = parser_on(engine, &format!("#![limit(forest_memory = 30000000)] {DENSE}"));
        assert!(parser.parse_tree(&*input).unwrap_err().readings().is_some(), "{engine}");
    }
}
