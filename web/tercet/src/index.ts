// Core War: assemble warriors and battle them, with the results of pMARS.

export type {
  BattleResult,
  Cause,
  Cell,
  Diagnostic,
  Explanation,
  Instruction,
  Line,
  Measurement,
  Rules,
} from "./boundary.js";
export { assemble, battle, check, explain, score } from "./calls.js";
export type { AssembleOptions, BattleOptions } from "./calls.js";
export { AssemblyError } from "./errors.js";
export type { Schedule, Starts } from "./options.js";
export { Stepper, type StepperOptions } from "./stepper.js";
export type { Entrant, Warrior } from "./warrior.js";
