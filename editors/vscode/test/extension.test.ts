/** The built extension, loaded beside a stand-in for VS Code that records what it is asked to do. */

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { basename, resolve } from "node:path";
import { test } from "node:test";
import { compileFunction } from "node:vm";

import { buildSync } from "esbuild";

import manifest from "../package.json";

const TERCET = resolve("../../target/debug/tercet");
const EXAMPLES = resolve("../../examples");
const TaskScope = { Global: 1, Workspace: 2 };

interface Extension {
  activate(context: { subscriptions: unknown[] }): Promise<void>;
}

interface TestWindow {
  seen: { tasks: Task[]; errors: string[]; offered: string[]; servers: number };
  run: (language: string, name: string) => Promise<void>;
}

class ProcessExecution {
  constructor(
    readonly program: string,
    readonly words: string[],
    readonly options: { cwd: string },
  ) {}
}

class Task {
  constructor(
    readonly definition: Record<string, string>,
    readonly scope: number,
    readonly name: string,
    readonly source: string,
    readonly execution: ProcessExecution,
  ) {}
}

const bundle = buildSync({
  entryPoints: ["src/extension.ts"],
  bundle: true,
  platform: "node",
  external: ["vscode", "vscode-languageclient/node"],
  write: false,
}).outputFiles[0]?.text;

/** Activates the extension in a window that has these folders open. */
async function openWindow(path: string, folders: string[] | undefined): Promise<TestWindow> {
  const seen: TestWindow["seen"] = { tasks: [], errors: [], offered: [], servers: 0 };
  const settings = { path, preset: "94", dialect: "standard" };
  const commands = new Map<string, () => Promise<void>>();
  const document = { languageId: "", uri: { fsPath: "" }, getText: (): string => "" };
  const vscode = {
    Task,
    TaskScope,
    ProcessExecution,
    commands: { registerCommand: commands.set.bind(commands) },
    tasks: { executeTask: (task: Task): number => seen.tasks.push(task) },
    window: {
      activeTextEditor: { document },
      showErrorMessage: (message: string): void => void seen.errors.push(message),
      showQuickPick(items: { label: string }[]): never[] {
        seen.offered = items.map((item) => item.label);
        return [];
      },
    },
    workspace: {
      workspaceFolders: folders,
      asRelativePath: basename,
      createFileSystemWatcher: (): void => undefined,
      findFiles: (): never[] => [],
      getConfiguration: (): Map<string, object> => new Map([["tercet", settings]]),
      onDidChangeConfiguration: (): void => undefined,
      save: (uri: unknown): unknown => uri,
    },
  };
  class LanguageClient {
    start = (): number => seen.servers++;
  }
  const standIns: Record<string, unknown> = {
    vscode,
    "vscode-languageclient/node": { LanguageClient, TransportKind: {} },
  };
  const load = (name: string): unknown => standIns[name] ?? createRequire(__filename)(name);
  const module = { exports: {} as Extension };
  compileFunction(bundle ?? "", ["module", "require"]).call(undefined, module, load);
  await module.exports.activate({ subscriptions: [] });

  async function run(language: string, name: string): Promise<void> {
    document.languageId = language;
    document.uri.fsPath = resolve(EXAMPLES, language, name);
    await commands.get("tercet.run")?.();
  }
  return { seen, run };
}

void test("with no folder open, the task needs none, and the opponents are the file's neighbours", async () => {
  const { seen, run } = await openWindow(TERCET, undefined);
  await run("redcode", "imp.red");
  assert.equal(seen.tasks[0]?.scope, TaskScope.Global);
  assert.equal(seen.tasks[0].execution.options.cwd, homedir());
  assert.ok(seen.offered.includes("paper.red"));
  assert.deepEqual([seen.errors, seen.servers], [[], 1]);
});

void test("each file has a task of its own", async () => {
  const { seen, run } = await openWindow(TERCET, [EXAMPLES]);
  await run("chlore", "hello.chlore");
  await run("chlore", "hanoi.chlore");
  // VS Code tells tasks apart only by the properties that the manifest declares.
  const declared = Object.keys(manifest.contributes.taskDefinitions[0]?.properties ?? {});
  const identities = seen.tasks.map((task) => declared.map((key) => task.definition[key]).join());
  assert.equal(new Set(identities).size, 2);
});

void test("a missing program gives one message, and starts nothing", async () => {
  for (const path of [resolve("no-such-program"), ""]) {
    const { seen, run } = await openWindow(path, [EXAMPLES]);
    assert.deepEqual([seen.errors.length, seen.servers], [1, 0]);
    await run("chlore", "hello.chlore");
    // VS Code shows equal messages as one.
    assert.deepEqual([seen.errors, seen.tasks], [[seen.errors[0], seen.errors[0]], []]);
  }
});
