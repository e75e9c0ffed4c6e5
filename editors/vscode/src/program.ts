/** Makes sure that `tercet` can be started, before anything that would report it in its own way. */

import { execFile } from "node:child_process";
import { promisify } from "node:util";

import * as vscode from "vscode";

const PATIENCE_MILLISECONDS = 10_000;

/** Whether the program starts and tells its version. If it does not, the user is told. */
export async function requireProgram(path: string): Promise<boolean> {
  try {
    await promisify(execFile)(path, ["--version"], { timeout: PATIENCE_MILLISECONDS });
    return true;
  } catch {
    void offerSettings(`Cannot start "${path}". Install Tercet, or say where it is.`);
    return false;
  }
}

async function offerSettings(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "tercet.path");
  }
}
