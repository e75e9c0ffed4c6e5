// The text around the core, and the plot. Names reach the page only as `textContent`.

import { append, byId, setText } from "./dom.js";
import { NOBODY } from "./machine.js";
import { counted, grouped } from "./numbers.js";

/** @import { Machine } from "./machine.js" */
/** @import { ReplayData } from "./types.js" */

/** @param {number} warrior */
const colourOf = (warrior) => (warrior === NOBODY ? "transparent" : `var(--warrior-${warrior})`);

/**
 * Names for display: numbered where two are alike.
 * @param {ReplayData["warriors"]} warriors
 */
export function displayNames(warriors) {
  const names = warriors.map(({ name }) => name.trim());
  return names.map((name, index) =>
    name && names.indexOf(name) === names.lastIndexOf(name)
      ? name
      : `${name} (${index + 1})`.trim(),
  );
}

/** @param {ReplayData["seed"]} seed */
function describeSeed(seed) {
  if (seed === undefined) return "secret seed";
  return seed === null ? "fixed series" : `seed ${seed}`;
}

/**
 * @param {ReplayData} data
 * @param {string[]} names
 * @param {number} cycles
 */
export function showHeading(data, names, cycles) {
  const title = names.length <= 3 ? names.join(" vs ") : `${names.length} warriors`;
  document.title = `${title} · Core War replay`;
  setText(byId("title"), title);
  const { core_size: size, processes, read_limit: read, write_limit: write } = data.settings;
  setText(
    byId("rules"),
    [
      `Round ${grouped(data.round)}`,
      counted(size, "cell", "cells"),
      counted(data.settings.cycles, "cycle", "cycles"),
      counted(processes, "process", "processes"),
      read < size && `read limit ${grouped(read)}`,
      write < size && `write limit ${grouped(write)}`,
      data.dialect !== "standard" && `dialect ${data.dialect}`,
      data.exhaustive && "exhaustive",
      describeSeed(data.seed),
    ]
      .filter(Boolean)
      .join(" · "),
  );

  const survivors = names.filter((_, index) => data.warriors[index].survived);
  const length = counted(cycles, "cycle", "cycles");
  const tied = new Intl.ListFormat("en-GB").format(survivors);
  let result = `${survivors.length <= 3 ? tied : `${survivors.length} warriors`} tie after ${length}`;
  if (names.length === 1)
    result = `${names[0]} ${survivors.length ? "survives" : "dies after"} ${length}`;
  else if (survivors.length === 1) result = `${survivors[0]} wins after ${length}`;
  else if (survivors.length === names.length) result = `A tie after ${length}`;
  setText(byId("result"), result);
  byId("result").title = survivors.length > 1 ? `${tied} survive` : result;
}

/** The list of warriors. Each is a button. */
export class Roster {
  /**
   * @param {ReplayData} data
   * @param {string[]} names
   */
  constructor(data, names) {
    byId("warriors").classList.toggle("many", names.length > 4);
    this.rows = data.warriors.map((warrior, index) => {
      const button = append(byId("warriors"), "button", "warrior");
      const author = warrior.author.trim() ? `${warrior.author} · ` : "";
      const about = author + counted(warrior.code.length, "instruction", "instructions");
      button.style.setProperty("--colour", colourOf(index));
      button.title = `${names[index]}\n${about}`;
      append(button, "span", "badge");
      append(button, "span", "name", names[index]);
      const count = append(button, "span", "count");
      append(button, "span", "about", about);
      return { button, count, unit: append(button, "span", "unit") };
    });
  }

  /**
   * @param {Machine} machine
   * @param {number | null} chosen
   */
  show(machine, chosen) {
    this.rows.forEach(({ button, count, unit }, warrior) => {
      const processes = machine.queues[warrior].length;
      const word = processes === 1 ? "process" : "processes";
      setText(count, processes ? grouped(processes) : "dead");
      setText(unit, processes ? word : `in cycle ${grouped(machine.turns[warrior])}`);
      button.classList.toggle("dead", processes === 0);
      button.ariaPressed = String(warrior === chosen);
    });
  }
}

/** One cell, its neighbours and its history. */
export class Inspector {
  /**
   * @param {Machine} machine
   * @param {string[]} names
   */
  constructor(machine, names) {
    this.names = names;
    this.reach = Math.min(4, (machine.size - 1) >> 1);
    this.rows = Array.from({ length: 2 * this.reach + 1 }, (_, index) => {
      const row = append(byId("listing"), "div", index === this.reach ? "line current" : "line");
      return { row, parts: ["address", "", "", ""].map((name) => append(row, "span", name)) };
    });
  }

  /**
   * @param {Machine} machine
   * @param {number} address
   * @param {string} heading
   */
  show(machine, address, heading) {
    const { size } = machine;
    this.rows.forEach(({ row, parts }, index) => {
      const cell = (address + size + index - this.reach) % size;
      const [operation, a, b] = machine.spell(cell);
      [String(cell), operation, `${a},`, b].forEach((text, part) => setText(parts[part], text));
      row.style.borderColor = colourOf(machine.writer[cell]);
      row.classList.toggle("untouched", machine.writer[cell] === NOBODY);
    });
    /**
     * @param {string} verb
     * @param {number} warrior
     * @param {number} cycle
     */
    const history = (verb, warrior, cycle) => {
      if (warrior === NOBODY) return `Never ${verb.toLowerCase()}`;
      const name = this.names[warrior];
      return cycle === 0 ? `Loaded with ${name}` : `${verb} by ${name} in cycle ${grouped(cycle)}`;
    };
    setText(byId("subject"), heading);
    setText(
      byId("written"),
      history("Written", machine.writer[address], machine.writtenIn[address]),
    );
    setText(byId("executed"), history("Executed", machine.runner[address], machine.runIn[address]));
  }
}

/** Process counts over the whole round, on a logarithmic scale. */
export class Plot {
  /**
   * @param {ReplayData} data
   * @param {number} cycles
   */
  constructor(data, cycles) {
    const svg = /** @type {Element} */ (document.querySelector("#lines"));
    const most = Math.max(10, ...data.warriors.map((warrior) => Math.max(...warrior.processes)));
    const top = 10 ** Math.ceil(Math.log10(most));
    /** @param {number} count */
    const y = (count) => (count === 0 ? 100 : 88 - (82 * Math.log(count)) / Math.log(top));
    /**
     * @param {(number | number[])[]} points
     * @param {string} className
     */
    const line = (points, className) => {
      const polyline = svg.appendChild(
        document.createElementNS("http://www.w3.org/2000/svg", "polyline"),
      );
      polyline.setAttribute("points", points.join(" "));
      polyline.setAttribute("class", className);
      return polyline;
    };
    for (let count = 1; count <= top; count *= top > 1e4 ? 100 : 10) {
      line([0, y(count), 1000, y(count)], "rule");
      const label = new Intl.NumberFormat("en", { notation: "compact" }).format(count);
      append(byId("plot"), "span", "tick", label).style.top = `${y(count)}%`;
    }
    this.lines = data.warriors.map((warrior, index) => {
      const end = warrior.survived ? cycles : warrior.turns;
      const samples = warrior.processes.slice(0, Math.ceil(end / data.sample_interval));
      const points = samples.map((count, at) => [
        (1000 * at * data.sample_interval) / cycles,
        y(count),
      ]);
      const polyline = line(
        [...points, [(1000 * end) / cycles, y(warrior.processes.at(-1) ?? 0)]],
        "counts",
      );
      polyline.style.stroke = colourOf(index);
      // Equal counts are common, and the earlier line shows around the later.
      polyline.style.strokeWidth = String(data.warriors.length === 2 ? 3 - 1.4 * index : 1.5);
      return polyline;
    });
  }

  /**
   * @param {number} share
   * @param {number | null} only
   */
  show(share, only) {
    byId("future").style.transform = `translateX(${100 * share}%)`;
    this.lines.forEach((line, warrior) =>
      line.classList.toggle("faint", only !== null && only !== warrior),
    );
  }
}
