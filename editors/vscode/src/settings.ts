/** The user's settings. package.json describes them, and holds their defaults. */

import * as vscode from "vscode";

import type { Settings } from "./arguments";

export function settings(): Settings {
  return vscode.workspace.getConfiguration().get("tercet") as Settings;
}
