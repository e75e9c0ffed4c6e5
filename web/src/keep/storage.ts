// What is kept in the browser from visit to visit.

import type { Catalogue } from "../engine/catalogue.js";
import { notify } from "../notice.js";
import { type Project, fieldsOf, isWhole, readProject } from "./project.js";

export const KEY = "tercet";
/** Where something unreadable is put, so that it is not written over. */
const RESCUE_KEY = "tercet-unread";
const VERSION = 1;

export type Tab = "write" | "improve" | "learn";

export interface Attempt {
  text: string;
  isPassed: boolean;
}

export interface Kept {
  project: Project;
  /** The work that links have replaced, the latest first. */
  shelf: Project[];
  /** The warrior in the editor. */
  selected: number;
  tab: Tab;
  lesson: string;
  /** By lesson. */
  attempts: Record<string, Attempt>;
}

function parse(json: string, catalogue: Catalogue): Kept {
  const { version, shelf, selected, tab, lesson, ...fields } = fieldsOf(JSON.parse(json));
  if (version !== VERSION) throw new Error("it is of another version");
  const project = readProject(fields.project, catalogue);
  const attempts: Kept["attempts"] = {};
  for (const [id, attempt] of Object.entries(fieldsOf(fields.attempts))) {
    const { text, isPassed } = fieldsOf(attempt);
    if (typeof text === "string") attempts[id] = { text, isPassed: isPassed === true };
  }
  return {
    project,
    shelf: Array.isArray(shelf) ? shelf.map((each) => readProject(each, catalogue)) : [],
    selected: isWhole(selected, 0, project.warriors.length - 1) ? selected : 0,
    tab: tab === "improve" || tab === "learn" ? tab : "write",
    lesson: typeof lesson === "string" ? lesson : "",
    attempts,
  };
}

/** A browser may refuse storage altogether, and `save` then says so. */
export function load(catalogue: Catalogue): Kept | null {
  let json: string | null = null;
  try {
    json = localStorage.getItem(KEY);
    return json === null ? null : parse(json, catalogue);
  } catch {
    if (json !== null && write(RESCUE_KEY, json)) {
      notify(`Your saved work cannot be read. It is set aside in storage, as ${RESCUE_KEY}.`);
    }
    return null;
  }
}

let lastSaveWorked = true;

export function save(kept: Kept): void {
  const works = write(KEY, JSON.stringify({ version: VERSION, ...kept }));
  if (lastSaveWorked && !works) {
    notify("This browser cannot keep your work. Use Save or Share before you leave.");
  }
  lastSaveWorked = works;
}

function write(key: string, json: string): boolean {
  try {
    localStorage.setItem(key, json);
    return true;
  } catch {
    return false;
  }
}
