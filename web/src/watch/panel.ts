// Watch: one round of the battle, and the result of all of them.

import type { BattleResult, Line } from "../../tercet/src/calls.js";
import { AssemblyError } from "../../tercet/src/errors.js";
import { box, button, grouped, make, makeButton, setText, withCode } from "../dom.js";
import { Remote, Stopped } from "../engine/remote.js";
import type { Shared } from "../keep/link.js";
import { type Project, type Source, planOf } from "../keep/project.js";
import { launch, notify, sentence } from "../notice.js";
import { type Store, isSame } from "../store.js";
import { showNextLine } from "../write/marks.js";
import type { WritePanel } from "../write/panel.js";
import { Controls } from "./controls.js";
import { Inspector, subjectOf } from "./inspector.js";
import { type Frame, type Motion, Player, type Wishes } from "./player.js";
import { Roster } from "./roster.js";
import { Screen } from "./screen.js";

const TYPING_PAUSE_MILLISECONDS = 500;
/** Faster than this, in steps a second, nobody could read of each. */
const FASTEST_TOLD = 10;

/** Hears how a project's battle went. The result is null if it could not be played. */
export type OnResult = (project: Project, result: BattleResult | null) => void;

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
  readonly #inspector = new Inspector((line) => this.#showLine(line));
  /** It plays all the rounds. */
  readonly #referee: Remote;
  readonly #breakpoints = new Set<number>();
  #scene: Scene;
  /** The store's project when it was last shown. During a visit, the scene is another. */
  #own: Scene;
  #timer = 0;
  #isDrawDue = false;
  /** Whether the next frame chooses the cell that ran last. */
  #pinsLast = false;

  constructor(store: Store, module: WebAssembly.Module, write: WritePanel, onResult: OnResult) {
    this.#store = store;
    this.#write = write;
    this.#onResult = onResult;
    this.#referee = new Remote(module);
    this.#player = new Player(
      module,
      () => this.#wishes(),
      () => this.#requestDraw(),
    );
    this.#controls = new Controls(this.#player, (round) => this.#openRound(round));
    this.#own = this.#scene = sceneOf(store.project);

    button("end-visit").onclick = (): void => this.showProject();
    button("next-round").onclick = (): void => {
      this.#player.direction = 1;
      this.#openRound((this.#player.overview?.round ?? 0) + 1);
    };
    button("cell-break").onclick = (): void => this.#toggleBreakpoint();
    button("cell-release").onclick = (): void => {
      this.#screen.forgetCells();
      this.#player.refresh();
    };
    store.watch(() => this.#follow());
    this.showProject();
  }

  /** Shows the store's project: playing from its start, or paused at a moment. */
  showProject(round = 1, steps = 0): void {
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.#player.direction = steps > 0 || isCalm ? 0 : 1;
    this.#own = sceneOf(this.#store.project);
    launch(this.#begin(this.#own, round, { seek: steps }));
  }

  /** Shows a moment of another battle, and the cell that ran then, until the visitor goes back. */
  visit(project: Project, round: number, motion: Motion): void {
    this.#player.direction = 0;
    launch(this.#begin(sceneOf(project), round, motion));
    box("watch").scrollIntoView({ block: "nearest" });
  }

  pauseForSharing(): Shared {
    const { overview, frame } = this.#player;
    const isOutdated = this.#scene === this.#own && !isSame(this.#own.project, this.#store.project);
    this.#player.play(0);
    if (isOutdated) return { project: this.#store.project, round: 1, steps: 0 };
    return { project: this.#scene.project, round: overview?.round ?? 1, steps: frame?.steps ?? 0 };
  }

  /** After an edit the battle starts again, paused if it was. Another battle starts to play. */
  #follow(): void {
    const { project } = this.#store;
    clearTimeout(this.#timer);
    this.#requestDraw();
    if (project.warriors !== this.#own.sources) {
      this.showProject();
    } else if (!isSame(project, this.#own.project)) {
      const restart = (): void => {
        if (this.#player.frame?.is_over) this.#player.direction = 1;
        this.#player.direction = Math.abs(this.#player.direction);
        this.#own = sceneOf(project);
        launch(this.#begin(this.#own, 1, { seek: 0 }));
      };
      this.#timer = window.setTimeout(restart, TYPING_PAUSE_MILLISECONDS);
    }
  }

  async #begin(scene: Scene, round: number, motion: Motion): Promise<void> {
    clearTimeout(this.#timer);
    this.#referee.interrupt();
    this.#scene = scene;
    this.#breakpoints.clear();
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
    setText(box("story"), "Loading the round…");
    try {
      const overview = await this.#player.load(project, round);
      this.#controls.begin(overview.round, project.settings.rounds, overview.steps);
      this.#player.move(motion);
      this.#showTrouble(null);
      return overview.names;
    } catch (error) {
      if (error instanceof Stopped) throw error;
      setText(box("story"), "");
      this.#showTrouble(this.#explainTrouble(error));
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
    type Result = BattleResult & { warning: string | null };
    const { value } = await this.#referee.call<Result>({ battle }, { progress });
    this.#roster.showResult(value);
    if (value.warning !== null) notify(sentence(value.warning));
    this.#onResult(project, value);
  }

  #explainTrouble(error: unknown): HTMLElement {
    if (!(error instanceof AssemblyError)) return make("p", "", ...withCode(sentence(error)));
    const source = this.#scene.sources[error.warrior];
    const line = error.diagnostics.find(({ severity }) => severity === "error")?.line ?? 1;
    const show = makeButton("link", () => source && this.#write.reveal(source, line), "Show it");
    return make("p", "", `${source?.file ?? ""} has an error in line ${line}. `, show);
  }

  #showTrouble(trouble: HTMLElement | null): void {
    box("trouble").replaceChildren(trouble ?? "");
    box("trouble").hidden = trouble === null;
    for (const id of ["core", "deck"]) box(id).inert = trouble !== null;
  }

  /** The warrior at a place, if the editor still has the text that is being played. */
  #unedited(place: number): Source | null {
    const source = this.#scene.sources[place];
    return source && source.text === this.#scene.project.warriors[place]?.text ? source : null;
  }

  #showLine({ warrior, line }: Line): void {
    const source = this.#unedited(warrior);
    if (source && this.#store.project.warriors.includes(source)) this.#write.reveal(source, line);
    else notify("That warrior is not in the editor.");
  }

  #toggleBreakpoint(): void {
    const { frame } = this.#player;
    const cell = frame && subjectOf(frame);
    if (cell && !this.#breakpoints.delete(cell.address)) this.#breakpoints.add(cell.address);
    this.#requestDraw();
  }

  #wishes(): Wishes {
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

/** The last step, and then how the round stands. */
function tell(frame: Frame, names: string[]): string {
  const last = frame.narration ?? "The warriors are loaded, and nobody has moved yet.";
  if (!frame.is_over) return frame.has_stopped ? `${last} The next cell is a breakpoint.` : last;
  const survivors = names.filter((_, place) => frame.warriors[place]?.died_in === null);
  const when = `after ${grouped(frame.cycle)} cycles`;
  if (survivors.length === 0) return last;
  if (names.length === 1) return `${last} It is still alive ${when}.`;
  if (survivors.length === 1) return `${last} ${survivors.join()} wins.`;
  return `${last} It is a tie ${when}.`;
}
