// A battle as a visitor has set it up, and the check of one that comes from outside.

import type { Catalogue, Plan } from "../../tercet/src/boundary.js";
import { toPlan } from "../../tercet/src/options.js";
import { grouped } from "../dom.js";

/** The most characters of a warrior in the editor. */
export const LONGEST_TEXT = 100_000;
export const MOST_ROUNDS = 10_000;
const LONGEST_WORD = 60;

/** A warrior's text. The editor changes it in place, so the object stands for the warrior. */
export interface Source {
  readonly file: string;
  text: string;
}

export interface Settings {
  preset: string;
  dialect: "standard" | "0.9.2";
  /** As on the command line. If it is empty, the default holds. */
  seed: string;
  rounds: number;
}

export interface Project {
  warriors: Source[];
  settings: Settings;
}

/** What a project that comes from outside is checked against. */
export type Limits = Pick<Catalogue, "presets" | "most_warriors">;

export function defaultSettings(catalogue: Catalogue): Settings {
  return { preset: "94", dialect: "standard", seed: "", rounds: catalogue.default_rounds };
}

export function isSame<T extends Project | Source | Source[]>(one: T, other: T): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

export function planOf({ seed, ...others }: Settings): Plan {
  return toPlan({ ...others, seed: seed === "" ? undefined : seed });
}

/** The last part of a path, short, and without characters that would disturb the text around it. */
export function fileName(path: string): string {
  const last = path.split(/[\\/]/).at(-1) ?? "";
  return last.replace(/[\p{Cc}\p{Cf}]/gu, "").slice(-LONGEST_WORD) || "warrior.red";
}

export function newSource(path: string, text: string): Source {
  const file = fileName(path);
  if (text.length > LONGEST_TEXT) {
    throw new Error(`${file} is over the limit of ${grouped(LONGEST_TEXT)} characters`);
  }
  return { file, text: text.replace(/\r\n?/g, "\n") };
}

/** The fields of anything. What is no object has none. */
export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};
}

export function isWhole(value: unknown, least: number, most: number): value is number {
  return Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
}

/** Reads a project from a link or from storage, or throws. */
export function readProject(value: unknown, catalogue: Limits): Project {
  const { warriors, settings } = fieldsOf(value);
  if (!Array.isArray(warriors) || !isWhole(warriors.length, 1, catalogue.most_warriors)) {
    throw new Error(`it must have from 1 to ${catalogue.most_warriors} warriors`);
  }
  return { warriors: warriors.map(readSource), settings: readSettings(settings, catalogue) };
}

export function readSource(value: unknown): Source {
  const { file, text } = fieldsOf(value);
  if (typeof file === "string" && typeof text === "string") return newSource(file, text);
  throw new Error("a warrior in it is no text");
}

function readSettings(value: unknown, catalogue: Limits): Settings {
  const { preset, dialect, seed, rounds } = fieldsOf(value);
  const hill = catalogue.presets.find(({ key }) => key === preset);
  const isDialect = dialect === "standard" || dialect === "0.9.2";
  const isSeed = typeof seed === "string" && seed.length <= LONGEST_WORD;
  if (hill && isDialect && isSeed && isWhole(rounds, 1, MOST_ROUNDS)) {
    return { preset: hill.key, dialect, seed, rounds };
  }
  throw new Error("its settings are not valid");
}
