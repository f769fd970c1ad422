//! Malformed messages, the life cycle, and requests on damaged texts.

use std::process::ExitCode;

use keller_lsp::{Diagnostic, GrammarServer, LanguageServer};
use serde_json::{Value, json};

use crate::client::{Client, LUA, URI, language};

const WORDS: &str = r#"skip WS = r"\s+"; pub S = r"[^\s!]+"*;"#;

fn grammar_client() -> Client {
    Client::start(|input, output| GrammarServer::default().serve(input, output))
}

fn change(client: &mut Client, changes: &str) {
    let params =
        format!(r#"{{ "textDocument": {{ "uri": "{URI}", "version": 2 }}, "contentChanges": {changes} }}"#);
    client.send(&format!(r#"{{ "method": "textDocument/didChange", "params": {params} }}"#));
    // The diagnostics come before the response to any later request.
    client.request("none", Value::Null);
}

#[test]
fn the_server_lives_on_after_each_malformed_message() {
    let mut client = Client::for_grammar(WORDS);
    let nested = "[".repeat(100_000);
    for (body, id, code) in [
        ("{ not json", Value::Null, -32700),
        ("", Value::Null, -32700),
        (&nested, Value::Null, -32700),
        ("[1]", Value::Null, -32600),
        (r#"{ "id": 7 }"#, json!(7), -32600),
        (r#"{ "id": [], "method": "shutdown" }"#, Value::Null, -32600),
        (r#"{ "id": "a", "method": "unknown" }"#, json!("a"), -32601),
        (
            r#"{ "id": 8, "method": "textDocument/completion", "params": { "position": -1 } }"#,
            json!(8),
            -32602,
        ),
        (r#"{ "id": 9, "method": "initialize" }"#, json!(9), -32600),
    ] {
        client.send(body);
        let response = client.response();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)), "{body:.40}");
    }
    for header in
        [&b"Content-Length: x\r\n\r\n{}"[..], b"Content-Length: 99999999999999\r\n\r\n{}", b"\xFF\r\n\r\n"]
    {
        client.write(header);
        assert_eq!(client.response()["error"]["code"], -32700);
        assert_eq!(client.ask("foldingRange", (0, 0))["result"], Value::Null);
    }
    client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    assert_eq!(client.request("shutdown", Value::Null)["result"], Value::Null);
    assert_eq!(client.ask("foldingRange", (0, 0))["error"]["code"], -32600);
    assert_eq!(client.close(), ExitCode::SUCCESS);
}

#[test]
fn a_session_begins_with_initialize_and_succeeds_only_after_shutdown() {
    let mut client = grammar_client();
    client.open("A = B;");
    assert_eq!(client.ask("hover", (0, 0))["error"]["code"], -32002);
    client.request("initialize", json!({}));
    client.notify("exit", Value::Null);
    assert_eq!(client.close(), ExitCode::FAILURE);
}

#[test]
fn columns_count_in_the_unit_that_the_client_prefers() {
    for (offered, column) in
        [(json!(["utf-8", "utf-16"]), 7), (json!(["other", "utf-32"]), 3), (json!([]), 4)]
    {
        let server = LanguageServer::new("", language(WORDS).0);
        let mut client = Client::start(|input, output| server.serve(input, output));
        client.request(
            "initialize",
            json!({ "capabilities": { "general": { "positionEncodings": offered } } }),
        );
        client.open("é😀 x");
        let at = json!({ "line": 0, "character": column });
        change(&mut client, &json!([{ "range": { "start": at, "end": at }, "text": "!" }]).to_string());
        assert_eq!(client.diagnostics[0]["range"]["start"], at);
    }
}

#[test]
fn an_odd_change_keeps_the_text_in_step() {
    let mut client = Client::for_grammar(WORDS);
    let range = |line: i32| json!({ "start": { "line": line, "character": 0 }, "end": { "line": line, "character": 0 } });
    let column = |client: &Client| client.diagnostics[0]["range"]["start"]["character"].clone();
    client.open("a");
    change(&mut client, r#"[{ "text": "\ud83d\\ud83d\ud83d\ude00 " }]"#);
    change(&mut client, &json!([{ "range": range(9), "text": "!" }]).to_string());
    assert_eq!(column(&client), 10);
    change(&mut client, &json!([{ "range": range(-1), "text": "all new" }]).to_string());
    assert_eq!(column(&client), 10);
}

#[test]
fn a_faulty_check_loses_nothing_else() {
    let far = |_: &_, _: &_| vec![Diagnostic::warning(1..usize::MAX, "far")];
    let mut client =
        Client::of(LanguageServer::new("", language(WORDS).0).check(|_, _| panic!("on purpose")).check(far));
    client.open("é !");
    client.request("none", Value::Null);
    assert_eq!(client.diagnostics.as_array().unwrap().len(), 2);
}

/// A panic would show as an internal error.
#[test]
fn no_request_fails_on_a_damaged_text() {
    let lua = "local function f(a, ...) -- é\r\n  for i = 1, #a do t:m{ x = [[😀\n]] } goto l end ::l::\nend";
    let grammar = "#![allow(cycle)] /// é\r\n#[inline] pub S<X>: u8 = a:X{2} (T | \"😀\") => { X };\nmode M { token T = r\"a\"; }";
    let mut grammar_client = grammar_client();
    grammar_client.request("initialize", json!({}));
    let methods = "completion definition references documentHighlight prepareRename rename documentSymbol hover \
                   formatting codeAction foldingRange selectionRange semanticTokens/full semanticTokens/range";
    let mut random = fastrand::Rng::with_seed(3);
    for (mut client, text) in [(Client::for_grammar(LUA), lua), (grammar_client, grammar)] {
        for _ in 0..60 {
            let mut letters: Vec<char> = text.chars().collect();
            for _ in 0..random.usize(..4) {
                let (start, copied) = (random.usize(..letters.len()), letters[random.usize(..letters.len())]);
                letters.splice(start..letters.len().min(start + random.usize(..9)), [copied]);
            }
            let damaged = String::from_iter(letters);
            client.open(&damaged);
            for method in methods.split(' ') {
                let position = (random.usize(..4), random.usize(..50));
                assert_ne!(
                    client.ask(method, position)["error"]["code"],
                    -32603,
                    "{method} {position:?} {damaged:?}"
                );
            }
        }
    }
}
