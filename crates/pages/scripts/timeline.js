// Going to any moment of the round, from the nearest earlier copy of the machine.

import { Machine } from "./machine.js";

/** @import { ReplayData } from "./types.js" */

const CHECKPOINT_BYTES = 128 << 20;

export class Timeline {
  /** @param {ReplayData} data */
  constructor(data) {
    this.machine = new Machine(data);
    this.turns = data.warriors.map((warrior) => warrior.turns);
    this.cycles = Math.max(...this.turns);
    this.steps = this.stepsAfter(this.cycles);
    const processes = data.warriors.reduce(
      (sum, warrior) => sum + Math.max(...warrior.processes),
      0,
    );
    const bytes = 20 * this.machine.size + 4 * processes + 32 * data.settings.pspace_size;
    const copies = Math.max(1, Math.min(256, Math.floor(CHECKPOINT_BYTES / bytes)));
    this.spacing = Math.max(1000, Math.ceil(this.steps / copies));
    this.checkpoints = [this.machine.save()];
  }

  /**
   * The instructions executed by the end of a cycle, in which each living warrior has one turn.
   * @param {number} cycle
   */
  stepsAfter(cycle) {
    return this.turns.reduce((sum, turns) => sum + Math.min(turns, cycle), 0);
  }

  /**
   * The cycle that the last of `steps` instructions belongs to.
   * @param {number} steps
   */
  cycleOf(steps) {
    let [least, most] = [0, this.cycles];
    while (least < most) {
      const middle = (least + most) >> 1;
      if (this.stepsAfter(middle) < steps) least = middle + 1;
      else most = middle;
    }
    return least;
  }

  /**
   * Moves towards the moment after `steps` instructions. Returns false if time ran out first.
   * @param {number} steps
   */
  seek(steps, milliseconds = Infinity) {
    const { machine, checkpoints, spacing } = this;
    const deadline = performance.now() + milliseconds;
    const nearest = Math.min(Math.floor(steps / spacing), checkpoints.length - 1);
    if (machine.steps > steps || machine.steps < nearest * spacing) {
      machine.restore(checkpoints[nearest]);
    }
    while (machine.steps < steps) {
      const nextCheckpoint = checkpoints.length * spacing;
      const stop = Math.min(steps, nextCheckpoint, machine.steps + 20000);
      while (machine.steps < stop) machine.step();
      if (stop === nextCheckpoint) checkpoints.push(machine.save());
      if (performance.now() > deadline) break;
    }
    return machine.steps === steps;
  }
}
