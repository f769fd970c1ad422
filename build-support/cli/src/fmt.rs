//! `keller fmt`: grammars in the standard style, with their comments kept.

use std::path::{Path, PathBuf};

use keller_generator::format;
use keller_generator::source::Sources;

use crate::load::{self, GlobalOptions};
use crate::outcome::{Failure, Outcome, Status};
use crate::{encoding, files, terminal};

/// Format grammar files in place, keeping their comments
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  keller fmt src/*.keller\n  keller fmt --check src/*.keller")]
pub struct Fmt {
    /// Grammar files; `-` formats standard input to standard output
    #[arg(value_name = "FILE", default_value = "-")]
    files: Vec<PathBuf>,
    /// Write nothing, list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

impl Fmt {
    /// Formats every file. A failure is reported at once, and the remaining files are still formatted.
    pub fn run(self, global: &GlobalOptions) -> Outcome {
        let statuses =
            self.files.iter().map(|path| self.format(global, path).unwrap_or_else(Failure::report));
        Ok(statuses.max().unwrap_or(Status::Yes))
    }

    fn format(&self, global: &GlobalOptions, path: &Path) -> Outcome {
        if load::notation(path).is_some() || load::pattern(path).is_some() {
            return Err(Failure::new(format_args!(
                "{} is not a `.keller` file; see `keller import`",
                path.display()
            )));
        }
        let bytes = global.bytes(path)?;
        let source = encoding::source(path, &bytes, global.encoding)?;
        let formatted = format::format(&source.text).map_err(|error| {
            if let Err(unsupported) = load::refuse_unsupported(path) {
                return unsupported;
            }
            terminal::report(&error.diagnostics, &Sources::from(source.clone()));
            Failure::Reported
        })?;
        let is_changed = formatted != source.text;
        if self.check {
            if is_changed {
                terminal::print(format_args!("{}\n", source.name))?;
            }
            return Ok(Status::of(!is_changed));
        }
        if files::is_stdio(path) {
            terminal::print(formatted)?;
        } else if is_changed {
            files::replace(path, encoding::encode_like(&bytes, &formatted, global.encoding))?;
        }
        Ok(Status::Yes)
    }
}
