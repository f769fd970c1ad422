//! The open documents of a language, and the answer to each request.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use gen_lsp_types as lsp;
use keller_runtime::Document;
use keller_runtime::document::{ColumnUnit, Lines};

use super::meaning::Meaning;
use super::{Check, Language, LanguageServer, Severity, Symbol, completion, highlight, ranges, rename};
use crate::protocol::{self, Call, Change, Client, Failure, Positions, Service, Session};

pub struct LanguageService {
    name: String,
    language: Option<Arc<Language>>,
    checks: Vec<Check>,
    files: HashMap<lsp::Uri, File>,
    client: Client,
    unit: ColumnUnit,
    can_refresh_tokens: bool,
    /// The thread that watches the grammar ends when this is dropped.
    _alive: Arc<()>,
}

/// An open document.
struct File {
    version: i32,
    text: String,
    lines: Lines,
    /// The parsed text, once there is a language.
    document: Option<Document>,
    meaning: OnceCell<Meaning>,
    /// Whether the client has the diagnostics of this text.
    is_published: bool,
}

/// All that a request needs of one document.
struct View<'a> {
    language: &'a Language,
    document: &'a Document,
    meaning: &'a OnceCell<Meaning>,
    positions: Positions<'a>,
}

impl LanguageService {
    pub fn new(server: LanguageServer, session: Session<Result<Language, String>>) -> Self {
        let (LanguageServer { name, language, loader, checks }, alive) = (server, Arc::new(()));
        let can_refresh_tokens = session.capability("workspace/semanticTokens/refreshSupport") == Some(true);
        let Session { client, events, unit, .. } = session;
        if let Some(loader) = loader {
            let server = Arc::downgrade(&alive);
            if let Err(error) = protocol::spawn(move || loader.watch(&events, &server)) {
                eprintln!("cannot watch the grammar: {error}");
            }
        }
        Self {
            name,
            language,
            checks,
            files: HashMap::new(),
            client,
            unit,
            can_refresh_tokens,
            _alive: alive,
        }
    }

    fn view(&self, uri: &lsp::Uri) -> Option<View<'_>> {
        let file = self.files.get(uri)?;
        Some(View {
            language: self.language.as_ref()?,
            document: file.document.as_ref()?,
            meaning: &file.meaning,
            positions: Positions::new(&file.text, &file.lines, self.unit),
        })
    }

    /// The symbol at a position, with the span of its name there.
    fn symbol_at(&self, at: &lsp::TextDocumentPositionParams) -> Option<(View<'_>, &Symbol, Range<usize>)> {
        let view = self.view(&at.text_document.uri)?;
        let (symbol, span) = view.meaning().names.symbol_at(view.positions.offset(at.position)?)?;
        Some((view, symbol, span))
    }

    fn diagnostics(&self, uri: &lsp::Uri, view: &View) -> Vec<lsp::Diagnostic> {
        let convert = |span, severity, message: &str| lsp::Diagnostic {
            range: view.positions.range(span),
            severity: Some(match severity {
                Severity::Error => lsp::DiagnosticSeverity::Error,
                Severity::Warning => lsp::DiagnosticSeverity::Warning,
                Severity::Information => lsp::DiagnosticSeverity::Information,
                Severity::Hint => lsp::DiagnosticSeverity::Hint,
            }),
            source: Some(self.name.clone()),
            message: message.to_owned().into(),
            ..Default::default()
        };
        let syntax_errors = view.document.errors().iter().map(|error| {
            let opener = error.opener().map(|span| lsp::DiagnosticRelatedInformation {
                location: lsp::Location { uri: uri.clone(), range: view.positions.range(span) },
                message: "the bracket that is still open".to_owned(),
            });
            let related_information = opener.map(|opener| vec![opener]);
            lsp::Diagnostic { related_information, ..convert(error.span(), Severity::Error, error.message()) }
        });
        // A check that panics must not take the syntax errors with it.
        let run = |check: &Check| {
            catch_unwind(AssertUnwindSafe(|| check(view.document, &view.meaning().names.symbols)))
        };
        let findings = self.checks.iter().flat_map(run).flatten();
        syntax_errors.chain(findings.map(|it| convert(it.span, it.severity, &it.message))).collect()
    }

    fn navigate(&self, call: &mut Call) {
        let locations = |view: &View, uri: &lsp::Uri, spans: &[Range<usize>]| -> Vec<lsp::Location> {
            spans
                .iter()
                .map(|span| lsp::Location::new(uri.clone(), view.positions.range(span.clone())))
                .collect()
        };
        call.on::<lsp::DefinitionRequest>(|params| {
            let at = params.text_document_position_params;
            let (view, symbol, _) = self.symbol_at(&at)?;
            Some(lsp::Definition::from(locations(&view, &at.text_document.uri, &symbol.definitions)).into())
        });
        call.on::<lsp::ReferencesRequest>(|params| {
            let at = params.text_document_position_params;
            let (view, symbol, _) = self.symbol_at(&at)?;
            let wanted = occurrences(symbol)
                .into_iter()
                .filter(|&(_, defines)| !defines || params.context.include_declaration);
            Some(locations(&view, &at.text_document.uri, &wanted.map(|(span, _)| span).collect::<Vec<_>>()))
        });
        call.on::<lsp::DocumentHighlightRequest>(|params| {
            let (view, symbol, _) = self.symbol_at(&params.text_document_position_params)?;
            let highlights = occurrences(symbol).into_iter().map(|(span, defines)| lsp::DocumentHighlight {
                range: view.positions.range(span),
                kind: Some(if defines {
                    lsp::DocumentHighlightKind::Write
                } else {
                    lsp::DocumentHighlightKind::Text
                }),
            });
            Some(highlights.collect())
        });
        call.on_fallible::<lsp::PrepareRenameRequest>(|params| {
            let Some((view, symbol, span)) = self.symbol_at(&params.text_document_position_params) else {
                return Ok(None);
            };
            rename::check_renamable(symbol).map(|()| Some(view.positions.range(span).into()))
        });
        call.on_fallible::<lsp::RenameRequest>(|params| self.rename(params));
    }

    fn rename(&self, params: lsp::RenameParams) -> Result<Option<lsp::WorkspaceEdit>, Failure> {
        let (at, new_name) = (params.text_document_position_params, params.new_name);
        let Some((view, symbol, _)) = self.symbol_at(&at) else { return Ok(None) };
        let spans = rename::rename(view.language, view.document, &view.meaning().names, symbol, &new_name)?;
        let places = spans
            .into_iter()
            .map(|span| lsp::Location::new(at.text_document.uri.clone(), view.positions.range(span)));
        Ok(Some(protocol::workspace_edit(places.map(|place| (place, &new_name[..])))))
    }
}

/// The places at which the name of `symbol` is written, in order, each with whether it is a definition.
fn occurrences(symbol: &Symbol) -> Vec<(Range<usize>, bool)> {
    let definitions =
        symbol.definitions.iter().filter(|_| !symbol.is_implied).map(|span| (span.clone(), true));
    let mut all: Vec<_> = definitions.chain(symbol.uses.iter().map(|span| (span.clone(), false))).collect();
    all.sort_by_key(|(span, _)| span.start);
    all
}

impl<'a> View<'a> {
    fn meaning(&self) -> &'a Meaning {
        self.meaning.get_or_init(|| self.language.annotations.apply(self.document))
    }

    fn semantic_tokens(&self, range: Option<lsp::Range>) -> lsp::SemanticTokens {
        highlight::tokens(
            self.language,
            self.document,
            self.meaning(),
            &self.positions,
            self.positions.span(range),
        )
    }
}

impl Service for LanguageService {
    /// A grammar that was loaded again, or its errors.
    type Event = Result<Language, String>;

    fn capabilities(&self) -> lsp::ServerCapabilities {
        let semantic_tokens = lsp::SemanticTokensOptions {
            legend: highlight::legend(),
            range: Some(true.into()),
            full: Some(true.into()),
            ..Default::default()
        };
        lsp::ServerCapabilities {
            completion_provider: Some(lsp::CompletionOptions::default()),
            semantic_tokens_provider: Some(semantic_tokens.into()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            ..Default::default()
        }
    }

    fn open(&mut self, lsp::TextDocumentItem { uri, version, text, .. }: lsp::TextDocumentItem) {
        let (lines, meaning) = (Lines::new(&text[..]), OnceCell::new());
        self.files.insert(uri, File { version, text, lines, document: None, meaning, is_published: false });
    }

    fn change(&mut self, id: lsp::VersionedTextDocumentIdentifier, changes: Vec<Change>) {
        let Some(file) = self.files.get_mut(&id.text_document_identifier.uri) else { return };
        (file.version, file.meaning, file.is_published) = (id.version, OnceCell::new(), false);
        // The document is taken out, so that a panic of the parser cannot leave it behind the text.
        let mut document = file.document.take();
        let edits: Vec<_> = changes
            .into_iter()
            .map(|change| change.apply(&mut file.text, &mut file.lines, self.unit))
            .collect();
        for (span, text) in edits {
            document.take_if(|document| document.edit(span, &text).is_err());
        }
        file.document = document;
    }

    fn close(&mut self, uri: &lsp::Uri) {
        if self.files.remove(uri).is_some() {
            self.client.publish(uri, None, Vec::new());
        }
    }

    fn request(&mut self, call: &mut Call) {
        self.navigate(call);
        call.on::<lsp::CompletionRequest>(|params| {
            let at = params.text_document_position_params;
            let view = self.view(&at.text_document.uri)?;
            let offset = view.positions.offset(at.position)?;
            Some(
                completion::complete(view.language, view.document, view.meaning(), &view.positions, offset)
                    .into(),
            )
        });
        call.on::<lsp::SemanticTokensRequest>(|params| {
            Some(self.view(&params.text_document.uri)?.semantic_tokens(None))
        });
        call.on::<lsp::SemanticTokensRangeRequest>(|params| {
            Some(self.view(&params.text_document.uri)?.semantic_tokens(Some(params.range)))
        });
        call.on::<lsp::DocumentSymbolRequest>(|params| {
            let view = self.view(&params.text_document.uri)?;
            Some(protocol::nest(view.meaning().outline.clone(), &view.positions))
        });
        call.on::<lsp::FoldingRangeRequest>(|params| {
            let view = self.view(&params.text_document.uri)?;
            Some(ranges::folds(view.language, view.document, &view.positions))
        });
        call.on::<lsp::SelectionRangeRequest>(|params| {
            let view = self.view(&params.text_document.uri)?;
            Some(
                params
                    .positions
                    .into_iter()
                    .map(|at| ranges::selection(view.document, &view.positions, at))
                    .collect(),
            )
        });
    }

    fn event(&mut self, loaded: Self::Event) {
        match loaded {
            Ok(language) => {
                self.language = Some(Arc::new(language));
                for file in self.files.values_mut() {
                    (file.document, file.meaning, file.is_published) = (None, OnceCell::new(), false);
                }
                if self.can_refresh_tokens {
                    self.client.ask::<lsp::SemanticTokensRefreshRequest>(());
                }
            }
            Err(errors) => {
                let outcome = if self.language.is_some() {
                    "its last good version stays in use"
                } else {
                    "nothing is checked"
                };
                let message = format!("The grammar has errors, so {outcome}.\n{errors}");
                self.client.notify::<lsp::ShowMessageNotification>(lsp::ShowMessageParams::new(
                    lsp::MessageType::Error,
                    message,
                ));
            }
        }
    }

    fn settle(&mut self) {
        let Some(language) = &self.language else { return };
        let mut changed = Vec::new();
        for (uri, file) in self.files.iter_mut().filter(|(_, file)| !file.is_published) {
            file.is_published = true;
            file.document.get_or_insert_with(|| (language.parse)(file.text.clone()));
            changed.push((uri.clone(), file.version));
        }
        for (uri, version) in changed {
            let diagnostics = self.view(&uri).map(|view| self.diagnostics(&uri, &view));
            self.client.publish(&uri, Some(version), diagnostics.unwrap_or_default());
        }
    }
}
