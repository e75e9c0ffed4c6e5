// How the rounds of a duel were decided. Each cause is a button that shows such a round.

import type { Cause, Explained, Motion } from "../../tercet/src/boundary.js";
import { make, makeButton, withCode } from "../dom.js";

/** Under each heading, before the rest are folded away. */
const MOST_SHOWN = 3;

/** To just after the step that did it. A hit is the doing of whoever wrote the cell. */
export function momentOf(cause: Cause): Motion {
  if (cause.kind === "tie") return { cycle: cause.example_cycle };
  const warrior = cause.kind === "first_hit" ? (cause.by?.warrior ?? cause.warrior) : cause.warrior;
  return { turn: { cycle: cause.example_cycle, warrior } };
}

export function listCauses(
  explained: Explained,
  show: (cause: Cause, from: HTMLElement) => void,
): HTMLElement[] {
  const item = (cause: Cause): HTMLElement => {
    const share = cause.share < 0.005 ? "<1%" : `${Math.round(100 * cause.share)}%`;
    const where = make("span", "where", `Watch round ${cause.example_round}`);
    const text = make("span", "", ...withCode(`${cause.description}. `), where);
    const made = makeButton("cause", () => show(cause, made), make("b", "", share), text);
    return made;
  };
  const elements: HTMLElement[] = [];
  for (const { heading, causes } of explained.sections) {
    const items = causes.flatMap((index) => explained.explanation.causes[index] ?? []).map(item);
    const rarer = items.splice(MOST_SHOWN);
    elements.push(make("h4", "", heading), ...items);
    if (rarer.length > 0) {
      elements.push(make("details", "", make("summary", "", `${rarer.length} more`), ...rarer));
    }
  }
  return elements;
}
