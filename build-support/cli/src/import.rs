//! `keller import`: a yacc or ABNF grammar in Keller's notation.

use std::path::PathBuf;

use keller_generator::import::{self, Notation};
use keller_generator::source::Sources;

use crate::files::Output;
use crate::load::{self, GlobalOptions};
use crate::outcome::{Failure, Outcome, Status};
use crate::terminal;

/// Translate a yacc, Bison, grmtools or ABNF grammar into Keller's notation
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  keller import gram.y -o sql.keller\n  keller import rfc3986.abnf --start URI"
)]
pub struct Import {
    /// A .y or .abnf file, or `-`
    file: PathBuf,
    #[command(flatten)]
    output: Output,
    /// The notation, where the extension does not tell it
    #[arg(long, value_enum, value_name = "NOTATION")]
    from: Option<NotationName>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum NotationName {
    #[value(aliases = ["bison", "grmtools"])]
    Yacc,
    Abnf,
}

impl Import {
    pub fn run(self, global: &GlobalOptions) -> Outcome {
        let source = global.source(&self.file)?;
        let notation = match (self.from, load::notation(&self.file)) {
            (Some(NotationName::Yacc), _) => Notation::Yacc,
            (Some(NotationName::Abnf), _) => Notation::Abnf,
            (None, Some(notation)) => notation,
            // Every yacc file has a line that starts with `%%`, and no ABNF file can have such a line.
            (None, None) if source.text.split(['\n', '\r']).any(|line| line.starts_with("%%")) => {
                Notation::Yacc
            }
            (None, None) => Notation::Abnf,
        };
        let imported = import::import(&source, notation, &global.options());
        let diagnostics = imported.as_ref().map_or_else(|errors| errors, |imported| &imported.diagnostics);
        terminal::report(diagnostics, &Sources::from(source));
        self.output.write(&imported.map_err(|_| Failure::Reported)?.text)?;
        Ok(Status::Yes)
    }
}
