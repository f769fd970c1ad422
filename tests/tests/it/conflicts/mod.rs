//! The LR automaton, its tables, conflict reports and the yacc importer.

mod automaton;
mod canonical;
mod grmtools;
mod inlining;
mod reports;
mod yacc;

use keller_generator::analysis::conflict::{self, Resolution};
use keller_generator::analysis::scannerless;
use keller_generator::diagnostic::{self, Colour, Diagnostic};
use keller_generator::front::grammar::Grammar;
use keller_generator::front::lower;
use keller_generator::source::Source;

fn resolve(text: &str) -> (Grammar, Resolution) {
    let grammar = lower::from_text(text).unwrap_or_else(|errors| panic!("{errors}"));
    let grammar = scannerless::rewrite(grammar, &mut Vec::new()).unwrap();
    let resolution = conflict::resolve(&grammar, &Default::default()).unwrap();
    (grammar, resolution)
}

fn render(diagnostics: &[Diagnostic], name: &str, text: &str) -> String {
    diagnostic::render(diagnostics, &Source::new(name, text).into(), Colour::Plain)
}
