//! The choice of engine, the `dfa` engine, scannerless grammars and the interpreter.

mod cases;
mod choice;
mod embedding;
mod finite;
mod interpreter;
mod prefixes;
mod scannerless;

use keller_generator::build_plan;
use keller_generator::diagnostic::{self, Colour};
use keller_generator::front::lower;
use keller_generator::interpret::{Interpreter, Refused};
use keller_generator::options::{Engine, Options};
use keller_generator::source::{NoIncludes, Source};
use keller_generator::tables::Plan;

/// The plan of a grammar that lowers, and the rendered diagnostics of planning it.
fn planned(text: &str) -> (Option<Plan>, String) {
    let lowered = lower::read(Source::new("g.keller", text), &Options::new(), &mut NoIncludes);
    let grammar = lowered.grammar.unwrap_or_else(|| panic!("{:?}", lowered.diagnostics));
    let (settings, mut diagnostics) = (grammar.settings.clone(), Vec::new());
    let plan = build_plan(grammar, &mut diagnostics);
    diagnostic::filter_and_sort(&mut diagnostics, &settings.allowed_lints);
    (plan, diagnostic::render(&diagnostics, &lowered.sources, Colour::Plain))
}

fn on_engine(text: &str, engine: Engine) -> Result<Interpreter, Refused> {
    Interpreter::with_options(Source::new("g.keller", text), &Options::new().engine(engine), &mut NoIncludes)
}

/// The number of trees of `input`, as the cases write it.
fn count(interpreter: &Interpreter, input: &str) -> String {
    interpreter.parse_forest(input).map_or("0".to_owned(), |forest| forest.count().to_string())
}
