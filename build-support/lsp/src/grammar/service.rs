//! Keeps an analysis going for each grammar that has an open file, and answers requests meanwhile.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use gen_lsp_types as lsp;
use keller_generator::editor::DeclarationKind;
use keller_generator::format;
use keller_generator::options::Options;
use keller_runtime::document::ColumnUnit;

use super::analysis::Analysis;
use super::navigation::Cursor;
use super::uri;
use super::workspace::{File, Workspace};
use crate::protocol::{self, Call, Change, Client, Events, OutlineEntry, Service, Session};

/// How long an analysis waits for the next keystroke before it starts.
const DEBOUNCE: Duration = Duration::from_millis(50);
/// How often the included files that are not open are checked for changes.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

pub enum Event {
    Analysed(Arc<Analysis>),
    /// The time has come to look at the disk.
    Poll,
}

pub struct GrammarService {
    options: Options,
    client: Client,
    events: Events<Event>,
    unit: ColumnUnit,
    workspace: Workspace,
    /// Whether a file may have changed since the analyses were started.
    is_stale: bool,
    /// The latest analysis of each grammar, by the path of its main file.
    analyses: BTreeMap<PathBuf, Arc<Analysis>>,
    /// For each open file, the analysis of its grammar.
    owners: HashMap<PathBuf, Arc<Analysis>>,
    /// The diagnostics that the client has, for each file that has any.
    published: HashMap<lsp::Uri, Vec<lsp::Diagnostic>>,
}

impl GrammarService {
    pub fn new(options: Options, Session { client, events, unit, parameters }: Session<Event>) -> Self {
        let listed =
            parameters["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let uris = listed.chain([&parameters["rootUri"]]).filter_map(|uri| uri.as_str());
        let mut folders: Vec<PathBuf> =
            uris.map(|it| uri::to_path(&it.into())).filter(|it| it.is_absolute()).collect();
        folders.sort();
        folders.dedup();
        let clock = events.clone();
        thread::spawn(move || {
            while clock.send(Event::Poll) {
                thread::sleep(POLL_INTERVAL);
            }
        });
        let (workspace, (analyses, owners, published)) = (Workspace::new(folders), Default::default());
        Self { options, client, events, unit, workspace, is_stale: false, analyses, owners, published }
    }

    fn start(&self, analysis: Analysis) -> Arc<Analysis> {
        let (analysis, events) = (Arc::new(analysis), self.events.clone());
        let running = Arc::clone(&analysis);
        let thread = protocol::spawn(move || {
            thread::sleep(DEBOUNCE);
            if !running.cancellation.is_cancelled() && running.run() {
                events.send(Event::Analysed(running));
            }
        });
        if let Err(error) = thread {
            eprintln!("cannot start an analysis: {error}");
        }
        analysis
    }

    /// Sends the diagnostics of a file, from all the finished analyses that read it. Diagnostics that the
    /// client has already are sent only for an open file, to confirm them for its `version`.
    fn publish(&mut self, uri: &lsp::Uri, version: Option<i32>) {
        let mut diagnostics = Vec::new();
        for analysis in self.analyses.values() {
            let found = analysis.diagnostics(uri).into_iter().flatten();
            let new: Vec<_> = found.filter(|&it| !diagnostics.contains(it)).cloned().collect();
            diagnostics.extend(new);
        }
        let known = self.published.remove(uri).unwrap_or_default();
        if version.is_some() || known != diagnostics {
            self.client.publish(uri, version, diagnostics.clone());
        }
        if !diagnostics.is_empty() {
            self.published.insert(uri.clone(), diagnostics);
        }
    }

    fn file(&self, uri: &lsp::Uri) -> Option<&Arc<File>> {
        self.workspace.open.get(&uri::to_path(uri))
    }

    fn analysis(&self, uri: &lsp::Uri) -> Option<Arc<Analysis>> {
        self.owners.get(&uri::to_path(uri)).cloned()
    }

    fn cursor(&self, at: &lsp::TextDocumentPositionParams) -> Option<Cursor> {
        let file = Arc::clone(self.file(&at.text_document.uri)?);
        let offset = file.positions(self.unit).offset(at.position)?;
        Some(Cursor { offset, files: self.owners.get(&file.path)?.files.clone(), file, unit: self.unit })
    }

    fn outline(&self, file: &File) -> lsp::DocumentSymbolResponse {
        let entries = file.index().declarations().iter().map(|declaration| OutlineEntry {
            kind: match declaration.kind {
                DeclarationKind::Rule => lsp::SymbolKind::Function,
                DeclarationKind::Token => lsp::SymbolKind::Constant,
                DeclarationKind::Fragment => lsp::SymbolKind::String,
                _ => lsp::SymbolKind::Namespace,
            },
            span: declaration.span.clone(),
            title: declaration.name_span.clone(),
        });
        protocol::nest(entries.collect(), &file.positions(self.unit))
    }
}

/// The edit that formats `file`, unless it has a syntax error. The edit covers only the lines that change,
/// so that the editor keeps its marks elsewhere.
fn formatting(file: &File, unit: ColumnUnit) -> Option<Vec<lsp::TextEdit>> {
    let mark = if file.text.starts_with('\u{FEFF}') { "\u{FEFF}" } else { "" };
    let (old, new) = (&file.text, format!("{mark}{}", format::format(&file.text[mark.len()..]).ok()?));
    let equal_length = |pairs: &mut dyn Iterator<Item = (&str, &str)>| -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
    };
    let start = equal_length(&mut old.split_inclusive('\n').zip(new.split_inclusive('\n')));
    let rest = equal_length(
        &mut old[start..].split_inclusive('\n').rev().zip(new[start..].split_inclusive('\n').rev()),
    );
    let range = file.positions(unit).range(start..old.len() - rest);
    let edit = lsp::TextEdit { range, new_text: new[start..new.len() - rest].to_owned() };
    Some(Vec::from_iter((*old != new).then_some(edit)))
}

impl Service for GrammarService {
    type Event = Event;

    fn capabilities(&self) -> lsp::ServerCapabilities {
        let trigger_characters = Some(vec!["[".to_owned()]);
        let code_action_kinds = Some(vec![lsp::CodeActionKind::QuickFix]);
        lsp::ServerCapabilities {
            completion_provider: Some(lsp::CompletionOptions { trigger_characters, ..Default::default() }),
            code_action_provider: Some(
                lsp::CodeActionOptions { code_action_kinds, ..Default::default() }.into(),
            ),
            hover_provider: Some(true.into()),
            document_formatting_provider: Some(true.into()),
            ..Default::default()
        }
    }

    fn open(&mut self, lsp::TextDocumentItem { uri, version, text, .. }: lsp::TextDocumentItem) {
        let path = uri::to_path(&uri);
        self.workspace.open.insert(path.clone(), File::new(path, uri, Some(version), text));
        self.workspace.forget_search();
        self.is_stale = true;
    }

    fn change(&mut self, id: lsp::VersionedTextDocumentIdentifier, changes: Vec<Change>) {
        let Some(file) = self.workspace.open.get_mut(&uri::to_path(&id.text_document_identifier.uri)) else {
            return;
        };
        let (mut text, mut lines) = (file.text.clone(), file.lines.clone());
        for change in changes {
            change.apply(&mut text, &mut lines, self.unit);
        }
        *file = File::new(file.path.clone(), file.uri.clone(), Some(id.version), text);
        self.is_stale = true;
    }

    fn close(&mut self, uri: &lsp::Uri) {
        self.is_stale |= self.workspace.open.remove(&uri::to_path(uri)).is_some();
    }

    fn request(&mut self, call: &mut Call) {
        call.on::<lsp::DefinitionRequest>(|params| {
            Some(
                lsp::Definition::from(self.cursor(&params.text_document_position_params)?.definitions()?)
                    .into(),
            )
        });
        call.on::<lsp::ReferencesRequest>(|params| {
            let cursor = self.cursor(&params.text_document_position_params)?;
            cursor.in_all_grammars(&mut self.workspace).locations(params.context.include_declaration)
        });
        call.on::<lsp::DocumentHighlightRequest>(|params| {
            let cursor = self.cursor(&params.text_document_position_params)?;
            let here = cursor.locations(true)?.into_iter().filter(|location| location.uri == cursor.file.uri);
            Some(here.map(|location| lsp::DocumentHighlight { range: location.range, kind: None }).collect())
        });
        call.on::<lsp::PrepareRenameRequest>(|params| {
            Some(self.cursor(&params.text_document_position_params)?.name_range()?.into())
        });
        call.on_fallible::<lsp::RenameRequest>(|params| {
            match self.cursor(&params.text_document_position_params) {
                Some(cursor) => cursor.in_all_grammars(&mut self.workspace).rename(&params.new_name),
                None => Ok(None),
            }
        });
        call.on::<lsp::CompletionRequest>(|params| {
            Some(self.cursor(&params.text_document_position_params)?.completions().into())
        });
        call.on::<lsp::DocumentSymbolRequest>(|params| {
            Some(self.outline(self.file(&params.text_document.uri)?))
        });
        call.on::<lsp::DocumentFormattingRequest>(|params| {
            formatting(self.file(&params.text_document.uri)?, self.unit)
        });
        call.on_thread::<lsp::HoverRequest, _>(|params| {
            let at = params.text_document_position_params;
            let (cursor, analysis) = (self.cursor(&at)?, self.analysis(&at.text_document.uri)?);
            Some(move || Ok(cursor.hover(|| analysis.facts())))
        });
        call.on_thread::<lsp::CodeActionRequest, _>(|params| {
            let is_wanted = |kind: &lsp::CodeActionKind| {
                matches!(kind, lsp::CodeActionKind::QuickFix | lsp::CodeActionKind::Empty)
            };
            params.context.only.is_none_or(|kinds| kinds.iter().any(is_wanted)).then_some(())?;
            let uri = self.file(&params.text_document.uri)?.uri.clone();
            let analysis = self.analysis(&uri)?;
            Some(move || analysis.fixes(&uri, params.range).map(Some))
        });
    }

    fn event(&mut self, event: Event) {
        let Event::Analysed(analysis) = event else { return self.is_stale = true };
        // An edit that is still in the queue may have made this analysis useless.
        self.settle();
        for file in analysis.files.0.iter().filter(|_| !analysis.cancellation.is_cancelled()) {
            self.publish(&file.uri, file.version);
        }
    }

    fn settle(&mut self) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let mut previous = std::mem::take(&mut self.analyses);
        self.owners.clear();
        for (path, file) in self.workspace.open.clone() {
            let files = self.workspace.grammar_of(&file);
            let main = files.0[0].path.clone();
            if !self.analyses.contains_key(&main) {
                let is_current = previous.get(&main).is_some_and(|analysis| analysis.files.is_same(&files));
                let kept = is_current.then(|| previous.remove(&main)).flatten();
                let analysis =
                    kept.unwrap_or_else(|| self.start(Analysis::new(files, self.options.clone(), self.unit)));
                self.analyses.insert(main.clone(), analysis);
            }
            self.owners.insert(path, Arc::clone(&self.analyses[&main]));
        }
        for analysis in previous.into_values() {
            analysis.cancellation.cancel();
            // A file that a newer analysis reads keeps its diagnostics until that analysis has finished.
            for file in &analysis.files.0 {
                let is_awaited = |it: &Arc<Analysis>| {
                    it.diagnostics(&file.uri).is_none()
                        && it.files.0.iter().any(|other| other.uri == file.uri)
                };
                if !self.analyses.values().any(is_awaited) {
                    self.publish(&file.uri, None);
                }
            }
        }
    }
}

impl Drop for GrammarService {
    fn drop(&mut self) {
        self.analyses.values().for_each(|analysis| analysis.cancellation.cancel());
    }
}
