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
  const assemble = { plan: planOf({ ...settings, dialect: "standard" }) };
  const suitable = [];
  for (const each of EXAMPLES) {
    const bytes = new TextEncoder().encode(each.text);
    const { value } = await remote.call<{ diagnostics: unknown[] }>({ assemble }, { bytes });
    if (value.diagnostics.length === 0) suitable.push(each);
  }
  return suitable;
}

/** A warrior of its own, which can be edited. */
export const copyOf = ({ file, text }: Source): Source => ({ file, text });

/** A copy of one of the examples for `94`. */
export function example(file: string): Source {
  const found = EXAMPLES.find((each) => each.hill === "94" && each.file === file);
  if (!found) throw new Error(`there is no example ${file}`);
  return copyOf(found);
}
