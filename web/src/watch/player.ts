// Moves through a round in a worker, and keeps the latest frame of it.

import type { Frame, Motion, Overview, WatchOptions } from "../../tercet/src/boundary.js";
import { Remote } from "../engine/remote.js";
import { type Project, planOf } from "../keep/project.js";
import { launch } from "../notice.js";

/** A frame, with the numbers that its picture is drawn from. */
export interface DrawnFrame extends Frame {
  numbers: Int32Array;
}

/** A tab that was hidden does not make up for the time. */
const LONGEST_FRAME_MILLISECONDS = 100;
/** A key that is held down does not run ahead of the worker by more. */
const MOST_QUEUED = 4;

export class Player {
  overview: Overview | null = null;
  frame: DrawnFrame | null = null;
  /** 1 is forwards, -1 backwards and 0 paused. */
  direction = 0;
  /** In instructions a second. */
  speed = 1;
  readonly #remote: Remote;
  readonly #options: () => WatchOptions;
  readonly #onChange: () => void;
  /** A null asks for the same moment again. */
  #queue: (Motion | null)[] = [];
  #isBusy = false;
  /** The instructions that playing owes, with their fraction, and when that was worked out. */
  #owed = 0;
  #lastTime = 0;

  constructor(module: WebAssembly.Module, options: () => WatchOptions, onChange: () => void) {
    this.#remote = new Remote(module);
    this.#options = options;
    this.#onChange = onChange;
  }

  /** Loads a round. It throws if the battle cannot be played, or another load overtakes it. */
  async load(project: Project, round: number): Promise<Overview> {
    this.#remote.interrupt();
    this.overview = null;
    this.frame = null;
    this.#queue = [];
    const call = { plan: planOf(project.settings), warriors: project.warriors, round };
    this.overview = (await this.#remote.call("open_watch", call)).value;
    return this.overview;
  }

  play(direction: number): void {
    this.direction = direction;
    // The first step comes at once, however slow the speed.
    this.#owed = 1;
    this.#lastTime = performance.now();
    this.#onChange();
    this.#pump();
  }

  /** Goes somewhere. Steps add up, and any other motion overtakes those that wait. */
  move(motion: Motion): void {
    if (!("step" in motion)) this.#queue = [];
    if (this.#queue.length < MOST_QUEUED) this.#queue.push(motion);
    this.#pump();
  }

  /** Asks for the frame again, as the options have changed. */
  refresh(): void {
    if (this.#queue.length === 0) this.#queue.push(null);
    this.#pump();
  }

  #pump(): void {
    if (this.#isBusy || !this.overview) return;
    if (this.#queue.length === 0 && this.direction === 0) return;
    const motion = this.#queue.length > 0 ? this.#queue.shift() : this.#nextStretch();
    const fetching = motion === undefined ? Promise.resolve() : this.#fetch(motion);
    // There is one request for each frame that the browser draws, at most.
    this.#isBusy = true;
    const goOn = (): void => {
      this.#isBusy = false;
      this.#pump();
    };
    launch(fetching.finally(() => requestAnimationFrame(goOn)));
  }

  /** As far as playing has come since it last moved, if that is a whole step. */
  #nextStretch(): Motion | undefined {
    const now = performance.now();
    this.#owed += (this.speed * Math.min(now - this.#lastTime, LONGEST_FRAME_MILLISECONDS)) / 1000;
    this.#lastTime = now;
    const steps = Math.floor(this.#owed);
    this.#owed -= steps;
    return steps === 0 ? undefined : { play: this.direction * steps };
  }

  async #fetch(motion: Motion | null): Promise<void> {
    const { direction } = this;
    try {
      const { value, bytes } = await this.#remote.call("watch", {
        motion,
        options: this.#options(),
      });
      this.frame = { ...value, numbers: new Int32Array(bytes.buffer) };
      const isAtEdge = direction > 0 ? value.is_over : value.steps === 0;
      const wasPlaying = motion !== null && "play" in motion && direction === this.direction;
      if (wasPlaying && (value.has_stopped || isAtEdge)) this.direction = 0;
    } catch (error) {
      // An overview that is still there means that no load has ended the call.
      if (this.overview) this.direction = 0;
      throw error;
    }
    this.#onChange();
  }
}
