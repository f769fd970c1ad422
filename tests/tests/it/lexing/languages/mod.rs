//! The example languages, against their own implementations.

mod lua;
mod python;
mod toml;

use std::path::Path;

use keller_generator::build_plan;
use keller_generator::front::lower;
use keller_generator::interpret::Interpreter;

/// The parser of an example, about which there must be nothing to say.
fn example(text: &str) -> Interpreter {
    let mut diagnostics = Vec::new();
    let plan = build_plan(lower::from_text(text).unwrap_or_else(|error| panic!("{error}")), &mut diagnostics);
    assert!(diagnostics.is_empty(), "{diagnostics:#?}");
    Interpreter::from_plan(&plan.unwrap()).unwrap()
}

/// Checks that `text` has exactly one tree, whose tokens add up to it.
fn assert_one_lossless_tree(parser: &Interpreter, path: &Path, text: &str) {
    let tree = parser.parse_tree(text).unwrap_or_else(|error| panic!("{}:{error}", path.display()));
    assert!(tree.tokens().map(|token| token.text()).collect::<String>() == text, "{}", path.display());
}
