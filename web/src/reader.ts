// The dialog that shows the source of a warrior that is not in the editor.

import { box, byId, make, setText } from "./dom.js";
import type { Source } from "./keep/project.js";

/** `line` counts from 1, and is marked. */
export function showSource({ file, text }: Source, line?: number): void {
  const rows = text.split(/\r\n?|\n/).map((each) => make("li", "", each));
  setText(box("reader-title"), file);
  box("reader-lines").replaceChildren();
  // One at a time, since a file may have more lines than a call can have arguments.
  for (const row of rows) box("reader-lines").append(row);
  byId("reader", HTMLDialogElement).showModal();
  const marked = line === undefined ? undefined : rows[line - 1];
  marked?.classList.add("shown-line");
  (marked ?? rows[0])?.scrollIntoView({ block: "center" });
}
