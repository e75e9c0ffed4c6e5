// All the work that the browser keeps. Every tab shares it, and none can overwrite another's.
//
// Each entry has a key of its own in `localStorage`, and is never changed. A change writes a new
// entry, and only then removes the one that it replaces. With two tabs on the battle `a`:
//
//     the first tab edits      writes b, removes a
//     the second hears of it   it still shows a, so it writes a again
//     the second tab edits     writes c, removes a         b and c are kept, in any order of events
//
// What does not fit waits in a queue, in order. So a removed warrior is written before the battle
// that lacks it, and a full storage keeps what it had.

import type { Area } from "./area.js";
import {
  type Entry,
  type Stamp,
  VERSION,
  contentOf,
  isUntouchedLink,
  readEntry,
} from "./entries.js";
import { type Limits, fieldsOf } from "./project.js";
import { Version1 } from "./version-1.js";

const PREFIX = "tercet:";
const MOST_UNTOUCHED_LINKS = 10;

/** An entry to write, and the ids of those to remove afterwards. */
export interface Write {
  entry: Entry;
  replaces: string[];
}

export class Library {
  readonly version1: Version1;
  readonly #area: Area;
  readonly #limits: Limits;
  #waiting: Write[];
  #latestSaved = 0;

  /** `waiting` is what this tab could not write before a reload. */
  constructor(area: Area, limits: Limits, waiting: Write[]) {
    this.version1 = new Version1(area, limits);
    this.#area = area;
    this.#limits = limits;
    this.#waiting = waiting;
  }

  /** What the storage has refused so far. */
  get waiting(): readonly Write[] {
    return this.#waiting;
  }

  /** For a new entry. Two that are made in one millisecond still have an order. */
  stamp(): Stamp {
    this.#latestSaved = Math.max(Date.now(), this.#latestSaved + 1);
    const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
    return { id, saved: this.#latestSaved };
  }

  /** Everything, whether it is stored or waits, the latest first. */
  entries(): Entry[] {
    const replaced = new Set(this.#waiting.flatMap(({ replaces }) => replaces));
    const all = [...this.#waiting.map(({ entry }) => structuredClone(entry)), ...this.#stored()];
    const current = all.filter(({ id }) => !replaced.has(id));
    return [...current, ...this.version1.entries()].sort((one, other) => other.saved - one.saved);
  }

  /**
   * Keeps a copy of an entry. `previous` is the id of its earlier form, and `absorbed` are those of
   * other entries whose text it now holds.
   */
  save(entry: Entry, previous: string | null = null, absorbed: string[] = []): void {
    // An earlier form that still waits need never be written.
    const skipped = this.#waiting.find((write) => write.entry.id === previous);
    const earlier = skipped?.replaces ?? (previous === null ? [] : [previous]);
    this.#waiting = this.#waiting.filter((write) => write !== skipped);
    this.#waiting.push({ entry: structuredClone(entry), replaces: [...earlier, ...absorbed] });
    this.flush();
  }

  /** Saves an entry again if it has gone, as it does when another tab replaces it. */
  ensure(entry: Entry): void {
    const isKept =
      this.#area.read(PREFIX + entry.id) !== null ||
      this.#waiting.some((write) => write.entry.id === entry.id) ||
      (entry.saved === 0 && this.version1.entries().some(({ id }) => id === entry.id));
    if (!isKept) this.save(entry);
  }

  /** Keeps a link's battle if there is room, in place of the oldest untouched link. */
  saveLink(entry: Entry): void {
    const content = contentOf(entry);
    let kept = 1;
    for (const link of this.#stored().filter(isUntouchedLink)) {
      if (contentOf(link) !== content && kept < MOST_UNTOUCHED_LINKS) kept++;
      else this.#area.remove(PREFIX + link.id);
    }
    this.#write(entry);
  }

  /** Deletes an entry for good, with any copies of it. */
  delete(entry: Entry): void {
    const content = contentOf(entry);
    for (const { id } of this.entries().filter((each) => contentOf(each) === content)) {
      this.#waiting = this.#waiting.filter((write) => write.entry.id !== id);
      this.#area.remove(PREFIX + id);
      this.version1.delete(id);
    }
    this.flush();
  }

  /** Writes what waits, as far as it fits. */
  flush(): void {
    for (const { entry, replaces } of [...this.#waiting]) {
      while (!this.#write(entry)) {
        const oldestLink = this.#stored().findLast(isUntouchedLink);
        if (!oldestLink) return;
        this.#area.remove(PREFIX + oldestLink.id);
      }
      this.#waiting.shift();
      for (const id of replaces) this.#area.remove(PREFIX + id);
    }
  }

  #write(entry: Entry): boolean {
    return this.#area.writeJson(PREFIX + entry.id, { version: VERSION, ...entry });
  }

  /** The latest first. */
  #stored(): Entry[] {
    const read = (key: string): Entry => {
      const id = key.slice(PREFIX.length);
      const fields = fieldsOf(this.#area.readJson(key));
      const entry = fields.version === VERSION ? readEntry({ ...fields, id }, this.#limits) : null;
      return entry ?? { id, saved: 0, kind: "unreadable", text: this.#area.read(key) ?? "" };
    };
    const keys = this.#area.keys().filter((key) => key.startsWith(PREFIX));
    return keys.map(read).sort((one, other) => other.saved - one.saved);
  }
}
