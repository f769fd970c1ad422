// Starts the commands that the extension would, and speaks to them with the library that its client uses.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import test from "node:test";
import * as protocol from "vscode-languageserver-protocol/node";

import { servers } from "../src/servers";
import { example, keller } from "./support";

test("each configured server starts and checks a document", async () => {
  const settings = { path: keller, arguments: ["--features", "on"], languages: { "**/*.lua": example("lua") } };
  const messages = [];
  for (const { command, args } of servers(settings)) {
    const child = spawn(command, args);
    const connection = protocol.createProtocolConnection(child.stdout, child.stdin);
    const published = new Promise<protocol.PublishDiagnosticsParams>((resolve) => {
      connection.onNotification(protocol.PublishDiagnosticsNotification.type, resolve);
    });
    connection.listen();
    await connection.sendRequest(protocol.InitializeRequest.type, { processId: null, rootUri: null, capabilities: {} });
    const textDocument = { uri: "untitled:a", languageId: "", version: 1, text: 'A = #[cfg(feature = "on")] B;' };
    await connection.sendNotification(protocol.DidOpenTextDocumentNotification.type, { textDocument });
    messages.push((await published).diagnostics[0]?.message);
    await connection.sendRequest(protocol.ShutdownRequest.type);
    await connection.sendNotification(protocol.ExitNotification.type);
    assert.deepEqual(await once(child, "exit"), [0, null]);
    connection.dispose();
  }
  assert.match(String(messages[0]), /`B`/);
  assert.match(String(messages[1]), /found `\[`/);
});
