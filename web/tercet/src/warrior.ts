// Warriors as plain objects, and the form in which the module takes them.

/** One instruction, such as `{ opcode: "MOV", modifier: "I", a_mode: "$", a: 0, b_mode: "$", b: 1 }`. */
export interface Instruction {
  opcode: string;
  modifier: string;
  a_mode: string;
  a: number;
  b_mode: string;
  b: number;
}

export interface Warrior {
  instructions: Instruction[];
  /** The index of the instruction that runs first. */
  start: number;
  name: string;
  author: string;
  /** Warriors with the same PIN share their P-space. It is a string if no number can hold it. */
  pin: number | string | null;
  /** The size that its numbers are meant for. With `null`, they are reduced to fit any core. */
  core_size: number | null;
}

/** Redcode, which is assembled for the very battle that it is given to, or a warrior. */
export type Entrant = string | (Partial<Warrior> & Pick<Warrior, "instructions">);

export function toText(text: unknown): { text: string } {
  if (typeof text !== "string") throw new TypeError(`Redcode must be a string, not ${typeof text}`);
  return { text };
}

export function toEntrants(name: string, entrants: Iterable<Entrant>): object[] {
  if (typeof entrants === "string" || !(Symbol.iterator in Object(entrants))) {
    throw new TypeError(`${name} must be a list of warriors`);
  }
  return Array.from(entrants, toEntrant);
}

function toEntrant(entrant: Entrant): object {
  if (typeof entrant === "string") return { text: toText(entrant) };
  if (!Array.isArray((entrant as Partial<Warrior> | null)?.instructions)) {
    throw new TypeError("a warrior must be a string of Redcode, or have instructions");
  }
  const { instructions, start = 0, name = "Unknown", author = "Anonymous", core_size } = entrant;
  return {
    warrior: { instructions, start, name, author, pin: entrant.pin?.toString(), core_size },
  };
}

/** The module writes a PIN in digits. */
export function withNumericPin(warrior: Warrior): Warrior {
  const pin = Number(warrior.pin ?? NaN);
  return Number.isSafeInteger(pin) ? { ...warrior, pin } : warrior;
}
