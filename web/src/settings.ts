// The controls for the hill, the seed, the rounds and the dialect.

import { box, button, byId, counted, grouped, input, select, setText } from "./dom.js";
import type { Remote } from "./engine/remote.js";
import { EXAMPLES, copyOf, examplesFor } from "./examples.js";
import { MOST_ROUNDS, type Source, isWhole } from "./keep/project.js";
import { launch } from "./notice.js";
import type { Store } from "./store.js";

/** If the battle is only of examples, and they do not suit the new hill, two that do take over. */
async function changeHill(store: Store, preset: string, remote: Remote): Promise<void> {
  store.changeSettings({ preset });
  const { project } = store;
  const suitable = await examplesFor(project.settings, remote);
  const areAmong = (examples: Source[]): boolean =>
    project.warriors.every((warrior) => examples.some(({ text }) => text === warrior.text));
  if (store.project === project && areAmong(EXAMPLES) && !areAmong(suitable)) {
    store.replaceWarriors(suitable.slice(0, 2).map(copyOf));
  }
}

export function setUpSettings(store: Store, remote: Remote): void {
  const preset = select("preset");
  const dialect = select("dialect");
  const seed = input("seed");
  const rounds = input("rounds");
  for (const { key, settings } of store.catalogue.presets) {
    preset.add(new Option(`${key} (${grouped(settings.core_size)} cells)`, key));
  }
  rounds.max = String(MOST_ROUNDS);

  preset.onchange = (): void => launch(changeHill(store, preset.value, remote));
  dialect.onchange = (): void => {
    store.changeSettings({ dialect: dialect.value === "0.9.2" ? "0.9.2" : "standard" });
  };
  seed.onchange = (): void => store.changeSettings({ seed: seed.value.trim() });
  rounds.onchange = (): void => {
    const count = rounds.valueAsNumber;
    if (isWhole(count, 1, MOST_ROUNDS)) store.changeSettings({ rounds: count });
    else rounds.reportValidity();
  };
  button("open-settings").onclick = (): void => byId("settings", HTMLDialogElement).showModal();

  store.watch(() => {
    const { settings } = store.project;
    preset.value = settings.preset;
    dialect.value = settings.dialect;
    seed.value = settings.seed;
    rounds.valueAsNumber = settings.rounds;
    // A lesson's goal holds under its own settings.
    button("open-settings").disabled = store.lesson !== null;
    setText(box("hill-name"), settings.preset);

    const hill = store.catalogue.presets.find(({ key }) => key === settings.preset)?.settings;
    if (!hill) return;
    const limits = `${counted(hill.length, "instruction")} and ${grouped(hill.processes)} processes`;
    const tie = `A round is a tie after ${counted(hill.cycles, "cycle")}.`;
    setText(box("hill-rules"), `A warrior may have ${limits}. ${tie}`);
  });
}
