/** The command that runs or battles the open file. */

import { basename, dirname } from "node:path";

import * as vscode from "vscode";

import { battleArguments, LANGUAGES, runArguments } from "./arguments";
import { settings } from "./settings";

const MOST_OFFERED = 5000;

/** The files that were last chosen as opponents. */
let lastOpponents: string[] = [];

export async function runOpenFile(): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document || !LANGUAGES.includes(document.languageId)) {
    void vscode.window.showErrorMessage("Open a Redcode, Chlore or Frame file first.");
    return;
  }
  // This asks for a name if the document has none.
  const saved = await vscode.workspace.save(document.uri);
  if (!saved) {
    return;
  }
  const file = saved.fsPath;
  if (document.languageId !== "redcode") {
    await execute(file, runArguments(file, document.languageId));
    return;
  }
  const opponents = await chooseOpponents(file);
  if (opponents) {
    await execute(file, battleArguments([file, ...opponents], document.getText(), settings()));
  }
}

/** Offers the workspace's warriors. There is no answer if the user cancels. */
async function chooseOpponents(file: string): Promise<string[] | undefined> {
  const found = await vscode.workspace.findFiles("**/*.{red,RED,redcode}", undefined, MOST_OFFERED);
  const others = found.map((uri) => uri.fsPath).sort();
  const paths = new Set([...lastOpponents, file, ...others]);
  const items = [...paths].map((path) => ({
    path,
    label: basename(path),
    description: path === file ? "itself" : vscode.workspace.asRelativePath(path),
    picked: lastOpponents.includes(path),
  }));
  const chosen = await vscode.window.showQuickPick(items, {
    title: `Opponents for ${basename(file)}`,
    placeHolder: "With none, it runs alone",
    canPickMany: true,
    matchOnDescription: true,
  });
  if (!chosen) {
    return undefined;
  }
  lastOpponents = chosen.map((item) => item.path);
  return lastOpponents;
}

/** Runs `tercet` in a terminal, in the file's folder. No shell reads the arguments. */
async function execute(file: string, words: string[]): Promise<void> {
  const execution = new vscode.ProcessExecution(settings().path, words, { cwd: dirname(file) });
  const scope = vscode.TaskScope.Workspace;
  const task = new vscode.Task({ type: "tercet" }, scope, basename(file), "tercet", execution);
  task.presentationOptions = { clear: true, focus: true };
  await vscode.tasks.executeTask(task);
}
