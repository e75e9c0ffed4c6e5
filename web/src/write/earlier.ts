// The list of earlier work: battles, removed warriors and attempts at lessons.

import { listed, make, makeButton } from "../dom.js";
import { nameOf } from "../examples.js";
import type { Entry } from "../keep/entries.js";
import { downloadAll } from "../keep/saving.js";
import type { Store } from "../store.js";

/** Under each heading, before the rest are folded away. */
const MOST_SHOWN = 4;

const dates = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** Makes the button that closes the dialog, and does something. */
export type MakeChoice = (title: string, about: string, choose: () => void) => HTMLButtonElement;

function headingOf(entry: Entry): string {
  if (entry.kind === "removed") return "Removed warriors";
  return entry.kind === "battle" && entry.origin === "link" ? "From links" : "Earlier work";
}

function titleOf(entry: Entry): string {
  if (entry.kind === "unreadable") return "Work that this page cannot read";
  return entry.kind === "battle"
    ? listed(entry.project.warriors.map(nameOf))
    : nameOf(entry.source);
}

function describe(entry: Entry): string {
  if (entry.kind === "unreadable") return "Click to save it as a file.";
  const date =
    entry.saved === 0 ? "From an earlier version of this page" : dates.format(entry.saved);
  if (entry.kind === "removed") return `${date} · ${entry.source.file}`;
  if (entry.kind === "lesson") return `${date} · the lesson ${entry.lesson}`;
  const { warriors, settings } = entry.project;
  return `${date} · ${listed(warriors.map(({ file }) => file))} on ${settings.preset}`;
}

/** `onDelete` is called when the list has changed. */
export function listEarlierWork(
  store: Store,
  choice: MakeChoice,
  onDelete: () => void,
): HTMLElement[] {
  const row = (entry: Entry): HTMLElement => {
    const title = titleOf(entry);
    const open = (): void =>
      entry.kind === "unreadable" ? downloadAll([entry]) : store.bringBack(entry);
    const askToDelete = (): void => {
      if (!confirm(`Delete “${title}” for good? It cannot be brought back.`)) return;
      store.delete(entry);
      onDelete();
    };
    const remove = makeButton("link", askToDelete, "Delete");
    remove.ariaLabel = `Delete ${title}`;
    return make("div", "earlier", choice(title, describe(entry), open), remove);
  };

  const entries = store.earlierWork();
  return ["Earlier work", "Removed warriors", "From links"].flatMap((heading) => {
    const rows = entries.filter((entry) => headingOf(entry) === heading).map(row);
    if (rows.length === 0) return [];
    const older = rows.splice(MOST_SHOWN);
    const folded = make("details", "", make("summary", "", `${older.length} more`), ...older);
    return [make("h3", "", heading), ...rows, ...(older.length > 0 ? [folded] : [])];
  });
}
