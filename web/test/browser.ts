// A stand-in for a browser: storage with a quota, and tabs that each have a store.

import type { Catalogue } from "../tercet/src/boundary.js";
import { Area, type Backing } from "../src/keep/area.js";
import type { Entry } from "../src/keep/entries.js";
import type { Lesson } from "../src/learn/lessons.js";
import { Store } from "../src/store.js";

export class FakeStorage implements Backing {
  readonly values: Map<string, string>;
  /** In characters. */
  quota = Infinity;

  constructor(values: Iterable<[string, string]> = []) {
    this.values = new Map(values);
  }

  get length(): number {
    return this.values.size;
  }

  get used(): number {
    return [...this.values].reduce((sum, [key, value]) => sum + key.length + value.length, 0);
  }

  key(index: number): string | null {
    return [...this.values.keys()][index] ?? null;
  }

  getItem(key: string): string | null {
    return this.values.get(key) ?? null;
  }

  setItem(key: string, value: string): void {
    const growth = value.length - (this.values.get(key)?.length ?? -key.length);
    if (growth > 0 && this.used + growth > this.quota) throw new Error("the quota is exceeded");
    this.values.set(key, value);
  }

  removeItem(key: string): void {
    this.values.delete(key);
  }
}

const hill = (key: string): Catalogue["presets"][number] => ({
  key,
  core_size: 8000,
  cycles: 1,
  processes: 1,
  length: 1,
});

export const CATALOGUE: Catalogue = {
  presets: ["94", "94nop", "tiny", "nano"].map(hill),
  most_warriors: 36,
  default_rounds: 100,
};

function lesson(id: string): Lesson {
  const texts = {
    title: id,
    text: [],
    goal: "",
    hint: "",
    start: `start of ${id}`,
    solution: `end of ${id}`,
  };
  const opponents = [{ file: "target.red", text: "jmp 0" }];
  return { id, ...texts, opponents, rounds: 1, judge: () => ({ isMet: false, text: "" }) };
}

export const LESSONS = [lesson("imp"), lesson("bomber")] as const;

/** With a new `session` it is a new tab, and with an earlier one a reload. */
export function openPage(local: Backing, session = new FakeStorage()): Store {
  return new Store({
    local: new Area(() => local),
    session: new Area(() => session),
    catalogue: CATALOGUE,
    opening: [
      { file: "stone.red", text: "stone" },
      { file: "paper.red", text: "paper" },
    ],
    lessons: LESSONS,
  });
}

export function textsOf(entry: Entry): string[] {
  if (entry.kind === "unreadable") return [entry.text];
  return entry.kind === "battle"
    ? entry.project.warriors.map(({ text }) => text)
    : [entry.source.text];
}

/** Every text that clicks can reach in a page, which is opened on copies of the storages. */
export function reachable(local: FakeStorage, session = new FakeStorage()): Set<string> {
  const page = openPage(new FakeStorage(local.values), new FakeStorage(session.values));
  const texts = [page.battle, ...page.earlierWork()].flatMap(textsOf);
  for (const each of LESSONS) {
    page.openLesson(each);
    texts.push(page.source.text);
  }
  return new Set(texts);
}
