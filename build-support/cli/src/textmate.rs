//! `keller textmate`: a TextMate grammar for the tokens of a language.

use std::path::PathBuf;

use crate::files::{GENERATED_MARK, Output};
use crate::load::GlobalOptions;
use crate::outcome::{Failure, Outcome, Status};
use crate::terminal;

/// Export a language's tokens as a TextMate grammar, for highlighting without a server
#[derive(clap::Args)]
#[command(after_help = "Example:\n  keller textmate lua.keller -o lua.tmLanguage.json")]
pub struct Textmate {
    /// A grammar file, or `-`
    grammar: PathBuf,
    /// The language's name, which gives the scope `source.NAME` [default: the grammar file's name]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    output: Output,
}

impl Textmate {
    pub fn run(self, global: &GlobalOptions) -> Outcome {
        let is_usable = |c: char| c.is_alphanumeric() || "._-+".contains(c);
        let stem = self.grammar.file_stem().unwrap_or_default().to_string_lossy();
        let name = self.name.unwrap_or_else(|| stem.to_lowercase().replace(|c| !is_usable(c), "-"));
        if !name.starts_with(char::is_alphanumeric) || !name.chars().all(is_usable) {
            return Err(Failure::new(format_args!(
                "{name:?} cannot be part of a scope; choose another with `--name`"
            )));
        }
        let valid = global.load(&self.grammar)?;
        let (mut exported, warnings) = keller_lsp::textmate::export(&valid.grammar, &name)?;
        warnings.iter().for_each(|warning| terminal::eprint(format_args!("warning: {warning}\n")));
        // The keys are written in order, so this one is among the first lines, where the mark is looked for.
        exported["comment"] = GENERATED_MARK.into();
        self.output.write(&format!("{exported:#}\n")).map(|()| Status::Yes)
    }
}
