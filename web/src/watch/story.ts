// The sentence under the core.

import type { Frame } from "../../tercet/src/boundary.js";
import { grouped, listed } from "../dom.js";

/** The last step, and then how the round stands. */
export function tell(frame: Frame, names: string[]): string {
  const last = frame.narration ?? "The warriors are loaded, and nobody has moved yet.";
  if (!frame.is_over) return frame.has_stopped ? `${last} The next cell is a breakpoint.` : last;
  const survivors = names.filter((_, place) => frame.warriors[place]?.died_in === null);
  const when = `after ${grouped(frame.cycle)} cycles`;
  if (survivors.length === 0) return last;
  if (names.length === 1) return `${last} It is still alive ${when}.`;
  if (survivors.length === 1) return `${last} ${survivors.join()} wins.`;
  return `${last} It is a tie between ${listed(survivors, Infinity)}, ${when}.`;
}
