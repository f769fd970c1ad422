//! `keller import`: a grammar of another tool in Keller's notation.

use std::path::PathBuf;

use keller_generator::import::{self, Notation, Translation};

use crate::files::Output;
use crate::load::{self, GlobalOptions};
use crate::outcome::{Failure, Outcome, Status};
use crate::terminal;

/// Translate a LALRPOP, ANTLR, yacc, Bison, grmtools or ABNF grammar into Keller's notation
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  keller import calc.lalrpop -o calc.keller\n  keller import gram.y -o sql.keller\n  keller import rfc3986.abnf --start URI"
)]
pub struct Import {
    /// A .lalrpop, .g4, .y or .abnf file, or `-`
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
    Lalrpop,
    #[value(aliases = ["antlr4", "g4"])]
    Antlr,
}

impl Import {
    pub fn run(self, global: &GlobalOptions) -> Outcome {
        let source = global.source(&self.file)?;
        let notation = match (self.from, load::notation(&self.file)) {
            (Some(NotationName::Yacc), _) => Notation::Yacc,
            (Some(NotationName::Abnf), _) => Notation::Abnf,
            (Some(NotationName::Lalrpop), _) => Notation::Lalrpop,
            (Some(NotationName::Antlr), _) => Notation::Antlr,
            (None, Some(notation)) => notation,
            (None, None) => {
                load::refuse_unsupported(&self.file)?;
                guess_notation(&source.text)
            }
        };
        let Translation { sources, result, .. } =
            import::import_files(source, notation, &global.options(), &mut global.includes());
        terminal::report(result.as_ref().map_or_else(|errors| errors, |it| &it.diagnostics), &sources);
        self.output.write(&result.map_err(|_| Failure::Reported)?.text)?;
        Ok(Status::Yes)
    }
}

/// Tells the notation by the line that each but ABNF must have: `%%`, or a `grammar` line. ABNF can have
/// a rule called `grammar`, but then `=` or a comment follows the name.
fn guess_notation(text: &str) -> Notation {
    let lines = || text.split(['\n', '\r']);
    if lines().any(|line| line.starts_with("%%")) {
        return Notation::Yacc;
    }
    let of_line = |line: &str| {
        let line = line.strip_prefix("lexer ").or(line.strip_prefix("parser ")).unwrap_or(line);
        let rest = line.strip_prefix("grammar")?;
        let next = rest.trim_start();
        if rest.trim_end() == ";" || next.starts_with(['(', '<']) || next.starts_with("where ") {
            return Some(Notation::Lalrpop);
        }
        (next != rest && next.starts_with(char::is_alphabetic)).then_some(Notation::Antlr)
    };
    lines().find_map(of_line).unwrap_or(Notation::Abnf)
}
