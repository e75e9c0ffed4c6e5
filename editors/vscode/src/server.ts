/** Starts and stops `tercet lsp`. */

import * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

import { LANGUAGES } from "./arguments";
import { settings } from "./settings";

let client: LanguageClient | undefined;
let watcher: vscode.FileSystemWatcher | undefined;
/** The last start or stop. Each waits for the one before, so that two servers never run. */
let lastChange = Promise.resolve();

export function restartServer(): Promise<void> {
  lastChange = lastChange.then(stop).then(start);
  return lastChange;
}

export function stopServer(): Promise<void> {
  lastChange = lastChange.then(stop);
  return lastChange;
}

async function start(): Promise<void> {
  const { path, preset, dialect } = settings();
  // A program may import a file that is not open.
  watcher = vscode.workspace.createFileSystemWatcher("**/*.{chlore,chloreh,frame}");
  client = new LanguageClient(
    "tercet",
    "Tercet",
    { command: path, args: ["lsp"], transport: TransportKind.stdio },
    {
      documentSelector: LANGUAGES.flatMap((language) => [
        { language, scheme: "file" },
        { language, scheme: "untitled" },
      ]),
      initializationOptions: { preset, dialect },
      synchronize: { fileEvents: watcher },
    },
  );
  try {
    await client.start();
  } catch {
    void offerSettings(`Cannot start "${path} lsp". Install Tercet, or say where it is.`);
  }
}

async function stop(): Promise<void> {
  watcher?.dispose();
  // A server that never started, or has hung, is abandoned.
  await client?.dispose().catch(() => undefined);
  client = undefined;
}

async function offerSettings(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "tercet.path");
  }
}
