//! A file of 200 kB with one error should take at most twice as long as the valid file.

use std::hint::black_box;

use harness::{Race, inputs};
use keller_runtime::Tree;

use crate::statements::{self, parser};
use crate::{json, lua, python};

const LENGTH: usize = 200_000;
const ROUNDS: usize = 200;

/// Where the slip is made, in percent of the file.
const PLACES: [usize; 3] = [1, 50, 98];

/// What the slip is, the end of a token at which it is made, and what replaces that end.
type Slip = (&'static str, &'static str, &'static str);

const JSON_SLIPS: [Slip; 3] =
    [("a missing `,`", ",", ""), ("a second `:`", ":", ": :"), ("a missing quote", "\"", "")];
const SLIPS: [Slip; 5] = [
    ("a missing `,`", ",", ""),
    ("a missing `)`", ")", ""),
    ("a second `=`", "=", "= ="),
    ("a missing quote", "\"", ""),
    ("a stray ` f(g[`", "(", "( f(g["),
];

/// A function for valid input and its counterpart for any input, which returns the number of errors.
struct Pair {
    names: [&'static str; 2],
    parse: fn(&str) -> bool,
    recover: fn(&str) -> usize,
}

macro_rules! pair {
    ($parser:ident: $parse:ident, $recover:ident) => {
        Pair {
            names: [stringify!($parse), stringify!($recover)],
            parse: |text| black_box($parser::$parse(text)).is_ok(),
            recover: |text| black_box($parser::$recover(text)).1.len(),
        }
    };
}

pub fn run() {
    let text = inputs::joined(&inputs::lua_blocks(), LENGTH, |file| lua::parse_tree(file).is_ok());
    measure("Lua", &lua::parse_tree(&text).unwrap(), &SLIPS, pair!(lua: parse_tree, parse_recovering));
    let text = inputs::joined(&inputs::python(), LENGTH, |file| python::parse_tree(file).is_ok());
    measure(
        "Python",
        &python::parse_tree(&text).unwrap(),
        &SLIPS,
        pair!(python: parse_tree, parse_recovering),
    );
    let text = tweets();
    for pair in [pair!(json: parse_tree, parse_recovering), pair!(json: parse, parse_repaired)] {
        measure("JSON", &json::parse_tree(&text).unwrap(), &JSON_SLIPS, pair);
    }
    let text = statements::text(LENGTH);
    for pair in [pair!(parser: parse_tree, parse_recovering), pair!(parser: parse, parse_repaired)] {
        measure("Statements", &parser::parse_tree(&text).unwrap(), &SLIPS[..3], pair);
    }
}

/// The first tweets of `twitter.json`, up to the wanted length.
fn tweets() -> String {
    let text = std::fs::read_to_string(inputs::corpus("json-speed/twitter.json")).unwrap();
    let (end, _) = text.match_indices(",\n    {\n").find(|&(at, _)| at >= LENGTH).unwrap();
    format!("{}]}}", &text[..end])
}

fn measure(language: &str, tree: &Tree, slips: &[Slip], Pair { names, parse, recover }: Pair) {
    let (valid, [parse_name, recover_name]) = (tree.text(), names);
    let ratio = |text: &str| {
        let race = Race::default().with("valid", || parse(valid));
        race.with("recovering", || recover(text)).run(ROUNDS).lead_over("recovering")
    };
    println!(
        "{language}, {} bytes: `{recover_name}` takes {:.2}x the time of `{parse_name}`",
        valid.len(),
        ratio(valid)
    );
    for &(title, old, new) in slips {
        let ratios = PLACES.map(|percent| {
            let tokens = tree.tokens().filter(|token| !token.is_skipped() && token.text().ends_with(old));
            let ends = tokens.map(|token| token.span().end).filter(|&end| end > valid.len() * percent / 100);
            let mut broken = ends.map(|end| [&valid[..end - old.len()], new, &valid[end..]].concat());
            let broken = broken.find(|text| recover(text) == 1).expect("some slip is one error");
            format!("{:.2}x at {percent}%", ratio(&broken))
        });
        println!("  with {title}: {}", ratios.join(", "));
    }
}
