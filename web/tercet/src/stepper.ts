// A battle, one instruction at a time.

import type { Cell, StepperState } from "./boundary.js";
import { Engine } from "./engine.js";
import { type Starts, toPlan } from "./options.js";
import { type Entrant, toEntrants } from "./warrior.js";

export interface StepperOptions extends Starts {
  /** The round to start at, counted from 1. */
  round?: number;
  /** The value of `ROUNDS`, which is 1 unless given. The stepper itself has no last round. */
  rounds?: number;
}

function checked(count: number): number {
  if (Number.isInteger(count) && count >= 0) return count;
  throw new RangeError(`count must be an integer from 0 up, not ${count}`);
}

/** The rounds of a battle, forwards and backwards. Every array is a copy. */
export class Stepper {
  /** It is the stepper's own, so that the memory of the two is freed together. */
  readonly #engine: Engine;
  #state: StepperState;

  private constructor(engine: Engine, state: StepperState) {
    this.#engine = engine;
    this.#state = state;
  }

  static async create(
    warriors: Iterable<Entrant>,
    { round = 1, rounds = 1, ...options }: StepperOptions = {},
  ): Promise<Stepper> {
    const plan = toPlan({ ...options, rounds });
    const request = { plan, warriors: toEntrants("warriors", warriors), round };
    const engine = await Engine.create();
    return new Stepper(engine, engine.call("open_stepper", request).value);
  }

  /** Executes up to `count` instructions, and returns whether the round goes on. */
  step(count = 1): boolean {
    this.#seek(this.steps + checked(count));
    return !this.done;
  }

  /** Takes back up to `count` instructions of this round. */
  back(count = 1): void {
    this.#seek(Math.max(0, this.steps - checked(count)));
  }

  /** Finishes the round, and returns `alive`. */
  run(): boolean[] {
    this.#seek(Infinity);
    return this.alive;
  }

  /** Finishes the round and loads the next, keeping P-space. */
  next_round(): void {
    this.#state = this.#engine.call("next_round", null).value;
  }

  #seek(steps: number): void {
    const seek = Math.min(steps, Number.MAX_SAFE_INTEGER);
    this.#state = this.#engine.call("seek", seek).value;
  }

  /** Counted from 1. */
  get round(): number {
    return this.#state.round;
  }

  /** The instructions executed in this round, by all warriors together. */
  get steps(): number {
    return this.#state.steps;
  }

  /** The warrior that moves next. */
  get turn(): number {
    return this.#state.turn;
  }

  /** Whether the round is over. */
  get done(): boolean {
    return this.#state.done;
  }

  /** Where each warrior was loaded. */
  get positions(): number[] {
    return [...this.#state.positions];
  }

  /** Whether each warrior has a process. */
  get alive(): boolean[] {
    return [...this.#state.alive];
  }

  /** The addresses of each warrior's processes, the next to run first. */
  get queues(): number[][] {
    return this.#engine.call("queues", null).value;
  }

  /** A row of P-space for each warrior. */
  get pspace(): number[][] {
    return this.#engine.call("pspace", null).value;
  }

  get core(): Cell[] {
    return this.#engine.call("core", null).value;
  }
}
