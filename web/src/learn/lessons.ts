// The lessons. In their texts, backticks mark code.

import type { BattleResult, Measurement } from "../../tercet/src/boundary.js";
import { counted, grouped } from "../dom.js";
import { example } from "../examples.js";
import type { Source } from "../keep/project.js";

export interface Verdict {
  isMet: boolean;
  /** What the warrior achieves. */
  text: string;
}

export interface Lesson {
  /** Saved work is kept under it, so it must not change. */
  id: string;
  title: string;
  text: string[];
  goal: string;
  hint: string;
  /** The learner's warrior at first, and one that meets the goal. */
  start: string;
  solution: string;
  opponents: Source[];
  rounds: number;
  /** The battle is measured, and the learner's warrior is its first. */
  judge: (result: BattleResult) => Verdict;
}

const redcode = (name: string, ...lines: string[]): string =>
  [`;name ${name}`, "", ...lines, ""].join("\n");

/** What a warrior did in each round. */
function measurementsOf({ measurements }: BattleResult, warrior: number): Measurement[] {
  return (measurements ?? []).flatMap((round) => round[warrior] ?? []);
}

function winsAtLeast(least: number): Lesson["judge"] {
  return ({ wins: [wins = 0], rounds }) => ({
    isMet: wins >= least,
    text: `it wins ${wins} of ${rounds} rounds`,
  });
}

/** For a warrior that plays one round alone, and must live through it. */
function aloneAndAlive(judge: (round: Measurement) => Verdict): Lesson["judge"] {
  return (result) => {
    const [round] = measurementsOf(result, 0);
    if (round?.death_cycle === -1) return judge(round);
    return { isMet: false, text: `it dies in cycle ${grouped(round?.death_cycle ?? 0)}` };
  };
}

const imp = (distance: number): string => redcode("My Imp", `        mov     0, ${distance}`);

const bomber = (step: number): string =>
  redcode(
    "My Bomber",
    `aim     add     #${step}, bomb`.padEnd(32) + "; move the aim on",
    "        mov     bomb, @bomb     ; throw",
    "        jmp     aim",
    "bomb    dat     #0, #0",
  );

const gate = (operand: string): string => redcode("My Gate", `        jmp     0, ${operand}`);

const splitter = (splits: number): string =>
  redcode("My Crowd", ...Array<string>(splits).fill("        spl     1"), "        jmp     0");

const paper = (copy: string): string =>
  redcode(
    "My Paper",
    "        spl     1",
    "        spl     1               ; four processes",
    "silk    spl     @0, 2365        ; start a copy",
    `        ${copy}`.padEnd(32) + "; and make it",
    "        mov.i   {silk, <next    ; make another",
    "next    jmp     @0, 3571        ; and go there",
  );

/** It runs in a circle of this many cells, and does no harm. */
function target(name: string, length: number): Source {
  const lines = [`        for     ${length - 1}`, "        nop     0", "        rof"];
  const text = redcode(name, ...lines, `        jmp     ${1 - length}`);
  return { file: `${name.toLowerCase()}.red`, text };
}

export const LESSONS: [Lesson, ...Lesson[]] = [
  {
    id: "imp",
    title: "Imp",
    text: [
      "The core is a ring of 8,000 cells, each with one instruction. An empty cell holds `DAT`, " +
        "and a program that runs a `DAT` dies.",
      "Addresses are relative: `0` is this cell, and `1` the next. `mov 0, 2` copies itself two " +
        "cells ahead. Then the next cell runs, and that is empty.",
    ],
    goal: "Change one number, so that the imp walks round the whole core.",
    hint: "The copy must land on the cell that runs next.",
    start: imp(2),
    solution: imp(1),
    opponents: [],
    rounds: 1,
    judge: aloneAndAlive(({ executed }) => ({
      isMet: executed === 8000,
      text: `it runs ${grouped(executed)} of the 8,000 cells`,
    })),
  },
  {
    id: "bomber",
    title: "Bomber",
    text: [
      "Warriors take turns, and the last one alive wins. To kill, copy a `DAT` onto the other's " +
        "code. You do not know where that is, so throw many.",
      "`#4` is the number 4, and `add #4, bomb` adds it to the second number of `bomb`. `@bomb` " +
        "is the cell that this second number points to.",
    ],
    goal: "Beat Target, which is four cells long, in all 100 rounds.",
    hint: "The aim never moves, as 0 is added. Which step hits Target, but not your own three lines?",
    start: bomber(0),
    solution: bomber(4),
    opponents: [target("Target", 4)],
    rounds: 100,
    judge: winsAtLeast(100),
  },
  {
    id: "step",
    title: "Step",
    text: [
      "A real opponent shoots back, so it matters how soon you hit. With a step of 4 the bombs " +
        "creep through the core, and its far side is safe for a long while.",
      "A long step goes round the ring many times, and each pass fills the gaps of those before.",
    ],
    goal: "Beat Whale, which is 60 cells long, in all rounds, and by cycle 500 on average.",
    hint: "Keep the step a multiple of 4, so that it misses you. Try 60, and then 3044.",
    start: bomber(4),
    solution: bomber(3044),
    opponents: [target("Whale", 60)],
    rounds: 100,
    judge: (result): Verdict => {
      const verdict = winsAtLeast(result.rounds)(result);
      if (!verdict.isMet) return verdict;
      const cycles = measurementsOf(result, 1).reduce((sum, round) => sum + round.death_cycle, 0);
      const mean = Math.ceil(cycles / result.rounds);
      return { isMet: mean <= 500, text: `Whale dies in cycle ${grouped(mean)} on average` };
    },
  },
  {
    id: "gate",
    title: "Gate",
    text: [
      "Bombs seldom hit an imp. When it runs over you, you become an imp too, and the round is a tie.",
      "`<-5` lowers the second number of the cell five back, whatever the instruction does. " +
        "`jmp` has no use for its second operand, so that is free. An imp that is lowered to " +
        "`mov 0, 0` goes nowhere, and runs into a `DAT`.",
    ],
    goal: "Beat Imp in at least 95 of 100 rounds.",
    hint: "Imps come from behind. Keep lowering one cell back there: `jmp 0, <-5`.",
    start: gate("0"),
    solution: gate("<-5"),
    opponents: [{ file: "imp.red", text: redcode("Imp", "        mov     0, 1") }],
    rounds: 100,
    judge: winsAtLeast(95),
  },
  {
    id: "split",
    title: "Split",
    text: [
      "`spl` starts another process. A warrior's processes share its turns, so each is slower, " +
        "but the warrior lives while any of them does.",
      "After `spl 1`, two processes are at the next cell. Step through it, and watch the count.",
    ],
    goal: "Make exactly eight processes, and stay alive.",
    hint: "Both processes run the next line. If that is `spl 1` too, there are four.",
    start: splitter(1),
    solution: splitter(3),
    opponents: [],
    rounds: 1,
    judge: aloneAndAlive(({ spawned }) => ({
      isMet: spawned === 7,
      text: `it makes ${counted(spawned + 1, "process", "processes")}`,
    })),
  },
  {
    id: "paper",
    title: "Paper",
    text: [
      "A paper copies itself faster than a bomber can kill the copies. Four processes run each " +
        "line in turn, so one `mov` copies four lines.",
      "`}silk` is the cell that the first number of `silk` points to, and raises that number " +
        "afterwards. `>silk` does the same with the second number.",
    ],
    goal: "Replace the `nop` with the line that copies, and beat Pebble in 80 of 100 rounds.",
    hint: "Copy whole instructions, with `mov.i`, from `}silk` to `>silk`.",
    start: paper("nop     0"),
    solution: paper("mov.i   }silk, >silk"),
    opponents: [example("pebble.red")],
    rounds: 100,
    judge: winsAtLeast(80),
  },
];
