// The playground's rule: no click, link, tab or setting loses text that a person wrote.

import assert from "node:assert/strict";
import { test } from "node:test";
import { type Project, defaultSettings } from "../src/keep/project.js";
import type { Store } from "../src/store.js";
import { CATALOGUE, FakeStorage, LESSONS, openPage, reachable, textsOf } from "./browser.js";

function linked(text: string): Project {
  return { warriors: [{ file: "linked.red", text }], settings: defaultSettings(CATALOGUE) };
}

/** The minimal standard generator. It gives whole numbers below its argument. */
function seeded(seed: number): (bound: number) => number {
  let state = seed * 7919;
  return (bound) => (state = (state * 48271) % 2147483647) % bound;
}

interface Tab {
  session: FakeStorage;
  store: Store;
}

const screenOf = ({ project, selected, tab }: Store): string =>
  JSON.stringify([project, selected, tab]);

/** A person who does things at random in two tabs, and remembers what they wrote. */
class Visitor {
  readonly local = new FakeStorage();
  readonly tabs = [this.#newTab(), this.#newTab()];
  /** What was written, and has been neither typed over nor deleted. */
  readonly written = new Set<string>();
  /** Those of them that the storage has held. It must go on holding them, however full it gets. */
  readonly stored = new Set<string>();
  readonly #below: (bound: number) => number;
  #count = 0;

  constructor(seed: number) {
    this.#below = seeded(seed);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.#below(items.length)] as T;
  }

  #newTab(session = new FakeStorage()): Tab {
    return { session, store: openPage(this.local, session) };
  }

  #write(): string {
    const text = `text ${++this.#count}${" ".repeat(this.#below(80))}`;
    this.written.add(text);
    return text;
  }

  #forget(texts: Iterable<string>): void {
    for (const text of texts) this.written.delete(text);
  }

  /** A tab that shows the sign has warned that its latest work goes with it. */
  #close({ store }: Tab): void {
    if (store.hasUnkeptWork) this.#forget([...this.written].filter((it) => !this.stored.has(it)));
  }

  actions(tab: Tab, other: Tab): Record<string, () => void> {
    const { store } = tab;
    const { project } = store.battle;
    const isRoom = project.warriors.length < CATALOGUE.most_warriors;
    const earlier = store.earlierWork();
    const type = (): void => {
      if (!store.isEditable) return;
      this.#forget([store.source.text]);
      store.edit(this.#write());
    };
    const openLink = (): void => {
      const own = store.battle.origin === "visitor" ? project : null;
      store.openLink(linked(`link ${++this.#count}`));
      if (own) assert.deepEqual(store.ownBattle()?.project, own, "the way back is to other work");
    };
    return {
      type,
      "type more": type,
      "type still more": type,
      "open a link": openLink,
      "open many links": () => Array.from({ length: 11 }, openLink),
      "open a link to this battle": () => store.openLink(structuredClone(project)),
      add: () => isRoom && store.add([{ file: "mine.red", text: this.#write() }]),
      remove: () => store.remove(this.#below(project.warriors.length)),
      "remove and undo": (): void => {
        store.remove(0);
        store.remove(0);
        store.rearrange(project, 0);
      },
      "take an offer": () => store.rearrange(linked("an example"), 0),
      select: () => store.select(this.#below(store.project.warriors.length)),
      "change the hill": () => store.changeSettings({ preset: this.pick(CATALOGUE.presets).key }),
      "open a lesson": () => store.openLesson(this.pick(LESSONS)),
      "leave the lessons": () => store.openTab("write"),
      "show a solution": () =>
        store.lesson && store.replaceAttempt(store.lesson, store.lesson.solution),
      "bring back": () => isRoom && earlier.length > 0 && store.bringBack(this.pick(earlier)),
      delete: (): void => {
        if (earlier.length === 0) return;
        const entry = this.pick(earlier);
        this.#forget(textsOf(entry));
        store.delete(entry);
      },
      // Events come late, or never to a tab that the browser has frozen.
      "hear of the other tab": () => store.secure(),
      reload: (): void => {
        const before = screenOf(store);
        const isInLesson = store.lesson !== null;
        tab.store = openPage(this.local, tab.session);
        if (!isInLesson || store.selected === 0) assert.equal(screenOf(tab.store), before);
      },
      "close, and open a new tab": (): void => {
        this.#close(tab);
        Object.assign(tab, this.#newTab());
      },
      "close, and duplicate the other tab": (): void => {
        this.#close(tab);
        Object.assign(tab, this.#newTab(new FakeStorage(other.session.values)));
      },
      "the storage fills": () => (this.local.quota = this.local.used + this.#below(600)),
      "the storage has room": () => (this.local.quota = Infinity),
    };
  }
}

test("no sequence of actions, reloads and two tabs loses what was written", () => {
  let stepsWithSign = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const visitor = new Visitor(seed);
    const { local, tabs, written, stored } = visitor;
    const story = [`seed ${seed}`];
    for (let step = 0; step < 120; step++) {
      const [tab, other] = visitor.pick([tabs, tabs.toReversed()]) as [Tab, Tab];
      const [name, act] = visitor.pick(Object.entries(visitor.actions(tab, other)));
      story.push(`${tabs.indexOf(tab)}: ${name}`);
      const otherScreen = screenOf(other.store);
      act();
      assert.equal(screenOf(other.store), otherScreen);

      const inStorage = reachable(local);
      const warned = tabs.filter(({ store }) => store.hasUnkeptWork);
      const inWarnedTabs = warned.flatMap(({ session }) => [...reachable(local, session)]);
      if (warned.length > 0) stepsWithSign++;
      for (const text of written) {
        if (inStorage.has(text)) stored.add(text);
        else if (stored.has(text) || !inWarnedTabs.includes(text)) {
          assert.fail(`${text.trim()} is lost after ${story.join(", ")}`);
        }
      }
    }
  }
  assert.ok(stepsWithSign > 200, "the storage was seldom full");
});

test("untouched links make room for own work, and never the other way round", () => {
  const local = new FakeStorage();
  const store = openPage(local);
  store.edit("mine");
  for (let link = 1; link <= 30; link++) store.openLink(linked(`link ${link}`));
  assert.equal(store.earlierWork().length, 10);
  assert.equal(store.ownBattle()?.project.warriors[0]?.text, "mine");

  local.quota = local.used;
  store.edit("mine, made from a link");
  assert.equal(store.hasUnkeptWork, false);
  assert.ok(reachable(local).has("mine") && reachable(local).has("mine, made from a link"));
});

test("the sign stays until there is room, also after a reload", () => {
  const [local, session] = [new FakeStorage(), new FakeStorage()];
  let store = openPage(local, session);
  store.edit("old".repeat(500));
  store.remove(0);
  local.quota = local.used;
  store.edit("new");
  store = openPage(local, session);
  assert.deepEqual([store.hasUnkeptWork, store.source.text], [true, "new"]);
  for (const entry of store.earlierWork()) store.delete(entry);
  assert.equal(store.hasUnkeptWork, false);
  assert.equal(openPage(local).source.text, "new");
});

test("typing leaves one entry, however often the page is reloaded", () => {
  const [local, session] = [new FakeStorage(), new FakeStorage()];
  for (let visit = 0; visit < 5; visit++) openPage(local, session).edit(`visit ${visit}`);
  for (let visit = 5; visit < 10; visit++) openPage(local).edit(`visit ${visit}`);
  assert.deepEqual(openPage(local).earlierWork(), []);
});

test("a browser that blocks storage shows the sign, and keeps the work for the visit", () => {
  const refuse = (): never => assert.fail("storage is blocked");
  const store = openPage(new Proxy(new FakeStorage(), { get: refuse }));
  assert.equal(store.hasUnkeptWork, false);
  store.edit("mine");
  store.openLink(linked("link"));
  assert.equal(store.hasUnkeptWork, true);
  assert.ok(store.earlierWork().flatMap(textsOf).includes("mine"));
});
