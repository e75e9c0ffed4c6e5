// What one tab of the browser has open.
//
// It is in `sessionStorage`, which is the tab's own and outlasts a reload. The view is also in
// `localStorage`, where the next new tab finds what was open last.

import type { Area } from "./area.js";
import { type BattleEntry, type LessonEntry, VERSION, readEntry } from "./entries.js";
import type { Write } from "./library.js";
import { type Limits, fieldsOf, isWhole } from "./project.js";

const TAB_KEY = "tercet-tab";
const VIEW_KEY = "tercet-view";

export type Panel = "write" | "improve" | "learn";

export interface View {
  /** The id of the last battle that was open and was no untouched link. */
  battle: string;
  /** The place of the warrior in the editor. */
  selected: number;
  tab: Panel;
  lesson: string;
  /** The ids of the lessons whose goals were met. */
  passed: string[];
}

export interface OpenWork {
  view: View;
  battle: BattleEntry;
  lessons: LessonEntry[];
  waiting: Write[];
}

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const textsOf = (value: unknown): string[] => listOf(value).filter((it) => typeof it === "string");

function readView(value: unknown): View {
  const { battle, selected, tab, lesson, passed } = fieldsOf(value);
  return {
    battle: typeof battle === "string" ? battle : "",
    selected: isWhole(selected, 0, Infinity) ? selected : 0,
    tab: tab === "improve" || tab === "learn" ? tab : "write",
    lesson: typeof lesson === "string" ? lesson : "",
    passed: textsOf(passed),
  };
}

/** The view of the tab that changed last, or else `fallback`. */
export function lastView(local: Area, fallback: object): View {
  const fields = fieldsOf(local.readJson(VIEW_KEY));
  return readView(fields.version === VERSION ? fields : fallback);
}

/** Lessons that other tabs have passed stay passed. */
export function saveView(local: Area, view: View): void {
  const passed = [...new Set([...lastView(local, {}).passed, ...view.passed])];
  local.writeJson(VIEW_KEY, { version: VERSION, ...view, passed });
}

/** Gives null in a new tab. */
export function loadOpenWork(session: Area, limits: Limits): OpenWork | null {
  const fields = fieldsOf(session.readJson(TAB_KEY));
  const battle = fields.version === VERSION ? readEntry(fields.battle, limits) : null;
  if (battle?.kind !== "battle") return null;
  const lessons = listOf(fields.lessons)
    .map((each) => readEntry(each, limits))
    .filter((entry) => entry?.kind === "lesson");
  const waiting = listOf(fields.waiting).flatMap((write) => {
    const entry = readEntry(fieldsOf(write).entry, limits);
    return entry ? [{ entry, replaces: textsOf(fieldsOf(write).replaces) }] : [];
  });
  return { view: readView(fields.view), battle, lessons, waiting };
}

export function saveOpenWork(session: Area, work: OpenWork): void {
  // If the old value stayed, a reload would show older text than the library has.
  if (!session.writeJson(TAB_KEY, { version: VERSION, ...work })) session.remove(TAB_KEY);
}
