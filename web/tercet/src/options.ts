// The options that calls take, and the form in which the module takes them.

/** The settings: a preset, and changes to it. Without a preset they are pMARS's defaults. */
export interface Rules {
  /** A hill, such as `"94nop"` or `"nano"`. `"auto"` is the one that the first warrior names. */
  preset?: string;
  dialect?: "standard" | "0.9.2";
  core_size?: number;
  cycles?: number;
  processes?: number;
  length?: number;
  distance?: number;
  pspace_size?: number;
  read_limit?: number;
  write_limit?: number;
  icws88?: boolean;
  allows_pspace?: boolean;
  /** Whether a lone survivor plays on, to the last of its cycles. */
  play_on?: boolean;
}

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
  /** Hears of the rounds played so far. What it throws ends the call. */
  progress?: (played: number) => void;
}

/** Whatever is not named here is taken for a setting, and the module refuses those it lacks. */
export function toPlan(options: Omit<Schedule, "progress"> & { formula?: string }): object {
  for (const [name, value] of Object.entries(options)) {
    // JSON would turn these into `null`, which means the default.
    if (typeof value === "number" && !Number.isInteger(value)) {
      throw new TypeError(`${name} must be an integer, not ${value}`);
    }
  }
  const { rounds, seed, exhaustive, positions, first, formula, ...rules } = options;
  if (typeof seed === "number" && (seed < 0 || seed >= 2 ** 31)) {
    throw new RangeError("seed must be from the distance to 2147483647");
  }
  return {
    rules,
    rounds,
    seed: typeof seed === "number" ? String(seed) : seed,
    fixed_series: seed === null,
    exhaustive,
    positions: typeof positions?.[0] === "number" ? [positions] : positions,
    first: typeof first === "number" ? [first] : first,
    formula,
  };
}
