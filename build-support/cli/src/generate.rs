//! `keller generate`: a parser as Rust source, or as a whole crate.

use std::path::{Path, PathBuf};

use keller_generator::Compilation;
use keller_generator::compile_lowered;
use keller_generator::front::lower;
use keller_generator::options::{Function, Shape};
use keller_generator::source::Span;
use keller_generator::standalone::{self, File, HAND_EDITABLE, Kernels};

use crate::files::{self, Output};
use crate::load::{self, GlobalOptions};
use crate::outcome::{Failure, Outcome, Status};
use crate::terminal;

/// Write a grammar's parser as Rust source, or as a whole crate
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  keller generate json.keller -o src/json.rs
  keller generate json.keller -o src/json.rs --standalone --check
  keller generate json.keller --crate json")]
pub struct Generate {
    /// A grammar or automaton file, `-`, or regex:PATTERN
    grammar: PathBuf,
    #[command(flatten)]
    output: Output,
    /// Put the runtime into the file, so that it needs no crate
    #[arg(long)]
    standalone: bool,
    /// Leave the `unsafe` vector kernels out of standalone output
    #[arg(long)]
    safe: bool,
    /// Write a crate with no dependency: a library, and a binary that prints verdicts
    #[arg(long = "crate", value_name = "DIR", conflicts_with = "output")]
    package: Option<PathBuf>,
    /// Write nothing, and exit with 1 if the output is missing or stale
    #[arg(long)]
    check: bool,
    /// Insist on a shape of code, as `#![shape(..)]` does
    #[arg(long, value_parser = crate::one_of(Shape::ALL, Shape::name))]
    shape: Option<Shape>,
}

impl Generate {
    pub fn run(self, global: &GlobalOptions) -> Outcome {
        let output_file = self.output.path.as_deref().filter(|path| !files::is_stdio(path));
        if self.check && output_file.is_none() && self.package.is_none() {
            return Err(Failure::new("`--check` needs something to check: pass `-o FILE` or `--crate DIR`"));
        }
        let compilation = self.compile(global)?;
        let kernels = if self.safe { Kernels::Safe } else { Kernels::Vector };
        if let Some(folder) = &self.package {
            // A pattern and standard input have no file name, so the crate is named after its folder.
            let stem = match self.grammar.file_stem() {
                Some(stem) if load::pattern(&self.grammar).is_none() && stem != "-" => stem,
                _ => folder.file_name().unwrap_or_default(),
            };
            let files = standalone::package(&compilation, &stem.to_string_lossy(), kernels)
                .ok_or(Failure::Reported)?;
            return if self.check {
                check_crate(folder, &files)
            } else {
                self.write_crate(folder, &files, &compilation)
            };
        }
        let rust =
            if self.standalone { standalone::module(&compilation, kernels) } else { compilation.rust() };
        let rust = rust.ok_or(Failure::Reported)?;
        match output_file.filter(|_| self.check) {
            Some(path) => check_file(path, &rust),
            None => self.output.write(&rust).map(|()| Status::Yes),
        }
    }

    /// Compiles the grammar, and prints its errors and warnings.
    fn compile(&self, global: &GlobalOptions) -> Result<Compilation, Failure> {
        let mut options = global.options();
        options.shape = self.shape;
        let mut checked = global.read(&self.grammar, options)?;
        if let Some(grammar) = checked.grammar.as_mut().filter(|_| checked.files.is_translated()) {
            grammar.remove_unreached();
        }
        // A crate's binary calls these two functions, even if `#![generate(..)]` leaves them out.
        let functions = checked.grammar.as_mut().and_then(|grammar| grammar.settings.functions.as_mut());
        if let Some(functions) = functions.filter(|_| self.package.is_some()) {
            functions.extend([Function::Recognize, Function::Stream].map(|needed| (needed, Span::START)));
        }
        let plan = checked.plan();
        terminal::report(&checked.diagnostics, &checked.files.sources);
        let (sources, diagnostics) = (checked.files.sources, checked.diagnostics);
        // `Compilation` has no public constructor. With no grammar this call only wraps its arguments.
        let mut compilation = compile_lowered(lower::LoweringOutput {
            sources,
            diagnostics,
            grammar: None,
            conditions: Default::default(),
        });
        compilation.plan = plan;
        Ok(compilation)
    }

    /// Writes the crate's files, except those that belong to the user. Every file is checked before any
    /// is written, so a refusal to overwrite leaves the folder as it was.
    fn write_crate(&self, folder: &Path, files: &[File], compilation: &Compilation) -> Outcome {
        let mut to_write = Vec::new();
        for file in files {
            let path = folder.join(&file.path);
            match files::existing(&path)? {
                _ if self.output.force => {}
                Some(old) if file.is_editable && files::is_marked(&old, HAND_EDITABLE) => continue,
                _ => files::check_replaceable(&path, &file.text)?,
            }
            to_write.push((path, &file.text));
        }
        to_write.into_iter().try_for_each(|(path, text)| files::replace(&path, text))?;
        if let Some(plan) = &compilation.plan {
            if plan.lexer.is_none() {
                terminal::eprint(
                    "note: the grammar has `extern tokens`, so the crate has a library and no binary\n",
                );
            }
            if plan.grammar.imports.iter().any(|import| !is_standard_library(&import.to_string())) {
                terminal::eprint(
                    "note: the grammar has `use` items; add what they name to src/lib.rs or Cargo.toml\n",
                );
            }
        }
        Ok(Status::Yes)
    }
}

/// Whether a `use` item, given as text, imports from `std` or `core`.
fn is_standard_library(import: &str) -> bool {
    let mut words = import.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    matches!(words.nth(1), Some("std" | "core"))
}

/// Checks that the crate's generated files are up to date. The user's own files are not compared.
fn check_crate(folder: &Path, files: &[File]) -> Outcome {
    let mut generated = files.iter().filter(|file| !file.is_editable);
    generated.try_fold(Status::Yes, |status, file| {
        Ok(status.max(check_file(&folder.join(&file.path), &file.text)?))
    })
}

/// Checks that `path` holds `text`. Line endings do not count, since Git may have changed them.
fn check_file(path: &Path, text: &str) -> Outcome {
    let state = match files::existing(path)? {
        Some(old) if String::from_utf8_lossy(&old).lines().eq(text.lines()) => return Ok(Status::Yes),
        Some(_) => "stale",
        None => "missing",
    };
    terminal::eprint(format_args!("{} is {state}; run the same command without `--check`\n", path.display()));
    Ok(Status::No)
}
