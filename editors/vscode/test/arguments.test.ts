/** The extension's command lines, given to the `tercet` that `cargo test` builds. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { battleArguments, runArguments } from "../src/arguments";

const EXAMPLES = "../../examples";
const SETTINGS = { path: "../../target/debug/tercet", preset: "tiny", dialect: "0.9.2" };

function tercet(words: string[]): string {
  return execFileSync(SETTINGS.path, words, { encoding: "utf8" });
}

void test("a program is run", () => {
  for (const language of ["chlore", "frame"]) {
    const stem = `${EXAMPLES}/${language}/hello`;
    const expected = readFileSync(`${stem}.stdout`, "utf8");
    assert.equal(tercet(runArguments(`${stem}.${language}`, language)), expected);
  }
});

void test("a battle is on the warrior's own hill, or else on that of the settings", () => {
  const nano = `${EXAMPLES}/redcode/nano/paper.red`;
  const tiny = `${EXAMPLES}/redcode/tiny/stone.red`;
  const cases: [string, string, number][] = [
    [nano, readFileSync(nano, "utf8"), 80],
    [tiny, ";redcode\n", 800],
  ];
  for (const [file, text, coreSize] of cases) {
    const words = [...battleArguments([file, file], text, SETTINGS), "--format", "json"];
    const result = JSON.parse(tercet(words)) as { dialect: string; settings: { core_size: number } };
    assert.equal(result.settings.core_size, coreSize);
    assert.equal(result.dialect, "0.9.2");
  }
});
