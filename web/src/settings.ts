// The controls for the hill, the seed, the rounds and the dialect.

import { box, button, byId, counted, grouped, input, select, setText } from "./dom.js";
import type { Remote } from "./engine/remote.js";
import { copyOf, examplesFor } from "./examples.js";
import { fitsOf, refusalOf, withUsableSeed } from "./fitting.js";
import { MOST_ROUNDS, isWhole } from "./keep/project.js";
import { dismiss, notify, sentence } from "./notice.js";
import type { Store } from "./store.js";

const TOPIC = "settings";

/** Warriors that the visitor chose stay. The page's own two examples make way for the hill's. */
async function changeHill(store: Store, preset: string, remote: Remote): Promise<void> {
  const { project, origin } = store.battle;
  const settings = await withUsableSeed({ ...project.settings, preset }, remote);
  let examples = null;
  if (origin === "page") {
    const fits = await fitsOf(project.warriors, settings, 2, remote);
    if (fits.some(({ error }) => error !== null)) examples = await examplesFor(settings, remote);
  }
  if (examples && store.battle.origin === "page") {
    store.rearrange({ warriors: examples.slice(0, 2).map(copyOf), settings }, 0, "page");
  } else {
    store.changeSettings({ preset, seed: settings.seed });
  }
  if (settings.seed !== project.settings.seed) {
    const text = `The seed ${project.settings.seed} is no position on ${preset}, so the default holds.`;
    notify(text, { topic: TOPIC });
  }
}

async function changeSeed(store: Store, seed: string, remote: Remote): Promise<void> {
  const { settings } = store.battle.project;
  const refusal = await refusalOf({ ...settings, seed }, 2, remote);
  if (refusal === null) store.changeSettings({ seed });
  else throw new Error(`${refusal} The seed stays ${settings.seed || "the default"}.`);
}

function changeRounds(store: Store, rounds: number): void {
  const present = grouped(store.battle.project.settings.rounds);
  if (isWhole(rounds, 1, MOST_ROUNDS)) store.changeSettings({ rounds });
  else
    throw new Error(`The rounds must be from 1 to ${grouped(MOST_ROUNDS)}. They stay ${present}.`);
}

export function setUpSettings(store: Store, remote: Remote): void {
  const preset = select("preset");
  const dialect = select("dialect");
  const seed = input("seed");
  const rounds = input("rounds");
  for (const { key, core_size } of store.catalogue.presets) {
    preset.add(new Option(`${key} (${grouped(core_size)} cells)`, key));
  }
  rounds.max = String(MOST_ROUNDS);

  /** A field that is being typed in is left alone, unless it is the one that has just changed. */
  const showValues = (changed?: HTMLElement): void => {
    const { settings } = store.project;
    const values = [settings.preset, settings.dialect, settings.seed, String(settings.rounds)];
    for (const [index, field] of [preset, dialect, seed, rounds].entries()) {
      if (field === changed || field !== document.activeElement) field.value = values[index] ?? "";
    }
  };
  // Changes are made one after another. One that is refused is told, and its field is put back.
  let changes = Promise.resolve();
  const onChange = (
    field: HTMLInputElement | HTMLSelectElement,
    change: (value: string) => Promise<void> | void,
  ): void => {
    field.onchange = (): void => {
      const { value } = field;
      dismiss(TOPIC);
      changes = changes
        .then(() => change(value))
        .catch((error: unknown) => notify(sentence(error), { topic: TOPIC }))
        .finally(() => field.value === value && showValues(field));
    };
  };
  onChange(preset, (key) => changeHill(store, key, remote));
  onChange(dialect, (name) => {
    store.changeSettings({ dialect: name === "0.9.2" ? "0.9.2" : "standard" });
  });
  onChange(seed, (text) => changeSeed(store, text.trim(), remote));
  onChange(rounds, (text) => changeRounds(store, Number(text)));
  button("open-settings").onclick = (): void => byId("settings", HTMLDialogElement).showModal();

  store.watch(() => {
    const { settings } = store.project;
    showValues();
    // A lesson's goal holds under its own settings.
    button("open-settings").disabled = store.lesson !== null;
    setText(box("hill-name"), settings.preset);

    const hill = store.catalogue.presets.find(({ key }) => key === settings.preset);
    if (!hill) return;
    const limits = `${counted(hill.length, "instruction")} and ${grouped(hill.processes)} processes`;
    const tie = `A round is a tie after ${counted(hill.cycles, "cycle")}.`;
    setText(box("hill-rules"), `A warrior may have ${limits}. ${tie}`);
  });
}
