// Starts each server when the first of its documents is opened, and again when the settings change.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { type Server, servers } from "./servers";

let waiting: Server[] = [];
let running: LanguageClient[] = [];

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("keller.restart", restart),
    vscode.workspace.onDidOpenTextDocument(startFor),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => (change.affectsConfiguration("keller") ? restart() : undefined)),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const stopping = running;
  [waiting, running] = [[], []];
  // A client whose server never started refuses to stop.
  await Promise.allSettled(stopping.map((client) => client.dispose()));
}

async function restart(): Promise<void> {
  await deactivate();
  const settings = vscode.workspace.getConfiguration("keller");
  waiting = servers({
    path: settings.get("server.path", "keller"),
    arguments: settings.get("server.arguments", []),
    languages: settings.get("languages", {}),
  });
  await Promise.all(vscode.workspace.textDocuments.map(startFor));
}

async function startFor(document: vscode.TextDocument): Promise<void> {
  const needed = waiting.filter((server) => vscode.languages.match(server.documents, document) > 0);
  waiting = waiting.filter((server) => !needed.includes(server));
  await Promise.all(needed.map(start));
}

async function start({ name, command, args, documents }: Server): Promise<void> {
  // The client runs the command in the first folder of the workspace.
  const client = new LanguageClient("keller", name, { command, args }, { documentSelector: [documents] });
  running.push(client);
  try {
    await client.start();
  } catch {
    const advice = "Install Keller, or set `keller.server.path`.";
    void vscode.window.showErrorMessage(`Cannot start \`${[command, ...args].join(" ")}\`. ${advice}`);
  }
}
