//! The general engines, their forests, and ABNF.

mod abnf;
mod actions;
pub mod differential;
mod first;
mod forests;
mod operators;
mod precedence;
mod rfcs;
mod sizes;

use keller_generator::interpret::Interpreter;

/// The engines that build forests.
const ENGINES: [&str; 2] = ["pda", "cyk"];

fn parser(grammar: &str) -> Interpreter {
    Interpreter::new(grammar).unwrap_or_else(|error| panic!("{grammar}\n{error}"))
}

/// Conflicts are allowed, since explaining them takes longer than anything that these tests do.
fn parser_on(engine: &str, grammar: &str) -> Interpreter {
    let engine = if engine == "any" { String::new() } else { format!("#![engine({engine})]") };
    parser(&format!("{engine} #![allow(conflict)]\n{grammar}"))
}

/// What `--format count` prints.
fn count(parser: &Interpreter, input: &str) -> String {
    match parser.parse_forest(input) {
        Ok(forest) => forest.count().to_string(),
        Err(error) if error.found().is_some() => "0".to_owned(),
        Err(error) => panic!("{error}"),
    }
}
