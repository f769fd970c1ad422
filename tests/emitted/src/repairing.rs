//! Random grammars for `parse_repaired` and for positions. The build script includes this file.
//!
//! Each action prints its rule, its values and its locations. The test predicts that text from a tree
//! alone, so the names of a tree's nodes say how each alternative is written:
//!
//! - A rule's name has `Text` if it has no type, `Fallback` if it has one, and `Fails` if its actions can fail.
//! - An alternative is called `A_symbols_gaps`. `symbols` has a letter of [`SUFFIXES`] for each symbol.
//!   `gaps` has a letter for the place before each symbol and for the end: `l` for `@<`, `r` for `@>`,
//!   `s` for the span of the next symbol, `a` for `@`, and `n` for nothing.

use std::fmt::Write;

use keller_generator::base::id::Id;
use keller_generator::theory::cfg::Symbol;

use crate::random::{self, Rng, Size};

/// The letter for each way to write a symbol, and its operator. `u` is a token with no label.
const SUFFIXES: [(char, &str); 6] = [('u', ""), ('o', ""), ('m', "?"), ('s', "*"), ('p', "+"), ('t', "{2,}")];

pub fn grammar(seed: u64) -> String {
    let cfg = random::cfg_of_size(seed, Size { letters: 4, rules: 5, alternatives: 3, length: 4 });
    let mut rng = Rng::new(!seed);
    let kinds = ["", "Fallback", "Fails", "FailsFallback", "Text"];
    let names: Vec<_> =
        (0..cfg.rule_count).map(|i| format!("R{i}{}", kinds[rng.below(4 + i.min(1))])).collect();
    let mut text = "#![generate(parse, parse_repaired)]\n#![context(ledger: Ledger)]\n\
        use alloc::format;\nuse crate::ledger::*;\nuse crate::support::spaced;\nskip WS = r\" +\";\n"
        .to_owned();
    for (rule, productions) in cfg.productions_by_rule().entries() {
        let name = &names[rule.index()];
        let mut alternatives = Vec::new();
        for &id in productions {
            let symbols = cfg.productions[id].right.iter().map(|&symbol| match symbol {
                Symbol::Terminal(terminal) => format!("{:?}", random::spell(&[terminal])),
                Symbol::Rule(rule) => names[rule.index()].clone(),
            });
            alternatives.push(alternative(name, &symbols.collect::<Vec<_>>(), &mut rng));
        }
        let fallback =
            if name.contains("Fallback") { "#[fallback(|span| ledger.fallback(span))] " } else { "" };
        let mark = if rule.index() == 0 { "pub " } else { ["#[inline] ", "", ""][rng.below(3)] };
        let ty = if name.contains("Text") { "" } else { ": Entry" };
        writeln!(text, "{fallback}{mark}{name}{ty} = {};", alternatives.join("\n    | ")).unwrap();
    }
    text
}

fn alternative(rule: &str, symbols: &[String], rng: &mut Rng) -> String {
    let (mut body, mut letters, mut gaps) = ("() ".to_owned(), String::new(), String::new());
    let (mut values, mut locations) = (String::new(), String::new());
    for index in 0..=symbols.len() {
        let symbol = symbols.get(index).map(|symbol| match rng.below(10) {
            0..3 if symbol.starts_with('"') => (symbol, SUFFIXES[0]),
            0..7 => (symbol, SUFFIXES[1]),
            _ => (symbol, *rng.pick(&SUFFIXES[2..])),
        });
        let is_labelled = symbol.is_some_and(|(_, (letter, _))| letter != 'u');
        let (gap, location) = match rng.below(9) {
            0 => ('l', "@<".to_owned()),
            1 => ('r', "@>".to_owned()),
            2 if is_labelled => ('s', format!("@.x{index}")),
            3 if index == 0 => ('a', "@".to_owned()),
            _ => ('n', String::new()),
        };
        gaps.push(gap);
        if gap != 'n' {
            write!(body, "at{index}:{location} ").unwrap();
            write!(locations, "@{{at{index}:?}}").unwrap();
        }
        let Some((symbol, (letter, suffix))) = symbol else { break };
        letters.push(letter);
        let label = if is_labelled { format!("x{index}:") } else { String::new() };
        write!(body, "{label}{symbol}{suffix} ").unwrap();
        match letter {
            'u' => {}
            'o' => write!(values, " + &spaced([x{index}])").unwrap(),
            _ => write!(values, " + &spaced(x{index})").unwrap(),
        }
    }
    let printed = format!("format!(\"({rule}{locations}\"){values} + \")\"");
    let action = match rule {
        _ if rule.contains("Text") => String::new(),
        _ if rule.contains("Fails") => format!(" => {{ ledger.attempt({printed})? }}"),
        _ => format!(" => {{ ledger.enter({printed}) }}"),
    };
    format!("{body}-> A_{letters}_{gaps}{action}")
}
