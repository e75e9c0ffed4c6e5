// The errors that calls throw.

import type { Diagnostic, Failure } from "./boundary.js";

/** A text does not assemble. The message holds every diagnostic. */
export class AssemblyError extends Error {
  override readonly name = "AssemblyError";
  readonly diagnostics: Diagnostic[];
  /** The text's place in its battle, from 0. */
  readonly warrior: number;

  constructor(diagnostics: Diagnostic[], warrior = 0) {
    super(diagnostics.map((diagnostic) => diagnostic.rendered).join("\n\n"));
    this.diagnostics = diagnostics;
    this.warrior = warrior;
  }
}

export function toError({ message, diagnostics, warrior }: Failure): Error {
  if (diagnostics === null) return new RangeError(message);
  return new AssemblyError(diagnostics, warrior ?? 0);
}
