// The pieces of work that the browser keeps, and the check of one that is read back.

import {
  type Limits,
  type Project,
  type Source,
  fieldsOf,
  readProject,
  readSource,
} from "./project.js";

/** Of everything that this page writes to storage. */
export const VERSION = 2;

export interface Stamp {
  id: string;
  /** When it was made, as `Date.now` gives it, or 0 if that is not known. */
  saved: number;
}

/** Who chose a battle's warriors. Any change to a link's battle makes it the visitor's. */
export type Origin = "page" | "link" | "visitor";

export interface BattleEntry extends Stamp {
  kind: "battle";
  origin: Origin;
  project: Project;
}

/** What the visitor has made of a lesson's warrior. */
export interface LessonEntry extends Stamp {
  kind: "lesson";
  lesson: string;
  source: Source;
}

/** A warrior that was taken out of a battle. */
export interface RemovedEntry extends Stamp {
  kind: "removed";
  source: Source;
}

/** Something damaged, or from a later version of the page. It can still be saved as a file. */
export interface UnreadableEntry extends Stamp {
  kind: "unreadable";
  text: string;
}

export type Entry = BattleEntry | LessonEntry | RemovedEntry | UnreadableEntry;

/** Only these are ever dropped to make room: whoever has the link can open it again. */
export function isUntouchedLink(entry: Entry): boolean {
  return entry.kind === "battle" && entry.origin === "link";
}

/** It is equal for two entries that hold the same work. */
export function contentOf(entry: Entry): string {
  if (entry.kind === "battle") return JSON.stringify(entry.project);
  if (entry.kind === "unreadable") return entry.text;
  return JSON.stringify([entry.kind, entry.source]);
}

/** Gives null for anything that is not an entry. */
export function readEntry(value: unknown, limits: Limits): Entry | null {
  const { id, saved, kind, origin, project, lesson, source } = fieldsOf(value);
  if (typeof id !== "string" || typeof saved !== "number") return null;
  try {
    if (kind === "battle" && (origin === "page" || origin === "link" || origin === "visitor")) {
      return { id, saved, kind, origin, project: readProject(project, limits) };
    }
    if (kind === "lesson" && typeof lesson === "string") {
      return { id, saved, kind, lesson, source: readSource(source) };
    }
    return kind === "removed" ? { id, saved, kind, source: readSource(source) } : null;
  } catch {
    return null;
  }
}
