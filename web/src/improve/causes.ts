// How the rounds of a duel were decided. Each cause is a button that shows such a round.

import type { Cause, Explanation } from "../../tercet/src/calls.js";
import { make, makeButton, withCode } from "../dom.js";
import type { Motion } from "../watch/player.js";

/** Under each heading, before the rest are folded away. */
const MOST_SHOWN = 3;

export interface Explained extends Explanation {
  /** Each cause is an index into `causes`. */
  sections: { heading: string; causes: number[] }[];
}

/** To just after the step that did it. A hit is the doing of whoever wrote the cell. */
export function momentOf(cause: Cause): Motion {
  if (cause.kind === "tie") return { cycle: cause.example_cycle };
  const warrior = cause.kind === "first_hit" ? (cause.by?.warrior ?? cause.warrior) : cause.warrior;
  return { turn: { cycle: cause.example_cycle, warrior } };
}

export function listCauses(explained: Explained, show: (cause: Cause) => void): HTMLElement[] {
  const item = (cause: Cause): HTMLElement => {
    const share = cause.share < 0.005 ? "<1%" : `${Math.round(100 * cause.share)}%`;
    const where = make("span", "where", `Watch round ${cause.example_round}`);
    const text = make("span", "", ...withCode(`${cause.description}. `), where);
    return makeButton("cause", () => show(cause), make("b", "", share), text);
  };
  const elements: HTMLElement[] = [];
  for (const { heading, causes } of explained.sections) {
    const items = causes.flatMap((index) => explained.causes[index] ?? []).map(item);
    const rarer = items.splice(MOST_SHOWN);
    elements.push(make("h4", "", heading), ...items);
    if (rarer.length > 0) {
      elements.push(make("details", "", make("summary", "", `${rarer.length} more`), ...rarer));
    }
  }
  return elements;
}
