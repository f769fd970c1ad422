//! The slow work on one version of a grammar: its diagnostics, their fixes, and the facts about its rules.

use std::io;
use std::path::Path;
use std::sync::OnceLock;

use gen_lsp_types as lsp;
use keller_generator::diagnostic::{Diagnostic, Lint};
use keller_generator::editor::{Fix, RuleFacts, normalise_path};
use keller_generator::limits::Cancellation;
use keller_generator::options::Options;
use keller_generator::source::{Source, Sources, Span};
use keller_runtime::document::ColumnUnit;
use lsp_server::ErrorCode;

use super::workspace::{self, File, FileSet};
use crate::protocol::Failure;

/// The most diagnostics of one grammar that are sent. Errors come before warnings.
const MAX_DIAGNOSTICS: usize = 1000;

/// One version of a grammar, and what is known about it so far. Each result is computed once, by the first
/// thread that needs it.
pub struct Analysis {
    /// The main file, and then those that it includes.
    pub files: FileSet,
    /// It is set when a newer version exists.
    pub cancellation: Cancellation,
    options: Options,
    unit: ColumnUnit,
    report: OnceLock<Report>,
    facts: OnceLock<Option<RuleFacts>>,
}

struct Report {
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    findings: Vec<Finding>,
}

/// A diagnostic in the protocol's form.
struct Finding {
    /// Its index in [`Report::diagnostics`].
    index: usize,
    uri: lsp::Uri,
    diagnostic: lsp::Diagnostic,
    fix: OnceLock<Option<Fix>>,
}

impl Analysis {
    pub fn new(files: FileSet, options: Options, unit: ColumnUnit) -> Self {
        let (cancellation, report, facts) = Default::default();
        Self { files, cancellation, options, unit, report, facts }
    }

    /// Compiles the grammar. Returns `false` if that was cancelled.
    pub fn run(&self) -> bool {
        let compilation =
            keller_generator::compile(self.main(), &self.cancellable(), &mut |path: &Path| self.read(path));
        let (sources, diagnostics) = (compilation.sources, compilation.diagnostics);
        let mut order: Vec<usize> = (0..diagnostics.len()).collect();
        order.sort_by_key(|&index| diagnostics[index].severity);
        order.truncate(MAX_DIAGNOSTICS);
        order.sort_unstable();
        let findings =
            order.into_iter().map(|index| self.finding(index, &diagnostics[index], &sources)).collect();
        !self.cancellation.is_cancelled()
            && self.report.set(Report { sources, diagnostics, findings }).is_ok()
    }

    /// The diagnostics of the file at `uri`, if [`Analysis::run`] has finished.
    pub fn diagnostics(&self, uri: &lsp::Uri) -> Option<impl Iterator<Item = &lsp::Diagnostic>> {
        let findings = self.report.get()?.findings.iter();
        Some(findings.filter(move |finding| finding.uri == *uri).map(|finding| &finding.diagnostic))
    }

    pub fn facts(&self) -> Option<&RuleFacts> {
        self.facts
            .get_or_init(|| RuleFacts::new(self.main(), &self.options, &mut |path: &Path| self.read(path)))
            .as_ref()
    }

    /// The quick fixes for the diagnostics that touch `range`. There are none until [`Analysis::run`] has
    /// finished, since the client asks again when it gets the diagnostics.
    pub fn fixes(&self, uri: &lsp::Uri, range: lsp::Range) -> Result<Vec<lsp::CodeActionResponse>, Failure> {
        let Some(Report { sources, diagnostics, findings }) = self.report.get() else {
            return Ok(Vec::new());
        };
        let touches = |other: lsp::Range| other.start <= range.end && range.start <= other.end;
        let mut actions = Vec::new();
        for finding in findings.iter().filter(|it| it.uri == *uri && touches(it.diagnostic.range)) {
            let make = || Fix::new(&diagnostics[finding.index], diagnostics, sources, &self.cancellable());
            let Some(fix) = finding.fix.get_or_init(make) else { continue };
            let edits = fix
                .edits
                .iter()
                .filter_map(|edit| Some((self.location(edit.span, sources)?, &edit.text[..])));
            let action = lsp::CodeAction {
                title: fix.title.clone(),
                kind: Some(lsp::CodeActionKind::QuickFix),
                diagnostics: Some(vec![finding.diagnostic.clone()]),
                is_preferred: Some(true),
                edit: Some(crate::protocol::workspace_edit(edits)),
                ..Default::default()
            };
            actions.push(action.into());
        }
        match self.cancellation.is_cancelled() {
            true => Err(Failure::new(ErrorCode::ContentModified, "the grammar has changed")),
            false => Ok(actions),
        }
    }

    fn main(&self) -> Source {
        Source::new(self.files.0[0].path.to_string_lossy(), &self.files.0[0].text)
    }

    fn cancellable(&self) -> Options {
        let mut options = self.options.clone();
        options.limits.cancel_by(self.cancellation.clone());
        options
    }

    fn file(&self, path: &Path) -> Option<&File> {
        Some(&self.files.0[self.files.position(&normalise_path(path))?])
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.file(path) {
            // Decoding removes one byte-order mark. If that were the text's own, every span would be off.
            Some(file) => Ok(format!("\u{FEFF}{}", file.text).into_bytes()),
            // The file could not be read or decoded, and this attempt gives the reason.
            None => workspace::read_file(path),
        }
    }

    fn location(&self, span: Span, sources: &Sources) -> Option<lsp::Location> {
        let file = self.file(Path::new(&sources[span.source()].name))?;
        Some(lsp::Location { uri: file.uri.clone(), range: file.positions(self.unit).range(span.range()) })
    }

    fn finding(&self, index: usize, diagnostic: &Diagnostic, sources: &Sources) -> Finding {
        let start = || lsp::Location { uri: self.files.0[0].uri.clone(), range: lsp::Range::default() };
        let location = diagnostic.span().and_then(|span| self.location(span, sources)).unwrap_or_else(start);
        // Not every editor shows related information, so the message has the remarks of the labels too.
        let remarks =
            diagnostic.labels.iter().map(|label| label.text.clone()).filter(|text| !text.is_empty());
        let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
        let helps = diagnostic.helps.iter().map(|help| format!("help: {help}"));
        let lines: Vec<String> =
            [diagnostic.message.clone()].into_iter().chain(remarks).chain(notes).chain(helps).collect();
        let related = diagnostic.labels.iter().skip(1).filter_map(|label| {
            let message = if label.text.is_empty() { &diagnostic.message } else { &label.text };
            Some(lsp::DiagnosticRelatedInformation::new(self.location(label.span, sources)?, message.clone()))
        });
        let is_unused =
            matches!(diagnostic.lint, Some(Lint::UnusedRule | Lint::UnusedToken | Lint::UnusedPrecedence));
        let severity = if diagnostic.is_error() {
            lsp::DiagnosticSeverity::Error
        } else {
            lsp::DiagnosticSeverity::Warning
        };
        let diagnostic = lsp::Diagnostic {
            range: location.range,
            severity: Some(severity),
            code: diagnostic.lint.map(|lint| lint.name().to_owned().into()),
            source: Some("keller".to_owned()),
            message: lines.join("\n").into(),
            tags: is_unused.then(|| vec![lsp::DiagnosticTag::Unnecessary]),
            related_information: Some(related.collect()),
            ..Default::default()
        };
        Finding { index, uri: location.uri, diagnostic, fix: OnceLock::new() }
    }
}
