//! `keller lsp`: a language server for grammar files, or for the language of one grammar.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use keller_generator::diagnostic::{self, Colour, Diagnostic, Lint};
use keller_generator::interpret::Interpreter;
use keller_generator::options::Engine;
use keller_lsp::{GrammarServer, Language, LanguageServer, Loaded};

use crate::files;
use crate::load::{CheckedGrammar, GlobalOptions};
use crate::outcome::{Failure, Outcome, Status};

/// Serve an editor over standard input and output, with the Language Server Protocol
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  keller lsp\n  keller lsp --grammar lua.keller")]
pub struct Lsp {
    /// Serve the language of this grammar, and not `.keller` files; the grammar is read again when it changes
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// Does nothing; some editors always pass it
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub fn run(self, global: &GlobalOptions) -> Outcome {
        let status = match self.grammar {
            None => GrammarServer::new(global.options()).run(),
            Some(path) if files::is_stdio(&path) => {
                return Err(Failure::new(
                    "the editor speaks on standard input, so the grammar cannot come from there",
                ));
            }
            Some(path) => {
                // A wrong path ends the command, whereas errors in the grammar may yet be mended.
                global.source(&path)?;
                let (global, name) =
                    (global.clone(), path.file_stem().unwrap_or_default().display().to_string());
                LanguageServer::watching(name, move || load(&global, &path)).run()
            }
        };
        Ok(Status::of(status == ExitCode::SUCCESS))
    }
}

fn load(global: &GlobalOptions, path: &Path) -> Loaded {
    let mut files = vec![path.to_owned()];
    let language = match global.read(path, global.options()) {
        Ok(checked) => {
            files.extend(checked.files.sources.iter().skip(1).map(|source| PathBuf::from(&source.name)));
            language(checked)
        }
        Err(Failure::Message(message)) => Err(message),
        Err(_) => Err(format!("cannot read {}", path.display())),
    };
    language
        .as_ref()
        .err()
        .into_iter()
        .for_each(|errors| crate::terminal::eprint(format_args!("{errors}\n")));
    Loaded { language, files }
}

/// The language of a grammar, or the grammar's errors as text.
fn language(mut checked: CheckedGrammar) -> Result<Language, String> {
    if let Some(grammar) = &mut checked.grammar {
        if grammar.external_lexer.is_some() {
            return Err(
                "the grammar has `extern tokens`, which only the caller's Rust lexer can make".to_owned()
            );
        }
        // The server needs trees, whatever the grammar asks to have generated.
        grammar.settings.functions = None;
        grammar.settings.engine.take_if(|(engine, _)| *engine == Engine::Dfa);
        // Explaining a conflict takes a search, which is wasted on a warning that is never shown.
        grammar.settings.allowed_lints.push((Lint::Conflict, None));
    }
    let (Some(plan), Some(grammar)) = (checked.plan(), &checked.grammar) else {
        checked.diagnostics.retain(Diagnostic::is_error);
        return Err(diagnostic::render(&checked.diagnostics, &checked.files.sources, Colour::Plain));
    };
    let parser = Interpreter::from_plan(&plan).map_err(|error| checked.files.render(vec![*error]))?;
    Ok(Language::from_grammar(grammar, move |text| parser.parse_document(text)))
}
