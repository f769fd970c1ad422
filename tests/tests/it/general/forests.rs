//! What a forest offers, and how an ambiguity is shown.

use std::collections::BTreeSet;

use keller_runtime::forest::{Count, Forest};
use num_bigint::BigUint;

use super::{ENGINES, parser_on};

const SUMS: &str = r#"skip WS = " "; pub E = E "+" E -> Add | E "*" E -> Multiply | "a";"#;

fn check(grammar: &str, input: &str, test: impl Fn(Forest<'_>)) {
    ENGINES.iter().for_each(|engine| test(parser_on(engine, grammar).parse_forest(input).unwrap()));
}

#[test]
fn counts_are_exact_at_any_size() {
    let mut catalan = BigUint::from(1_u8);
    let parsers = ENGINES.map(|engine| parser_on(engine, SUMS));
    let mut last = Count::from(0);
    for operators in 1..=50_usize {
        catalan = catalan * (4 * operators - 2) / (operators + 1);
        if [1, 20, 36, 37, 50].contains(&operators) {
            let input = "a+".repeat(operators) + "a";
            let [pda, cyk] = parsers.each_ref().map(|parser| parser.parse_forest(&*input).unwrap().count());
            assert_eq!((pda.to_string(), pda.to_u64()), (catalan.to_string(), u64::try_from(&catalan).ok()));
            assert!(pda == cyk && pda > last);
            last = pda;
        }
    }
    let doubling = parser_on("pda", r#"pub S = ("a" | "a")*;"#);
    let count = doubling.parse_forest(&*"a".repeat(1000)).unwrap().count();
    assert_eq!(count.to_string(), BigUint::from(2_u8).pow(1000).to_string());
}

#[test]
fn trees_come_lazily_and_keep_their_text() {
    let input = " a +".repeat(40) + " a ";
    check(SUMS, &input, |forest| {
        let trees: BTreeSet<_> = forest.trees().take(20).map(|tree| tree.to_string()).collect();
        assert_eq!(trees.len(), 20);
        assert_eq!(forest.first().tokens().map(|token| token.text()).collect::<String>(), input);
    });
}

#[test]
fn every_tree_of_a_cycle_comes_in_its_turn() {
    check(r#"pub S = A A; A = A | "a";"#, "aa", |forest| {
        assert!(forest.count().is_infinite());
        let sizes: Vec<_> = forest.trees().take(10).map(|tree| tree.node_count()).collect();
        assert_eq!(sizes, [3, 4, 4, 5, 5, 5, 6, 6, 6, 6]);
        assert_eq!(forest.trees().take(10).map(|tree| tree.to_string()).collect::<BTreeSet<_>>().len(), 10);
        let always_the_cycle = forest.choose(|node| node.readings().next());
        assert_eq!(always_the_cycle.tree().unwrap().to_string(), r#"(S (A (A "a")) (A (A "a")))"#);
        assert_eq!(forest.retain(|node, it| node.name() == "S" || it.index() == 1).unwrap().count(), 1);
        assert!(forest.retain(|_, alternative| alternative.index() == 0).is_none());
    });
}

#[test]
fn ambiguous_spans_are_listed_once() {
    check(SUMS, "a + a*a + a", |forest| {
        let listed = forest.ambiguities().into_iter().map(|node| (node.text(), node.readings().count()));
        assert_eq!(listed.collect::<Vec<_>>(), [("a + a*a + a", 3), ("a + a*a", 2), ("a*a + a", 2)]);
        let reading = forest.root().readings().last().unwrap();
        assert_eq!(format!("{reading:?}"), "E#2 [E@0..5, token@5..6, E@6..11]");
        assert_eq!(reading.alternative().name(), Some("Multiply"));
    });
}

#[test]
fn a_choice_leaves_one_tree() {
    check(SUMS, "a*a+a+a", |forest| {
        let chosen = forest.choose(|node| {
            let sums = node.readings().filter(|reading| reading.alternative().name() == Some("Add"));
            sums.last()
        });
        let expected = r#"(E (E (E "a") "*" (E "a")) "+" (E (E "a") "+" (E "a")))"#;
        assert_eq!((chosen.count(), chosen.tree().unwrap().to_string()), (1.into(), expected.into()));
        assert_eq!(forest.choose(|_| None).tree().unwrap(), forest.first());
    });
}

#[test]
fn a_rejected_node_takes_its_readings_along() {
    let grammar = r#"skip WS = " "; token ID = r"[a-zA-Z]+";
        pub Block = Statement+; Statement = Type "*" ID ";" | ID "*" ID ";" -> Product; Type = ID;"#;
    check(grammar, "T * x; y * z;", |forest| {
        assert_eq!(forest.count(), 4);
        let typed = forest.retain(|node, _| node.name() != "Type" || node.text() == "T").unwrap();
        assert_eq!(typed.count(), 2);
        assert_eq!(typed.tree().unwrap_err().span(), 0..6);
    });
}

#[test]
fn readings_show_their_groups() {
    let long = format!("{}ab;", "x;".repeat(20));
    for (grammar, input, span, readings) in [
        (r#"pub S = "a"* "a"*;"#, "aa", 0..2, [r#"(S ["a" "a"] [])"#, r#"(S ["a"] ["a"])"#]),
        (r#"pub S = "a" | "a";"#, "a", 0..1, [r#"(S#1 "a")"#, r#"(S#2 "a")"#]),
        (r#"pub S = S | "a";"#, "a", 0..1, [r#"(S (S "a"))"#, r#"(S "a")"#]),
        (
            r#"pub S = I*; I = "x" ";" | "a" | "b" ";" | "a" "b" ";";"#,
            &long,
            40..43,
            [r#"[(I "a") (I "b" ";")]"#, r#"[(I "a" "b" ";")]"#],
        ),
        (
            r#"pub S = L "b" | L B; L = "a"+; B = "b";"#,
            "aaaaaaaaaab",
            0..11,
            [r#"(S (L …) "b")"#, r#"(S (L …) (B "b"))"#],
        ),
        (r#"#![scannerless] pub S = r"a+" r"a+";"#, "aaa", 0..3, [r#"(S "aa" "a")"#, r#"(S "a" "aa")"#]),
    ] {
        for engine in ENGINES {
            let error = parser_on(engine, grammar).parse_tree(input).unwrap_err();
            assert_eq!(
                (error.span(), error.readings()),
                (span.clone(), Some(readings)),
                "{engine}: {grammar}"
            );
        }
    }
}

#[test]
fn a_syntax_error_goes_before_an_ambiguity() {
    for engine in ENGINES {
        let error =
            parser_on(engine, r#"pub S = (A | B) ";" "x"; A = "a"; B = "a";"#).parse_tree("a;;").unwrap_err();
        assert_eq!((error.span(), error.readings()), (2..3, None));
    }
}
