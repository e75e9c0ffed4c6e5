// Saving work as files, and the sign that the browser cannot keep it.

import { strToU8, zipSync } from "fflate";
import { box, button, make, withoutRepeats } from "../dom.js";
import type { Store } from "../store.js";
import type { Entry } from "./entries.js";
import type { Source } from "./project.js";

function downloadAs(name: string, content: BlobPart): void {
  const link = make("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A link may name its files as it likes, but what is saved is a warrior. */
function warriorFile(file: string): string {
  return /\.(red|rc|redcode|war)$/i.test(file) ? file : `${file}.red`;
}

export function download({ file, text }: Source): void {
  downloadAs(warriorFile(file), text);
}

function filesOf(entry: Entry): Source[] {
  if (entry.kind === "unreadable") return [{ file: "unreadable.txt", text: entry.text }];
  const sources = entry.kind === "battle" ? entry.project.warriors : [entry.source];
  // Some file systems take `Imp.red` and `imp.red` for one file.
  const names = sources.map(({ file }) => warriorFile(file).toLowerCase());
  const distinct = withoutRepeats(names, (name, place) => `${place}-${name}`);
  return sources.map(({ text }, place) => ({ file: distinct[place] ?? "", text }));
}

/** As one zip, with a folder for each entry. */
export function downloadAll(entries: Entry[]): void {
  const files: Record<string, Uint8Array> = {};
  for (const [index, entry] of entries.entries()) {
    for (const { file, text } of filesOf(entry)) {
      files[`${index + 1}-${entry.kind}/${file}`] = strToU8(text);
    }
  }
  downloadAs("warriors.zip", new Uint8Array(zipSync(files)));
}

/** Shows the sign for as long as some work is not kept, and asks before the tab is closed then. */
export function guardWork(store: Store): void {
  const showSign = (): void => {
    box("unkept").hidden = !store.hasUnkeptWork;
  };
  store.watch(showSign);
  addEventListener("storage", () => {
    store.secure();
    showSign();
  });
  addEventListener("beforeunload", (event) => {
    // A tab that the browser had frozen has missed what the others wrote.
    store.secure();
    if (store.hasUnkeptWork) event.preventDefault();
  });
  button("save-unkept").onclick = (): void => downloadAll(store.allWork());

  // Firefox asks the visitor, so this waits until there is work to keep.
  const { id } = store.battle;
  let hasAsked = false;
  store.watch(() => {
    if (hasAsked || store.battle.id === id || store.battle.origin !== "visitor") return;
    hasAsked = true;
    if (isSecureContext && "storage" in navigator) navigator.storage.persist().catch(() => false);
  });
}
