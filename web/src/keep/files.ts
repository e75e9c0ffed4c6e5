// Reading the files, folders and archives that a visitor brings, and saving a warrior.

import { grouped, make } from "../dom.js";
import type { Catalogue } from "../engine/catalogue.js";
import { Remote } from "../engine/remote.js";
import { sentence } from "../notice.js";
import { type Source, fileName } from "./project.js";

const MOST_WARRIORS = 5000;
/** Of any kind, in a dropped folder and the folders inside it. */
const MOST_ENTRIES = 50_000;

export class Files {
  readonly #remote: Remote;
  readonly #catalogue: Catalogue;

  constructor(module: WebAssembly.Module, catalogue: Catalogue) {
    this.#remote = new Remote(module);
    this.#catalogue = catalogue;
  }

  /** The warriors in some files, of which any may be an archive. */
  async read(files: File[]): Promise<Source[]> {
    const limit = this.#catalogue.most_archive_bytes;
    const tooMuch = `that is over the limit of ${limit >> 20} MiB or ${grouped(MOST_WARRIORS)} warriors`;
    const bytes = files.reduce((sum, file) => sum + file.size, 0);
    if (bytes > limit || files.length > MOST_WARRIORS) throw new Error(tooMuch);
    const sources: Source[] = [];
    let characters = 0;
    for (const file of files) {
      for (const { file: path, text } of await this.#readOne(file)) {
        sources.push({ file: fileName(path), text });
        characters += text.length;
      }
      if (characters > limit || sources.length > MOST_WARRIORS) throw new Error(tooMuch);
    }
    if (sources.length === 0) {
      const endings = this.#catalogue.extensions.map((extension) => `.${extension}`).join(", ");
      throw new Error(`there is no warrior there; their files end in ${endings}`);
    }
    return sources;
  }

  async #readOne(file: File): Promise<Source[]> {
    try {
      const bytes = new Uint8Array(await file.arrayBuffer());
      const call = { read: { file: file.name } };
      return (await this.#remote.call<Source[]>(call, { bytes })).value;
    } catch (cause) {
      throw new Error(`cannot read ${fileName(file.name)}. ${sentence(cause)}`, { cause });
    }
  }

  /** Of a folder's files, those that hold warriors, in the order of their names. */
  warriorsAmong(files: Iterable<File>): File[] {
    const wanted = [...files].filter((file) => this.#isWarrior(file.name));
    return wanted.sort((one, other) => (one.name < other.name ? -1 : 1));
  }

  #isWarrior(name: string): boolean {
    const extension = /^[^.].*\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? "";
    return this.#catalogue.extensions.includes(extension);
  }

  /** The warriors' files in a folder, at any depth. */
  async inFolder(folder: FileSystemDirectoryEntry): Promise<File[]> {
    const files: File[] = [];
    const entries: FileSystemEntry[] = [folder];
    // The loop also reaches the entries that it adds.
    for (const entry of entries) {
      if (entry.isFile && this.#isWarrior(entry.name)) {
        const found = entry as FileSystemFileEntry;
        files.push(await new Promise<File>((resolve, reject) => found.file(resolve, reject)));
      } else if (entry.isDirectory && !entry.name.startsWith(".")) {
        await addEntries(entry as FileSystemDirectoryEntry, entries);
      }
    }
    return this.warriorsAmong(files);
  }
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
  take: (files: File[]) => void,
): void {
  opener.onclick = (): void => chooser.click();
  chooser.onchange = (): void => {
    const files = [...(chooser.files ?? [])];
    // So that the same file can be chosen again.
    chooser.value = "";
    if (files.length > 0) take(files);
  };
}

export function download({ file, text }: Source): void {
  const link = make("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  // A link may name its files as it likes, but what is saved is a warrior.
  link.download = /\.(red|rc|redcode)$/i.test(file) ? file : `${file}.red`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
