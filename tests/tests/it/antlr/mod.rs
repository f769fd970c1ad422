//! Importing ANTLR grammars.

mod corpus;
mod faults;
mod meaning;
mod output;

use std::io;
use std::path::Path;

use keller_generator::diagnostic::{self, Colour};
use keller_generator::import::{self, Notation, Translation};
use keller_generator::interpret::Interpreter;
use keller_generator::options::Options;
use keller_generator::source::Source;
use keller_runtime::tree::{Event, Node};

/// One case of a text file: `=== title`, then files that each start with `--- name`, and then lines that start
/// with `>>> `.
struct Case<'a> {
    title: &'a str,
    /// The name and the text of each file, with the main file first.
    files: Vec<(&'a str, &'a str)>,
    checks: Vec<&'a str>,
}

fn cases(text: &str) -> impl Iterator<Item = Case<'_>> {
    text.split("=== ").skip(1).map(|case| {
        let mut pieces = case.split("\n>>> ");
        let mut files = pieces.next().unwrap().split("\n--- ");
        let title = files.next().unwrap();
        let files = files.map(|file| file.split_once('\n').unwrap_or((file, ""))).collect();
        Case { title, files, checks: pieces.map(str::trim_end).collect() }
    })
}

/// Translates the first of `files`, which may name the others.
fn translate(files: &[(&str, &str)], options: &Options) -> Translation {
    let read = &mut |path: &Path| match files.iter().find(|(name, _)| Path::new(name) == path) {
        Some((_, text)) => Ok(text.as_bytes().to_vec()),
        None => Err(io::ErrorKind::NotFound.into()),
    };
    import::import_files(Source::new(files[0].0, files[0].1), Notation::Antlr, options, read)
}

/// The importer's errors, or its warnings.
fn rendered(translation: &Translation) -> String {
    let diagnostics =
        translation.result.as_ref().map_or_else(|errors| errors, |imported| &imported.diagnostics);
    diagnostic::render(diagnostics, &translation.sources, Colour::Plain)
}

#[track_caller]
fn text(translation: &Translation) -> &str {
    &translation.result.as_ref().unwrap_or_else(|_| panic!("{}", rendered(translation))).text
}

#[track_caller]
fn parser(translation: &Translation) -> Interpreter {
    Interpreter::new(text(translation)).unwrap_or_else(|refused| panic!("{refused}"))
}

/// The tree below `root` as nested lists of rule names, in which `token` gives the text for each token.
fn outline(root: Node<'_>, token: impl Fn(&str) -> String) -> String {
    let pieces = root.walk().map(|event| match event {
        Event::Enter(node) if node.is_skipped() => String::new(),
        Event::Enter(node) if node.is_token() => format!(" {}", token(node.text())),
        Event::Enter(node) => format!(" ({}", node.name()),
        Event::Leave(node) => if node.is_token() { "" } else { ")" }.to_owned(),
    });
    pieces.collect::<String>().split_off(1)
}
