//! Tests on the next token: `&T`, `!T`, `@adjacent`, `@new_line` and `@end`.

mod diagnostics;
mod differential;
mod languages;
mod tools;

use keller_generator::interpret::Interpreter;

#[track_caller]
fn parser(text: &str) -> Interpreter {
    Interpreter::new(text).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// The tree of `input`, or the message of its error.
fn parsed(parser: &Interpreter, input: &str) -> String {
    parser.parse_tree(input).map_or_else(|error| error.message().to_owned(), |tree| tree.to_string())
}
