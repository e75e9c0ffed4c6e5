// Improve: a warrior's score against many opponents, and why it fares as it does against one.

import type { Cause, Suggestion } from "../../tercet/src/boundary.js";
import { AssemblyError } from "../../tercet/src/errors.js";
import {
  box,
  button,
  byId,
  counted,
  input,
  make,
  makeButton,
  select,
  setText,
  withoutRepeats,
} from "../dom.js";
import { Remote } from "../engine/remote.js";
import { copyOf, examplesFor } from "../examples.js";
import { type Offer, accept, fitsOf, offerOf, offersFor } from "../fitting.js";
import { type Chosen, type Files, offerChoice, tellOfFiles } from "../keep/files.js";
import { type Settings, type Source, planOf } from "../keep/project.js";
import { launch } from "../notice.js";
import { showSource } from "../reader.js";
import type { Store } from "../store.js";
import type { WatchPanel } from "../watch/panel.js";
import { listCauses, momentOf } from "./causes.js";
import { ScoredVersions, showComparison } from "./comparison.js";
import { type Benchmark, type Match, Scorer } from "./scoring.js";
import { showBenchmark } from "./table.js";

/** How many of the opponents that were left out are asked which hill they are for. */
const MOST_ASKED = 25;

/** Of these, the panel shows one at a time. */
const PARTS = ["scores", "why", "comparison"] as const;

/** What a score was asked for. */
interface Trial {
  /** The warrior as the editor knows it, and a copy from that time. */
  source: Source;
  warrior: Source;
  settings: Settings;
  /** Everything that decided the score, as `#question` gives it. */
  question: string;
}

export class ImprovePanel {
  readonly #store: Store;
  readonly #files: Files;
  readonly #watch: WatchPanel;
  readonly #scorer: Scorer;
  readonly #remote: Remote;
  /** The opponents that the visitor has brought, and how often some were brought. */
  #brought: Source[] = [];
  #timesBrought = 0;
  #trial: Trial | null = null;
  readonly #versions = new ScoredVersions();
  #isBusy = false;
  /** Goes back to the row of the table whose "Why?" was clicked. */
  #returnToRow: (() => void) | undefined;

  constructor(store: Store, module: WebAssembly.Module, files: Files, watch: WatchPanel) {
    this.#store = store;
    this.#files = files;
    this.#watch = watch;
    this.#scorer = new Scorer(module);
    this.#remote = new Remote(module);

    const candidate = select("candidate");
    candidate.onchange = (): void => store.select(candidate.selectedIndex);
    select("opponents").onchange = (): void => this.#refresh();
    const bring = (chosen: Chosen[]): void => launch(this.open(chosen));
    offerChoice(button("bring-files"), input("files-input"), bring);
    offerChoice(button("bring-folder"), input("folder-input"), bring);
    button("score").onclick = (): void => this.#work(() => this.#score());
    button("compare").onclick = (): void => this.#work(() => this.#compare());
    button("stop").onclick = (): void => {
      this.#scorer.stop();
      this.#remote.interrupt();
    };
    button("close-why").onclick = (): void => {
      showPart("scores");
      this.#returnToRow?.();
    };
    store.watch(() => this.#refresh());
  }

  /** Makes the warriors in some files the opponents. */
  async open(chosen: Chosen[], isRecursive = false): Promise<void> {
    const brought = await this.#files.read(chosen, isRecursive);
    const { warriors } = brought;
    tellOfFiles(brought, () => this.open(chosen, true));
    if (warriors.length === 0) return;
    this.#brought = warriors;
    this.#timesBrought++;
    const option = byId("brought", HTMLOptionElement);
    option.text = `your ${counted(warriors.length, "warrior")}`;
    option.hidden = false;
    option.disabled = false;
    option.selected = true;
    this.#store.openTab("improve");
    button("score").focus();
  }

  /** A score is current for as long as this stays the same. */
  #question(): string {
    const { project, source } = this.#store;
    const choice = select("opponents").value;
    const opponents = { brought: this.#timesBrought, others: project.warriors }[choice];
    return JSON.stringify([source, project.settings, choice, opponents]);
  }

  #refresh(): void {
    const { project, selected, tab } = this.#store;
    if (tab !== "improve") return;
    const files = withoutRepeats(project.warriors.map(({ file }) => file));
    select("candidate").replaceChildren(...files.map((file) => new Option(file)));
    select("candidate").selectedIndex = selected;
    const isOutdated = this.#trial !== null && this.#trial.question !== this.#question();
    box("outdated").hidden = !isOutdated || PARTS.every((part) => box(part).hidden);
    button("compare").hidden = this.#versions.before(this.#store.source) === null;
    box("improve").classList.toggle("outdated", isOutdated);
    if (isOutdated) box("way-out").replaceChildren();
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
      button("score").disabled = button("compare").disabled = isBusy;
      if (hadFocus) button(isBusy ? "stop" : "score").focus();
    };
    setBusy(true);
    showProgress(0);
    box("working").scrollIntoView({ block: "nearest" });
    launch(job().finally(() => setBusy(false)));
  }

  /** Clears the last result, and runs `play` on the selected warrior. Its errors get a way out. */
  async #try(play: (trial: Trial, opponents: Source[]) => Promise<void>): Promise<void> {
    const { source, project } = this.#store;
    const { settings } = project;
    const trial = { source, warrior: copyOf(source), settings, question: this.#question() };
    this.#trial = trial;
    showPart(null);
    box("way-out").replaceChildren();
    this.#refresh();
    try {
      await play(trial, await this.#opponents());
    } catch (error) {
      if (!(error instanceof AssemblyError)) throw error;
      const [offer] = await offersFor(project, source, this.#remote);
      const reason = offer
        ? `does not fit ${settings.preset}.`
        : "has errors. Mend them under Write.";
      this.#showWayOut(`${source.file} ${reason}`, offer);
    }
    this.#refresh();
  }

  #score(): Promise<void> {
    return this.#try(async (trial, opponents) => {
      const { source, warrior, settings } = trial;
      const benchmark = await this.#scorer.score(warrior, opponents, settings, showProgress);
      if (benchmark.total) this.#versions.note(source, warrior.text);
      showBenchmark(benchmark, { ...settings, file: source.file }, (match, title, from) => {
        if (!this.#isBusy) this.#returnToRow = rememberPlace(from);
        this.#work(() => this.#explain(trial, match, title));
      });
      showPart("scores");
      await this.#offerOpponentsHill(trial, benchmark);
    });
  }

  #compare(): Promise<void> {
    return this.#try(async ({ source, warrior, settings }, opponents) => {
      const earlier = this.#versions.before(source);
      if (!earlier) return;
      const [fit] = await fitsOf([earlier], settings, 2, this.#remote);
      if (fit?.error)
        throw new Error(`the version that was scored does not fit ${settings.preset}`);
      // Nobody knows beforehand how many rounds it takes.
      box("progress").removeAttribute("value");
      const { value } = await this.#remote.call("compare", {
        plan: planOf(settings),
        versions: [{ text: earlier }, { text: warrior }],
        opponents: opponents.map((text) => ({ text })),
        leaves_out: true,
      });
      showComparison(value.result, opponents);
      button("read-earlier").onclick = (): void => showSource(earlier);
      showPart("comparison");
    });
  }

  /** If most opponents were left out, offers the settings that most of those were written for. */
  async #offerOpponentsHill(trial: Trial, { matches, leftOut }: Benchmark): Promise<void> {
    if (leftOut.length <= matches.length) return;
    const asked = leftOut.slice(0, MOST_ASKED).map(({ opponent }) => opponent);
    const fits = await fitsOf(asked, trial.settings, 2, this.#remote);
    const suggestion = commonest(fits.flatMap((fit) => fit.suggestion ?? []));
    if (!suggestion) return;
    // If the candidate does not fit there either, one that does is scored.
    const { project } = this.#store;
    const offer =
      (await offerOf(project, suggestion, trial.source, this.#remote)) ??
      (await offerOf(project, suggestion, null, this.#remote));
    if (offer) this.#showWayOut("Most of these opponents were written for other settings.", offer);
  }

  #showWayOut(reason: string, offer: Offer | undefined): void {
    const { project } = this.#store;
    box("way-out").replaceChildren(make("p", "", reason));
    if (!offer) return;
    const take = (): void => {
      if (this.#store.project === project) accept(this.#store, offer);
      this.#work(() => this.#score());
    };
    const file = offer.project.warriors[offer.selected]?.file ?? "";
    const isOther = offer.project.warriors[offer.selected] !== this.#store.source;
    const scored = isOther ? `${offer.project.settings.preset}'s ${file}` : file;
    box("way-out").append(makeButton("link offer", take, `${offer.label}, and score ${scored}`));
  }

  async #explain({ source, warrior, settings }: Trial, match: Match, title: string): Promise<void> {
    const { opponent } = match;
    const request = { plan: planOf(settings), warrior, opponent, command: "" };
    const progress = (played: number): void => showProgress(played / settings.rounds);
    const { value } = await this.#remote.call("explain", request, { progress });
    const show = (cause: Cause, from: HTMLElement): void => {
      const mine = source.text === warrior.text ? source : warrior;
      const duel = { warriors: [mine, opponent], settings };
      this.#watch.visit(duel, cause.example_round, momentOf(cause), rememberPlace(from));
    };
    const { wins, losses, ties } = value.explanation;
    setText(box("why-title"), `Against ${title}: won ${wins}, lost ${losses} and tied ${ties}`);
    setText(button("read-opponent"), `Read ${opponent.file}`);
    button("read-opponent").onclick = (): void => showSource(opponent);
    box("causes").replaceChildren(...listCauses(value, show));
    showPart("why");
    box("why-title").focus({ preventScroll: true });
    box("why").scrollIntoView({ block: "nearest" });
  }
}

function commonest(suggestions: Suggestion[]): Suggestion | undefined {
  const count = (one: Suggestion): number =>
    suggestions.filter((other) => JSON.stringify(other) === JSON.stringify(one)).length;
  return suggestions.toSorted((one, other) => count(other) - count(one))[0];
}

/** Returns a function that scrolls back to here, and gives `element` the focus again. */
function rememberPlace(element: HTMLElement): () => void {
  const { top } = element.getBoundingClientRect();
  const drift = (): number => element.getBoundingClientRect().top - top;
  return () => {
    // On a wide screen the panel scrolls, and on a narrow one the window.
    box("work").scrollBy(0, drift());
    scrollBy(0, drift());
    element.focus({ preventScroll: true });
  };
}

function showPart(shown: (typeof PARTS)[number] | null): void {
  for (const part of PARTS) box(part).hidden = part !== shown;
}

function showProgress(share: number): void {
  byId("progress", HTMLProgressElement).value = share;
}
