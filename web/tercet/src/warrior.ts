// Warriors as plain objects, and the form in which the module takes them.

import type { Code, TextOrCode } from "./boundary.js";

export interface Warrior extends Omit<Code, "pin"> {
  /** Warriors with the same PIN share their P-space. It is a string if no number can hold it. */
  pin: number | string | null;
}

/** Redcode, which is assembled for the very battle that it is given to, or a warrior. */
export type Entrant = string | (Partial<Warrior> & Pick<Warrior, "instructions">);

export function toText(text: unknown): { text: string } {
  if (typeof text !== "string") throw new TypeError(`Redcode must be a string, not ${typeof text}`);
  return { text };
}

export function toEntrants(name: string, entrants: Iterable<Entrant>): TextOrCode[] {
  if (typeof entrants === "string" || !(Symbol.iterator in Object(entrants))) {
    throw new TypeError(`${name} must be a list of warriors`);
  }
  return Array.from(entrants, toEntrant);
}

export function toEntrant(entrant: Entrant): TextOrCode {
  if (typeof entrant === "string") return { text: toText(entrant) };
  if (!Array.isArray((entrant as Partial<Warrior> | null)?.instructions)) {
    throw new TypeError("a warrior must be a string of Redcode, or have instructions");
  }
  const { instructions, start = 0, name = "Unknown", author = "Anonymous" } = entrant;
  const pin = entrant.pin?.toString() ?? null;
  return { code: { instructions, start, name, author, pin, core_size: entrant.core_size ?? null } };
}

/** The module writes a PIN in digits. */
export function withNumericPin(warrior: Code): Warrior {
  const pin = Number(warrior.pin ?? NaN);
  return Number.isSafeInteger(pin) ? { ...warrior, pin } : warrior;
}
