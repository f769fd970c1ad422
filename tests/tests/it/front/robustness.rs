//! No text makes the reader panic, hang or overflow the stack.

use keller_generator::format::format;
use keller_generator::front::lower::from_text;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::diagnostics::{FAULTS, cases};
use super::formatting::EVERYTHING;
use super::{read, rendered};

/// Grammars that nest `depth` deep, each in its own way.
fn nested(depth: usize) -> Vec<String> {
    let wrap = |open: &str, middle: &str, close: &str| {
        [open.repeat(depth), middle.into(), close.repeat(depth)].concat()
    };
    let action = |body: String| format!("S: T = \"s\" => {{ {body} }};");
    let fragments: String = (0..depth).map(|i| format!("fragment F{i} = F{};", i + 1)).collect();
    let mut grammars = vec![
        format!("S = {};", wrap("(\"a\" ", "\"b\"", ")")),
        format!("S: T = x:{} => {{ x }};", wrap("", "\"a\"", "?")),
        format!("S = {}; T<X> = X;", wrap("T<", "\"a\"", ">")),
        format!("token T = {}; S = T;", wrap("!", "\"a\"", "")),
        format!("token T = {}; S = T;", wrap("", "\"a\"", " & \"a\"")),
        format!("S = r\"{}\";", wrap("(", "a", ")")),
        format!("token T = F0; {fragments} fragment F{depth} = \"a\"; S = T;"),
        format!("S: {} = \"s\" => {{ x }};", wrap("Map<K, ", "V", ">")),
        format!("S: {} = \"s\" => {{ x }};", wrap("&", "V", "")),
    ];
    let actions = [
        ("(", ")"),
        ("{", "}"),
        ("[", "]"),
        ("-", ""),
        ("|a, b| ", ""),
        ("a = ", ""),
        ("return ", ""),
        ("m!(", ")"),
    ];
    grammars.extend(actions.map(|(open, close)| action(wrap(open, "x", close))));
    grammars
}

#[test]
fn deep_nesting_stops_at_the_limit() {
    let chains =
        [" + x", ".f()", "?", " as T"].map(|link| format!("S: T = \"s\" => {{ x{} }};", link.repeat(5000)));
    for grammar in nested(5000).into_iter().chain(chains) {
        assert!(from_text(&grammar).unwrap_err().contains("limit(nesting = N)"), "{}", &grammar[..40]);
    }
}

#[test]
fn nesting_within_the_limit_fits_the_stack() {
    let read_all = |header: &'static str, depths: [usize; 2], stack| {
        let run = move || {
            for (shallow, deep) in nested(depths[0]).into_iter().zip(nested(depths[1])) {
                let reads = |grammar| from_text(&format!("{header} {grammar}")).is_ok();
                assert!(reads(&deep) || reads(&shallow), "{}", &deep[..40]);
            }
        };
        std::thread::Builder::new().stack_size(stack).spawn(run).unwrap().join().unwrap();
    };
    read_all("", [60, 120], 4 << 20);
    read_all("#![limit(nesting = 1000)]", [490, 990], keller_generator::front::syntax::STACK_SIZE / 2);
}

#[test]
fn long_flat_actions_are_not_deep() {
    for piece in
        ["let x = -a + f(b)?;", "if a < b { c } ", "match a { B => !c, D => { e } } ", "f(a == b, |x| x);"]
    {
        assert_eq!(from_text(&format!("S: T = \"s\" => {{ {} x }};", piece.repeat(300))).err(), None);
    }
}

#[test]
fn whatever_doubles_stops_at_the_expansion_limit() {
    let chain = |link: fn(usize, usize) -> String| (0..60).map(|i| link(i, i + 1)).collect::<String>();
    let grammars = [
        format!("S = T0<\"a\">; {} T60<X> = X;", chain(|i, j| format!("T{i}<X> = T{j}<X?> T{j}<X+>;"))),
        format!(
            "token T = F0; {} fragment F60 = \"a\"; S = T;",
            chain(|i, j| format!("fragment F{i} = F{j} F{j};"))
        ),
        format!("S = {}\"a\"{}; P<X>: (X, X) = X X;", "P<".repeat(60), ">".repeat(60)),
        "S = \"a\"{4000000000};".to_owned(),
    ];
    for grammar in grammars {
        let error = from_text(&format!("#![limit(expansion = 20000)] {grammar}")).unwrap_err();
        assert!(error.contains("limit(expansion = N)"), "{error}");
    }
}

#[test]
fn a_chain_of_fifty_thousand_rules_is_read() {
    let chain: String = (0..50_000).map(|i| format!("R{i}: T = R{};\n", i + 1)).collect();
    assert_eq!(from_text(&format!("{chain}R50000: T = \"x\" => {{ T }};")).unwrap().rules.len(), 50_001);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    for piece in ["A = B\n", ") ", "\u{A0}", "#[", "A = ~", "mode M {", "“"] {
        let text = rendered(&read(&piece.repeat(5000)));
        assert!(text.starts_with("error") && text.lines().count() < 3000, "{piece}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 800, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_edit_gives_a_grammar_or_an_error(seed: Index, edits in prop::collection::vec(any::<(Index, Index, u8)>(), 1..5)) {
        let seeds: Vec<&str> = FAULTS.iter().flat_map(|(_, file)| cases(file)).map(|(_, text)| text).chain([EVERYTHING; 8]).collect();
        let pool: Vec<char> = seeds.concat().chars().collect();
        let mut text: Vec<char> = seed.get(&seeds).chars().collect();
        for (to, from, lengths) in edits {
            let (to, from) = (to.index(text.len() + 1), from.index(pool.len() - 8));
            let removed = to..text.len().min(to + usize::from(lengths % 8));
            text.splice(removed, pool[from..from + usize::from(lengths / 32)].iter().copied());
        }
        let text = String::from_iter(text);
        let lowered = read(&text);
        prop_assert_eq!(lowered.grammar.is_none(), rendered(&lowered).lines().any(|line| line.starts_with("error")));
        prop_assert!(format(&text).is_ok() || lowered.grammar.is_none());
    }
}
