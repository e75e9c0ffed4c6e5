// Works out the data of a replay, as `replay` of tercet-arena does. A test holds the two equal.

import { Machine, readsPSpace } from "./machine.js";

/** @import { HillCode, HillReplays, LoadedWarrior, ReplayData, Starts } from "./types.js" */

/** @type {Map<number, HillCode>} Each `code-ID.js` puts a warrior here. */
const CODES = new Map();
const MOST_STEPS = 50_000_000;
const MOST_SAMPLES = 1024;

/**
 * @param {number} id
 * @returns {Promise<HillCode>}
 */
async function loadCode(id) {
  const src = `code-${id}.js`;
  if (!CODES.has(id)) {
    await new Promise((done) => {
      const script = Object.assign(document.createElement("script"), {
        src,
        onload: done,
        onerror: done,
      });
      document.head.append(script);
    });
  }
  const code = CODES.get(id);
  if (!code) throw new Error(`${src} could not be loaded.`);
  return code;
}

/**
 * The warriors with these ids and codes, before their first round.
 * @param {HillReplays} hill
 * @param {number[]} ids
 * @param {HillCode[]} codes
 */
function lineUp(hill, ids, codes) {
  /** @type {LoadedWarrior[]} */
  const warriors = [];
  /** @type {(string | null)[]} */
  const pins = [];
  let banks = 0;
  ids.forEach((id, place) => {
    const { name, author } = hill.warriors.filter((warrior) => warrior.id === id)[0];
    const { start, pin, code } = codes[place].places[Math.min(place, 1)];
    // As in pMARS, a warrior without a PIN joins an earlier one whose PIN is 0.
    const sharer = pins.indexOf(pin ?? "0");
    const bank = sharer < 0 ? banks++ : warriors[sharer].bank;
    pins.push(pin);
    const lastResult = hill.blank.settings.core_size - 1;
    warriors.push({ name, author, start, code, bank, last_result: lastResult, pspace: {} });
  });
  return warriors;
}

/**
 * Plays a round, counted from 1. Returns its replay's data, and the machine at its end.
 * @param {HillReplays} hill
 * @param {LoadedWarrior[]} warriors
 * @param {Starts} starts
 * @param {number} round
 */
function playRound(hill, warriors, starts, round) {
  const [first, ...positions] = starts.slice(
    (round - 1) * warriors.length,
    round * warriors.length,
  );
  /** @type {ReplayData["warriors"]} */
  const placed = warriors.map((warrior, index) => {
    const position = index === 0 ? 0 : positions[index - 1];
    return { ...warrior, position, turns: 0, survived: true, processes: [] };
  });
  const data = { ...hill.blank, round, first, sample_interval: 1, warriors: placed };
  const machine = new Machine(data);
  const sample = () =>
    placed.forEach((warrior, index) => warrior.processes.push(machine.queues[index].length));
  let budget = data.settings.cycles * placed.length;
  let survivors = placed.length;
  let nextSample = 0;
  while (budget > 0) {
    if (machine.steps === MOST_STEPS) throw new Error("This round is too long to show.");
    if (machine.turns[machine.turn] === nextSample) {
      if (placed[0].processes.length === MOST_SAMPLES) {
        for (const warrior of placed)
          warrior.processes = warrior.processes.filter((_, index) => index % 2 === 0);
        data.sample_interval *= 2;
      }
      sample();
      nextSample += data.sample_interval;
    }
    const queue = machine.queues[machine.turn];
    machine.step();
    if (queue.length > 0) {
      budget--;
    } else {
      // A dead warrior takes its share of the steps along.
      budget -= Math.ceil(budget / survivors);
      survivors--;
      if (!hill.plays_on) budget = survivors > 1 ? budget - 1 : 0;
    }
  }
  sample();
  placed.forEach((warrior, index) => {
    warrior.turns = machine.turns[index];
    warrior.survived = machine.queues[index].length > 0;
  });
  return { data, machine, survivors };
}

/**
 * Gives the warriors the P-space that a round has left.
 * @param {LoadedWarrior[]} warriors
 * @param {ReturnType<typeof playRound>} round
 */
function keepPSpace(warriors, { data, machine, survivors }) {
  const { pspace_size: size, core_size: coreSize } = data.settings;
  warriors.forEach((warrior, index) => {
    warrior.last_result = data.warriors[index].survived ? survivors % coreSize : 0;
    warrior.pspace = {};
    for (const [key, value] of machine.pspace) {
      if (value !== 0 && Math.floor(key / size) === warrior.bank)
        warrior.pspace[key % size] = value;
    }
  });
}

/**
 * One round of the battle between the warriors with these ids.
 * @param {HillReplays} hill
 * @param {number[]} chosen
 * @param {number} round
 * @param {(round: number) => void} [progress] Hears of earlier rounds that are played for their P-space.
 * @returns {Promise<ReplayData>}
 */
export async function replayData(hill, chosen, round, progress) {
  // The earlier arrival has the lower id, and comes first.
  const ids = [...chosen].sort((one, other) => one - other);
  const codes = await Promise.all(ids.map(loadCode));
  const warriors = lineUp(hill, ids, codes);
  const starts = hill.starts ?? codes[1].starts[ids[0]];
  if (!starts) throw new Error("Their score was imported, so there are no rounds to show.");
  const earlierRounds = warriors.some(({ code }) => readsPSpace(code)) ? round - 1 : 0;
  let lastPause = performance.now();
  for (let earlier = 1; earlier <= earlierRounds; earlier++) {
    keepPSpace(warriors, playRound(hill, warriors, starts, earlier));
    if (performance.now() - lastPause > 100) {
      progress?.(earlier);
      await new Promise((resume) => setTimeout(resume));
      lastPause = performance.now();
    }
  }
  return playRound(hill, warriors, starts, round).data;
}
