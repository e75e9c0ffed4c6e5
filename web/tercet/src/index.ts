// Core War: assemble warriors and battle them, with the results of pMARS.

export { assemble, battle, check, explain, score } from "./calls.js";
export type {
  AssembleOptions,
  BattleOptions,
  BattleResult,
  Cause,
  Explanation,
  Line,
  Measurement,
} from "./calls.js";
export { AssemblyError, type Diagnostic } from "./errors.js";
export type { Rules, Schedule, Starts } from "./options.js";
export { type Cell, Stepper, type StepperOptions } from "./stepper.js";
export type { Entrant, Instruction, Warrior } from "./warrior.js";
