/** The command that runs or battles the open file. */

import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";

import * as vscode from "vscode";

import { battleArguments, LANGUAGES, runArguments } from "./arguments";
import { requireProgram } from "./program";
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
  if (!(await requireProgram(settings().path))) {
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

/** Offers the warriors beside the file and in the workspace. There is no answer if the user cancels. */
async function chooseOpponents(file: string): Promise<string[] | undefined> {
  const found = await vscode.workspace.findFiles("**/*.{red,RED,redcode}", undefined, MOST_OFFERED);
  const others = found.map((uri) => uri.fsPath).sort();
  const paths = new Set([...lastOpponents, file, ...(await warriorsIn(dirname(file))), ...others]);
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

async function warriorsIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  const warriors = names.filter((name) => /\.(red|redcode)$/i.test(name)).sort();
  return warriors.slice(0, MOST_OFFERED).map((name) => join(folder, name));
}

/** Runs `tercet` in a terminal. No shell reads the arguments. */
async function execute(file: string, words: string[]): Promise<void> {
  // With no folder open, VS Code has no workspace tasks, and starts terminals only in the home folder.
  const hasFolder = Boolean(vscode.workspace.workspaceFolders?.length);
  const scope = hasFolder ? vscode.TaskScope.Workspace : vscode.TaskScope.Global;
  const cwd = hasFolder ? dirname(file) : homedir();
  const execution = new vscode.ProcessExecution(settings().path, words, { cwd });
  // Only one task with the same definition can run at a time, so the definition names the file.
  const task = new vscode.Task({ type: "tercet", file }, scope, basename(file), "tercet", execution);
  task.presentationOptions = { clear: true, focus: true };
  await vscode.tasks.executeTask(task);
}
