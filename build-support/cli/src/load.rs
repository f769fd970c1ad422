//! From an argument to a grammar: a `.keller`, yacc or ABNF file, standard input, or `regex:PATTERN`.

use std::path::Path;

use encoding_rs::Encoding;
use keller_driver::input::file_name;
use keller_generator::analysis::plan::{self, Plan};
use keller_generator::diagnostic::{self, Colour, Diagnostic, Lint, Severity};
use keller_generator::front::grammar::Grammar;
use keller_generator::front::lower;
use keller_generator::import::{self, Imported, Notation, Translation};
use keller_generator::interpret::Interpreter;
use keller_generator::limits::{Limit, Limits};
use keller_generator::options::{Engine, Options};
use keller_generator::source::{Source, Sources};

use crate::outcome::Failure;
use crate::{encoding, files, terminal};

/// The options of every command.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading a grammar")]
pub struct Common {
    /// Make this rule the only entry rule
    #[arg(long, global = true, visible_alias = "rule", value_name = "RULE")]
    pub start: Option<String>,
    /// Insist on an engine, as `#![engine(..)]` does
    #[arg(long, global = true, value_parser = crate::named(Engine::ALL, Engine::name))]
    pub engine: Option<Engine>,
    /// Set a limit, such as dfa_states=500000; may be repeated
    #[arg(long = "limit", global = true, value_name = "NAME=N", value_parser = limit)]
    pub limits: Vec<(Limit, usize)>,
    /// The encoding of the inputs, and of a grammar that is not UTF-8: latin1, shift_jis, utf-16le, ...
    #[arg(long, global = true, value_name = "LABEL", value_parser = encoding::named)]
    pub encoding: Option<&'static Encoding>,
    /// Give the parser the bytes of the inputs as they are, even if they are marked as UTF-16
    #[arg(long, global = true, conflicts_with = "encoding")]
    pub raw: bool,
}

/// A grammar that has been read, perhaps with errors.
pub struct Reading {
    /// The grammar, unless it has an error.
    pub grammar: Option<Grammar>,
    /// What is wrong with it.
    pub diagnostics: Vec<Diagnostic>,
    /// Where those point.
    pub origin: Origin,
}

/// The files that the author wrote.
pub struct Origin {
    /// Their texts.
    pub sources: Sources,
    /// The translation that the grammar was read from, if it is in another notation.
    imported: Option<Imported>,
}

/// A grammar with no error so far.
pub struct Loaded {
    /// The grammar as it is written: a scannerless one still has its literals and patterns.
    pub grammar: Grammar,
    /// Its files.
    pub origin: Origin,
}

impl Common {
    /// The grammar at `path`. Its errors are shown, and its warnings are not.
    pub fn load(&self, path: &Path) -> Result<Loaded, Failure> {
        let Reading { grammar, diagnostics, origin } = self.read(path, self.options())?;
        origin.report_errors(&diagnostics)?;
        Ok(Loaded { grammar: grammar.ok_or(Failure::Reported)?, origin })
    }

    /// The grammar at `path` and its diagnostics, none of them shown.
    pub fn read(&self, path: &Path, options: Options) -> Result<Reading, Failure> {
        let source = self.source(path)?;
        let Some(notation) = notation(path) else {
            let lower::Reading { grammar, diagnostics, sources, .. } =
                lower::read(source, &options, &mut |path: &Path| std::fs::read(path));
            return Ok(Reading { grammar, diagnostics, origin: Origin { sources, imported: None } });
        };
        let (grammar, diagnostics, imported) = match import::read(&source, notation, &options) {
            Ok(Translation { imported, lowered }) => {
                (lowered.grammar, imported.all_diagnostics(lowered.diagnostics), Some(imported))
            }
            Err(errors) => (None, errors, None),
        };
        Ok(Reading { grammar, diagnostics, origin: Origin { sources: source.into(), imported } })
    }

    /// The text of the grammar at `path`.
    pub fn source(&self, path: &Path) -> Result<Source, Failure> {
        if let Some(pattern) = pattern(path) {
            let hashes =
                "#".repeat(pattern.split('"').skip(1).map(leading_hashes).max().map_or(0, |most| most + 1));
            return Ok(Source::new(
                "<regex>",
                format!("#![scannerless]\npub S = r{hashes}\"{pattern}\"{hashes};\n"),
            ));
        }
        encoding::source(path, &self.bytes(path)?, self.encoding)
    }

    /// The bytes of a grammar file. Only the command line can raise their limit, since it bounds
    /// the reading of the grammar's own settings.
    pub fn bytes(&self, path: &Path) -> Result<Vec<u8>, Failure> {
        let most = self.limits().get(Limit::GrammarSize);
        let bytes = files::read(path, (most as u64).saturating_add(1))?;
        if bytes.len() > most {
            let name = file_name(path);
            return Err(Failure::new(format_args!(
                "{name} is larger than the limit of {most} bytes for a grammar; raise it with `--limit grammar_size=N`"
            )));
        }
        Ok(bytes)
    }

    /// What the options say about a grammar.
    pub fn options(&self) -> Options {
        let mut options = Options::new();
        (options.engine, options.start, options.limits) = (self.engine, self.start.clone(), self.limits());
        options
    }

    /// The limits that are set on the command line.
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        self.limits.iter().for_each(|&(limit, value)| limits.set(limit, value));
        limits
    }
}

impl Reading {
    /// Plans the grammar, and adds the diagnostics of that.
    pub fn plan(&mut self) -> Option<Plan> {
        let (plan, found) = self.origin.plan(self.grammar.clone()?);
        self.diagnostics.extend(found);
        match (&self.grammar, &self.origin.imported) {
            (Some(grammar), None) => diagnostic::finish(&mut self.diagnostics, &grammar.settings.allowed),
            _ => self.diagnostics.sort_by_key(|diagnostic| diagnostic.labels.first().map(|label| label.span)),
        }
        plan
    }
}

impl Loaded {
    /// The grammar's plan. Errors are shown, and warnings are not.
    pub fn plan(&self) -> Result<Plan, Failure> {
        let mut grammar = self.grammar.clone();
        // Explaining a conflict takes a search.
        grammar.settings.allowed.push((Lint::Conflict, None));
        let (plan, diagnostics) = self.origin.plan(grammar);
        self.origin.report_errors(&diagnostics)?;
        plan.ok_or(Failure::Reported)
    }

    /// The interpreter of the grammar's plan.
    pub fn interpreter(&self) -> Result<Interpreter, Failure> {
        Interpreter::from_plan(&self.plan()?).map_err(|error| {
            terminal::report(&self.origin.relocated(vec![*error]), &self.origin.sources);
            Failure::Reported
        })
    }
}

impl Origin {
    /// Diagnostics about the lowered grammar, as plain text.
    pub fn render(&self, diagnostics: Vec<Diagnostic>) -> String {
        diagnostic::render(&self.relocated(diagnostics), &self.sources, Colour::Plain)
    }

    /// Makes diagnostics about a translation point into the original.
    fn relocated(&self, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        match &self.imported {
            Some(imported) => imported.relocated(diagnostics),
            None => diagnostics,
        }
    }

    fn plan(&self, grammar: Grammar) -> (Option<Plan>, Vec<Diagnostic>) {
        let _spinner = terminal::spinner("building the parser");
        let (settings, mut diagnostics) = (grammar.settings.clone(), Vec::new());
        let plan = plan::plan(grammar, &mut diagnostics);
        diagnostic::finish(&mut diagnostics, &settings.allowed);
        (plan, self.relocated(diagnostics))
    }

    fn report_errors(&self, diagnostics: &[Diagnostic]) -> Result<(), Failure> {
        let errors: Vec<_> =
            diagnostics.iter().filter(|found| found.severity == Severity::Error).cloned().collect();
        terminal::report(&errors, &self.sources);
        if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
    }
}

/// The other notation that the file at `path` is in, by its extension.
pub fn notation(path: &Path) -> Option<Notation> {
    path.extension()?.to_str().filter(|_| pattern(path).is_none()).and_then(Notation::from_extension)
}

/// The pattern, if `path` is `regex:PATTERN`.
pub fn pattern(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix("regex:")
}

fn leading_hashes(text: &str) -> usize {
    text.len() - text.trim_start_matches('#').len()
}

fn limit(text: &str) -> Result<(Limit, usize), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=N, such as dfa_states=500000")?;
    let limit = Limit::named(&name.trim().replace('-', "_")).ok_or_else(|| {
        let names: Vec<_> = Limit::ALL.iter().map(|limit| limit.name()).collect();
        format!("there is no limit `{name}`; the limits are {}", names.join(", "))
    })?;
    let value =
        value.trim().replace('_', "").parse().map_err(|_| format!("`{value}` is not a whole number"))?;
    Ok((limit, value))
}
