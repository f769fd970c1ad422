//! A language server for C, around a parser whose functions take a context.

use std::io::{self, Cursor};

use keller_example_c::{Scopes, c};
use keller_lsp::{Language, LanguageServer, reparsing};

#[test]
fn a_typedef_name_is_highlighted_as_a_type() {
    let parse = reparsing(|text| c::parse_recovering(text, &mut Scopes::default()));
    let language = Language::new(include_str!("../src/c.keller"), parse).unwrap();
    let messages = [
        r#"{ "id": 1, "method": "initialize" }"#,
        r#"{ "method": "textDocument/didOpen", "params": { "textDocument":
            { "uri": "a:", "languageId": "c", "version": 1, "text": "typedef int T;\nT f(void) {}" } } }"#,
        r#"{ "id": 2, "method": "textDocument/documentSymbol", "params": { "textDocument": { "uri": "a:" } } }"#,
        r#"{ "id": 3, "method": "textDocument/semanticTokens/full", "params": { "textDocument": { "uri": "a:" } } }"#,
    ];
    let input = messages.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len())).concat();
    let (reader, writer) = io::pipe().unwrap();
    std::thread::spawn(|| LanguageServer::new("c", language).serve(Cursor::new(input), writer));
    let output = io::read_to_string(reader).unwrap();
    assert!(output.contains(r#""name":"f(void)""#), "{output}");
    // On the next line, `T` has the class 1, `type`, and `f` has 8, `variable`.
    assert!(output.contains(",1,0,1,1,0,0,2,1,8,0,"), "{output}");
}
