// Watch: one round of the battle, and the result of all of them.

import type { Act, BattleResult, Line, Motion, WatchOptions } from "../../tercet/src/boundary.js";
import { box, button, setText } from "../dom.js";
import { Remote, Stopped } from "../engine/remote.js";
import type { Area } from "../keep/area.js";
import type { Shared } from "../keep/link.js";
import { type Project, type Source, isSame, planOf } from "../keep/project.js";
import { launch, notify, sentence } from "../notice.js";
import type { Store } from "../store.js";
import { showNextLine } from "../write/marks.js";
import type { WritePanel } from "../write/panel.js";
import { Controls } from "./controls.js";
import { Inspector, subjectOf } from "./inspector.js";
import { type Moment, loadMoment, saveMoment } from "./moment.js";
import { Player } from "./player.js";
import { Roster } from "./roster.js";
import { Screen } from "./screen.js";
import { tell } from "./story.js";
import { Trouble } from "./trouble.js";

const TYPING_PAUSE_MILLISECONDS = 500;
/** Faster than this, in steps a second, nobody could read of each. */
const FASTEST_TOLD = 10;

/** Hears how a project's battle went. The result is null if it could not be played. */
export type OnResult = (project: Project, result: BattleResult | null) => void;

interface Parts {
  store: Store;
  session: Area;
  module: WebAssembly.Module;
  /** For short calls. */
  remote: Remote;
  write: WritePanel;
  onResult: OnResult;
}

/** A battle that is being shown. */
interface Scene {
  /** A copy, which later edits leave alone. */
  project: Project;
  /** The warriors as the editor knows them. */
  sources: Source[];
}

export class WatchPanel {
  readonly #store: Store;
  readonly #write: WritePanel;
  readonly #onResult: OnResult;
  readonly #player: Player;
  readonly #controls: Controls;
  readonly #screen = new Screen(() => this.#player.refresh());
  readonly #roster = new Roster();
  readonly #inspector = new Inspector(
    (line) => this.#showLine(line),
    (act, address) => this.#showAct(act, address),
  );
  readonly #trouble: Trouble;
  /** It plays all the rounds. */
  readonly #referee: Remote;
  /** The cells to break at, by warrior. A battle has those of its first warrior that has any. */
  readonly #cellBreakpoints = new WeakMap<Source, Set<number>>();
  #breakpoints = new Set<number>();
  /** The moment that was drawn last, or the one at which a round is being loaded. */
  #shown: Moment = { round: 1, steps: 0 };
  /** What the end of a visit goes back to. */
  #onReturn: (() => void) | undefined;
  #scene: Scene;
  /** The store's project when it was last shown. During a visit, the scene is another. */
  #own: Scene;
  #timer = 0;
  #isDrawDue = false;
  /** Whether the next frame chooses the cell that ran last. */
  #pinsLast = false;

  constructor({ store, session, module, remote, write, onResult }: Parts) {
    this.#store = store;
    this.#write = write;
    this.#onResult = onResult;
    this.#trouble = new Trouble(store, remote, (source, line) => write.reveal(source, line));
    this.#referee = new Remote(module);
    this.#player = new Player(
      module,
      () => this.#watchOptions(),
      () => this.#requestDraw(),
    );
    this.#controls = new Controls(this.#player, (round) => this.#openRound(round));
    this.#own = this.#scene = sceneOf(store.project);

    button("end-visit").onclick = (): void => {
      this.#showFromStart();
      this.#onReturn?.();
    };
    button("next-round").onclick = (): void => {
      this.#player.direction = 1;
      this.#openRound((this.#player.overview?.round ?? 0) + 1);
    };
    button("cell-break").onclick = (): void => this.#toggleBreakpoint();
    button("cell-release").onclick = (): void => {
      this.#screen.forgetCells();
      this.#player.refresh();
    };
    const remember = (): void => {
      if (this.#scene === this.#own) saveMoment(session, this.#own.project, this.#moment());
    };
    addEventListener("pagehide", remember);
    document.addEventListener("visibilitychange", remember);
    store.watch(() => this.#follow());
    const moment = loadMoment(session, store.project);
    if (moment) this.showMoment(moment);
    else this.#showFromStart();
  }

  /** Shows a moment of the store's project, paused unless the moment says otherwise. */
  showMoment({ round, steps, isPlaying = false }: Moment): void {
    this.#player.direction = isPlaying ? 1 : 0;
    this.#own = sceneOf(this.#store.project);
    launch(this.#begin(this.#own, round, { seek: steps }));
  }

  /** Shows a moment of another battle, and the cell that ran then, until the visitor goes back. */
  visit(project: Project, round: number, motion: Motion, onReturn: () => void): void {
    this.#player.direction = 0;
    this.#onReturn = onReturn;
    launch(this.#begin(sceneOf(project), round, motion));
    box("watch").scrollIntoView({ block: "nearest" });
  }

  /** Holds the battle at the moment that is on screen, and returns that. */
  pauseForSharing(): Shared {
    this.#player.play(0);
    const isOutdated = this.#scene === this.#own && !isSame(this.#own.project, this.#store.project);
    if (isOutdated) this.#restart();
    const { round, steps } = this.#moment();
    // A frame that is still on its way would move the screen past the link's moment.
    if (this.#player.frame) this.#player.move({ seek: steps });
    return { project: this.#scene.project, round, steps };
  }

  #moment(): Moment {
    return { ...this.#shown, isPlaying: this.#player.direction > 0 };
  }

  #showFromStart(): void {
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.showMoment({ round: 1, steps: 0, isPlaying: !isCalm });
  }

  /** Plays the same round of the changed battle from its start, paused if it was. */
  #restart(): void {
    const { direction } = this.#player;
    const sameRound = this.#scene === this.#own ? this.#moment().round : 1;
    const round = Math.min(sameRound, this.#store.project.settings.rounds);
    this.showMoment({ round, steps: 0, isPlaying: direction !== 0 });
  }

  /** After an edit the round starts again. Another battle starts to play. */
  #follow(): void {
    const { project } = this.#store;
    clearTimeout(this.#timer);
    this.#requestDraw();
    if (project.warriors !== this.#own.sources) {
      this.#showFromStart();
    } else if (!isSame(project, this.#own.project)) {
      this.#timer = window.setTimeout(() => {
        if (this.#player.frame?.is_over) this.#player.direction = 1;
        this.#restart();
      }, TYPING_PAUSE_MILLISECONDS);
    }
  }

  async #begin(scene: Scene, round: number, motion: Motion): Promise<void> {
    clearTimeout(this.#timer);
    this.#referee.interrupt();
    this.#scene = scene;
    // So they outlast an edit, a change of the warriors, and a look at a lesson.
    const kept = scene.sources.map((source) => this.#cellBreakpoints.get(source));
    this.#breakpoints = kept.find((cells) => cells !== undefined) ?? new Set();
    for (const source of scene.sources) this.#cellBreakpoints.set(source, this.#breakpoints);
    box("visit").hidden = scene === this.#own;
    const names = await this.#load(round, motion);
    if (!names) {
      this.#onResult(scene.project, null);
      return;
    }
    setText(box("visit-text"), `${names.join(" against ")}, from the explanation.`);
    this.#roster.begin(names);
    await this.#playAll(scene.project);
  }

  #openRound(round: number): void {
    // While there is none, the battle is still being loaded.
    if (this.#player.overview) launch(this.#load(round, { seek: 0 }));
  }

  /** Returns the warriors' names, or null if the battle cannot be played. */
  async #load(round: number, motion: Motion): Promise<string[] | null> {
    const { project } = this.#scene;
    this.#screen.forgetCells();
    this.#pinsLast = "turn" in motion;
    this.#shown = { round, steps: "seek" in motion ? motion.seek : 0 };
    setText(box("story"), "Loading the round…");
    try {
      const overview = await this.#player.load(project, round);
      this.#controls.begin(overview.round, project.settings.rounds, overview.steps);
      for (const cell of this.#breakpoints)
        if (cell >= overview.size) this.#breakpoints.delete(cell);
      this.#player.move(motion);
      this.#trouble.clear();
      return overview.names;
    } catch (error) {
      if (error instanceof Stopped) throw error;
      setText(box("story"), "");
      launch(this.#trouble.explain(error, this.#scene.sources));
      return null;
    }
  }

  async #playAll(project: Project): Promise<void> {
    const progress = (played: number): void => {
      this.#roster.showProgress(played, project.settings.rounds);
    };
    progress(0);
    const warriors = project.warriors.map((text) => ({ text }));
    const measure = this.#store.lesson !== null;
    const battle = { plan: planOf(project.settings), warriors, measure };
    const { value } = await this.#referee.call("battle", battle, { progress });
    this.#roster.showResult(value.result);
    if (value.warning !== null) {
      const isTrue = (): boolean => isSame(project, this.#store.project);
      notify(sentence(value.warning), { topic: "seed", isTrue });
    }
    this.#onResult(project, value.result);
  }

  /** The warrior at a place, if the editor still has the text that is being played. */
  #unedited(place: number): Source | null {
    const source = this.#scene.sources[place];
    return source && source.text === this.#scene.project.warriors[place]?.text ? source : null;
  }

  #showLine({ warrior, line }: Line): void {
    const source = this.#unedited(warrior) ?? this.#scene.project.warriors[warrior];
    if (source) this.#write.reveal(source, line);
  }

  /** Goes to just after a step, and stays with the cell that it concerned. */
  #showAct({ step }: Act, address: number): void {
    this.#screen.pinned = address;
    this.#player.play(0);
    this.#player.move({ seek: step + 1 });
  }

  #toggleBreakpoint(): void {
    const { frame } = this.#player;
    const cell = frame && subjectOf(frame);
    if (cell && !this.#breakpoints.delete(cell.address)) this.#breakpoints.add(cell.address);
    this.#requestDraw();
  }

  #watchOptions(): WatchOptions {
    return {
      lines: this.#scene.sources.map((source) => this.#write.editor.breakpoints(source)),
      cells: [...this.#breakpoints],
      subject: this.#screen.subject,
      spells_all: this.#screen.hasText,
    };
  }

  #requestDraw(): void {
    if (this.#isDrawDue) return;
    this.#isDrawDue = true;
    requestAnimationFrame(() => {
      this.#isDrawDue = false;
      this.#draw();
    });
  }

  #draw(): void {
    const { overview, frame, direction, speed } = this.#player;
    this.#controls.show();
    if (!overview || !frame) return;
    this.#shown = { round: overview.round, steps: frame.steps };
    const screen = this.#screen;
    if (this.#pinsLast) {
      this.#pinsLast = false;
      screen.pinned = frame.last_address;
      this.#player.refresh();
    }
    const isReadable = direction === 0 || speed <= FASTEST_TOLD;
    const isChosen = screen.subject !== null;
    const marked = isReadable || isChosen ? (subjectOf(frame)?.address ?? null) : null;
    const recent = Math.max(3, speed / frame.warriors.length / 3);
    screen.draw(frame, overview.size, { recent, marked, breakpoints: this.#breakpoints });
    if (screen.hasText && frame.spelling === null) this.#player.refresh();

    this.#roster.show(frame);
    box("cell").hidden = marked === null;
    box("no-cell").hidden = marked !== null;
    if (marked !== null) this.#inspector.show(frame, overview.names, isChosen, this.#breakpoints);
    const story = isReadable
      ? tell(frame, overview.names)
      : "Pause or step to have each move told.";
    box("story").ariaLive = direction === 0 ? "polite" : "off";
    setText(box("story"), story);
    const isLast = overview.round === this.#scene.project.settings.rounds;
    button("next-round").hidden = !frame.is_over || isLast;

    const place = this.#scene.sources.indexOf(this.#store.source);
    const nextLine = isReadable && this.#unedited(place) ? frame.warriors[place]?.next_line : null;
    showNextLine(this.#write.editor.view, nextLine ?? null);
  }
}

function sceneOf(project: Project): Scene {
  return { project: structuredClone(project), sources: project.warriors };
}
