// The controls, and the loop that draws frames.

import { CoreView, cssColour, warriorColour } from "./core.js";
import { byId, elementOf, setText } from "./dom.js";
import { counted, grouped } from "./numbers.js";
import { Inspector, Plot, Roster, displayNames, showHeading } from "./panels.js";
import { Timeline } from "./timeline.js";

/** @import { Theme } from "./core.js" */
/** @import { ReplayData } from "./types.js" */

/** In cycles a second. */
const SPEEDS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10000, 30000, 100000];
/** The time that one frame may spend on simulation. */
const FRAME_MILLISECONDS = 25;

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

/** The viewer of one round. It takes over the elements that `viewer.rs` writes. */
export class Player {
  /** The moment to show, in instructions. */
  target = 0;
  /** The same moment in cycles. While the round plays, it has a fraction. */
  clock = 0;
  playing = false;
  scrubbing = false;
  frameIsDue = false;
  lastFrame = 0;
  /** The width that the core was last laid out for. */
  width = 0;
  /** @type {Theme} */
  theme = "light";
  /** @type {[number, number] | null} Where the pointer is, while it is over the core. */
  pointer = null;
  /** @type {number | null} */
  pinnedCell = null;
  /** @type {number | null} */
  hoveredWarrior = null;
  /** @type {number | null} */
  chosenWarrior = null;

  speedMenu = elementOf("speed", HTMLSelectElement);
  scrubber = elementOf("scrubber", HTMLInputElement);
  cycleBox = elementOf("cycle", HTMLInputElement);
  addressBox = elementOf("address", HTMLInputElement);

  /** @param {ReplayData} data */
  constructor(data) {
    this.timeline = new Timeline(data);
    const { machine, cycles } = this.timeline;
    this.machine = machine;
    this.names = displayNames(data.warriors);
    showHeading(data, this.names, cycles);
    this.core = new CoreView(elementOf("core", HTMLCanvasElement), machine);
    this.roster = new Roster(data, this.names);
    this.inspector = new Inspector(machine, this.names);
    this.plot = new Plot(data, cycles);

    for (const speed of SPEEDS) {
      this.speedMenu.add(new Option(`${counted(speed, "cycle", "cycles")}/s`, String(speed)));
    }
    this.speedMenu.value = String(SPEEDS.find((speed) => cycles / speed <= 40) ?? SPEEDS.at(-1));
    this.scrubber.max = this.cycleBox.max = String(cycles);
    this.addressBox.max = String(machine.size - 1);
    setText(byId("cycles"), `of ${grouped(cycles)}`);
    this.listenToControls();
    this.listenToPointer();
    addEventListener("keydown", (event) => this.press(event));

    const dark = matchMedia("(prefers-color-scheme: dark)");
    const followSystem = () => this.setTheme(dark.matches ? "dark" : "light");
    dark.addEventListener("change", followSystem);
    followSystem();
    addEventListener("resize", () => this.layOut());
    new ResizeObserver(
      () => byId("stage").clientWidth !== this.width && requestAnimationFrame(() => this.layOut()),
    ).observe(byId("stage"));
    addEventListener("hashchange", () => this.followLink());
    if (!this.followLink())
      this.setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  /** In cycles a second. */
  get speed() {
    return Number(this.speedMenu.value);
  }

  /** An address that ends in `#cycle=N` shows that cycle. */
  followLink() {
    const link = /^#cycle=(\d+)$/.exec(location.hash);
    if (link) this.pauseAtCycle(Number(link[1]));
    return link !== null;
  }

  /** @param {Theme} theme */
  setTheme(theme) {
    const root = document.documentElement;
    root.dataset.theme = this.theme = theme;
    this.names.forEach((_, index) =>
      root.style.setProperty(`--warrior-${index}`, cssColour(warriorColour(index, theme))),
    );
    this.layOut();
  }

  /** Gives the core the height that the heading and the controls leave. */
  layOut() {
    const stage = byId("stage");
    const above = stage.getBoundingClientRect().top + scrollY;
    this.width = stage.clientWidth;
    const width = Math.max(100, this.width);
    const left = innerHeight - above - byId("deck").offsetHeight - 28;
    // On a small screen the plot may go below the fold, but the buttons under the core may not.
    const least = clamp(innerHeight - above - 56, 100, 280);
    const height = clamp(left, least, Math.max(least, 1.1 * width));
    this.core.layOut(width, height, this.theme);
    this.draw();
  }

  listenToControls() {
    const actions = {
      play: () => this.setPlaying(!this.playing),
      start: () => this.pauseAt(0),
      end: () => this.pauseAt(Infinity),
      back: () => this.pauseAt(this.target - 1),
      forward: () => this.pauseAt(this.target + 1),
      theme: () => this.setTheme(this.theme === "dark" ? "light" : "dark"),
    };
    for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
    // Space presses a button that has the focus, which only a keyboard should give it.
    addEventListener("click", (event) => {
      if (event.detail > 0 && event.target instanceof Element)
        event.target.closest("button")?.blur();
    });
    this.scrubber.oninput = () => this.goToCycle(this.scrubber.valueAsNumber);
    this.scrubber.onpointerdown = () => (this.scrubbing = true);
    this.cycleBox.onfocus = () => this.setPlaying(false);
    this.cycleBox.oninput = () => this.pauseAtCycle(Math.round(this.cycleBox.valueAsNumber || 0));
    this.cycleBox.onblur = this.speedMenu.onchange = () => this.refresh();
    this.addressBox.oninput = () => {
      const address = this.addressBox.valueAsNumber;
      const { size } = this.machine;
      this.update({
        pinnedCell: Number.isFinite(address) ? ((Math.round(address) % size) + size) % size : null,
      });
    };
    this.roster.rows.forEach(({ button }, warrior) => {
      button.onclick = () =>
        this.update({ chosenWarrior: this.chosenWarrior === warrior ? null : warrior });
      button.onpointerenter = () => this.update({ hoveredWarrior: warrior });
      button.onpointerleave = () => this.update({ hoveredWarrior: null });
    });
  }

  listenToPointer() {
    const core = byId("core"),
      plot = byId("plot");
    core.onpointermove = (event) => this.update({ pointer: [event.clientX, event.clientY] });
    core.onpointerleave = () => this.update({ pointer: null });
    core.onclick = (event) => {
      const cell = this.core.cellAt(event.clientX, event.clientY);
      this.pin(cell === this.pinnedCell ? null : cell);
    };
    /** @param {PointerEvent} event */
    const scrub = (event) => {
      const box = plot.getBoundingClientRect();
      if (this.scrubbing)
        this.goToCycle(Math.round(((event.clientX - box.left) / box.width) * this.timeline.cycles));
    };
    plot.onpointermove = scrub;
    plot.onpointerdown = (event) => {
      this.scrubbing = true;
      plot.setPointerCapture(event.pointerId);
      scrub(event);
    };
    for (const type of ["pointerup", "pointercancel"])
      addEventListener(type, () => (this.scrubbing = false));
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { key, target } = event;
    if (event.ctrlKey || event.altKey || event.metaKey) return;
    const usesKey = key === " " ? "button, form" : "select, [type=number]";
    if (target instanceof Element && target.closest(usesKey)) return;
    const stride = event.shiftKey ? Math.ceil(this.timeline.cycles / 100) : 1;
    const menu = this.speedMenu;
    /** @param {number} by */
    const changeSpeed = (by) =>
      (menu.selectedIndex = clamp(menu.selectedIndex + by, 0, SPEEDS.length - 1));
    const action = {
      " ": () => this.setPlaying(!this.playing),
      ArrowLeft: () => this.pauseAtCycle(this.clock - stride),
      ArrowRight: () => this.pauseAtCycle(this.clock + stride),
      ",": () => this.pauseAt(this.target - 1),
      ".": () => this.pauseAt(this.target + 1),
      Home: () => this.pauseAt(0),
      End: () => this.pauseAt(Infinity),
      "+": () => changeSpeed(1),
      "=": () => changeSpeed(1),
      "-": () => changeSpeed(-1),
      Escape: () => this.pin(null, { chosenWarrior: null }),
    }[key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  /**
   * @param {number | null} cell
   * @param {Partial<Player>} changes
   */
  pin(cell, changes = {}) {
    this.addressBox.value = String(cell ?? "");
    this.update({ pinnedCell: cell, ...changes });
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    if (playing && this.target === this.timeline.steps) this.goToCycle(0);
    byId("play").ariaLabel = playing ? "Pause" : "Play";
    this.update({ playing, lastFrame: performance.now() });
  }

  /** @param {number} cycle */
  goToCycle(cycle) {
    this.clock = clamp(cycle, 0, this.timeline.cycles);
    this.update({ target: this.timeline.stepsAfter(Math.floor(this.clock)) });
  }

  /** @param {number} cycle */
  pauseAtCycle(cycle) {
    this.setPlaying(false);
    this.goToCycle(Math.floor(cycle));
  }

  /** @param {number} steps */
  pauseAt(steps) {
    this.setPlaying(false);
    this.target = clamp(steps, 0, this.timeline.steps);
    this.clock = this.timeline.cycleOf(this.target);
  }

  /** @param {Partial<Player>} changes */
  update(changes) {
    Object.assign(this, changes);
    this.refresh();
  }

  refresh() {
    if (!this.frameIsDue) requestAnimationFrame(() => this.frame());
    this.frameIsDue = true;
  }

  frame() {
    const now = performance.now();
    // The clock waits for a machine that has fallen behind, and for a tab that was hidden.
    if (this.playing && !this.scrubbing && this.machine.steps === this.target) {
      this.goToCycle(this.clock + (this.speed * Math.min(now - this.lastFrame, 100)) / 1000);
      if (this.target === this.timeline.steps) this.setPlaying(false);
    }
    this.lastFrame = now;
    const arrived = this.timeline.seek(this.target, FRAME_MILLISECONDS);
    this.draw();
    this.frameIsDue = false;
    if (this.playing || !arrived) this.refresh();
  }

  draw() {
    const { machine, timeline } = this;
    const only = this.hoveredWarrior ?? this.chosenWarrior;
    const cell = (this.pointer && this.core.cellAt(...this.pointer)) ?? this.pinnedCell;
    const followed = only !== null && machine.queues[only].length > 0 ? only : machine.turn;
    const queue = machine.queues[followed];
    // A lone warrior that died has no next instruction.
    const next = queue.length > 0 ? queue.at(0) : machine.runIn.indexOf(machine.cycle);
    const heading = `${queue.length > 0 ? "Next" : "Last"} for ${this.names[followed]}`;
    this.inspector.show(machine, cell ?? next, cell === null ? heading : `Cell ${cell}`);
    this.core.draw({
      only,
      recent: Math.max(3, this.speed / 3),
      marked: cell ?? (this.playing ? null : next),
    });
    this.roster.show(machine, this.chosenWarrior);
    const cycle = Math.floor(this.clock);
    this.plot.show(cycle / timeline.cycles, only);
    this.scrubber.value = String(cycle);
    if (document.activeElement !== this.cycleBox) this.cycleBox.value = String(machine.cycle);
    byId("result").classList.toggle("reached", machine.steps === timeline.steps);
  }
}
