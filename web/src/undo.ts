// The notice after warriors have left the battle, with the way back.

import { listed } from "./dom.js";
import type { Project } from "./keep/project.js";
import { notify } from "./notice.js";
import type { Store } from "./store.js";

interface Departure {
  before: Project;
  selected: number;
  after: Project;
}

let last: Departure | undefined;

/**
 * Runs `change`, and says which warriors it took out. Such changes in a row, as from a double
 * click, share one notice, and are undone together.
 */
export function withUndo(store: Store, change: () => void): void {
  const { project } = store.battle;
  const { before, selected } =
    last?.after === project ? last : { before: project, selected: store.selected };
  change();
  const after = store.battle.project;
  const gone = before.warriors.filter((source) => !after.warriors.includes(source));
  if (gone.length === 0) return;

  const departure = (last = { before, selected, after });
  // A later removal is a decision of its own.
  setTimeout(() => last === departure && (last = undefined), 5000);
  const files = listed(gone.map(({ file }) => file));
  notify(
    `${files} ${gone.length === 1 ? "is" : "are"} removed, and can be brought back under Add.`,
    {
      topic: "battle",
      action: { label: "Undo", run: () => store.rearrange(before, selected) },
      isTrue: () => store.battle.project === after && store.lesson === null,
    },
  );
}
