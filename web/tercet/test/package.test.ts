// Everything here runs on the package as a user gets it: packed, and installed outside the checkout.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { ROOT, example, json } from "../../scripts/command-line.js";
import type * as Tercet from "../src/index.js";

const folder = mkdtempSync(join(tmpdir(), "tercet-"));
after(() => rmSync(folder, { recursive: true }));

function run(program: string, ...words: string[]): string {
  return execFileSync(program, words, { cwd: folder, encoding: "utf8" });
}

run("npm", "pack", "--silent", join(ROOT, "web/tercet"));
const tarballs = readdirSync(folder);
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
run("npm", "install", "--offline", "--no-audit", "--no-fund", ...tarballs);
writeFileSync(join(folder, "user.js"), 'export * from "tercet";');
const installed = (await import(pathToFileURL(join(folder, "user.js")).href)) as typeof Tercet;
const { AssemblyError, Stepper, assemble, battle, benchmark, check, compare, explain, score } =
  installed;

const [stone, paper, scanner] = [
  example("stone.red"),
  example("paper.red"),
  example("scanner.red"),
];

test("the README's example passes tsc, and prints what it says", () => {
  const readme = readFileSync(join(folder, "node_modules/tercet/README.md"), "utf8");
  const code = /```js\n(.*?)```/s.exec(readme)?.[1] ?? "";
  writeFileSync(join(folder, "example.ts"), code);
  const compiler = join(ROOT, "web/node_modules/typescript/bin/tsc");
  run("node", compiler, "--strict", "--module", "nodenext", "--target", "es2022", "example.ts");
  const promised = [...code.matchAll(/\/\/ (.*)/g)].map(([, line]) => line);
  assert.deepEqual(run("node", "example.js").trimEnd().split("\n"), promised);
});

test("the recorded fights are exact, in both dialects", async () => {
  const table = readFileSync(join(ROOT, "crates/tercet/tests/redcode/fights.tsv"), "utf8");
  const rows = table.trim().split("\n").slice(1);
  assert.ok(rows.length > 50);
  assert.equal(rows.filter((row) => row.includes(" -P ")).length, 13);
  for (const row of rows) {
    const [line = "", old, standard] = row.split("\t");
    const words = line.split(" ");
    const number = (flag: string): number | undefined =>
      words.includes(flag) ? Number(words[words.indexOf(flag) + 1]) : undefined;
    const options = {
      rounds: number("-r"),
      seed: number("-F") ?? null,
      processes: number("-p"),
      permute: words.includes("-P"),
    };
    for (const dialect of ["0.9.2", "standard"] as const) {
      const { wins, ties } = await battle(words.slice(-2).map(example), { ...options, dialect });
      assert.equal([...wins, ties].join(" "), dialect === "0.9.2" ? old : standard, line);
    }
  }
});

test("the table of requests gets the answers of every other front end", async () => {
  interface Request {
    about: string;
    call: "battle" | "score";
    warriors: string[];
    options: Tercet.Schedule;
    answer: unknown;
    answer_in_python_and_npm?: unknown;
  }
  const file = join(ROOT, "crates/tercet/tests/requests/requests.json");
  const table = JSON.parse(readFileSync(file, "utf8")) as {
    warriors: Record<string, string>;
    requests: Request[];
  };
  const ask = async ({ call, warriors, options }: Request): Promise<unknown> => {
    const texts = warriors.map((name) => table.warriors[name] ?? assert.fail(name));
    if (call === "score") {
      const [row] = await score(texts.slice(0, 1), texts.slice(1), { ...options, counts: true });
      return row;
    }
    const { wins, losses, scores } = await battle(texts, options);
    return wins.map((won, place) => [won, losses[place], scores[place]]);
  };
  const refusal = (error: unknown): string => {
    if (error instanceof AssemblyError) return "does not assemble";
    if (error instanceof RangeError) return "invalid";
    throw error;
  };
  assert.ok(table.requests.length > 20);
  for (const request of table.requests) {
    const expected = request.answer_in_python_and_npm ?? request.answer;
    assert.deepEqual(await ask(request).catch(refusal), expected, request.about);
  }
});

test("battles equal the command line's", async () => {
  const cases: [string[], Tercet.BattleOptions, string][] = [
    [["stone.red", "scanner.red"], {}, "-F 4000"],
    [["switcher.red", "paper.red", "vampire.red"], { rounds: 9, seed: "word" }, "-r 9 -F word"],
    [["stone.red", "clear.red"], { preset: "94f", rounds: 9 }, "--preset 94f -r 9 -F 4001"],
    [
      ["stone.red", "imp.red", "clear.red"],
      { preset: "94m", rounds: 9 },
      "--preset 94m -r 9 -F 4000",
    ],
    [
      ["nano/paper.red", "nano/clear.red"],
      { preset: "auto", exhaustive: true, rounds: 3 },
      "--preset nano -P",
    ],
  ];
  for (const [files, options, flags] of cases) {
    const { warriors } = json("battle", ...files, ...flags.split(" "));
    const { wins, losses, scores } = await battle(files.map(example), options);
    const expected = [warriors.map((it) => it.wins), warriors.map((it) => it.losses)];
    assert.deepEqual([wins, losses, scores], [...expected, warriors.map((it) => it.score)], flags);
  }
});

test("scores and explanations equal the command line's", async () => {
  const { opponents } = json("score", "stone.red", "--against", "paper.red", "scanner.red", "-r20");
  const scores = opponents.map((it) => it.score);
  const counts = opponents.map((it) => [it.wins, it.losses, it.ties]);
  assert.deepEqual(await score([stone], [paper, scanner], { rounds: 20 }), [scores]);
  assert.deepEqual(await score([stone], [paper, scanner], { rounds: 20, counts: true }), [counts]);

  const theirs = json("explain", "stone.red", "scanner.red", "-r10");
  const ours = await explain(stone, scanner, { rounds: 10 });
  const withoutCommand = (cause: object): object => ({ ...cause, command: "" });
  assert.deepEqual(ours.causes.map(withoutCommand), theirs.causes.map(withoutCommand));
  assert.match(ours.text, /Stepper.create\(\[warrior, opponent], { rounds: 10, round: \d+ }\)/);
});

test("a margin and a comparison equal the command line's", async () => {
  const files = ["nano/paper.red", "nano/clear.red", "evolved/nano.red"];
  const [first = "", second = "", third = ""] = files.map(example);
  const against = ["--preset=nano", "--against", ...files.slice(1)];
  const options = { preset: "nano", margin: 20.5 };

  const scored = await benchmark(first, [second, third], options);
  const theirs = json("score", "nano/paper.red", "--margin=20.5", ...against);
  assert.ok(scored.margin <= options.margin);
  assert.deepEqual([scored.score, scored.rounds_played], [theirs.score, theirs.rounds_played]);

  const { verdict, difference, rounds_played } = await compare(
    [first, third],
    [second, third],
    options,
  );
  const told = json("compare", "nano/paper.red", "evolved/nano.red", "--margin=20.5", ...against);
  assert.deepEqual(
    [verdict, difference, rounds_played],
    [told.verdict, told.difference, told.rounds_played],
  );

  await assert.rejects(benchmark(first, [second], { ...options, margin: 0 }), /margin must be/);
  await assert.rejects(benchmark(first, [second], { ...options, margin: NaN }), /margin must be/);
  await assert.rejects(compare([first], [second], options), /from 2 to/);
});

test("an assembled warrior is plain data, and fights as its text does", async () => {
  const warrior = await assemble(stone);
  const first = { opcode: "SPL", modifier: "B", a_mode: "#", a: 0, b_mode: "$", b: 0 };
  assert.deepEqual([warrior.name, warrior.instructions[0]], ["Stone", first]);
  const copy = JSON.parse(JSON.stringify(warrior)) as Tercet.Warrior;
  assert.deepEqual(await battle([copy, scanner]), await battle([stone, scanner]));
  await assert.rejects(battle([copy], { preset: "tiny" }), /assembled for a core of 8000/);
  const utf16 = Buffer.from("\ufeff;name Café\r\npin 7\r\njmp 0", "utf16le");
  const { name, pin } = await assemble(utf16);
  assert.deepEqual([name, pin], ["Café", 7]);
});

test("errors point at the source", async () => {
  const text = "bomb dat 0\nmov bmob, 1";
  const [error] = await check(text);
  assert.deepEqual([error?.line, error?.column, error?.help], [2, 5, "did you mean `bomb`?"]);
  assert.deepEqual(await check(stone), []);
  await assert.rejects(assemble(text), AssemblyError);
  await assert.rejects(battle([stone, text]), { name: "AssemblyError", warrior: 1 });
});

test("help names the package's own options", async () => {
  const text = ";assert CORESIZE == 800\njmp 0";
  const help = 'the warrior fits `{ preset: "tiny" }` or `{ core_size: 800 }`';
  assert.equal((await check(text))[0]?.help, help);
  await assert.rejects(battle([text]), (error: Error) => error.message.includes(help));
  assert.deepEqual(await check(text, { preset: "tiny" }), []);
});

test("bad input is refused by name, and leaves the engine whole", async () => {
  const refusals: [unknown, unknown, RegExp][] = [
    ["jmp 0", {}, /list of warriors/],
    [[], {}, /number of warriors/],
    [[null], {}, /must be a string of Redcode/],
    [[{ instructions: [{ opcode: "MOV" }] }], {}, /missing field `modifier`/],
    [[stone], { coreSize: 80 }, /unknown field `coreSize`/],
    [[stone], { cycles: "many" }, /cycles: invalid type/],
    [[stone], { rounds: NaN }, /rounds must be an integer/],
    [[stone], { rounds: 0 }, /rounds must be from 1/],
    [[stone], { preset: "95" }, /no preset "95"/],
    [[stone, paper], { seed: 5 }, /at least the distance/],
    [[stone, paper], { seed: -5 }, /seed must be/],
    [["x equ x x\nx"], {}, /error/],
    [["for 9999\nfor 9999\nfor 9999\nrof\nrof\nrof"], {}, /error/],
    [[`dat ${"(".repeat(100_000)}`], {}, /error/],
    [["\ud800"], {}, /error/],
  ];
  for (const [warriors, options, message] of refusals) {
    await assert.rejects(battle(warriors as string[], options as object), message);
  }
  assert.deepEqual((await battle(["jmp 0", "dat 0"])).wins, [100, 0]);
});

test("progress is heard, and what it throws stops the battle", async () => {
  const heard: number[] = [];
  const progress = (played: number): void => {
    heard.push(played);
    if (heard.length === 3) throw new Error("enough");
  };
  await assert.rejects(battle([stone, paper], { rounds: 1e9, progress }), /enough/);
  assert.deepEqual(heard, [6, 12, 18]);
});

test("chosen starts and measurements", async () => {
  const options = { positions: [0, -7500], first: 0, rounds: 1, measure: true };
  const { measurements } = await battle(["mov 2, 500\njmp 0", "jmp 0"], options);
  assert.deepEqual(measurements, [
    [
      { death_cycle: -1, spawned: 0, executed: 1, written: 1 },
      { death_cycle: 1, spawned: 0, executed: 1, written: 0 },
    ],
  ]);
});

test("a stepper goes both ways, and through the rounds of the battle", async () => {
  const warriors = [example("switcher.red"), scanner];
  const stepper = await Stepper.create(warriors);
  assert.deepEqual([stepper.positions, stepper.core[4000]?.owner], [[0, 4000], 1]);
  stepper.step(300);
  const early = [stepper.core, stepper.queues, stepper.pspace, stepper.turn];
  stepper.step(9000);
  assert.notDeepEqual(stepper.core, early[0]);
  stepper.back(stepper.steps - 300);
  assert.deepEqual([stepper.core, stepper.queues, stepper.pspace, stepper.turn], early);

  let instructions = 0;
  for (let round = 1; round <= 4; round++) {
    stepper.run();
    instructions += stepper.steps;
    stepper.next_round();
  }
  assert.equal(instructions, (await battle(warriors, { rounds: 4 })).instructions);
  const fifth = await Stepper.create(warriors, { round: 5 });
  assert.deepEqual([fifth.positions, fifth.pspace], [stepper.positions, stepper.pspace]);
});
