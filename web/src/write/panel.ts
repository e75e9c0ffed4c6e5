// Write: the warriors of the battle, the editor, and what the assembler says.

import type { Document, Inspection } from "../../tercet/src/boundary.js";
import { box, button, input, listed, make, makeButton, swatch, withoutRepeats } from "../dom.js";
import { latest } from "../engine/latest.js";
import type { Remote } from "../engine/remote.js";
import { offerButton, offersFor } from "../fitting.js";
import { type Chosen, type Files, offerChoice, tellOfFiles } from "../keep/files.js";
import { type Source, isSame, newSource, planOf } from "../keep/project.js";
import { download } from "../keep/saving.js";
import { launch, sentence } from "../notice.js";
import { showSource } from "../reader.js";
import type { Store } from "../store.js";
import { withUndo } from "../undo.js";
import { setUpChooser } from "./chooser.js";
import { Editor } from "./editor.js";
import { describe, showAnalysis } from "./language.js";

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
    button("remove").onclick = (): void => withUndo(store, () => store.remove(store.selected));
    store.watch(() => {
      this.editor.show(store.source, store.isEditable);
      this.#listWarriors();
      analyse();
      describeCursor();
    });
  }

  /** Adds the warriors in some files to the battle. One that is refused does not stop the others. */
  async open(chosen: Chosen[], isRecursive = false): Promise<void> {
    const brought = await this.#files.read(chosen, isRecursive);
    const { notes } = brought;
    // A second reading adds only what the first did not.
    const present = isRecursive ? this.#store.battle.project.warriors : [];
    const isNew = (source: Source): boolean => !present.some((each) => isSame(each, source));
    const sources: Source[] = [];
    for (const { file, text } of brought.warriors) {
      try {
        sources.push(...[newSource(file, text)].filter(isNew));
      } catch (error) {
        notes.push(sentence(error));
      }
    }
    const most = this.#store.catalogue.most_warriors;
    const surplus = sources.splice(most - this.#store.battle.project.warriors.length);
    if (surplus.length > 0) {
      const files = listed(surplus.map(({ file }) => file));
      notes.push(
        `A core holds ${most} warriors, so there is no room for ${files}. Improve scores against more.`,
      );
    }
    if (sources.length > 0) {
      this.#store.add(sources);
      box("writing").scrollIntoView({ block: "nearest" });
    }
    tellOfFiles(brought, () => this.open(chosen, true));
  }

  /** Shows a line of a warrior: in the editor if it is one of the battle's, or else to read. */
  reveal(source: Source, line: number): void {
    const store = this.#store;
    const place = store.project.warriors.indexOf(source);
    if (place < 0) {
      showSource(source, line);
      return;
    }
    if (store.tab === "improve") store.openTab("write");
    store.select(place);
    this.editor.showLine(line);
  }

  #listWarriors(): void {
    const store = this.#store;
    const { warriors } = store.project;
    const list = box("warriors");
    // The buttons are made anew only if they must be, since one of them may have the focus.
    if (warriors !== this.#listed) {
      this.#listed = warriors;
      const files = withoutRepeats(warriors.map(({ file }) => file));
      const tab = (file: string, place: number): HTMLElement =>
        makeButton("chip", () => store.select(place), swatch(place), file);
      list.replaceChildren(...files.map(tab));
    }
    for (const [place, tab] of [...list.children].entries()) {
      tab.ariaPressed = String(place === store.selected);
    }
    for (const id of ["add", "open", "remove"]) button(id).hidden = store.lesson !== null;
    button("remove").disabled = warriors.length === 1;
  }

  /** The selected warrior, as the module takes it. A seed has no part in assembling. */
  #document(): Document {
    const { project, source, selected } = this.#store;
    const plan = planOf({ ...project.settings, seed: "" });
    return { plan, source, warriors: project.warriors.length, place: selected };
  }

  /** Gives null if the text has changed meanwhile. Refused settings are told beside the core. */
  async #whileUnchanged<T>(reply: Promise<{ value: T }>): Promise<T | null> {
    const { doc } = this.editor.view.state;
    const answer = await reply.catch(() => null);
    return answer && doc === this.editor.view.state.doc ? answer.value : null;
  }

  #inspect(offset: number): Promise<Inspection | null> {
    return this.#whileUnchanged(
      this.#remote.call("inspect", { document: this.#document(), offset }),
    );
  }

  async #analyse(): Promise<void> {
    const store = this.#store;
    const { project, source, lesson } = store;
    const analysis = await this.#whileUnchanged(this.#remote.call("analyse", this.#document()));
    if (!analysis) return;
    showAnalysis(this.editor.view, analysis);
    const items = analysis.messages.map(({ diagnostic, range }) => {
      const place = make("b", "", `Line ${diagnostic.line}`);
      const text = make("span", "", ...describe(diagnostic));
      return makeButton(
        `message ${diagnostic.severity}`,
        () => this.editor.goTo(range),
        place,
        text,
      );
    });
    const offers =
      items.length > 0 && !lesson ? await offersFor(project, source, this.#remote) : [];
    const buttons = offers.map((offer) => offerButton(store, project, offer));
    box("messages").replaceChildren(...buttons, ...items);
    if (items.length > 0) this.#uncoverCursor();
  }

  /** On a phone the messages lie over the editor, and must not hide the line that is being typed. */
  #uncoverCursor(): void {
    const { view } = this.editor;
    const cursor = view.hasFocus ? view.coordsAtPos(view.state.selection.main.head) : null;
    const overlap = cursor ? cursor.bottom - box("messages").getBoundingClientRect().top : 0;
    if (overlap > 0 && overlap < box("messages").offsetHeight) scrollBy(0, overlap + 8);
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
      line.append("Put the cursor on a word for help. Click a line's number for a breakpoint.");
  }
}
