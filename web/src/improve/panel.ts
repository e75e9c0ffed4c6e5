// Improve: a warrior's score against many opponents, and why it fares as it does against one.

import type { Cause } from "../../tercet/src/calls.js";
import { AssemblyError } from "../../tercet/src/errors.js";
import { box, button, byId, counted, input, make, makeButton, select, setText } from "../dom.js";
import { Remote } from "../engine/remote.js";
import { copyOf, examplesFor } from "../examples.js";
import { type Files, offerChoice } from "../keep/files.js";
import { type Settings, type Source, planOf } from "../keep/project.js";
import { launch } from "../notice.js";
import type { Store } from "../store.js";
import type { WatchPanel } from "../watch/panel.js";
import { type Explained, listCauses, momentOf } from "./causes.js";
import { type Benchmark, type Figures, type Match, Scorer } from "./scoring.js";

/** What a score was asked for. */
interface Trial {
  /** The warrior as the editor knows it, and a copy from that time. */
  source: Source;
  warrior: Source;
  settings: Settings;
}

const withMargin = ({ score, margin }: Figures): string =>
  `${score.toFixed(1)} ± ${margin.toFixed(1)}`;

export class ImprovePanel {
  readonly #store: Store;
  readonly #files: Files;
  readonly #watch: WatchPanel;
  readonly #scorer: Scorer;
  readonly #remote: Remote;
  /** The opponents that the visitor has brought. */
  #brought: Source[] = [];
  #trial: Trial | null = null;
  #isBusy = false;

  constructor(store: Store, module: WebAssembly.Module, files: Files, watch: WatchPanel) {
    this.#store = store;
    this.#files = files;
    this.#watch = watch;
    this.#scorer = new Scorer(module);
    this.#remote = new Remote(module);

    const candidate = select("candidate");
    candidate.onchange = (): void => store.select(candidate.selectedIndex);
    offerChoice(button("bring-files"), input("files-input"), (chosen) => launch(this.open(chosen)));
    offerChoice(button("bring-folder"), input("folder-input"), (chosen) => {
      launch(this.open(files.warriorsAmong(chosen)));
    });
    button("score").onclick = (): void => this.#work(() => this.#score());
    button("stop").onclick = (): void => {
      this.#scorer.stop();
      this.#remote.interrupt();
    };
    button("close-why").onclick = (): void => this.#showPart("scores");
    store.watch(() => this.#refresh());
  }

  /** Makes the warriors in some files the opponents. */
  async open(files: File[]): Promise<void> {
    this.#brought = await this.#files.read(files);
    const option = byId("brought", HTMLOptionElement);
    option.text = `your ${counted(this.#brought.length, "warrior")}`;
    option.hidden = false;
    option.disabled = false;
    option.selected = true;
    this.#store.openTab("improve");
    button("score").focus();
  }

  #refresh(): void {
    const { project, selected, tab } = this.#store;
    if (tab !== "improve") return;
    const candidate = select("candidate");
    candidate.replaceChildren(...project.warriors.map(({ file }) => new Option(file)));
    candidate.selectedIndex = selected;
    const trial = this.#trial;
    const isCurrent =
      trial?.warrior.text === this.#store.source.text && trial.settings === project.settings;
    box("outdated").hidden = trial === null || isCurrent;
  }

  async #opponents(): Promise<Source[]> {
    const { project, source } = this.#store;
    const choice = select("opponents").value;
    if (choice === "brought") return this.#brought;
    if (choice === "others") return project.warriors.filter((it) => it !== source).map(copyOf);
    return (await examplesFor(project.settings, this.#remote)).map(copyOf);
  }

  /** Runs one job at a time, under the progress bar and its button to stop. */
  #work(job: () => Promise<void>): void {
    if (this.#isBusy) return;
    const setBusy = (isBusy: boolean): void => {
      const hadFocus = document.activeElement === button(isBusy ? "score" : "stop");
      this.#isBusy = isBusy;
      box("working").hidden = !isBusy;
      button("score").disabled = isBusy;
      if (hadFocus) button(isBusy ? "stop" : "score").focus();
    };
    setBusy(true);
    showProgress(0);
    const reword = (error: unknown): never => {
      throw error instanceof AssemblyError
        ? new Error("mend its errors first, under Write")
        : error;
    };
    launch(
      job()
        .catch(reword)
        .finally(() => setBusy(false)),
    );
  }

  async #score(): Promise<void> {
    const { source, project } = this.#store;
    const trial = { source, warrior: { ...source }, settings: project.settings };
    const opponents = await this.#opponents();
    this.#showPart(null);
    const benchmark = await this.#scorer.score(
      trial.warrior,
      opponents,
      trial.settings,
      showProgress,
    );
    this.#trial = trial;
    this.#showBenchmark(trial, benchmark);
    this.#refresh();
  }

  #showBenchmark(trial: Trial, { total, matches, leftOut, isPartial }: Benchmark): void {
    const against = `${counted(matches.length, "opponent")}, ${counted(trial.settings.rounds, "round")} each`;
    const summary = total
      ? [`${trial.warrior.file} scores `, make("b", "", withMargin(total)), ` against ${against}.`]
      : ["No opponent was played."];
    box("total").replaceChildren(isPartial ? "Stopped early. " : "", ...summary);

    const row = (match: Match): HTMLElement => {
      const why = makeButton("link", () => this.#work(() => this.#explain(trial, match)), "Why?");
      why.ariaLabel = `Why, against ${match.name}?`;
      const figures = [match.wins, match.losses, match.ties].map(String);
      const cells = [...figures, withMargin(match), why].map((each) => make("td", "", each));
      return make("tr", "", make("th", "", match.name), ...cells);
    };
    const worstFirst = matches.toSorted((one, other) => one.score - other.score);
    box("matches").replaceChildren(...worstFirst.map(row));
    box("match-table").hidden = matches.length === 0;
    box("left-out").hidden = leftOut.length === 0;
    setText(box("left-out-count"), `${counted(leftOut.length, "opponent")} did not assemble`);
    box("left-out-list").replaceChildren(...leftOut.map((text) => make("li", "", text)));
    this.#showPart("scores");
  }

  async #explain({ source, warrior, settings }: Trial, match: Match): Promise<void> {
    const { opponent } = match;
    const explain = { plan: planOf(settings), warrior, opponent, command: "" };
    const progress = (played: number): void => showProgress(played / settings.rounds);
    const { value } = await this.#remote.call<Explained>({ explain }, { progress });
    const show = (cause: Cause): void => {
      const mine = source.text === warrior.text ? source : warrior;
      const duel = { warriors: [mine, opponent], settings };
      this.#watch.visit(duel, cause.example_round, momentOf(cause));
    };
    const result = `won ${value.wins}, lost ${value.losses} and tied ${value.ties}`;
    setText(box("why-title"), `Against ${match.name}: ${result}`);
    box("causes").replaceChildren(...listCauses(value, show));
    this.#showPart("why");
    box("why-title").focus();
  }

  #showPart(part: "scores" | "why" | null): void {
    box("scores").hidden = part !== "scores";
    box("why").hidden = part !== "why";
  }
}

function showProgress(share: number): void {
  byId("progress", HTMLProgressElement).value = share;
}
