// The editor. Each warrior keeps its own cursor, breakpoints and history.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintKeymap } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, drawSelection, keymap } from "@codemirror/view";
import { box, grouped } from "../dom.js";
import { LONGEST_TEXT, type Source } from "../keep/project.js";
import { launch, notify } from "../notice.js";
import { type Inspect, type Range, language } from "./language.js";
import { breakpointLines, marks, pointAtLine } from "./marks.js";

export interface EditorEvents {
  inspect: Inspect;
  onEdit: (text: string) => void;
  onCursor: () => void;
}

const lengthLimit = EditorState.changeFilter.of((transaction) => {
  if (!transaction.docChanged || transaction.newDoc.length <= LONGEST_TEXT) return true;
  notify(`A warrior may have ${grouped(LONGEST_TEXT)} characters.`);
  return false;
});

export class Editor {
  readonly view = new EditorView({ parent: box("editor") });
  readonly #states = new WeakMap<Source, EditorState>();
  readonly #events: EditorEvents;
  #source: Source | undefined;

  constructor(events: EditorEvents) {
    this.#events = events;
  }

  show(source: Source, isEditable: boolean): void {
    if (source !== this.#source) {
      if (this.#source) this.#states.set(this.#source, this.view.state);
      this.#source = source;
      const extensions = [this.#extensions(), EditorState.readOnly.of(!isEditable)];
      const state = this.#states.get(source);
      this.view.setState(state ?? EditorState.create({ doc: source.text, extensions }));
    }
    // The store has put other text there, as for a lesson's solution. Ctrl-Z undoes that too.
    const { doc } = this.view.state;
    if (doc.toString() !== source.text) {
      this.view.dispatch({ changes: { from: 0, to: doc.length, insert: source.text } });
    }
  }

  breakpoints(source: Source): number[] {
    const state = source === this.#source ? this.view.state : this.#states.get(source);
    return state ? breakpointLines(state) : [];
  }

  /** Puts the cursor at the start of a range. It selects nothing, which the next key would replace. */
  goTo([from]: Range): void {
    const anchor = Math.min(from, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor } });
    this.showLine(this.view.state.doc.lineAt(anchor).number);
    this.view.focus();
  }

  /** Marks a line, and leaves the keyboard where it is, so that `.` still steps. */
  showLine(number: number): void {
    pointAtLine(this.view, Math.min(number, this.view.state.doc.lines));
  }

  #goToDefinition(offset: number): boolean {
    const go = async (): Promise<void> => {
      const definition = (await this.#events.inspect(offset))?.definition;
      if (definition) this.goTo(definition);
    };
    launch(go());
    return true;
  }

  /** Tab is left to the browser, so that the keyboard can leave the editor. */
  #extensions(): Extension {
    return [
      marks,
      history(),
      drawSelection(),
      lengthLimit,
      EditorView.lineWrapping,
      language(this.#events.inspect),
      EditorState.tabSize.of(8),
      EditorView.contentAttributes.of({ "aria-label": "The warrior's Redcode" }),
      keymap.of([
        { key: "F12", run: (view) => this.#goToDefinition(view.state.selection.main.head) },
        ...defaultKeymap,
        ...historyKeymap,
        ...lintKeymap,
      ]),
      EditorView.domEventHandlers({
        mousedown: (event, view) => {
          const offset = event.ctrlKey || event.metaKey ? view.posAtCoords(event) : null;
          return offset !== null && this.#goToDefinition(offset);
        },
      }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) this.#events.onEdit(update.state.doc.toString());
        if (update.docChanged || update.selectionSet) this.#events.onCursor();
      }),
    ];
  }
}
