// Works out the data of a replay, as `replay` of tercet-arena does. A test holds the two equal.

/** Each `code-ID.js` puts a warrior here: as it assembles in first place, and in a later one. */
const CODES = new Map();
const MOST_STEPS = 50_000_000;
const MOST_SAMPLES = 1024;
const DATA_ELEMENT = /(<script id="data" type="application\/json">)(.*?)(<\/script>)/s;

const element = (id) => document.getElementById(id);
const { melee, starts, template } = JSON.parse(element("rounds").textContent);
const blank = JSON.parse(DATA_ELEMENT.exec(template)[2]);
const playable = ROSTER.filter(([, , , plays]) => plays);

function loadCode(id) {
  return new Promise((onload, reject) => {
    const onerror = () => reject(new Error(`code-${id}.js could not be loaded.`));
    document.head.append(Object.assign(document.createElement("script"), { src: `code-${id}.js`, onload, onerror }));
  });
}

/** The members with these ids, in that order, before their first round. */
function lineUp(ids) {
  const warriors = [];
  const pins = [];
  let banks = 0;
  for (const id of ids) {
    const [, name, author] = ROSTER.find(([own]) => own === id);
    const { start, pin, code } = CODES.get(id)[Math.min(warriors.length, 1)];
    // As in pMARS, a warrior without a PIN joins an earlier one whose PIN is 0.
    const bank = warriors[pins.indexOf(pin ?? "0")]?.bank ?? banks++;
    pins.push(pin);
    warriors.push({ name, author, start, code, bank, last_result: blank.settings.core_size - 1, pspace: {} });
  }
  return warriors;
}

/** Plays a round, counted from 1. Returns its replay's data, and the machine at its end. */
function play(warriors, round) {
  const { positions, first } = starts[round - 1];
  const placed = warriors.map((warrior, index) => ({ ...warrior, position: positions[index], processes: [] }));
  const data = { ...blank, round, first, sample_interval: 1, warriors: placed };
  const machine = new Machine(data);
  const sample = () => placed.forEach((warrior, index) => warrior.processes.push(machine.queues[index].length));
  let budget = data.settings.cycles * placed.length;
  let survivors = placed.length;
  let nextSample = 0;
  while (budget > 0) {
    if (machine.steps === MOST_STEPS) throw new Error("This round is too long to show.");
    if (machine.turns[machine.turn] === nextSample) {
      if (placed[0].processes.length === MOST_SAMPLES) {
        for (const warrior of placed) warrior.processes = warrior.processes.filter((_, index) => index % 2 === 0);
        data.sample_interval *= 2;
      }
      sample();
      nextSample += data.sample_interval;
    }
    const queue = machine.queues[machine.turn];
    machine.step();
    if (queue.length === 0) {
      // A dead warrior takes its share of the steps along.
      budget -= Math.ceil(budget / survivors);
      survivors--;
    }
    budget = survivors > 1 ? budget - 1 : 0;
  }
  sample();
  placed.forEach((warrior, index) => {
    warrior.turns = machine.turns[index];
    warrior.survived = machine.queues[index].length > 0;
  });
  return { data, machine, survivors };
}

/** Gives the warriors the P-space that a round has left. */
function remember(warriors, { data, machine, survivors }) {
  const { pspace_size: size, core_size: coreSize } = data.settings;
  warriors.forEach((warrior, index) => {
    warrior.last_result = data.warriors[index].survived ? survivors % coreSize : 0;
    warrior.pspace = {};
    for (const [key, value] of machine.pspace) {
      if (value !== 0 && Math.floor(key / size) === warrior.bank) warrior.pspace[key % size] = value;
    }
  });
}

async function replayData(ids, round) {
  await Promise.all(ids.filter((id) => !CODES.has(id)).map(loadCode));
  // The earlier arrival has the lower id, and comes first.
  const warriors = lineUp([...ids].sort((one, other) => one - other));
  if (warriors.some(({ code }) => code.some(([opcode]) => opcode === LDP))) {
    for (let earlier = 1; earlier < round; earlier++) remember(warriors, play(warriors, earlier));
  }
  return play(warriors, round).data;
}

async function show() {
  const pair = [element("one").value, element("other").value].map(Number);
  const round = element("round").valueAsNumber;
  history.replaceState(null, "", `?${pair.join("-")}-${round}`);
  element("status").textContent = "Playing…";
  try {
    const data = await replayData(melee ? playable.map(([id]) => id) : pair, round);
    const text = JSON.stringify(data).replaceAll("<", "\\u003c");
    element("replay").srcdoc = template.replace(DATA_ELEMENT, (_, open, old, close) => open + text + close);
    element("status").textContent = "";
  } catch (error) {
    element("status").textContent = error.message;
  }
}

// The address ends in `?ID-ID` or `?ID-ID-ROUND`.
const asked = location.search.slice(1).split("-").map(Number);
["one", "other"].forEach((side, index) => {
  const select = element(side);
  for (const [id, name] of playable) select.add(new Option(name, id));
  select.value = (playable.find(([id]) => id === asked[index]) ?? playable[index])[0];
  select.hidden = melee;
});
element("round").max = starts.length;
if (Number.isInteger(asked[2]) && starts[asked[2] - 1]) element("round").value = asked[2];
element("chooser").onsubmit = (event) => {
  event.preventDefault();
  show();
};
show();
