//! The server for the language that a grammar describes.
//!
//! It knows a language only through trees and errors, so a generated parser and the interpreter serve alike.
//! What a tree means comes from the grammar's text: `tokens` infers a class for each token, and `meaning`
//! applies the editor attributes to a tree. `scopes` then resolves the names.

mod completion;
mod highlight;
mod meaning;
mod ranges;
mod reload;
mod rename;
mod reparsing;
mod scopes;
mod service;
pub(crate) mod tokens;

use std::fmt;
use std::io::{BufRead, Write};
use std::ops::Range;
use std::process::ExitCode;
use std::sync::Arc;

use keller_generator::diagnostic::{self, Colour};
use keller_generator::front::grammar::Grammar;
use keller_generator::front::lower;
use keller_generator::options::Options;
use keller_generator::source::{Includes, NoIncludes, Source};
use keller_runtime::Document;

use crate::protocol;
use meaning::NodeAnnotations;
pub use reload::Loaded;
use reload::Loader;
pub use reparsing::reparsing;
pub use scopes::Symbol;
use service::LanguageService;
use tokens::Tokens;

/// A parser, with what its grammar says about highlighting, the outline and names.
pub struct Language {
    parse: Box<dyn Fn(String) -> Document + Send + Sync>,
    tokens: Tokens,
    annotations: NodeAnnotations,
}

impl Language {
    /// The language of `grammar`, which includes no other file. `parse` is the `parse_document` of the
    /// parser that was generated from that same text.
    pub fn new(
        grammar: &str,
        parse: impl Fn(String) -> Document + Send + Sync + 'static,
    ) -> Result<Self, GrammarError> {
        Self::with_options(Source::new("grammar", grammar), &Options::new(), &mut NoIncludes, parse)
    }

    /// Like [`Language::new`], for a grammar that includes files or has features. The features in `options`
    /// must be those with which the parser was generated.
    pub fn with_options(
        source: Source,
        options: &Options,
        includes: &mut dyn Includes,
        parse: impl Fn(String) -> Document + Send + Sync + 'static,
    ) -> Result<Self, GrammarError> {
        let lowered = lower::read(source, options, includes);
        match &lowered.grammar {
            Some(grammar) => Ok(Self::from_grammar(grammar, parse)),
            None => {
                Err(GrammarError(diagnostic::render(&lowered.diagnostics, &lowered.sources, Colour::Plain)))
            }
        }
    }

    /// The language of a grammar that has been read already.
    #[doc(hidden)]
    pub fn from_grammar(
        grammar: &Grammar,
        parse: impl Fn(String) -> Document + Send + Sync + 'static,
    ) -> Self {
        let annotations = NodeAnnotations::new(&grammar.annotations);
        Self { parse: Box::new(parse), tokens: Tokens::new(grammar), annotations }
    }

    /// The names of `document`, as the grammar's `define` and `use` attributes resolve them, in the order
    /// of their first occurrences.
    pub fn symbols(&self, document: &Document) -> Vec<Symbol> {
        self.annotations.apply(document).names.symbols
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Language").finish_non_exhaustive()
    }
}

/// The errors of a grammar that cannot be read. It displays them as `keller check` would.
#[derive(Clone)]
pub struct GrammarError(String);

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

/// Shows the same text, because `unwrap` and `main` print an error's debug form.
impl fmt::Debug for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for GrammarError {}

/// A finding of the author's own [check](LanguageServer::check).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The bytes of the document that it is about.
    pub span: Range<usize>,
    /// How bad it is.
    pub severity: Severity,
    /// Plain text.
    pub message: String,
}

/// How bad a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The document is wrong.
    Error,
    /// The document is probably wrong.
    Warning,
    /// Something is worth knowing.
    Information,
    /// The editor shows only a faint mark.
    Hint,
}

impl Diagnostic {
    /// A diagnostic of any severity.
    pub fn new(severity: Severity, span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, severity, message: message.into() }
    }

    /// An error.
    pub fn error(span: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message)
    }

    /// A warning.
    pub fn warning(span: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, span, message)
    }
}

type Check = Box<dyn Fn(&Document, &[Symbol]) -> Vec<Diagnostic> + Send>;

/// A language server for one [`Language`].
pub struct LanguageServer {
    name: String,
    /// It is `None` while a grammar that is being watched has never been free of errors.
    language: Option<Arc<Language>>,
    loader: Option<Loader>,
    checks: Vec<Check>,
}

impl LanguageServer {
    /// A server that editors know by `name`, which is also the source of its diagnostics.
    pub fn new(name: impl Into<String>, language: Language) -> Self {
        Self { name: name.into(), language: Some(Arc::new(language)), loader: None, checks: Vec::new() }
    }

    /// A server that calls `load` now, and again whenever a file of the grammar changes.
    #[doc(hidden)]
    pub fn watching(name: impl Into<String>, load: impl Fn() -> Loaded + Send + 'static) -> Self {
        let (loader, language) = Loader::new(Box::new(load));
        Self { name: name.into(), language: language.map(Arc::new), loader: Some(loader), checks: Vec::new() }
    }

    /// Adds diagnostics of your own to the syntax errors. `check` runs after each change, and gets the
    /// document with its [symbols](Language::symbols). The document may have syntax errors.
    #[must_use]
    pub fn check(mut self, check: impl Fn(&Document, &[Symbol]) -> Vec<Diagnostic> + Send + 'static) -> Self {
        self.checks.push(Box::new(check));
        self
    }

    /// Serves an editor over standard input and output, until it ends the session. The result is the exit
    /// status that the protocol asks for. Nothing else may write to standard output meanwhile.
    pub fn run(self) -> ExitCode {
        protocol::on_stdio(|input, output| self.serve(input, output))
    }

    /// Like [`LanguageServer::run`], over any pair of streams.
    pub fn serve(
        self,
        input: impl BufRead + Send + 'static,
        output: impl Write + Send + 'static,
    ) -> ExitCode {
        protocol::serve(&self.name.clone(), input, output, |session| LanguageService::new(self, session))
    }
}

impl fmt::Debug for LanguageServer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LanguageServer").field("name", &self.name).finish_non_exhaustive()
    }
}
