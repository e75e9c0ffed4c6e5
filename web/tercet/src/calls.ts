// The calls that keep no state. Their names and results are those of the Python package.

import type {
  BattleResult,
  BenchmarkResult,
  Code,
  Comparison,
  Diagnostic,
  Explanation,
  Rules,
} from "./boundary.js";
import { SharedEngine } from "./engine.js";
import { AssemblyError } from "./errors.js";
import { type Schedule, toPlan } from "./options.js";
import {
  type Entrant,
  type Warrior,
  toEntrant,
  toEntrants,
  toText,
  withNumericPin,
} from "./warrior.js";

const engine = new SharedEngine();

export interface AssembleOptions extends Rules {
  /** The value of `WARRIORS`. Without it that is 2, and no assertion fails for it. */
  warriors?: number;
  /** Likewise for `ROUNDS`, which is 1. */
  rounds?: number;
}

export interface BattleOptions extends Schedule {
  /** pMARS's `-=`. Without it, the preset's, or `(W*W-1)/S`. */
  formula?: string;
  measure?: boolean;
}

export interface BenchmarkOptions extends Schedule {
  /** `benchmark` plays until its 95% margin is at most this. `compare` takes versions that differ by no more for level. */
  margin?: number;
}

/** JSON would turn `NaN` into `null`, which means none. */
function checkedMargin(margin: number | undefined): number | undefined {
  if (margin === undefined || Number.isFinite(margin)) return margin;
  throw new TypeError(`margin must be a finite number, not ${margin}`);
}

function warn(warning: string | null): void {
  if (warning !== null) console.warn(`tercet: ${warning}`);
}

async function translate(
  text: string | Uint8Array,
  { warriors, rounds, ...rules }: AssembleOptions,
): Promise<[Code | null, Diagnostic[]]> {
  const bytes = text instanceof Uint8Array ? text : new TextEncoder().encode(toText(text).text);
  const request = { plan: toPlan(rules), warriors, rounds };
  const { value } = await engine.call("assemble", request, { bytes });
  return [value.warrior, value.diagnostics];
}

/** Assembles Redcode, or throws an `AssemblyError`. Bytes may be in any usual encoding. */
export async function assemble(
  text: string | Uint8Array,
  options: AssembleOptions = {},
): Promise<Warrior> {
  const [warrior, diagnostics] = await translate(text, options);
  if (warrior === null) throw new AssemblyError(diagnostics);
  return withNumericPin(warrior);
}

/** The errors and warnings of some Redcode. */
export async function check(
  text: string | Uint8Array,
  options: AssembleOptions = {},
): Promise<Diagnostic[]> {
  const [, diagnostics] = await translate(text, options);
  return diagnostics;
}

/** Plays from 1 to 36 warriors in one core. */
export async function battle(
  warriors: Iterable<Entrant>,
  { measure, progress, ...options }: BattleOptions = {},
): Promise<BattleResult> {
  const fight = { plan: toPlan(options), warriors: toEntrants("warriors", warriors), measure };
  const { value } = await engine.call("battle", fight, { progress });
  warn(value.warning);
  return value.result;
}

/**
 * Plays each candidate against each opponent. Element `[i][j]` is the score of candidate i against
 * opponent j: 3 a win and 1 a tie, per 100 rounds. With `counts` it is the wins, losses and ties.
 */
export function score(
  candidates: Iterable<Entrant>,
  opponents: Iterable<Entrant>,
  options?: Schedule & { counts?: false },
): Promise<number[][]>;
export function score(
  candidates: Iterable<Entrant>,
  opponents: Iterable<Entrant>,
  options: Schedule & { counts: true },
): Promise<[wins: number, losses: number, ties: number][][]>;
export async function score(
  candidates: Iterable<Entrant>,
  opponents: Iterable<Entrant>,
  { counts, progress, ...options }: Schedule & { counts?: boolean } = {},
): Promise<(number | number[])[][]> {
  if ("margin" in options) throw new RangeError("margin is an option of benchmark() and compare()");
  const pairs = {
    plan: toPlan(options),
    candidates: toEntrants("candidates", candidates),
    opponents: toEntrants("opponents", opponents),
  };
  const { value } = await engine.call("score", pairs, { progress });
  warn(value.warning);
  return value.rows.map((row) =>
    row.map((duel) => (counts ? [duel.wins, duel.losses, duel.ties] : duel.score)),
  );
}

/** One warrior's mean score against some opponents. With a `margin`, it chooses the rounds itself. */
export async function benchmark(
  warrior: Entrant,
  opponents: Iterable<Entrant>,
  { margin, progress, ...options }: BenchmarkOptions = {},
): Promise<BenchmarkResult> {
  const request = {
    plan: toPlan(options),
    warrior: toEntrant(warrior),
    opponents: toEntrants("opponents", opponents),
    margin: checkedMargin(margin),
  };
  const { value } = await engine.call("benchmark", request, { progress });
  warn(value.warning);
  return value.result;
}

/** Plays versions of a warrior on the same starts, until it is clear which is better, or that they are level. */
export async function compare(
  versions: Iterable<Entrant>,
  opponents: Iterable<Entrant>,
  { margin, progress, ...options }: BenchmarkOptions = {},
): Promise<Comparison> {
  const request = {
    plan: toPlan(options),
    versions: toEntrants("versions", versions),
    opponents: toEntrants("opponents", opponents),
    margin: checkedMargin(margin),
    leaves_out: false,
  };
  const { value } = await engine.call("compare", request, { progress });
  warn(value.warning);
  return value.result;
}

/** Plays a duel, and says how its rounds were decided, in terms of the two sources. */
export async function explain(
  warrior: string,
  opponent: string,
  { progress, ...options }: Omit<Schedule, "exhaustive" | "permute"> = {},
): Promise<Explanation> {
  const given = Object.entries(options as Record<string, unknown>);
  const defined = given.filter(([, value]) => value !== undefined);
  const keywords = defined.map(([name, value]) => `${name}: ${JSON.stringify(value)}, `).join("");
  const duel = {
    plan: toPlan(options),
    warrior: toText(warrior),
    opponent: toText(opponent),
    command: `Stepper.create([warrior, opponent], { ${keywords}round: ROUND })`,
  };
  const { value } = await engine.call("explain", duel, { progress });
  warn(value.warning);
  return value.explanation;
}
