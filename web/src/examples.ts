// The warriors of examples/redcode, which are built into the page.

import type { Remote } from "./engine/remote.js";
import { type Settings, type Source, fileName, planOf } from "./keep/project.js";

export interface Example extends Source {
  /** The hill that it names. */
  hill: string;
  name: string;
  strategy: string;
}

const texts = import.meta.glob<string>("../../examples/redcode/**/*.red", {
  query: "?raw",
  import: "default",
  eager: true,
});

function comments(text: string, word: string): string {
  const lines = text.split("\n").filter((line) => line.startsWith(word));
  return lines.map((line) => line.slice(word.length).trim()).join(" ");
}

/** What a warrior calls itself, or else its file. */
export function nameOf({ file, text }: Source): string {
  const name = /^[ \t]*;name[ \t]+(\S.{0,39})/im.exec(text)?.[1];
  return name?.replace(/[\p{Cc}\p{Cf}]/gu, "").trim() ?? file;
}

export const EXAMPLES: Example[] = Object.entries(texts).map(([path, text]) => ({
  file: fileName(path),
  text,
  hill: comments(text, ";redcode-"),
  name: comments(text, ";name"),
  strategy: comments(text, ";strategy"),
}));

/** The examples that were written for the hill if those make a duel, or else all that can play on it. */
export async function examplesFor(settings: Settings, remote: Remote): Promise<Example[]> {
  const own = EXAMPLES.filter(({ hill }) => hill === settings.preset);
  if (own.length >= 2) return own;
  const plan = planOf({ ...settings, dialect: "standard", seed: "" });
  const { value: fits } = await remote.call("fit", { plan, texts: EXAMPLES, warriors: 2 });
  return EXAMPLES.filter((_, index) => fits[index]?.error === null);
}

/** A warrior of its own, which can be edited. */
export const copyOf = ({ file, text }: Source): Source => ({ file, text });

/** A copy of one of the examples for `94`. */
export function example(file: string): Source {
  const found = EXAMPLES.find((each) => each.hill === "94" && each.file === file);
  if (!found) throw new Error(`there is no example ${file}`);
  return copyOf(found);
}
