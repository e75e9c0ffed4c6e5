// The options that calls take, and the form in which the module takes them.

import type { Plan, Rules } from "./boundary.js";

/** The settings, and where the warriors stand. */
export interface Starts extends Rules {
  /** pMARS's `-F`, and `null` is its `-f`. Without one it is 4000, or the distance + 1. */
  seed?: number | string | null;
  /** Each warrior's address: once, or for each round. */
  positions?: number[] | number[][];
  /** The warrior that moves first: once, or for each round. */
  first?: number | number[];
}

/** The settings, and the rounds. */
export interface Schedule extends Starts {
  /** 100 unless given. */
  rounds?: number;
  /** Plays every position in both orders, in place of `rounds`. */
  exhaustive?: boolean;
  /** pMARS's `-P`: plays `rounds` of the starts that `exhaustive` plays, none of them twice. */
  permute?: boolean;
  /** Hears of the rounds played so far. What it throws ends the call. */
  progress?: (played: number) => void;
}

/** Whatever is not named here is taken for a setting, and the module refuses those it lacks. */
export function toPlan(options: Omit<Schedule, "progress"> & { formula?: string }): Plan {
  for (const [name, value] of Object.entries(options)) {
    // JSON would turn these into `null`, which means the default.
    if (typeof value === "number" && !Number.isInteger(value)) {
      throw new TypeError(`${name} must be an integer, not ${value}`);
    }
  }
  const { rounds, seed, exhaustive, permute, positions, first, formula, ...rules } = options;
  const isOneRow = typeof positions?.[0] === "number";
  return {
    rules,
    // Without rounds, `-P` plays every start.
    rounds: exhaustive ? undefined : rounds,
    permute: exhaustive ? exhaustive : permute,
    seed: seed ?? undefined,
    fixed_series: seed === null,
    positions: (isOneRow ? [positions] : positions) as number[][] | undefined,
    first: typeof first === "number" ? [first] : first,
    formula,
  };
}
