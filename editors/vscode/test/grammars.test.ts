/** The grammars, read by the library that VS Code reads them with. */

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";

import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const manifest = JSON.parse(readFileSync("package.json", "utf8")) as {
  contributes: { grammars: { scopeName: string; path: string }[] };
};

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
    createOnigScanner: (patterns): OnigScanner => new OnigScanner(patterns),
    createOnigString: (text): OnigString => new OnigString(text),
  })),
  loadGrammar: (scope): Promise<ReturnType<typeof parseRawGrammar>> => {
    const path = manifest.contributes.grammars.find((each) => each.scopeName === scope)?.path;
    assert(path);
    return Promise.resolve(parseRawGrammar(readFileSync(path, "utf8"), path));
  },
});

/** Each token that is not blank, with its innermost scope. The text must close all that it opens. */
async function tokens(language: string, text: string): Promise<[string, string][]> {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert(grammar);
  const found: [string, string][] = [];
  let state = INITIAL;
  for (const line of text.split("\n")) {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      found.push([line.slice(startIndex, endIndex).trim(), scopes.at(-1) ?? ""]);
    }
  }
  assert.equal(state.depth, 1, `something is left open in ${text}`);
  return found.filter(([word]) => word !== "");
}

/** Every token that is one of the words must have that word's scope, and there must be one. */
function scopes(language: string, text: string, expected: Record<string, string>): void {
  void test(`${language}: ${JSON.stringify(text)}`, async () => {
    const found = await tokens(language, text);
    for (const [word, scope] of Object.entries(expected)) {
      const actual = found.filter(([each]) => each === word).map(([, each]) => each);
      assert.deepEqual([word, ...new Set(actual)], [word, `${scope}.${language}`]);
    }
  });
}

scopes("redcode", "top  MOV.ab #step*2, <CORESIZE ; mov it", {
  top: "entity.name.function.label",
  MOV: "keyword.other.opcode",
  ".ab": "storage.modifier",
  "#": "storage.type.mode",
  "<": "storage.type.mode",
  step: "variable.other",
  "*": "keyword.operator",
  "2": "constant.numeric",
  CORESIZE: "constant.language",
  "; mov it": "comment.line.semicolon",
});
scopes("redcode", "mover equ 4\n  for 3\n  jmp *data1\nrof", {
  mover: "entity.name.function.label",
  equ: "keyword.control",
  for: "keyword.control",
  rof: "keyword.control",
  jmp: "keyword.other.opcode",
  "*": "storage.type.mode",
  data1: "variable.other",
});
scopes("redcode", ";redcode-94nop\n;name Imp\n;named so", {
  "redcode-94nop": "keyword.other.directive",
  name: "keyword.other.directive",
  ";named so": "comment.line.semicolon",
});

scopes("chlore", ":hidden loop pushuc 0x2a vastorep vget7 get8 dup? mulp rcall ; dup", {
  hidden: "storage.modifier",
  loop: "entity.name.function.label",
  pushuc: "keyword.other.instruction",
  vastorep: "keyword.other.instruction",
  vget7: "keyword.other.instruction",
  "0x2a": "constant.numeric",
  get8: "variable.other",
  "dup?": "variable.other",
  mulp: "variable.other",
  rcall: "keyword.control",
  "; dup": "comment.line.semicolon",
});
scopes("chlore", 'pushp "a;/\\"\\\nb" / pop\nswap / pushc \'\\\'\' ret', {
  "a;/": "string.quoted.double",
  '\\"': "constant.character.escape",
  b: "string.quoted.double",
  pop: "comment.block",
  swap: "comment.block",
  ret: "keyword.control",
});
scopes("chlore", "set N 5 struct node { ui:size }", {
  N: "variable.other.constant",
  node: "entity.name.type",
  ui: "storage.type",
  size: "variable.other.member",
});

scopes("frame", "frame twice(int n); begin return(n * $2F); end; begin show(a.end); end.", {
  twice: "entity.name.function",
  show: "entity.name.function",
  int: "storage.type",
  return: "keyword.control",
  $2F: "constant.numeric",
  "a.end": "variable.other",
  "end.": "keyword.control",
});
scopes("frame", 's := "c:\\" # \'"\' # "a""\nb"; /* if\nelse */ while // loop', {
  "c:\\": "string.quoted.double",
  "'\"'": "string.quoted.single",
  '""': "constant.character.escape",
  b: "string.quoted.double",
  else: "comment.block",
  while: "keyword.control",
  "// loop": "comment.line.double-slash",
});
scopes("frame", 'include "a"; type := 1; library := low..high;', {
  include: "keyword.other",
  type: "variable.other",
  library: "variable.other",
  low: "variable.other",
  "..": "keyword.operator",
});

for (const [language, extension] of [
  ["redcode", ".red"],
  ["chlore", ".chlore"],
  ["frame", ".frame"],
] as const) {
  void test(`${language}: every word of the examples has a scope`, async () => {
    const folder = `../../examples/${language}`;
    const names = readdirSync(folder).filter((name) => name.endsWith(extension));
    assert(names.length > 0);
    for (const name of names) {
      const found = await tokens(language, readFileSync(`${folder}/${name}`, "utf8"));
      const plain = found.filter(([word, scope]) => /\w/.test(word) && scope.startsWith("source"));
      assert.deepEqual(plain, [], name);
    }
  });
}
