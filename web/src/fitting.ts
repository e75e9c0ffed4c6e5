// Ways out of a battle whose warriors were written for different hills.
//
// Changing the hill alone goes round in a circle: a nano warrior does not assemble on 94, and its
// opponents do not on nano. So an offer is a whole battle, which is tried before it is shown. The
// warriors that do not fit are left out, and an example joins a warrior that would be alone.

import type { Fit, Suggestion } from "../tercet/src/boundary.js";
import { counted, listed, makeButton } from "./dom.js";
import type { Remote } from "./engine/remote.js";
import { copyOf, examplesFor } from "./examples.js";
import { MOST_ROUNDS, type Project, type Settings, type Source, planOf } from "./keep/project.js";
import { sentence } from "./notice.js";
import type { Store } from "./store.js";
import { withUndo } from "./undo.js";

export interface Offer {
  label: string;
  project: Project;
  /** The place of the warrior to show in the editor. */
  selected: number;
}

/** Why so many warriors cannot play under some settings, or null if they can. */
export async function refusalOf(
  settings: Settings,
  warriors: number,
  remote: Remote,
): Promise<string | null> {
  const { value } = await remote.call("check_plan", { plan: planOf(settings), warriors });
  return value === null ? null : sentence(value);
}

/** A seed that was a position on one hill may be none on another, and the default then holds. */
export async function withUsableSeed(settings: Settings, remote: Remote): Promise<Settings> {
  return (await refusalOf(settings, 2, remote)) === null ? settings : { ...settings, seed: "" };
}

/** Whether each text assembles for a battle of so many warriors, and under what else it would. */
export async function fitsOf(
  texts: Source[],
  settings: Settings,
  warriors: number,
  remote: Remote,
): Promise<Fit[]> {
  const plan = planOf({ ...settings, seed: "" });
  return (await remote.call("fit", { plan, texts, warriors })).value;
}

/** A battle that can be played under the settings, with `wanted` in it. Null if there is none. */
async function battleOn(
  settings: Settings,
  present: Source[],
  wanted: Source | null,
  remote: Remote,
): Promise<Project | null> {
  const fitting = async (sources: Source[], count: number): Promise<Source[]> => {
    const fits = await fitsOf(sources, settings, count, remote);
    return sources.filter((_, place) => fits[place]?.error === null);
  };
  const warriors = await fitting(present, present.length);
  while (warriors.length > 2 && (await refusalOf(settings, warriors.length, remote)) !== null) {
    warriors.splice(warriors.at(-1) === wanted ? -2 : -1, 1);
  }
  const missing = Math.min(2, present.length) - warriors.length;
  if (missing > 0) {
    const examples = await examplesFor(settings, remote);
    const unused = examples.filter(({ text }) => !warriors.some((each) => each.text === text));
    warriors.push(...unused.slice(0, missing).map(copyOf));
  }
  // A warrior may assert how many there are, so the whole is tried again.
  const isPlayable = (await fitting(warriors, warriors.length)).length === warriors.length;
  const hasWanted = wanted === null ? warriors.length > 0 : warriors.includes(wanted);
  return isPlayable && hasWanted ? { warriors, settings } : null;
}

function describeChange(before: Settings, after: Settings): string {
  const changes = [
    after.preset === before.preset ? "" : after.preset,
    after.dialect === before.dialect ? "" : `the dialect ${after.dialect}`,
    after.rounds === before.rounds ? "" : counted(after.rounds, "round"),
  ].filter((change) => change !== "");
  if (changes.length > 0) return `Change to ${listed(changes)}`;
  return after.seed === before.seed ? `Stay on ${after.preset}` : "Use the default seed";
}

/** The offer of a battle under other settings, or under the same without those that do not fit. */
export async function offerOf(
  project: Project,
  suggestion: Suggestion | null,
  wanted: Source | null,
  remote: Remote,
): Promise<Offer | null> {
  const settings = await withUsableSeed({ ...project.settings, ...suggestion }, remote);
  if (settings.rounds > MOST_ROUNDS) return null;
  const battle = await battleOn(settings, project.warriors, wanted, remote);
  if (!battle) return null;
  const gone = project.warriors.filter((source) => !battle.warriors.includes(source));
  const without = gone.length > 0 ? `, without ${listed(gone.map(({ file }) => file))}` : "";
  return {
    label: describeChange(project.settings, settings) + without,
    project: battle,
    selected: wanted ? battle.warriors.indexOf(wanted) : 0,
  };
}

/** For a warrior that does not assemble: to go where it fits, or to stay without it. */
export async function offersFor(
  project: Project,
  misfit: Source,
  remote: Remote,
): Promise<Offer[]> {
  const [fit] = await fitsOf([misfit], project.settings, project.warriors.length, remote);
  if (!fit?.suggestion) return [];
  const go = await offerOf(project, fit.suggestion, misfit, remote);
  const stay = fit.error === null ? null : await offerOf(project, null, null, remote);
  return [go, stay].filter((offer) => offer !== null);
}

export function accept(store: Store, { project, selected }: Offer): void {
  withUndo(store, () => store.rearrange(project, selected));
}

/** The button does nothing once the battle is no longer `project`, for which it was made. */
export function offerButton(store: Store, project: Project, offer: Offer): HTMLElement {
  const onClick = (): void => {
    if (store.project === project) accept(store, offer);
  };
  return makeButton("link offer", onClick, offer.label);
}
