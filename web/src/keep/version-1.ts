// Storage of version 1: all the work in one value, under one key.
//
//     {"version": 1, "project": …, "shelf": [project, …], "attempts": {"imp": {"text", "isPassed"}},
//      "selected": 0, "tab": "write", "lesson": "imp"}
//
// It is read where it lies, and not copied, so it opens whole however full the storage is. Only
// deleting a piece of it writes to it.

import type { Area } from "./area.js";
import { type Entry, readEntry } from "./entries.js";
import { type Limits, fieldsOf } from "./project.js";

const KEY = "tercet";
/** Where version 1 put what it could not read. */
const RESCUE_KEY = "tercet-unread";

/** A piece has no id of its own, so it is known by a hash (FNV-1a) of its content. */
function idOf(piece: unknown): string {
  const json = JSON.stringify(piece);
  let hash = 0x811c9dc5;
  for (let index = 0; index < json.length; index++) {
    hash = Math.imul(hash ^ json.charCodeAt(index), 0x01000193);
  }
  return `v1-${json.length}-${hash >>> 0}`;
}

export class Version1 {
  readonly #area: Area;
  readonly #limits: Limits;

  constructor(area: Area, limits: Limits) {
    this.#area = area;
    this.#limits = limits;
  }

  /** The battle that was open comes first. One damaged piece does not hide the others. */
  entries(): Entry[] {
    const fields = this.#fields();
    const unreadableKeys = fields ? [RESCUE_KEY] : [KEY, RESCUE_KEY];
    const unreadable = unreadableKeys.flatMap((id): Entry[] => {
      const text = this.#area.read(id);
      return text === null ? [] : [{ id, saved: 0, kind: "unreadable", text }];
    });
    if (!fields) return unreadable;

    const projects = [fields.project, ...shelfOf(fields)].filter((project) => project);
    const battles = projects.map((project) =>
      this.#entry(project, { kind: "battle", origin: "visitor", project }),
    );
    const lessons = Object.entries(fieldsOf(fields.attempts)).map(([lesson, attempt]) => {
      const source = { file: `${lesson}.red`, text: fieldsOf(attempt).text };
      return this.#entry([lesson, attempt], { kind: "lesson", lesson, source });
    });
    return [...battles, ...lessons, ...unreadable];
  }

  /** What was open, in the fields of a `View`. */
  view(): object {
    const { project, selected, tab, lesson, attempts } = this.#fields() ?? {};
    const passed = Object.entries(fieldsOf(attempts))
      .filter(([, attempt]) => fieldsOf(attempt).isPassed === true)
      .map(([id]) => id);
    return { battle: project ? idOf(project) : "", selected, tab, lesson, passed };
  }

  delete(id: string): void {
    if (id === KEY || id === RESCUE_KEY) this.#area.remove(id);
    const fields = this.#fields();
    if (!fields || !id.startsWith("v1-")) return;
    const stays = (piece: unknown): boolean => Boolean(piece) && idOf(piece) !== id;
    this.#area.writeJson(KEY, {
      ...fields,
      project: stays(fields.project) ? fields.project : null,
      shelf: shelfOf(fields).filter(stays),
      attempts: Object.fromEntries(Object.entries(fieldsOf(fields.attempts)).filter(stays)),
    });
  }

  #fields(): Record<string, unknown> | null {
    const fields = fieldsOf(this.#area.readJson(KEY));
    return fields.version === 1 ? fields : null;
  }

  #entry(piece: unknown, content: object): Entry {
    const stamp = { id: idOf(piece), saved: 0 };
    const entry = readEntry({ ...stamp, ...content }, this.#limits);
    return entry ?? { ...stamp, kind: "unreadable", text: JSON.stringify(piece) };
  }
}

function shelfOf({ shelf }: Record<string, unknown>): unknown[] {
  return Array.isArray(shelf) ? shelf : [];
}
