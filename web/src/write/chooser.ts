// The dialog that adds a warrior, or brings earlier work back.

import { box, button, byId, make, makeButton, withCode } from "../dom.js";
import type { Remote } from "../engine/remote.js";
import { EXAMPLES, type Example, copyOf, examplesFor } from "../examples.js";
import type { Source } from "../keep/project.js";
import { downloadAll } from "../keep/saving.js";
import { launch, notify, sentence } from "../notice.js";
import type { Store } from "../store.js";
import { type MakeChoice, listEarlierWork } from "./earlier.js";

function newWarrior(store: Store): Source {
  const { warriors, settings } = store.project;
  let number = 1;
  while (warriors.some(({ file }) => file === `mine-${number}.red`)) number++;
  const text = `;redcode-${settings.preset}\n;name Mine ${number}\n\nstart   jmp     start\n`;
  return { file: `mine-${number}.red`, text };
}

export function setUpChooser(store: Store, remote: Remote): void {
  const dialog = byId("chooser", HTMLDialogElement);
  const choice: MakeChoice = (title, about, choose) => {
    const onClick = (): void => {
      dialog.close();
      try {
        choose();
      } catch (error) {
        notify(sentence(error));
      }
    };
    const description = make("span", "muted", ...withCode(about));
    return makeButton("choice", onClick, make("b", "", title), description);
  };
  const offer = (example: Example): HTMLElement =>
    choice(example.name, example.strategy, () => store.add([copyOf(example)]));

  const fill = async (): Promise<void> => {
    const suitable = await examplesFor(store.project.settings, remote);
    const others = EXAMPLES.filter((example) => !suitable.includes(example));
    box("choices").replaceChildren(
      choice("A new warrior", "Start from one line.", () => store.add([newWarrior(store)])),
      ...listEarlierWork(store, choice, () => launch(fill())),
      make("h3", "", "Examples"),
      ...suitable.map(offer),
      make("h3", "", "Examples for other hills"),
      ...others.map(offer),
    );
  };
  button("add").onclick = (): void => launch(fill().then(() => dialog.showModal()));
  button("save-all").onclick = (): void => downloadAll(store.allWork());
}
