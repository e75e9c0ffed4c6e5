// The Node side of bench/wasm.py. It reads a fight from each line, plays it, and answers in a line.

import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { battle } from "../tercet/src/index.js";

interface Fight {
  engine: "tercet" | "pmars-ts";
  texts: string[];
  rounds: number;
  seed: number;
}

/** The part of pmars-ts that is used. */
interface Peer {
  Assembler: new () => { assemble(text: string): { warrior: unknown } };
  Simulator: new (options: object) => {
    loadWarriors(warriors: unknown[]): void;
    run(rounds: number): { winnerId: number | null }[];
  };
}

const peer = createRequire(join(process.argv[2] ?? "", "index.js"))("pmars-ts") as Peer;

/** Returns each warrior's wins. */
async function play({ engine, texts, rounds, seed }: Fight): Promise<number[]> {
  if (engine === "tercet") return (await battle(texts, { rounds, seed })).wins;
  const simulator = new peer.Simulator({ fixedPosition: seed, rounds });
  simulator.loadWarriors(texts.map((text) => new peer.Assembler().assemble(text).warrior));
  const results = simulator.run(rounds);
  return texts.map((_, index) => results.filter(({ winnerId }) => winnerId === index).length);
}

for await (const line of createInterface({ input: process.stdin })) {
  // This counts all of Node's threads, and so V8's compiling too.
  const before = process.cpuUsage();
  const wins = await play(JSON.parse(line) as Fight);
  const { user, system } = process.cpuUsage(before);
  console.log(JSON.stringify({ wins, cpu: (user + system) / 1e6 }));
}
