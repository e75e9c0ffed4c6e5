// The storage in released/ is as version 0.1.0 wrote it. e2e/keeping.spec.ts opens the link there.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import type { Project } from "../src/keep/project.js";
import { FakeStorage, LESSONS, openPage, reachable, textsOf } from "./browser.js";

const json = readFileSync(join(import.meta.dirname, "released/storage-1.json"), "utf8");
const values = JSON.parse(json) as { tercet: string };
const kept = JSON.parse(values.tercet) as {
  project: Project;
  shelf: Project[];
  attempts: Record<string, { text: string }>;
};

test("storage of version 1 opens whole, even if nothing more fits", () => {
  const local = new FakeStorage(Object.entries(values));
  local.quota = local.used;
  const store = openPage(local);
  assert.deepEqual([store.project, store.selected, store.tab], [kept.project, 2, "write"]);
  const shelf = store.earlierWork().map((entry) => entry.kind === "battle" && entry.project);
  assert.deepEqual(shelf, kept.shelf);
  assert.deepEqual(
    LESSONS.map((lesson) => store.hasPassed(lesson)),
    [true, false],
  );
  store.openTab("learn");
  assert.equal(store.lesson?.id, "bomber");
  for (const lesson of LESSONS) {
    store.openLesson(lesson);
    assert.equal(store.source.text, kept.attempts[lesson.id]?.text);
  }
  assert.equal(store.hasUnkeptWork, false);
});

test("new work leaves it as it was, and deleting takes only the piece that was asked for", () => {
  const local = new FakeStorage(Object.entries(values));
  openPage(local).edit("new");
  assert.equal(local.getItem("tercet"), values.tercet);
  const store = openPage(local);
  assert.deepEqual([store.source.text, store.hasPassed(LESSONS[0])], ["new", true]);

  const expected = reachable(local);
  const nano = store.earlierWork().find((entry) => textsOf(entry)[0]?.includes("Untouched"));
  assert.ok(nano && expected.delete(textsOf(nano).join()));
  store.delete(nano);
  assert.deepEqual(reachable(local), expected);
});

test("one damaged piece hides no other, and can be saved as a file", () => {
  const damaged = values.tercet.replace('"preset":"tiny"', '"preset":"lost"');
  const later = '{"version":3,"kind":"battle"}';
  const local = new FakeStorage([
    ["tercet", damaged],
    ["tercet:later", later],
  ]);
  const store = openPage(local);
  assert.deepEqual(store.project, kept.project);
  const kinds = store.earlierWork().map(({ kind }) => kind);
  assert.deepEqual(kinds, ["unreadable", "battle", "unreadable", "battle"]);
  assert.match(store.earlierWork().flatMap(textsOf).join(), /Unfinished/);
  store.edit("new");
  assert.deepEqual([local.getItem("tercet"), local.getItem("tercet:later")], [damaged, later]);
});
