/** Starts and stops `tercet lsp`. */

import * as vscode from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

import { LANGUAGES } from "./arguments";
import { requireProgram } from "./program";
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
  if (!(await requireProgram(path))) {
    return;
  }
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
    // The client has shown the reason.
  }
}

async function stop(): Promise<void> {
  watcher?.dispose();
  // A server that never started, or has hung, is abandoned.
  await client?.dispose().catch(() => undefined);
  client = undefined;
}
