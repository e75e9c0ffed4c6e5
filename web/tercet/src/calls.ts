// The calls that keep no state. Their names and results are those of the Python package.

import { SharedEngine } from "./engine.js";
import { AssemblyError, type Diagnostic, type Report, toDiagnostic } from "./errors.js";
import { type Rules, type Schedule, toPlan } from "./options.js";
import { type Entrant, type Warrior, toEntrants, toText, withNumericPin } from "./warrior.js";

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

/** What one warrior did in one round. */
export interface Measurement {
  /** The cycle that it died in, or -1. */
  death_cycle: number;
  /** The processes that its `SPL`s added. */
  spawned: number;
  /** How many different cells it executed. */
  executed: number;
  /** How many different cells it wrote. */
  written: number;
}

/** How a battle went. The lists have one number for each warrior. */
export interface BattleResult {
  /** The rounds that it alone survived. */
  wins: number[];
  /** The rounds that it died in. */
  losses: number[];
  /** The rounds that nobody won. */
  ties: number;
  /** The formula's points: for two warriors, 3 a win and 1 a tie. */
  scores: number[];
  rounds: number;
  instructions: number;
  /** With `measure`, by round and then by warrior. */
  measurements: Measurement[][] | null;
}

/** A line of the source of warrior 0 or 1, counted from 1. */
export interface Line {
  warrior: number;
  line: number;
  text: string;
}

/** Something that happened to one warrior in some rounds. */
export interface Cause {
  warrior: number;
  kind:
    | "bombed"
    | "misled"
    | "self_bombed"
    | "own_instruction"
    | "ran_off"
    | "first_hit"
    | "stunned"
    | "captured"
    | "tie";
  /** The line that did it most often. */
  by: Line | null;
  /** The warrior's own line that was hit most often. */
  target: Line | null;
  rounds: number;
  /** Of all the rounds, from 0 to 1. */
  share: number;
  /** When it happened or began, on average. */
  cycle: number;
  /** How long a stun or a capture took, on average. */
  turns: number | null;
  example_round: number;
  example_cycle: number;
  description: string;
  /** The call that opens the example's round. */
  command: string;
}

/** The first warrior's result, and its causes. */
export interface Explanation {
  wins: number;
  losses: number;
  ties: number;
  score: number;
  causes: Cause[];
  /** The whole of it, in short. */
  text: string;
}

interface Warned {
  warning: string | null;
}

function withoutWarning<T>({ warning, ...result }: T & Warned): T {
  if (warning !== null) console.warn(`tercet: ${warning}`);
  return result as T;
}

async function translate(
  text: string | Uint8Array,
  { warriors, rounds, ...rules }: AssembleOptions,
): Promise<[Warrior | null, Diagnostic[]]> {
  const bytes = text instanceof Uint8Array ? text : new TextEncoder().encode(toText(text).text);
  const call = { assemble: { plan: toPlan(rules), warriors, rounds } };
  const { value } = await engine.call<{ warrior: Warrior | null; diagnostics: Report[] }>(call, {
    bytes,
  });
  return [value.warrior, value.diagnostics.map(toDiagnostic)];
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
  const { value } = await engine.call<BattleResult & Warned>({ battle: fight }, { progress });
  return withoutWarning<BattleResult>(value);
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
  interface Table {
    rows: Pick<Explanation, "wins" | "losses" | "ties" | "score">[][];
  }
  const pairs = {
    plan: toPlan(options),
    candidates: toEntrants("candidates", candidates),
    opponents: toEntrants("opponents", opponents),
  };
  const { value } = await engine.call<Table & Warned>({ score: pairs }, { progress });
  const { rows } = withoutWarning<Table>(value);
  return rows.map((row) =>
    row.map((duel) => (counts ? [duel.wins, duel.losses, duel.ties] : duel.score)),
  );
}

/** Plays a duel, and says how its rounds were decided, in terms of the two sources. */
export async function explain(
  warrior: string,
  opponent: string,
  { progress, ...options }: Omit<Schedule, "exhaustive"> = {},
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
  const { value } = await engine.call<Explanation & Warned>({ explain: duel }, { progress });
  const { wins, losses, ties, score, causes, text } = withoutWarning<Explanation>(value);
  return { wins, losses, ties, score, causes, text };
}
