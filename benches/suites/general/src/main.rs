//! The general engines beside their peers, and how their cost grows with the input.

mod peers;

use std::fs;
use std::hint::black_box;

use harness::{Race, usage};
use keller_runtime::include_grammar;

#[global_allocator]
static ALLOCATOR: harness::Counting = harness::Counting;

include_grammar!(mod json_dpda);
include_grammar!(mod json_pda);
include_grammar!(mod odd_cyk);
include_grammar!(mod open_pda);
include_grammar!(mod right_pda);
include_grammar!(mod sums_cyk);
include_grammar!(mod toml);
include_grammar!(mod triples_cyk);
include_grammar!(mod triples_pda);

/// Runs the parts named on the command line, or all.
fn main() {
    let parts: [(&str, fn()); 5] =
        [("cyk", cyk), ("earley", earley), ("json", json), ("right", right_recursion), ("toml", toml_abnf)];
    let chosen: Vec<_> = std::env::args().skip(1).collect();
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            part();
        }
    }
}

/// Keller's chart drops a production once its row is full, so a grammar that derives every span flatters
/// it. The grammar of odd lengths fills no row. A rejected input also goes through GLR for its message.
fn cyk() {
    type Recognizer = fn(&str) -> Result<(), keller_runtime::Error>;
    let race = |title: &str, recognize: Recognizer, grammar, input: String, is_valid: bool| {
        // The message shows whether Keller found the error or stopped at one of its limits.
        let verdict =
            recognize(&input).map_or_else(|error| format!("rejected: {error}"), |()| "accepted".into());
        let textbook = || peers::textbook(black_box(grammar), input.as_bytes());
        Race::default()
            .with("keller cyk", || assert_eq!(recognize(&input).is_ok(), is_valid))
            .with("textbook CYK", || assert_eq!(textbook(), is_valid))
            .run(2)
            .print(&format!("{title}, {} symbols, {verdict} (target: 100x)", input.len()), None);
    };
    race("S = S S S | S S | b", triples_cyk::recognize, &peers::TRIPLES, "b".repeat(2000), true);

    race("S = S S S | b", odd_cyk::recognize, &peers::ODD, "b".repeat(2001), true);
    race("S = S S S | b", odd_cyk::recognize, &peers::ODD, "b".repeat(2000), false);

    let (sums, half) = (sums_cyk::recognize, "a+".repeat(500));
    race("E = E + E | a", sums, &peers::SUMS, format!("{half}{half}a"), true);
    race("E = E + E | a, cut short", sums, &peers::SUMS, format!("{half}{half}"), false);
    race("E = E + E | a, wrong in the middle", sums, &peers::SUMS, format!("{half}+{half}a"), false);
}

fn earley() {
    let (input, gearley, santiago) = ("b".repeat(200), peers::gearley(200), peers::santiago(200));
    Race::default()
        .with("keller pda", || triples_pda::recognize(&input).unwrap())
        .with("gearley", || assert!(gearley()))
        .with("santiago", || assert!(santiago()))
        .run(2)
        .print("S = S S S | S S | b, 200 symbols (target: 10x)", None);
    let inputs = |length: usize| [length, 2 * length].map(|length| "b".repeat(length));
    growth("pda recognize", 3, inputs(200), |input| triples_pda::recognize(input).unwrap());
    growth("pda parse_forest", 3, inputs(60), |input| drop(triples_pda::parse_forest(input).unwrap()));
    growth("cyk parse_forest", 3, inputs(60), |input| drop(triples_cyk::parse_forest(input).unwrap()));
}

fn json() {
    let read = |name| fs::read_to_string(harness::inputs::corpus(&format!("json-speed/{name}.json")));
    for name in ["twitter", "canada", "citm_catalog"] {
        let input = read(name).unwrap();
        assert_eq!(json_pda::parse_tree(&input).unwrap(), json_dpda::parse_tree(&input).unwrap());
        Race::default()
            .with("dpda, tables", || json_dpda::recognize(&input).unwrap())
            .with("pda", || json_pda::recognize(&input).unwrap())
            .run(20)
            .print(&format!("JSON recognize, {name} (target: pda within 1.5x)"), Some(input.len()));
        Race::default()
            .with("dpda, tables", || json_dpda::parse_tree(&input).unwrap())
            .with("pda", || json_pda::parse_tree(&input).unwrap())
            .run(10)
            .print(&format!("JSON parse_tree, {name}"), Some(input.len()));
    }
    let twitter = read("twitter").unwrap();
    let inputs = || [2, 20].map(|copies| format!("[{}]", vec![&twitter[..]; copies].join(",")));
    growth("JSON pda recognize", 1, inputs(), |input| json_pda::recognize(input).unwrap());
    growth("JSON pda parse_forest", 1, inputs(), |input| drop(json_pda::parse_forest(input).unwrap()));
}

fn right_recursion() {
    let inputs = || [100_000, 1_000_000].map(|length| "a,xa,y".repeat(length / 6));
    growth("right recursion, recognize", 1, inputs(), |input| right_pda::recognize(input).unwrap());
    growth("right recursion, parse_tree", 1, inputs(), |input| drop(right_pda::parse_tree(input).unwrap()));
    let inputs = [100_000, 1_000_000].map(|length| "a;".repeat(length / 2) + "ab");
    growth("right recursion that may end anywhere, recognize", 1, inputs, |input| {
        open_pda::recognize(input).unwrap()
    });
}

fn toml_abnf() {
    const SECTION: &str = r#"
# A package.
[[package]]
name = "keller"   # its name
version.major = 1
released = 2026-01-01T00:00:00Z
  authors = [ "one", 'two',
    { name = "three", share = 0.25 }, ]
notes = """
Several lines.
"""
"#;
    let inputs = || [100_000, 1_000_000].map(|length| SECTION.repeat(length / SECTION.len()));
    growth("TOML from its ABNF, recognize", 1, inputs(), |input| toml::recognize(input).unwrap());
    growth("TOML from its ABNF, parse_forest", 1, inputs(), |input| drop(toml::parse_forest(input).unwrap()));
    let arrays = [100_000, 1_000_000].map(|length| format!("a = [\n{}]", "  1234,\n".repeat(length / 8)));
    growth("TOML from its ABNF, one long array", 1, arrays, |input| toml::recognize(input).unwrap());
}

/// Prints the time and peak memory of `work` on two inputs, and the power of the size that each grows as.
fn growth(title: &str, target: i32, [small, large]: [String; 2], work: fn(&str)) {
    // The small input is repeated until both should take as long, so that noise hits them alike.
    let factor = large.len() as f64 / small.len() as f64;
    let repeats = factor.powi(target).round();
    let race = Race::default().with("small", || (0..repeats as usize).for_each(|_| work(&small)));
    let times = race.with("large", || work(&large)).run(2);
    let seconds = [times.seconds("small") / repeats, times.seconds("large")];
    let peaks = [&small, &large].map(|input| usage(|| work(input)).peak.max(1) as f64);
    println!("{title} (target: n^{target})");
    for (index, input) in [&small, &large].into_iter().enumerate() {
        let (time, peak) = (seconds[index] * 1e3, peaks[index] / 1e3);
        println!("  {:9} bytes {time:11.3} ms {peak:12.1} kB", input.len());
    }
    let power = |[small_cost, large_cost]: [f64; 2]| (large_cost / small_cost).log(factor);
    println!("  time as n^{:.2}, memory as n^{:.2}", power(seconds), power(peaks));
}
