//! Recovery on text that is not Lua: ten times the input should take at most ten times as long.

use harness::{Race, inputs};

use crate::lua;

const SMALL: usize = 1_000_000;
const LARGE: usize = 10_000_000;
/// The default limit, and the error that reports it.
const MOST_ERRORS: usize = 101;

pub fn run() {
    let json = std::fs::read_to_string(inputs::corpus("json-speed/twitter.json")).unwrap();
    let works = [
        ("JSON", "", json.as_str(), ""),
        ("prose", "", "It is a truth, and not a small one, that no parser reads English (so far).\n", ""),
        ("closing brackets, which nothing repairs", "x = 1", " ) ] }", ""),
        (
            "opening brackets, which are all closed at the end",
            "x = ",
            "( { a_function_with_a_long_name(\n    ",
            "",
        ),
        (
            "errors at the end of a long right recursion",
            "x = ",
            "a_rather_long_name .. ",
            "a ) .. a .. a .. ",
        ),
        ("an unclosed string on every line", "", "x = \"never closed\n", ""),
    ];
    for (title, head, piece, tail) in works {
        let tail = tail.repeat(200);
        let [small, large] =
            [SMALL, LARGE].map(|size| format!("{head}{}{tail}", piece.repeat(size.div_ceil(piece.len()))));
        let (tree, errors) = lua::parse_recovering(&large);
        assert!(tree.tokens().map(|token| token.text().len()).sum::<usize>() == large.len());
        assert!(
            !tree.root().is_error() && (1..=MOST_ERRORS).contains(&errors.len()),
            "{title}: {:?}",
            errors.last()
        );
        drop(tree);

        let race = Race::default().with("small", || lua::parse_recovering(&small).1);
        let times = race.with("large", || lua::parse_recovering(&large).1).run(1);
        let (growth, ratio) = (large.len() as f64 / small.len() as f64, times.lead_over("large"));
        let (seconds, count) = (times.seconds("large"), errors.len());
        println!(
            "{title}: {count} errors in {seconds:.2} s; {growth:.1}x the input takes {ratio:.1}x the time"
        );
    }
}
