//! Gets from an argument to a grammar. The argument is a `.keller` file, a file in another notation, `-`
//! for standard input, or `regex:PATTERN`.
//!
//! There are two ways in. [`GlobalOptions::read`] keeps every diagnostic and prints none, for the
//! commands that report on a grammar. [`GlobalOptions::load`] prints the errors and fails on them, for
//! the commands that only use a grammar.

use std::path::Path;

use encoding_rs::Encoding;
use keller_driver::input::file_name;
use keller_generator::base::notation::unsupported;
use keller_generator::build_plan;
use keller_generator::diagnostic::{self, Colour, Diagnostic, Lint, Severity};
use keller_generator::front::grammar::Grammar;
use keller_generator::front::lower;
use keller_generator::import::{self, Imported, Notation, Translation};
use keller_generator::interpret::Interpreter;
use keller_generator::limits::{Limit, Limits};
use keller_generator::options::{Engine, Options};
use keller_generator::source::{Includes, Source, Sources};
use keller_generator::tables::Plan;

use crate::outcome::Failure;
use crate::{encoding, files, terminal};

/// The options of every command.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading a grammar")]
pub struct GlobalOptions {
    /// Make this rule the only entry rule
    #[arg(long, global = true, visible_alias = "rule", value_name = "RULE")]
    pub start: Option<String>,
    /// Insist on an engine, as `#![engine(..)]` does
    #[arg(long, global = true, value_parser = crate::one_of(Engine::ALL, Engine::name))]
    pub engine: Option<Engine>,
    /// Parse bytes, as `#![bytes]` does; in ABNF, values such as %xC3 are then octets
    #[arg(long, global = true, visible_alias = "octets")]
    pub bytes: bool,
    /// Parse text, which is the default; in ABNF, values such as %xE9 are characters
    #[arg(long, global = true, conflicts_with = "bytes")]
    pub characters: bool,
    /// Do not skip a byte-order mark at the start of an input, as `#![keep_bom]` does
    #[arg(long, global = true)]
    pub keep_bom: bool,
    /// Drop an ANTLR grammar's predicates and superClass, although that can change its language
    #[arg(long, global = true)]
    pub drop_predicates: bool,
    /// Turn on features for `#[cfg(feature = "..")]`, separated by commas or spaces; may be repeated
    #[arg(long, global = true, value_name = "NAMES")]
    pub features: Vec<String>,
    /// Set a limit, such as dfa_states=500000; may be repeated
    #[arg(long = "limit", global = true, value_name = "NAME=N", value_parser = parse_limit)]
    pub limits: Vec<(Limit, usize)>,
    /// The encoding of inputs with no byte-order mark, and of a grammar that is not UTF-8: latin1, cp932, ...
    #[arg(long, global = true, value_name = "LABEL", value_parser = encoding::from_label)]
    pub encoding: Option<&'static Encoding>,
    /// Give the parser the bytes of the inputs as they are, even if they are marked as UTF-16
    #[arg(long, global = true, conflicts_with = "encoding")]
    pub raw: bool,
}

/// A grammar that has been read and checked, with everything that was found wrong.
pub struct CheckedGrammar {
    /// The grammar, unless it has an error.
    pub grammar: Option<Grammar>,
    /// The errors and warnings so far.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that the diagnostics point into.
    pub files: SourceFiles,
}

/// The files that the author wrote.
pub struct SourceFiles {
    /// The grammar's own text, followed by the files that it includes.
    pub sources: Sources,
    /// The translation that the grammar was read from, if the original is in another notation. The
    /// grammar's spans then point into the translation, and not into `sources`.
    imported: Option<Imported>,
}

/// A grammar that was read without an error. Building its parser may still fail.
pub struct ValidGrammar {
    /// The grammar as it is written: a scannerless one still has its literals and patterns.
    pub grammar: Grammar,
    /// The files that the grammar was read from.
    pub files: SourceFiles,
}

impl GlobalOptions {
    /// Reads the grammar at `path`. Its errors are printed, and its warnings are dropped.
    pub fn load(&self, path: &Path) -> Result<ValidGrammar, Failure> {
        let CheckedGrammar { grammar, diagnostics, files } = self.read(path, self.options())?;
        files.report_errors(&diagnostics)?;
        Ok(ValidGrammar { grammar: grammar.ok_or(Failure::Reported)?, files })
    }

    /// Reads the grammar at `path`, and prints none of its diagnostics.
    pub fn read(&self, path: &Path, options: Options) -> Result<CheckedGrammar, Failure> {
        let source = self.source(path)?;
        let Some(notation) = notation(path) else {
            let lower::LoweringOutput { grammar, diagnostics, sources, .. } =
                lower::read(source, &options, &mut self.includes());
            // A file with the extension of another tool may still be in Keller's notation.
            if grammar.is_none() {
                refuse_unsupported(path)?;
            }
            return Ok(CheckedGrammar {
                grammar,
                diagnostics,
                files: SourceFiles { sources, imported: None },
            });
        };
        let Translation { sources, result, .. } =
            import::import_files(source, notation, &options, &mut self.includes());
        let (grammar, diagnostics, imported) = match result {
            Ok(imported) => {
                let lowered = imported.lower(&sources.main().name, &options);
                (lowered.grammar, imported.all_diagnostics(lowered.diagnostics), Some(imported))
            }
            Err(errors) => (None, errors, None),
        };
        Ok(CheckedGrammar { grammar, diagnostics, files: SourceFiles { sources, imported } })
    }

    /// Reads the further files that a grammar names.
    pub fn includes(&self) -> impl Includes {
        |path: &Path| encoding::read_included(path, self.encoding)
    }

    /// Returns the text of the grammar at `path`. A `regex:PATTERN` becomes a grammar of one rule.
    pub fn source(&self, path: &Path) -> Result<Source, Failure> {
        if let Some(pattern) = pattern(path) {
            // The raw string needs more `#` marks than follow any quote in the pattern.
            let longest_run = pattern.split('"').skip(1).map(leading_hashes).max();
            let hashes = "#".repeat(longest_run.map_or(0, |length| length + 1));
            return Ok(Source::new(
                "<regex>",
                format!("#![scannerless]\npub S = r{hashes}\"{pattern}\"{hashes};\n"),
            ));
        }
        encoding::source(path, &self.bytes(path)?, self.encoding)
    }

    /// Reads a grammar file, up to the limit `grammar_size`. Only the command line can raise that
    /// limit, because the grammar's own settings have not been read yet.
    pub fn bytes(&self, path: &Path) -> Result<Vec<u8>, Failure> {
        let max_bytes = self.limits().get(Limit::GrammarSize);
        // One extra byte tells a file that is too large from a file of exactly the limit.
        let bytes = files::read(path, (max_bytes as u64).saturating_add(1))?;
        if bytes.len() > max_bytes {
            let name = file_name(path);
            return Err(Failure::new(format_args!(
                "{name} is larger than the limit of {max_bytes} bytes for a grammar; raise it with `--limit grammar_size=N`"
            )));
        }
        Ok(bytes)
    }

    /// The generator's options, as the command line sets them.
    pub fn options(&self) -> Options {
        let features = self.features.iter().flat_map(|names| names.split([',', ' ']));
        let mut options = Options::new().features(features.filter(|name| !name.is_empty()));
        (options.engine, options.start, options.limits) = (self.engine, self.start.clone(), self.limits());
        options.bytes = (self.bytes || self.characters).then_some(self.bytes);
        options.keep_bom = self.keep_bom.then_some(true);
        options.drop_predicates(self.drop_predicates)
    }

    /// The limits that are set on the command line.
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        self.limits.iter().for_each(|&(limit, value)| limits.set(limit, value));
        limits
    }
}

impl CheckedGrammar {
    /// Builds the parser's plan, and adds the diagnostics of that stage.
    pub fn plan(&mut self) -> Option<Plan> {
        let (plan, diagnostics) = self.files.plan(self.grammar.clone()?);
        self.diagnostics.extend(diagnostics);
        // The spans of a translation's `allow` attributes do not fit relocated diagnostics. Each stage
        // has already applied those attributes, so only the sorting is left.
        match (&self.grammar, &self.files.imported) {
            (Some(grammar), None) => {
                diagnostic::filter_and_sort(&mut self.diagnostics, &grammar.settings.allowed_lints)
            }
            _ => self.diagnostics.sort_by_key(|diagnostic| diagnostic.labels.first().map(|label| label.span)),
        }
        plan
    }
}

impl ValidGrammar {
    /// Builds the parser's plan. Errors are printed, and warnings are dropped.
    pub fn plan(&self) -> Result<Plan, Failure> {
        let mut grammar = self.grammar.clone();
        // Explaining a conflict takes a search, which is wasted on a warning that is never shown.
        grammar.settings.allowed_lints.push((Lint::Conflict, None));
        let (plan, diagnostics) = self.files.plan(grammar);
        self.files.report_errors(&diagnostics)?;
        plan.ok_or(Failure::Reported)
    }

    /// Builds an interpreter, which runs the grammar without generating code.
    pub fn interpreter(&self) -> Result<Interpreter, Failure> {
        Interpreter::from_plan(&self.plan()?).map_err(|error| {
            terminal::report(&self.files.relocated(vec![*error]), &self.files.sources);
            Failure::Reported
        })
    }
}

impl SourceFiles {
    /// Whether the author wrote another notation than Keller's.
    pub fn is_translated(&self) -> bool {
        self.imported.is_some()
    }

    /// Renders diagnostics about the lowered grammar as plain text.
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
        let plan = build_plan(grammar, &mut diagnostics);
        diagnostic::filter_and_sort(&mut diagnostics, &settings.allowed_lints);
        (plan, self.relocated(diagnostics))
    }

    /// Prints the errors among `diagnostics`, and fails if there are any.
    fn report_errors(&self, diagnostics: &[Diagnostic]) -> Result<(), Failure> {
        let errors: Vec<_> =
            diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).cloned().collect();
        terminal::report(&errors, &self.sources);
        if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
    }
}

/// The notation that the extension of `path` stands for, or `None` for Keller's own.
pub fn notation(path: &Path) -> Option<Notation> {
    path.extension()?.to_str().filter(|_| pattern(path).is_none()).and_then(Notation::from_extension)
}

/// Fails if the extension of `path` stands for a notation that Keller cannot translate.
pub fn refuse_unsupported(path: &Path) -> Result<(), Failure> {
    unsupported(path).filter(|_| pattern(path).is_none()).map_or(Ok(()), |message| Err(Failure::new(message)))
}

/// The pattern, if `path` is `regex:PATTERN`.
pub fn pattern(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix("regex:")
}

fn leading_hashes(text: &str) -> usize {
    text.len() - text.trim_start_matches('#').len()
}

/// Parses the `NAME=N` of `--limit`.
fn parse_limit(text: &str) -> Result<(Limit, usize), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=N, such as dfa_states=500000")?;
    let limit = Limit::named(&name.trim().replace('-', "_")).ok_or_else(|| {
        let names: Vec<_> = Limit::ALL.iter().map(|limit| limit.name()).collect();
        format!("there is no limit `{name}`; the limits are {}", names.join(", "))
    })?;
    let value =
        value.trim().replace('_', "").parse().map_err(|_| format!("`{value}` is not a whole number"))?;
    Ok((limit, value))
}
