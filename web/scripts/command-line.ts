// The command line, which the tests hold the package and the playground equal to.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "../..");
export const EXAMPLES = join(ROOT, "examples/redcode");

/** `cargo test` leaves one there. */
const TERCET = process.env.TERCET ?? join(ROOT, "target/debug/tercet");

export interface Counts {
  wins: number;
  losses: number;
  ties: number;
  score: number;
}

export interface Results {
  battle: { warriors: Counts[] };
  compare: { verdict: string; difference: number; rounds_played: number };
  score: Counts & {
    rounds_played?: number;
    interval: [number, number];
    opponents: (Counts & { name: string })[];
  };
  explain: Counts & { causes: { description: string; command: string; example_cycle: number }[] };
}

/** Runs a command among the examples, and returns what it prints. */
export function tercet(...words: string[]): string {
  return execFileSync(TERCET, words, { cwd: EXAMPLES, encoding: "utf8", stdio: "pipe" });
}

export function json<Command extends keyof Results>(
  command: Command,
  ...words: string[]
): Results[Command] {
  return JSON.parse(tercet(command, ...words, "--format=json")) as Results[Command];
}

export function example(file: string): string {
  return readFileSync(join(EXAMPLES, file), "utf8");
}
