// The warriors of examples/redcode, which are built into the page.

import { type Source, fileName } from "./keep/project.js";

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

/** The examples that were written for a hill's core. Hills that have none get those of `94`. */
export function examplesFor(preset: string): Example[] {
  const hill = preset === "tinylp" ? "tiny" : preset;
  const own = EXAMPLES.filter((example) => example.hill === hill);
  return own.length > 0 ? own : examplesFor("94");
}

/** A copy of one of the examples for `94`. */
export function example(file: string): Source {
  const found = examplesFor("94").find((each) => each.file === file);
  if (!found) throw new Error(`there is no example ${file}`);
  return { file, text: found.text };
}
