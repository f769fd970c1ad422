//! From the author's text to the lowered grammar, and the two ways in from Rust.

mod annotations;
mod build_script;
mod conditions;
mod diagnostics;
mod dialects;
mod editors;
mod files;
mod formatting;
mod lowering;
mod robustness;
mod when;

use std::io;
use std::path::Path;

use keller_generator::diagnostic::{self, Colour};
use keller_generator::front::lower::{self, LoweringOutput};
use keller_generator::options::Options;
use keller_generator::source::Source;

/// Reads the first of `files`, which can include the others.
fn read_files(files: &[(&str, &str)], options: &Options) -> LoweringOutput {
    let mut includes = |path: &Path| {
        let file = files.iter().find(|(name, _)| Path::new(name) == path);
        file.map(|(_, text)| text.as_bytes().to_vec()).ok_or(io::ErrorKind::NotFound.into())
    };
    lower::read(Source::new(files[0].0, files[0].1), options, &mut includes)
}

fn read(text: &str) -> LoweringOutput {
    read_files(&[("g.keller", text)], &Options::new())
}

fn rendered(lowered: &LoweringOutput) -> String {
    diagnostic::render(&lowered.diagnostics, &lowered.sources, Colour::Plain)
}
