//! One whole session with the server.

use std::io::Write;
use std::process::{Command, Stdio};

#[test]
fn the_checks_join_the_syntax_errors() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_keller-example-lua-server"));
    let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    for message in [
        r#"{ "id": 1, "method": "initialize", "params": {} }"#,
        r#"{ "method": "textDocument/didOpen", "params": { "textDocument":
            { "uri": "untitled:a", "languageId": "lua", "version": 1, "text": "local a = = 1; break" } } }"#,
        r#"{ "id": 2, "method": "textDocument/foldingRange", "params": { "textDocument": { "uri": "untitled:a" } } }"#,
        r#"{ "id": 3, "method": "shutdown" }"#,
    ] {
        write!(server.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{message}", message.len()).unwrap();
    }
    drop(server.stdin.take());
    let output = server.wait_with_output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success());
    for message in ["found `=`", "`a` is never used", "not inside a loop"] {
        assert!(text.contains(message), "{text}");
    }
}
