//! A client that speaks to a server on another thread.

use std::io::{self, BufRead, BufReader, PipeReader, PipeWriter, Read, Write};
use std::process::ExitCode;
use std::thread::{self, JoinHandle};

use keller_lsp::keller_generator::interpret::Interpreter;
use keller_lsp::{Language, LanguageServer};
use serde_json::{Value, json};

pub const LUA: &str = include_str!("../../../../examples/lua/src/lua.keller");
pub const URI: &str = "untitled:one";

pub fn language(grammar: &str) -> (Language, Interpreter) {
    let parser = Interpreter::new(grammar).unwrap();
    let own = parser.clone();
    (Language::new(grammar, move |text| own.parse_document(text)).unwrap(), parser)
}

pub struct Client {
    input: PipeWriter,
    output: BufReader<PipeReader>,
    server: JoinHandle<ExitCode>,
    /// The diagnostics that were published last.
    pub diagnostics: Value,
}

impl Client {
    /// Starts a server, and does not initialize it.
    pub fn start(serve: impl FnOnce(BufReader<PipeReader>, PipeWriter) -> ExitCode + Send + 'static) -> Self {
        let ((server_input, input), (output, server_output)) = (io::pipe().unwrap(), io::pipe().unwrap());
        let server = thread::spawn(|| serve(BufReader::new(server_input), server_output));
        Self { input, output: BufReader::new(output), server, diagnostics: Value::Null }
    }

    pub fn of(server: LanguageServer) -> Self {
        let mut client = Self::start(|input, output| server.serve(input, output));
        client.request("initialize", json!({}));
        client
    }

    pub fn for_grammar(grammar: &str) -> Self {
        Self::of(LanguageServer::new("test", language(grammar).0))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "method": method, "params": params }).to_string());
    }

    /// The next response.
    pub fn response(&mut self) -> Value {
        loop {
            let mut header = String::new();
            (0..2).for_each(|_| assert_ne!(self.output.read_line(&mut header).unwrap(), 0));
            let mut body = vec![0; header.trim().rsplit(' ').next().unwrap().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            match message["method"].as_str() {
                None => return message,
                Some("textDocument/publishDiagnostics") => {
                    self.diagnostics = message["params"]["diagnostics"].clone()
                }
                Some(_) => {}
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(&json!({ "id": 1, "method": method, "params": params }).to_string());
        self.response()
    }

    pub fn open(&mut self, text: &str) {
        let document = json!({ "uri": URI, "languageId": "test", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// The response to a request about the open document, with every parameter that some request needs.
    pub fn ask(&mut self, method: &str, (line, character): (usize, usize)) -> Value {
        let position = json!({ "line": line, "character": character });
        let params = json!({
            "textDocument": { "uri": URI },
            "position": position,
            "positions": [position],
            "range": { "start": position, "end": position },
            "context": { "triggerKind": 1, "includeDeclaration": true, "diagnostics": [] },
            "options": { "tabSize": 4, "insertSpaces": true },
            "newName": "renamed",
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    /// The sorted completions at the `‸` of an ASCII text.
    pub fn complete(&mut self, marked: &str) -> Vec<String> {
        let (before, after) = marked.split_once('‸').unwrap();
        self.open(&format!("{before}{after}"));
        let position = (before.matches('\n').count(), before.rsplit('\n').next().unwrap().len());
        let response = self.ask("completion", position);
        let items = response["result"].as_array().unwrap_or_else(|| panic!("{marked}: {response}"));
        let mut words: Vec<_> = items.iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect();
        words.sort();
        words
    }

    pub fn close(self) -> ExitCode {
        drop(self.input);
        self.server.join().unwrap()
    }
}
