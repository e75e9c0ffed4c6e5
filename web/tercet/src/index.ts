// Core War: assemble warriors and battle them, with the results of pMARS.

export type {
  BattleResult,
  BenchmarkResult,
  Cause,
  Cell,
  Comparison,
  Diagnostic,
  Explanation,
  Instruction,
  Line,
  Measurement,
  Rules,
} from "./boundary.js";
export { assemble, battle, benchmark, check, compare, explain, score } from "./calls.js";
export type { AssembleOptions, BattleOptions, BenchmarkOptions } from "./calls.js";
export { AssemblyError } from "./errors.js";
export type { Schedule, Starts } from "./options.js";
export { Stepper, type StepperOptions } from "./stepper.js";
export type { Entrant, Warrior } from "./warrior.js";
