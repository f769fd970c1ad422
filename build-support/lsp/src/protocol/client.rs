//! Sends messages to the client, and matches a request with its handler.

use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::Serialize;
use serde_json::json;

/// The way to the client. Any thread can have a clone.
#[derive(Clone)]
pub struct Client {
    output: Arc<Mutex<dyn Write + Send>>,
    next_id: Arc<AtomicI32>,
}

/// The error in a response.
pub struct Failure {
    code: ErrorCode,
    message: String,
}

impl Failure {
    pub fn new(code: ErrorCode, message: impl Display) -> Self {
        Self { code, message: message.to_string() }
    }

    /// A valid request that cannot be done, with a reason for the user.
    pub fn refused(reason: impl Display) -> Self {
        Self::new(ErrorCode::RequestFailed, reason)
    }
}

impl Client {
    pub fn new(output: impl Write + Send + 'static) -> Self {
        Self { output: Arc::new(Mutex::new(output)), next_id: Arc::default() }
    }

    pub fn notify<N: lsp::Notification>(&self, params: N::Params) {
        self.send(Notification::new(N::METHOD.into(), params).into());
    }

    /// Sends a request whose response does not matter.
    pub fn ask<R: lsp::Request>(&self, params: R::Params) {
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        self.send(Request::new(id.into(), R::METHOD.into(), params).into());
    }

    pub fn publish(&self, uri: &lsp::Uri, version: Option<i32>, diagnostics: Vec<lsp::Diagnostic>) {
        let params = lsp::PublishDiagnosticsParams { uri: uri.clone(), version, diagnostics };
        self.notify::<lsp::PublishDiagnosticsNotification>(params);
    }

    /// Responds with the result of `handler`, or with an error if it panics.
    pub fn respond<T: Serialize>(&self, id: RequestId, handler: impl FnOnce() -> Result<T, Failure>) {
        match catch_unwind(AssertUnwindSafe(handler)) {
            Ok(Ok(result)) => self.send(Response::new_ok(id, result).into()),
            Ok(Err(failure)) => self.refuse(Some(id), failure),
            Err(_) => self
                .refuse(Some(id), Failure::new(ErrorCode::InternalError, "the server panicked; see its log")),
        }
    }

    pub fn refuse(&self, id: Option<RequestId>, Failure { code, message }: Failure) {
        // JSON-RPC asks for a null id if the request's own is unknown, which `Response` cannot hold.
        let body =
            json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } });
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    fn send(&self, message: Message) {
        let mut bytes = Vec::new();
        message.write(&mut bytes).expect("a vector takes any bytes");
        self.write(&bytes);
    }

    /// An error is ignored: if the client has gone, its end of the input closes too, and that stops the server.
    fn write(&self, bytes: &[u8]) {
        let mut output = self.output.lock().unwrap_or_else(PoisonError::into_inner);
        drop(output.write_all(bytes).and_then(|()| output.flush()));
    }
}

/// A request on its way to a handler. If no handler takes it, dropping it tells the client so.
pub struct Call {
    request: Option<Request>,
    client: Client,
}

impl Call {
    pub fn new(request: Request, client: Client) -> Self {
        Self { request: Some(request), client }
    }

    /// Answers by `handler`, if this is a request of type `R`.
    pub fn on<R: lsp::Request>(&mut self, handler: impl FnOnce(R::Params) -> R::Result) {
        self.on_fallible::<R>(|params| Ok(handler(params)));
    }

    /// Like [`Call::on`], for a handler that can fail.
    pub fn on_fallible<R: lsp::Request>(
        &mut self,
        handler: impl FnOnce(R::Params) -> Result<R::Result, Failure>,
    ) {
        if let Some((id, params)) = self.take::<R>() {
            self.client.respond(id, || handler(params));
        }
    }

    /// Like [`Call::on`], for work that may take long. `prepare` runs at once, and takes what it needs from
    /// the service. The job that it returns runs on a thread of its own.
    pub fn on_thread<R: lsp::Request, Job>(&mut self, prepare: impl FnOnce(R::Params) -> Option<Job>)
    where
        Job: FnOnce() -> Result<R::Result, Failure> + Send + 'static,
    {
        let Some((id, params)) = self.take::<R>() else { return };
        let (client, answered) = (self.client.clone(), id.clone());
        match catch_unwind(AssertUnwindSafe(|| prepare(params))) {
            Ok(Some(job)) => {
                if let Err(error) = super::spawn(move || client.respond(answered, job)) {
                    self.client.refuse(Some(id), Failure::new(ErrorCode::InternalError, error));
                }
            }
            Ok(None) => self.client.respond(id, || Ok(())),
            Err(panic) => self.client.respond::<()>(id, || std::panic::resume_unwind(panic)),
        }
    }

    /// The id and the parameters, if this is a request of type `R`. Malformed parameters get their error here.
    fn take<R: lsp::Request>(&mut self) -> Option<(RequestId, R::Params)> {
        let Request { id, params, .. } =
            self.request.take_if(|request| request.method == R::METHOD.as_str())?;
        match serde_json::from_value(params) {
            Ok(params) => Some((id, params)),
            Err(error) => {
                self.client.refuse(Some(id), Failure::new(ErrorCode::InvalidParams, error));
                None
            }
        }
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        if let Some(Request { id, method, .. }) = self.request.take() {
            let failure =
                Failure::new(ErrorCode::MethodNotFound, format_args!("this server has no method `{method}`"));
            self.client.refuse(Some(id), failure);
        }
    }
}
