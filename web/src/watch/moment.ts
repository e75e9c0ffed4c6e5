// The moment of the battle that is on screen, which a reload comes back to.

import type { Area } from "../keep/area.js";
import { VERSION } from "../keep/entries.js";
import { type Project, fieldsOf, isSame, isWhole } from "../keep/project.js";

const KEY = "tercet-moment";

export interface Moment {
  round: number;
  /** The instructions executed. */
  steps: number;
  isPlaying?: boolean;
}

export function saveMoment(session: Area, project: Project, moment: Moment): void {
  session.writeJson(KEY, { version: VERSION, project, ...moment });
}

/** Gives null unless this tab was last seen watching this very project. */
export function loadMoment(session: Area, project: Project): Moment | null {
  const { version, round, steps, isPlaying, ...fields } = fieldsOf(session.readJson(KEY));
  if (version !== VERSION || !isSame(fields.project as Project, project)) return null;
  if (!isWhole(round, 1, project.settings.rounds) || !isWhole(steps, 0, Infinity)) return null;
  return { round, steps, isPlaying: isPlaying === true };
}
