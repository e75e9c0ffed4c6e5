// The data that Rust writes into the pages.

/** An instruction: its opcode, modifier, A-mode, A-number, B-mode and B-number. */
type Instruction = number[];

/** A warrior at the start of a round. */
export interface LoadedWarrior {
  name: string;
  author: string;
  start: number;
  code: Instruction[];
  /** Warriors that share their P-space have the same bank. */
  bank: number;
  /** Cell 0 of its P-space. */
  last_result: number;
  /** The other cells that are not 0, by index. */
  pspace: Record<number, number>;
}

/** One round, as `ReplayData` of tercet-arena holds it. It is a stored format. */
export interface ReplayData {
  version: 1;
  dialect: string;
  settings: {
    core_size: number;
    cycles: number;
    processes: number;
    pspace_size: number;
    read_limit: number;
    write_limit: number;
  };
  /** Null for pMARS's fixed series. The site of a hill with a secret seed leaves it out. */
  seed?: number | string | null;
  exhaustive: boolean;
  round: number;
  /** The warrior that moves first. */
  first: number;
  /** The cycles between two entries of `processes`. */
  sample_interval: number;
  opcodes: string[];
  modifiers: string[];
  modes: string[];
  warriors: (LoadedWarrior & {
    position: number;
    turns: number;
    survived: boolean;
    processes: number[];
  })[];
}

/**
 * The starts of a battle's rounds, one after another. Each is the warrior that moves first, and then
 * the position of every warrior but the first, which stands at 0.
 */
export type Starts = number[];

/** A warrior that a hill's replay page knows of. */
export interface HillWarrior {
  id: number;
  name: string;
  author: string;
  has_left: boolean;
  /** Whether there is a `code-ID.js` for it. */
  has_code: boolean;
  /** Whether it came with scores that were played elsewhere. */
  is_imported: boolean;
}

/** What `site/replay.rs` writes into `replay.html`. */
export interface HillReplays {
  /** The parts of a replay's data that are the same for every round. */
  blank: ReplayData;
  /** The members, best first, and then those who have left. */
  warriors: HillWarrior[];
  /** On a melee hill, the ids of those who played the rounds that were scored, in order. */
  lineup: number[] | null;
  /** Whether a round goes on when only one warrior is left. */
  plays_on: boolean;
  /** How many of a battle's first rounds can be shown. */
  shown_rounds: number;
  /** Null if each pairing has its own. */
  starts: Starts | null;
}

/** What a `code-ID.js` holds. */
export interface HillCode {
  /** The warrior as it assembles in first place, and in any later one. */
  places: { start: number; pin: string | null; code: Instruction[] }[];
  /** If each pairing has its own starts: those against itself and each earlier member, by id. */
  starts: Record<number, Starts | undefined>;
}

/** The results on the page of a member of a large hill. */
export interface MemberResults {
  id: number;
  rounds: number;
  /** For each other member, best first: the wins and the losses, or an imported score. */
  results: ([number, number] | number)[];
}

declare global {
  /** From `roster.js`: each member's id and name, and whether it has replays. The best is first. */
  const ROSTER: [number, string, boolean][];
}
