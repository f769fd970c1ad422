#!/usr/bin/env python3
"""Checks that rust-analyzer understands parsers from build.rs and from grammar!.

usage: rust-analyzer.py SERVER [PROC_MACRO_SERVER]

It writes a user's crate into a temporary folder, and talks to the server as an editor does. No file may
have a diagnostic, and each generated function must be offered as a completion. One file has a real
mistake, which shows that the server does report the macro's errors.
"""

import json
import pathlib
import shutil
import signal
import subprocess
import sys
import tempfile

CHECKOUT = pathlib.Path(__file__).resolve().parent.parent
TIMEOUT_SECONDS = 1200
# The protocol's codes for a request that should be sent again: cancelled by the server, content modified.
RETRY_CODES = (-32802, -32801)

FILES = {
    "Cargo.toml": f"""
[package]
name = "user"
edition = "2021"

[features]
default = ["on"]
on = []
off = []

[dependencies]
keller-macros = {{ path = "{CHECKOUT}/build-support/macros" }}
keller-runtime = {{ path = "{CHECKOUT}/runtime" }}

[build-dependencies]
keller-build = {{ path = "{CHECKOUT}/build-support/build" }}

[workspace]
""",
    "build.rs": "fn main() { keller_build::compile().unwrap(); }",
    "src/list.keller": 'pub List: usize = "[" items:List* "]" => { items.len() };',
    "src/type.keller": 'pub Type = "int" "*"*;',
    "src/query/sql.keller": 'pub Query = "select" "*";',
    "src/lib.rs": """
keller_runtime::include_grammar!(pub mod list);
keller_runtime::include_grammar!(pub mod r#type);
keller_runtime::include_grammar!(pub mod sql = "query/sql");
pub mod from_file { keller_macros::grammar!("src/query/sql.keller"); }
pub mod deep;
pub mod other;
pub mod conditional;
pub mod mistaken;

pub fn uses() {
    let _ = list::parse("");
    let _ = r#type::recognize("");
    let _ = sql::parse_tree("");
    let _ = from_file::recognize("");
    let _ = deep::inner::parse("");
    let _ = other::recognize("");
    let _ = conditional::enabled::parse("");
}
""",
    # Two files of one name, each beside another `words.tokens`. build.rs passes over that extension.
    "src/deep/mod.rs": 'pub mod inner { keller_macros::grammar! { include "words.tokens"; pub Words: Vec<&\'input str> = WORD ** ","; } }',
    "src/deep/words.tokens": 'token WORD = r"[a-z]+";',
    "src/other/mod.rs": 'keller_macros::grammar! { include "words.tokens"; pub Numbers = NUMBER ++ ","; }',
    "src/other/words.tokens": 'token NUMBER = r"[0-9]+";',
    "src/conditional.rs": """
keller_macros::grammar! {
    #[cfg(feature = "on")] include "deep/words.tokens";
    #[cfg(feature = "off")] include "absent.keller";
    pub First = "first";
    #[cfg(all(feature = "on", not(feature = "off")))] pub Enabled: usize = words:WORD ** "," => { words.len() };
}
""",
    "src/mistaken.rs": 'keller_macros::grammar! { include "absent.keller"; pub S = "s"; }',
}


class Server:
    """A client of the Language Server Protocol, with one request open at a time."""

    def __init__(self, command):
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.last_id = 0
        self.is_quiescent = False

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self):
        header = self.process.stdout.readline()
        if not header:
            sys.exit("rust-analyzer has stopped")
        self.process.stdout.readline()
        message = json.loads(self.process.stdout.read(int(header.split(b":")[1])))
        if "method" in message and "id" in message:
            self.send(id=message["id"], result=None)
        if message.get("method") == "experimental/serverStatus":
            self.is_quiescent = message["params"]["quiescent"]
            if self.is_quiescent and message["params"].get("message"):
                print("rust-analyzer says:", message["params"]["message"], file=sys.stderr)
        return message

    def wait_until_loaded(self):
        while not self.is_quiescent:
            self.receive()

    def request(self, method, **params):
        while True:
            self.last_id += 1
            self.send(id=self.last_id, method=method, params=params)
            message = self.receive()
            while "method" in message or message["id"] != self.last_id:
                message = self.receive()
            if "error" not in message:
                return message["result"]
            if message["error"]["code"] not in RETRY_CODES:
                sys.exit(f"{method} failed: {message['error']}")


def check(server, root, proc_macro_server):
    """Yields a line for each thing that the server gets wrong."""
    server.request(
        "initialize",
        rootUri=root.as_uri(),
        capabilities={"experimental": {"serverStatusNotification": True}, "textDocument": {"diagnostic": {}}},
        # With `cargo check` off, every diagnostic is the server's own.
        initializationOptions={
            "checkOnSave": False,
            "cachePriming": {"enable": False},
            "cargo": {"allTargets": False},
            "procMacro": {"server": proc_macro_server},
        },
    )
    server.send(method="initialized", params={})
    server.wait_until_loaded()

    for name in (name for name in FILES if name.startswith("src/") and name.endswith(".rs")):
        document = {"uri": (root / name).as_uri()}
        opened = {**document, "languageId": "rust", "version": 1, "text": FILES[name]}
        server.send(method="textDocument/didOpen", params={"textDocument": opened})
        messages = [item["message"] for item in server.request("textDocument/diagnostic", textDocument=document)["items"]]
        if name != "src/mistaken.rs":
            yield from (f"{name} has a false diagnostic: {message}" for message in messages)
        elif not any("cannot read" in message for message in messages):
            yield f"{name} lacks its error, and has {messages}"

    for line, text in enumerate(FILES["src/lib.rs"].split("\n")):
        if "let _ =" in text:
            start = text.rindex("::") + 2
            function = text[start : text.index("(")]
            offers = server.request(
                "textDocument/completion",
                textDocument={"uri": (root / "src/lib.rs").as_uri()},
                position={"line": line, "character": start},
            )
            if function not in [item.get("filterText") for item in (offers or {}).get("items", [])]:
                yield f"`{function}` is not offered in `{text.strip()}`"


def main(command, proc_macro_server=None):
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("rust-analyzer took too long"))
    signal.alarm(TIMEOUT_SECONDS)
    with tempfile.TemporaryDirectory() as folder:
        root = pathlib.Path(folder).resolve()
        for name, text in FILES.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        shutil.copy(CHECKOUT / "Cargo.lock", root)
        server = Server([command])
        try:
            faults = list(check(server, root, proc_macro_server))
        finally:
            server.process.kill()
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main(*sys.argv[1:])
