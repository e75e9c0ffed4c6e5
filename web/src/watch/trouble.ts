// The message over the core when a battle cannot be played, with the ways out.

import { AssemblyError } from "../../tercet/src/errors.js";
import { box, make, makeButton, withCode } from "../dom.js";
import type { Remote } from "../engine/remote.js";
import { offerButton, offerOf, offersFor } from "../fitting.js";
import type { Source } from "../keep/project.js";
import { sentence } from "../notice.js";
import type { Store } from "../store.js";

export class Trouble {
  readonly #store: Store;
  readonly #remote: Remote;
  readonly #showLine: (source: Source, line: number) => void;

  constructor(store: Store, remote: Remote, showLine: (source: Source, line: number) => void) {
    this.#store = store;
    this.#remote = remote;
    this.#showLine = showLine;
  }

  clear(): void {
    show(null);
  }

  /** `sources` are the warriors of the battle that failed. */
  async explain(error: unknown, sources: Source[]): Promise<void> {
    const culprit = error instanceof AssemblyError ? sources[error.warrior] : undefined;
    const message = make("p");
    if (error instanceof AssemblyError && culprit) {
      const line = error.diagnostics.find(({ severity }) => severity === "error")?.line ?? 1;
      const showIt = makeButton("link", () => this.#showLine(culprit, line), "Show it");
      message.append(`${culprit.file} has an error in line ${line}. `, showIt);
    } else {
      message.append(...withCode(sentence(error)));
    }
    show(message);

    const { project, lesson } = this.#store;
    if (lesson || project.warriors !== sources) return;
    const offers = culprit
      ? await offersFor(project, culprit, this.#remote)
      : [await offerOf(project, null, null, this.#remote)];
    for (const offer of offers) if (offer) message.append(offerButton(this.#store, project, offer));
  }
}

function show(message: HTMLElement | null): void {
  box("trouble").replaceChildren(message ?? "");
  box("trouble").hidden = message === null;
  for (const id of ["core", "deck"]) box(id).inert = message !== null;
}
