// Plays one warrior against many, shared out among workers.

import type { Figures, Sampled } from "../../tercet/src/boundary.js";
import { Remote, Stopped } from "../engine/remote.js";
import { type Settings, type Source, planOf } from "../keep/project.js";

const MOST_WORKERS = 8;

export interface Match extends Sampled {
  opponent: Source;
}

/** An opponent that cannot play, and why. */
export interface LeftOut {
  opponent: Source;
  reason: string;
}

export interface Benchmark {
  /** It is null if no opponent was played. */
  total: Figures | null;
  matches: Match[];
  leftOut: LeftOut[];
  /** Whether it was stopped before all had been played. */
  isPartial: boolean;
}

export class Scorer {
  readonly #remotes: [Remote, ...Remote[]];
  #isStopped = false;

  constructor(module: WebAssembly.Module) {
    const others = Math.min(navigator.hardwareConcurrency, MOST_WORKERS) - 1;
    const start = (): Remote => new Remote(module);
    this.#remotes = [start(), ...Array.from({ length: others }, start)];
  }

  stop(): void {
    this.#isStopped = true;
    for (const remote of this.#remotes) remote.close();
  }

  /** `progress` hears of the share that is done, from 0 to 1. */
  async score(
    warrior: Source,
    opponents: Source[],
    settings: Settings,
    progress: (share: number) => void,
  ): Promise<Benchmark> {
    const plan = planOf(settings);
    const matches: (Match | undefined)[] = [];
    const leftOut: LeftOut[] = [];
    // All the workers draw from this one iterator.
    const waiting = opponents.entries();
    let playedInAll = 0;

    const work = async (remote: Remote): Promise<void> => {
      for (const [index, opponent] of waiting) {
        if (this.#isStopped) return;
        let counted = 0;
        const count = (played: number): void => {
          playedInAll += played - counted;
          counted = played;
          progress(playedInAll / (opponents.length * settings.rounds));
        };
        try {
          const sample = { plan, warrior, opponent };
          const { value } = await remote.call("sample", sample, { progress: count });
          if ("played" in value) matches[index] = { ...value.played, opponent };
          else leftOut.push({ opponent, reason: value.left_out });
        } catch (error) {
          if (error instanceof Stopped) return;
          throw error;
        }
        count(settings.rounds);
      }
    };

    this.#isStopped = false;
    try {
      await Promise.all(this.#remotes.map(work));
      const played = matches.filter((match) => match !== undefined);
      const estimate = { plan, samples: played.map(({ sample }) => sample) };
      const reply = played.length > 0 ? await this.#remotes[0].call("estimate", estimate) : null;
      const isPartial = played.length + leftOut.length < opponents.length;
      return { total: reply?.value ?? null, matches: played, leftOut, isPartial };
    } finally {
      this.stop();
    }
  }
}
