// Write: the warriors of the battle, the editor, and what the assembler says.

import { box, button, input, make, makeButton, swatch } from "../dom.js";
import { latest } from "../engine/latest.js";
import type { Remote } from "../engine/remote.js";
import { type Files, download, offerChoice } from "../keep/files.js";
import { type Source, newSource, planOf } from "../keep/project.js";
import { launch, notify } from "../notice.js";
import type { Store } from "../store.js";
import { setUpChooser } from "./chooser.js";
import { Editor } from "./editor.js";
import { type Analysis, type Inspection, describe, showAnalysis } from "./language.js";

const TYPING_PAUSE_MILLISECONDS = 150;

export class WritePanel {
  readonly editor: Editor;
  readonly #store: Store;
  readonly #remote: Remote;
  readonly #files: Files;
  #listed: Source[] = [];

  constructor(store: Store, remote: Remote, files: Files) {
    this.#store = store;
    this.#remote = remote;
    this.#files = files;
    const analyse = latest(TYPING_PAUSE_MILLISECONDS, () => this.#analyse());
    const describeCursor = latest(TYPING_PAUSE_MILLISECONDS, () => this.#describeCursor());
    this.editor = new Editor({
      inspect: (offset): Promise<Inspection | null> => this.#inspect(offset),
      onEdit: (text): void => store.edit(text),
      onCursor: describeCursor,
    });

    setUpChooser(store, remote);
    offerChoice(button("open"), input("open-input"), (chosen) => launch(this.open(chosen)));
    button("save").onclick = (): void => download(store.source);
    button("remove").onclick = (): void => this.#remove();
    store.watch(() => {
      this.editor.show(store.source, store.isEditable);
      this.#listWarriors();
      analyse();
      describeCursor();
    });
  }

  /** Adds the warriors in some files to the battle. */
  async open(files: File[]): Promise<void> {
    const sources = await this.#files.read(files);
    this.#store.add(sources.map(({ file, text }) => newSource(file, text)));
  }

  /** Shows a line of one of the battle's warriors. */
  reveal(source: Source, line: number): void {
    const store = this.#store;
    const place = store.project.warriors.indexOf(source);
    if (place < 0) return;
    if (store.tab === "improve") store.openTab("write");
    store.select(place);
    this.editor.goToLine(line);
  }

  #remove(): void {
    const store = this.#store;
    const { source, selected } = store;
    store.remove(selected);
    notify(`${source.file} is removed.`, {
      label: "Undo",
      run: () => store.add([source], selected),
    });
  }

  #listWarriors(): void {
    const store = this.#store;
    const { warriors } = store.project;
    const list = box("warriors");
    // The buttons are made anew only if they must be, since one of them may have the focus.
    if (warriors !== this.#listed) {
      this.#listed = warriors;
      const tab = ({ file }: Source, place: number): HTMLElement =>
        makeButton("chip", () => store.select(place), swatch(place), file);
      list.replaceChildren(...warriors.map(tab));
    }
    for (const [place, tab] of [...list.children].entries()) {
      tab.ariaPressed = String(place === store.selected);
    }
    for (const id of ["add", "open", "remove"]) button(id).hidden = store.lesson !== null;
    button("remove").disabled = warriors.length === 1;
  }

  /** The selected warrior, as the module takes it. A seed has no part in assembling. */
  #document(): object {
    const { project, source, selected } = this.#store;
    const plan = planOf({ ...project.settings, seed: "" });
    return { plan, source, warriors: project.warriors.length, place: selected };
  }

  /** Gives null if the text has changed meanwhile. */
  async #ask<T>(call: Record<string, unknown>): Promise<T | null> {
    const { doc } = this.editor.view.state;
    const { value } = await this.#remote.call<T>(call);
    return doc === this.editor.view.state.doc ? value : null;
  }

  #inspect(offset: number): Promise<Inspection | null> {
    // Settings that cannot be played are reported once, beside the core.
    return this.#ask<Inspection>({ inspect: { document: this.#document(), offset } }).catch(
      () => null,
    );
  }

  async #analyse(): Promise<void> {
    const analysis = await this.#ask<Analysis>({ analyse: this.#document() }).catch(() => null);
    if (!analysis) return;
    showAnalysis(this.editor.view, analysis);
    const items = analysis.diagnostics.map((diagnostic) => {
      const place = make("b", "", `Line ${diagnostic.line}`);
      const go = (): void => this.editor.goTo(diagnostic.range);
      const text = make("span", "", ...describe(diagnostic));
      return makeButton(`message ${diagnostic.severity}`, go, place, text);
    });
    const store = this.#store;
    const { hill } = analysis;
    if (
      items.length > 0 &&
      hill !== null &&
      hill !== store.project.settings.preset &&
      !store.lesson
    ) {
      const change = (): void => store.changeSettings({ preset: hill });
      const offer = makeButton("link", change, `Change to ${hill}`);
      box("messages").replaceChildren(
        make("p", "", "It was written for another hill. ", offer),
        ...items,
      );
    } else {
      box("messages").replaceChildren(...items);
    }
  }

  /** What hovering would show, for a keyboard or a finger. */
  async #describeCursor(): Promise<void> {
    const found = await this.#inspect(this.editor.view.state.selection.main.head);
    if (!found) return;
    const line = box("at-cursor");
    line.replaceChildren();
    for (const { text, is_code } of found.hover?.paragraphs ?? []) {
      line.append(make(is_code ? "code" : "span", "", text.trim().split("\n")[0] ?? ""), " ");
    }
    const { definition } = found;
    if (definition) {
      line.append(makeButton("link", () => this.editor.goTo(definition), "Go to definition"));
    }
    if (!found.hover)
      line.append("Click a word to learn of it, or a line's number for a breakpoint.");
  }
}
