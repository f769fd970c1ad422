//! Random tokens in random contexts, against the definitions applied with the `regex` crate.

use keller_generator::analysis::lexer;
use keller_generator::base::id::Id;
use keller_generator::front::lower;
use keller_runtime::id::{Context, Terminal};
use keller_runtime::lexing::{LexState, LexTables, Lexer, Memo, Mode};
use keller_runtime::tokens::TokenSource;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use regex::Regex;

use super::Lexed;

#[derive(Clone, Debug)]
struct Spec {
    text: String,
    is_literal: bool,
    /// Whether it competes in each of three contexts.
    competes: [bool; 3],
}

fn patterns() -> impl Strategy<Value = String> {
    let letter = || prop::sample::select(&["a", "b", "é", "[ab]", "[^a]", "[é€]"][..]).prop_map(String::from);
    let tail = letter().prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a + &b),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("({a}|{b})")),
            inner.prop_map(|a| format!("({a})*")),
        ]
    });
    (letter(), tail, any::<bool>())
        .prop_map(|(one, tail, first)| if first { one + &tail } else { tail + &one })
}

fn specs() -> impl Strategy<Value = Vec<Spec>> {
    let body =
        prop_oneof!["[abé]{1,2}".prop_map(|text| (text, true)), patterns().prop_map(|text| (text, false))];
    prop::collection::btree_map(body, any::<[bool; 3]>(), 2..6).prop_map(|tokens| {
        tokens.into_iter().map(|((text, is_literal), competes)| Spec { text, is_literal, competes }).collect()
    })
}

/// Later tokens have higher priorities, so there is no tie.
fn grammar(specs: &[Spec]) -> String {
    let declare = |(n, spec): (usize, &Spec)| {
        format!(
            "#[priority({n})] token T{n} = {}\"{}\";\n",
            if spec.is_literal { "" } else { "r" },
            spec.text
        )
    };
    format!("#![contextual]\n{}S = T0;", specs.iter().enumerate().map(declare).collect::<String>())
}

/// The first token of `input` among those that compete, and its end.
fn first_token(
    specs: &[Spec],
    regexes: &[Regex],
    competes: impl Fn(usize) -> bool,
    input: &str,
) -> Option<(usize, usize)> {
    let ends = || (1..=input.len()).filter(|&end| input.is_char_boundary(end));
    let matches = |token: usize, end: usize| regexes[token].is_match(&input[..end]);
    let candidates = ends().flat_map(|end| (0..specs.len()).map(move |token| (token, end)));
    let (token, end) = candidates.rev().find(|&(token, end)| competes(token) && matches(token, end))?;
    let splits = |other| matches(other, end) && ends().any(|longer| longer > end && matches(other, longer));
    (!specs[token].is_literal || !(0..specs.len()).any(splits)).then_some((token, end))
}

fn scan_slowly(tables: &LexTables, input: &[u8], at: usize, mut state: LexState) -> (Terminal, usize) {
    let mut last = (Terminal::INVALID, at);
    for (position, &byte) in input.iter().enumerate().skip(at) {
        state = tables.step(state, byte);
        last = tables.accept(state).map_or(last, |terminal| (terminal, position + 1));
    }
    last
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_longest_competing_token_wins(specs in specs(), inputs in prop::collection::vec("[abé€😀]{1,2}[abé]{0,4}", 25)) {
        let grammar = lower::from_text(&grammar(&specs)).unwrap();
        let terminal = |n: usize| grammar.tokens.entries().find(|(_, token)| token.spelling == format!("T{n}")).unwrap().0.index();
        let context = |c: usize| (0..specs.len()).filter(|&n| specs[n].competes[c]).map(terminal).collect();
        let tables = lexer::build(&grammar, &[0, 1, 2].map(context), &mut Vec::new()).unwrap().tables();
        let regexes: Vec<Regex> = specs.iter().map(|spec| Regex::new(&format!("^(?:{})$", spec.text)).unwrap()).collect();
        for input in &inputs {
            for contexts in [&[Context(0)][..], &[Context(1), Context(2)], &[Context(2), Context(0), Context(1)]] {
                let competes = |n: usize| contexts.iter().any(|context| specs[n].competes[context.index()]);
                let token = Lexer::with_scanner(&tables, input.as_bytes()).next(contexts, |_| {});
                // Any token that does not compete is as good as an invalid one: the parser rejects both.
                let found = (0..specs.len()).find(|&n| terminal(n) == token.terminal.index() && competes(n));
                let expected = first_token(&specs, &regexes, competes, input);
                prop_assert_eq!(found.map(|n| (n, token.end)), expected, "{:?} in {:?}", input, contexts);
            }
        }
    }

    #[test]
    fn the_memo_changes_no_match(specs in specs(), runs in prop::collection::vec(("[abé]{1,3}", 1..50usize), 3)) {
        let mut specs = specs;
        specs.push(Spec { text: "(a|b[ab]|é)*€".into(), is_literal: false, competes: [true; 3] });
        let tables = Lexed::new(&grammar(&specs)).tables;
        let input = runs.iter().map(|(text, count)| text.repeat(*count)).collect::<Vec<_>>().join("€");
        let (start, mut memo) = (tables.start(Mode::MAIN, tables.every_token, false), Memo::new());
        for (at, _) in input.char_indices() {
            let input = input.as_bytes();
            prop_assert_eq!(tables.scan(&mut memo, input, at, start), scan_slowly(&tables, input, at, start));
        }
    }
}
