// Reading the files, folders and archives that a visitor brings.
//
// The module decides which of them hold warriors, by the command line's rule. It is first told only
// their paths and sizes, and asks for the bytes that it needs, so a large folder is not read whole.

import { grouped } from "../dom.js";
import { Remote } from "../engine/remote.js";
import { dismiss, launch, notify, sentence } from "../notice.js";
import { type Source, fileName } from "./project.js";

/** Of any kind, in a dropped folder and the folders inside it. */
const MOST_ENTRIES = 50_000;
const MOST_NOTES_SHOWN = 4;

export interface Chosen {
  /** It starts with the name of the folder, if a folder was chosen. */
  path: string;
  file: File;
}

export interface Brought {
  warriors: Source[];
  /** What was passed over, and why. */
  notes: string[];
  has_unread_folders: boolean;
}

export class Files {
  readonly #remote: Remote;

  constructor(module: WebAssembly.Module) {
    this.#remote = new Remote(module);
  }

  /** With `recursive`, a folder that has warriors of its own stands for its subfolders too. */
  async read(chosen: Chosen[], recursive = false): Promise<Brought> {
    const given = new Set<number>();
    for (;;) {
      const files = chosen.map(({ path, file }, index) => ({
        path,
        size: file.size,
        has_bytes: given.has(index),
      }));
      const contents = chosen.filter((_, index) => given.has(index)).map(({ file }) => file);
      const bytes = new Uint8Array(await new Blob(contents).arrayBuffer());
      const { value } = await this.#remote.call("read_files", { files, recursive }, { bytes });
      if (value.wanted.length === 0) {
        const warriors = value.warriors.map(({ file, text }) => ({ file: fileName(file), text }));
        return { ...value, warriors };
      }
      for (const index of value.wanted) given.add(index);
    }
  }
}

/** Says what was passed over among some files. `readAll` reads them again, with their subfolders. */
export function tellOfFiles(
  { notes, has_unread_folders }: Brought,
  readAll: () => Promise<void>,
): void {
  const action = has_unread_folders
    ? { label: "Read all", run: (): void => launch(readAll()) }
    : undefined;
  const sentences = notes.slice(0, MOST_NOTES_SHOWN).map(sentence);
  const untold = notes.length - sentences.length;
  if (untold > 0) sentences.push(`There are ${grouped(untold)} more such notes.`);
  if (notes.length > 0) notify(sentences.join(" "), { topic: "files", action });
  else dismiss("files");
}

/** The files of a dropped folder, at any depth. */
export async function chosenIn(folder: FileSystemDirectoryEntry): Promise<Chosen[]> {
  const chosen: Chosen[] = [];
  const entries: FileSystemEntry[] = [folder];
  // The loop also reaches the entries that it adds.
  for (const entry of entries) {
    if (entry.isDirectory) {
      await addEntries(entry as FileSystemDirectoryEntry, entries);
    } else {
      const found = entry as FileSystemFileEntry;
      const file = await new Promise<File>((resolve, reject) => found.file(resolve, reject));
      chosen.push({ path: entry.fullPath.replace(/^\//, ""), file });
    }
  }
  return chosen;
}

async function addEntries(
  folder: FileSystemDirectoryEntry,
  entries: FileSystemEntry[],
): Promise<void> {
  const reader = folder.createReader();
  // A reader gives some at a time, and at last none.
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((resolve, reject) => {
      reader.readEntries(resolve, reject);
    });
    if (some.length === 0) return;
    entries.push(...some);
    if (entries.length > MOST_ENTRIES) {
      throw new Error(`that folder has over ${grouped(MOST_ENTRIES)} files`);
    }
  }
}

/** Gives `take` the files that are chosen with a hidden input, which `opener` opens. */
export function offerChoice(
  opener: HTMLButtonElement,
  chooser: HTMLInputElement,
  take: (chosen: Chosen[]) => void,
): void {
  opener.onclick = (): void => chooser.click();
  chooser.onchange = (): void => {
    const files = [...(chooser.files ?? [])];
    // So that the same file can be chosen again.
    chooser.value = "";
    if (files.length === 0) return;
    take(files.map((file) => ({ path: file.webkitRelativePath || file.name, file })));
  };
}
