// The controls, and the loop that draws frames.

/** In cycles a second. */
const SPEEDS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10000, 30000, 100000];
/** The time that one frame may spend on simulation. */
const FRAME_MILLISECONDS = 25;

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

class Player {
  constructor(data) {
    this.timeline = new Timeline(data);
    const { machine, cycles } = this.timeline;
    this.machine = machine;
    this.names = displayNames(data.warriors);
    showHeading(data, this.names, cycles);
    this.core = new CoreView(byId("core"), machine);
    this.roster = new Roster(data, this.names);
    this.inspector = new Inspector(machine, this.names);
    this.plot = new Plot(data, cycles);
    /** The moment to show, in instructions, and while playing in cycles too. */
    this.target = this.clock = 0;
    this.playing = this.scrubbing = this.frameIsDue = false;
    this.pointer = this.pinnedCell = this.hoveredWarrior = this.chosenWarrior = null;

    for (const speed of SPEEDS) byId("speed").add(new Option(`${counted(speed, "cycle", "cycles")}/s`, speed));
    byId("speed").value = SPEEDS.find((speed) => cycles / speed <= 40) ?? SPEEDS.at(-1);
    byId("scrubber").max = byId("cycle").max = cycles;
    byId("address").max = machine.size - 1;
    setText(byId("cycles"), `of ${grouped(cycles)}`);
    this.listenToControls();
    this.listenToPointer();
    addEventListener("keydown", (event) => this.press(event));

    const dark = matchMedia("(prefers-color-scheme: dark)");
    const followSystem = () => this.setTheme(dark.matches ? "dark" : "light");
    dark.addEventListener("change", followSystem);
    followSystem();
    addEventListener("resize", () => this.layOut());
    new ResizeObserver(() => byId("stage").clientWidth !== this.width && requestAnimationFrame(() => this.layOut()))
      .observe(byId("stage"));
    addEventListener("hashchange", () => this.followLink());
    if (!this.followLink()) this.setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  /** An address that ends in `#cycle=N` shows that cycle. */
  followLink() {
    const link = /^#cycle=(\d+)$/.exec(location.hash);
    if (link) this.pauseAtCycle(Number(link[1]));
    return link !== null;
  }

  setTheme(theme) {
    const root = document.documentElement;
    root.dataset.theme = this.theme = theme;
    this.names.forEach((_, index) => root.style.setProperty(`--warrior-${index}`, cssColour(warriorColour(index, theme))));
    this.layOut();
  }

  /** Gives the core the height that the heading and the controls leave. */
  layOut() {
    const stage = byId("stage");
    const above = stage.getBoundingClientRect().top + scrollY;
    this.width = stage.clientWidth;
    const width = Math.max(100, this.width);
    const height = clamp(innerHeight - above - byId("deck").offsetHeight - 28, 280, Math.max(280, 1.1 * width));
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
    addEventListener("click", (event) => event.detail > 0 && event.target.closest("button")?.blur());
    byId("scrubber").oninput = (event) => this.goToCycle(event.target.valueAsNumber);
    byId("scrubber").onpointerdown = () => (this.scrubbing = true);
    byId("cycle").onfocus = () => this.setPlaying(false);
    byId("cycle").oninput = (event) => this.pauseAtCycle(Math.round(event.target.valueAsNumber || 0));
    byId("cycle").onblur = byId("speed").onchange = () => this.refresh();
    byId("address").oninput = ({ target: { valueAsNumber: address } }) => {
      const { size } = this.machine;
      this.update({ pinnedCell: Number.isFinite(address) ? ((Math.round(address) % size) + size) % size : null });
    };
    this.roster.rows.forEach(({ button }, warrior) => {
      button.onclick = () => this.update({ chosenWarrior: this.chosenWarrior === warrior ? null : warrior });
      button.onpointerenter = () => this.update({ hoveredWarrior: warrior });
      button.onpointerleave = () => this.update({ hoveredWarrior: null });
    });
  }

  listenToPointer() {
    const core = byId("core"), plot = byId("plot");
    core.onpointermove = (event) => this.update({ pointer: [event.clientX, event.clientY] });
    core.onpointerleave = () => this.update({ pointer: null });
    core.onclick = (event) => {
      const cell = this.core.cellAt(event.clientX, event.clientY);
      this.pin(cell === this.pinnedCell ? null : cell);
    };
    plot.onpointermove = (event) => {
      const box = plot.getBoundingClientRect();
      if (this.scrubbing) this.goToCycle(Math.round(((event.clientX - box.left) / box.width) * this.timeline.cycles));
    };
    plot.onpointerdown = (event) => {
      this.scrubbing = true;
      plot.setPointerCapture(event.pointerId);
      plot.onpointermove(event);
    };
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (this.scrubbing = false));
  }

  press(event) {
    const { key, target } = event;
    if (event.ctrlKey || event.altKey || event.metaKey) return;
    if (target.matches(key === " " ? "button" : "select, [type=number]")) return;
    const stride = event.shiftKey ? Math.ceil(this.timeline.cycles / 100) : 1;
    const speed = byId("speed");
    const changeSpeed = (by) => (speed.selectedIndex = clamp(speed.selectedIndex + by, 0, SPEEDS.length - 1));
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

  pin(cell, changes = {}) {
    byId("address").value = cell ?? "";
    this.update({ pinnedCell: cell, ...changes });
  }

  setPlaying(playing) {
    if (playing && this.target === this.timeline.steps) this.goToCycle(0);
    byId("play").ariaLabel = playing ? "Pause" : "Play";
    this.update({ playing, lastFrame: performance.now() });
  }

  goToCycle(cycle) {
    this.clock = clamp(cycle, 0, this.timeline.cycles);
    this.update({ target: this.timeline.stepsAfter(Math.floor(this.clock)) });
  }

  pauseAtCycle(cycle) {
    this.setPlaying(false);
    this.goToCycle(Math.floor(cycle));
  }

  pauseAt(steps) {
    this.setPlaying(false);
    this.target = clamp(steps, 0, this.timeline.steps);
    this.clock = this.timeline.cycleOf(this.target);
  }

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
      this.goToCycle(this.clock + (byId("speed").value * Math.min(now - this.lastFrame, 100)) / 1000);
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
    this.core.draw({ only, recent: Math.max(3, byId("speed").value / 3), marked: cell ?? (this.playing ? null : next) });
    this.roster.show(machine, this.chosenWarrior);
    const cycle = Math.floor(this.clock);
    this.plot.show(cycle / timeline.cycles, only);
    byId("scrubber").value = cycle;
    if (document.activeElement !== byId("cycle")) byId("cycle").value = machine.cycle;
    byId("result").classList.toggle("reached", machine.steps === timeline.steps);
  }
}

const player = new Player(JSON.parse(byId("data").textContent));
