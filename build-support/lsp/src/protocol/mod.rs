//! The Language Server Protocol: its life cycle, and one loop that hands messages to a [`Service`].
//!
//! A thread reads the client's messages into a queue, to which the service's own threads add their events.
//! One loop empties the queue, so a service has no lock on its state.

mod answers;
mod client;
mod positions;
mod transport;

use std::io::{self, BufRead, BufReader, Write};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

use gen_lsp_types as lsp;
use keller_generator::front::syntax::STACK_SIZE;
use keller_runtime::document::{ColumnUnit, Lines};
use lsp_server::{ErrorCode, Message, Notification, Request};
use serde::Deserialize;
use serde_json::Value;

pub use answers::{OutlineEntry, completion_item, nest, workspace_edit};
pub use client::{Call, Client, Failure};
pub use positions::Positions;
use transport::Incoming;

/// What differs between the two servers.
pub trait Service {
    /// What the service's threads report to it.
    type Event: Send + 'static;

    /// The capabilities beyond synchronisation and positions, which the loop adds.
    fn capabilities(&self) -> lsp::ServerCapabilities;

    fn open(&mut self, document: lsp::TextDocumentItem);

    fn change(&mut self, document: lsp::VersionedTextDocumentIdentifier, changes: Vec<Change>);

    fn close(&mut self, uri: &lsp::Uri);

    /// Offers `call` to the handler of each method.
    fn request(&mut self, call: &mut Call);

    fn event(&mut self, event: Self::Event);

    /// Acts on the changes so far. It is called before a request and when the queue is empty, so a burst of
    /// edits is checked only once.
    fn settle(&mut self);
}

/// One change of a document. The protocol's own type would take a change with a malformed range for the
/// whole new text.
#[derive(Deserialize)]
pub struct Change {
    /// With `None`, the whole text is replaced.
    range: Option<lsp::Range>,
    text: String,
}

impl Change {
    /// Edits `text` and its `lines`. Returns the bytes that were replaced, and what took their place.
    pub fn apply(self, text: &mut String, lines: &mut Lines, unit: ColumnUnit) -> (Range<usize>, String) {
        let span = Positions::new(text, lines, unit).span(self.range);
        text.replace_range(span.clone(), &self.text);
        lines.edit(&text[..], span.clone(), self.text.len());
        (span, self.text)
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct DidChange {
    text_document: lsp::VersionedTextDocumentIdentifier,
    content_changes: Vec<Change>,
}

/// What a service starts with.
pub struct Session<E> {
    pub client: Client,
    pub events: Events<E>,
    pub unit: ColumnUnit,
    /// The parameters of `initialize`. They stay JSON, since clients depart from the protocol in parts that
    /// no server here reads.
    pub parameters: Value,
}

impl<E> Session<E> {
    /// What the client says of the capability at `path`, such as `workspace/applyEdit`.
    pub fn capability(&self, path: &str) -> Option<bool> {
        self.parameters["capabilities"].pointer(&format!("/{path}"))?.as_bool()
    }
}

/// The way from a service's threads to [`Service::event`].
pub struct Events<E>(Sender<Queued<E>>);

impl<E> Events<E> {
    /// Returns `false` if the server has stopped.
    pub fn send(&self, event: E) -> bool {
        self.0.send(Queued::Event(event)).is_ok()
    }
}

impl<E> Clone for Events<E> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

enum Queued<E> {
    Incoming(Incoming),
    Event(E),
}

/// Starts a thread whose stack can hold the reading of any grammar.
pub fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> io::Result<JoinHandle<T>> {
    thread::Builder::new().stack_size(STACK_SIZE).spawn(work)
}

/// Runs `serve` on standard input and output.
pub fn on_stdio(
    serve: impl FnOnce(BufReader<io::Stdin>, io::Stdout) -> ExitCode + Send + 'static,
) -> ExitCode {
    let server = spawn(|| serve(BufReader::new(io::stdin()), io::stdout()));
    server.ok().and_then(|server| server.join().ok()).unwrap_or(ExitCode::FAILURE)
}

/// Serves one client until it says `exit` or closes `input`. As the protocol asks, the result is a success
/// only after `shutdown`.
pub fn serve<S: Service>(
    name: &str,
    mut input: impl BufRead + Send + 'static,
    output: impl Write + Send + 'static,
    start: impl FnOnce(Session<S::Event>) -> S,
) -> ExitCode {
    let (client, (sender, queue)) = (Client::new(output), mpsc::channel());
    let events = Events(sender.clone());
    thread::spawn(move || {
        loop {
            let incoming = transport::read(&mut input);
            let is_last = matches!(incoming, Incoming::Closed);
            if sender.send(Queued::Incoming(incoming)).is_err() || is_last {
                break;
            }
        }
    });

    let (mut start, mut service, mut is_shut_down) = (Some(start), None::<S>, false);
    loop {
        let next = queue.try_recv().or_else(|_| {
            service.iter_mut().for_each(|service| survive(|| service.settle()));
            queue.recv()
        });
        let request = match next {
            Err(_) | Ok(Queued::Incoming(Incoming::Closed)) => break,
            Ok(Queued::Incoming(Incoming::Message(Message::Request(request)))) => request,
            Ok(Queued::Incoming(Incoming::Message(Message::Notification(it)))) if it.method == "exit" => {
                break;
            }
            Ok(Queued::Incoming(Incoming::Malformed(id, failure))) => {
                client.refuse(id, failure);
                continue;
            }
            Ok(other) => {
                if let Some(service) = &mut service {
                    survive(|| deliver(service, other, &client));
                }
                continue;
            }
        };
        let refuse =
            |code, message: &str| client.refuse(Some(request.id.clone()), Failure::new(code, message));
        match (&request.method[..], &mut service) {
            _ if is_shut_down => refuse(ErrorCode::InvalidRequest, "the server has been shut down"),
            ("initialize", Some(_)) => refuse(ErrorCode::InvalidRequest, "the server is initialized already"),
            ("initialize", None) => {
                service = start.take().map(|start| initialize(name, request, &client, events.clone(), start));
            }
            (_, None) => refuse(ErrorCode::ServerNotInitialized, "the first request must be `initialize`"),
            ("shutdown", Some(_)) => {
                (service, is_shut_down) = (None, true);
                client.respond(request.id, || Ok(()));
            }
            (_, Some(service)) => {
                survive(|| service.settle());
                service.request(&mut Call::new(request, client.clone()));
            }
        }
    }
    if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Starts the service, and tells the client what it can do.
fn initialize<S: Service>(
    name: &str,
    request: Request,
    client: &Client,
    events: Events<S::Event>,
    start: impl FnOnce(Session<S::Event>) -> S,
) -> S {
    let offered = request.params.pointer("/capabilities/general/positionEncodings").and_then(Value::as_array);
    let known = offered.into_iter().flatten().find_map(|encoding| match encoding.as_str()? {
        "utf-8" => Some((ColumnUnit::Utf8, lsp::PositionEncodingKind::UTF8)),
        "utf-16" => Some((ColumnUnit::Utf16, lsp::PositionEncodingKind::UTF16)),
        "utf-32" => Some((ColumnUnit::Chars, lsp::PositionEncodingKind::UTF32)),
        _ => None,
    });
    let (unit, encoding) = known.unwrap_or((ColumnUnit::Utf16, lsp::PositionEncodingKind::UTF16));
    let service = start(Session { client: client.clone(), events, unit, parameters: request.params });
    let synchronisation = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::Incremental),
        ..Default::default()
    };
    let capabilities = lsp::ServerCapabilities {
        position_encoding: Some(encoding),
        text_document_sync: Some(synchronisation.into()),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        document_highlight_provider: Some(true.into()),
        document_symbol_provider: Some(true.into()),
        rename_provider: Some(
            lsp::RenameOptions { prepare_provider: Some(true), ..Default::default() }.into(),
        ),
        ..service.capabilities()
    };
    let server_info = Some(lsp::ServerInfo { name: name.to_owned(), version: None });
    client.respond(request.id, || Ok(lsp::InitializeResult { capabilities, server_info }));
    service
}

/// Hands an event or a notification to `service`. Responses need no action.
fn deliver<S: Service>(service: &mut S, queued: Queued<S::Event>, client: &Client) {
    let Notification { method, params } = match queued {
        Queued::Event(event) => return service.event(event),
        Queued::Incoming(Incoming::Message(Message::Notification(notification))) => notification,
        Queued::Incoming(_) => return,
    };
    let outcome = match &method[..] {
        "textDocument/didOpen" => serde_json::from_value(params)
            .map(|opened: lsp::DidOpenTextDocumentParams| service.open(opened.text_document)),
        "textDocument/didChange" => serde_json::from_value(params)
            .map(|changed: DidChange| service.change(changed.text_document, changed.content_changes)),
        "textDocument/didClose" => serde_json::from_value(params)
            .map(|closed: lsp::DidCloseTextDocumentParams| service.close(&closed.text_document.uri)),
        _ => Ok(()),
    };
    // A notification has no response that could carry the error.
    if let Err(error) = outcome {
        let message = format!("a malformed `{method}` is ignored: {error}");
        client.notify::<lsp::LogMessageNotification>(lsp::LogMessageParams {
            kind: lsp::MessageType::Error,
            message,
        });
    }
}

/// Runs `work`, and goes on even if it panics, as an author's own check may. The panic's message is on
/// standard error, which editors keep in a log.
fn survive(work: impl FnOnce()) {
    drop(catch_unwind(AssertUnwindSafe(work)));
}
