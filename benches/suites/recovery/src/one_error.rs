//! A file of 200 kB with one error should take at most twice as long as the valid file.

use harness::{Race, inputs};
use keller_runtime::{Error, Tree};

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

type ParseTree = fn(&str) -> Result<Tree<'_>, Error>;
type ParseRecovering = fn(&str) -> (Tree<'_>, Vec<Error>);

pub fn run() {
    // A Lua file may end with `return`, which must be the last statement of its block.
    let blocks = inputs::lua().into_iter().map(|file| format!("do\n{file}\nend\n"));
    measure("Lua", joined(blocks, lua::parse_tree), &SLIPS, lua::parse_tree, lua::parse_recovering);
    let modules = joined(inputs::python().into_iter(), python::parse_tree);
    measure("Python", modules, &SLIPS, python::parse_tree, python::parse_recovering);
    measure("JSON", tweets(), &JSON_SLIPS, json::parse_tree, json::parse_recovering);
}

/// Small valid files, end to end, up to the wanted length.
fn joined(files: impl Iterator<Item = String>, parse_tree: ParseTree) -> String {
    let mut valid = String::new();
    for file in
        files.filter(|file| file.len() < LENGTH / 8 && file.ends_with('\n') && parse_tree(file).is_ok())
    {
        if valid.len() < LENGTH {
            valid += &file;
        }
    }
    valid
}

/// The first tweets of `twitter.json`, up to the wanted length.
fn tweets() -> String {
    let text = std::fs::read_to_string(inputs::corpus("json-speed/twitter.json")).unwrap();
    let (end, _) = text.match_indices(",\n    {\n").find(|&(at, _)| at >= LENGTH).unwrap();
    format!("{}]}}", &text[..end])
}

fn measure(language: &str, valid: String, slips: &[Slip], parse_tree: ParseTree, recover: ParseRecovering) {
    let tree = parse_tree(&valid).unwrap();
    let ratio = |text: &str| {
        let race = Race::default().with("valid", || parse_tree(&valid).is_ok());
        race.with("recovering", || recover(text).1).run(ROUNDS).lead_over("recovering")
    };
    println!(
        "{language}, {} bytes: `parse_recovering` takes {:.2}x the time of `parse_tree`",
        valid.len(),
        ratio(&valid)
    );
    for &(title, old, new) in slips {
        let ratios = PLACES.map(|percent| {
            let tokens = tree.tokens().filter(|token| !token.is_skipped() && token.text().ends_with(old));
            let ends = tokens.map(|token| token.span().end).filter(|&end| end > valid.len() * percent / 100);
            let mut broken = ends.map(|end| [&valid[..end - old.len()], new, &valid[end..]].concat());
            let broken = broken.find(|text| recover(text).1.len() == 1).expect("some slip is one error");
            format!("{:.2}x at {percent}%", ratio(&broken))
        });
        println!("  with {title}: {}", ratios.join(", "));
    }
}
