//! `keller fmt`: grammars in the standard style, with their comments kept.

use std::path::{Path, PathBuf};

use keller_generator::format;
use keller_generator::source::Sources;

use crate::load::{self, Common};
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
    /// A file that cannot be formatted does not keep the others from it.
    pub fn run(self, common: &Common) -> Outcome {
        let statuses =
            self.files.iter().map(|path| self.format(common, path).unwrap_or_else(Failure::report));
        Ok(statuses.max().unwrap_or(Status::Yes))
    }

    fn format(&self, common: &Common, path: &Path) -> Outcome {
        if load::notation(path).is_some() || load::pattern(path).is_some() {
            return Err(Failure::new(format_args!(
                "{} is not a `.keller` file; see `keller import`",
                path.display()
            )));
        }
        let bytes = common.bytes(path)?;
        let source = encoding::source(path, &bytes, common.encoding)?;
        let formatted = format::format(&source.text).map_err(|error| {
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
        if files::is_standard(path) {
            terminal::print(formatted)?;
        } else if is_changed {
            files::replace(path, encoding::saved_like(&bytes, &formatted, common.encoding))?;
        }
        Ok(Status::Yes)
    }
}
