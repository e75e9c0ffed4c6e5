/** The extension's entry points. */

import * as vscode from "vscode";

import { runOpenFile } from "./run";
import { restartServer, stopServer } from "./server";

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("tercet.run", runOpenFile),
    vscode.commands.registerCommand("tercet.restart", restartServer),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("tercet")) {
        await restartServer();
      }
    }),
  );
  await restartServer();
}

export function deactivate(): Promise<void> {
  return stopServer();
}
