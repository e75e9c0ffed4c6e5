// What the editor shows of the round: breakpoints, the line that runs next, and one that was asked for.

import { type EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";

/** Each takes the start of a line. */
const toggleBreakpoint = StateEffect.define<number>();
const setNextLine = StateEffect.define<number | null>();
const setShownLine = StateEffect.define<number>();

const SHOWN_LINE = Decoration.line({ class: "shown-line" });
const BREAKPOINT = Decoration.line({ class: "breakpoint" });
const NEXT_LINE = Decoration.line({ class: "next-line" });

const breakpoints = StateField.define({
  create: () => Decoration.none,
  update(earlier, transaction) {
    const { doc } = transaction.state;
    const starts = new Set<number>();
    for (const start of positions(earlier)) {
      starts.add(doc.lineAt(transaction.changes.mapPos(start, 1)).from);
    }
    for (const effect of transaction.effects) {
      if (effect.is(toggleBreakpoint) && !starts.delete(effect.value)) starts.add(effect.value);
    }
    const ranges = [...starts].map((start) => BREAKPOINT.range(start));
    return Decoration.set(ranges, true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

const nextLine = StateField.define({
  create: () => Decoration.none,
  update(earlier, transaction) {
    const effect = transaction.effects.find((each) => each.is(setNextLine));
    if (!effect) return transaction.docChanged ? Decoration.none : earlier;
    return effect.value === null ? Decoration.none : Decoration.set(NEXT_LINE.range(effect.value));
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** It stays until the text changes or the cursor moves. */
const shownLine = StateField.define({
  create: () => Decoration.none,
  update(earlier, transaction) {
    const effect = transaction.effects.find((each) => each.is(setShownLine));
    if (effect) return Decoration.set(SHOWN_LINE.range(effect.value));
    return transaction.docChanged || transaction.selection ? Decoration.none : earlier;
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function pointAtLine(view: EditorView, line: number): void {
  const start = view.state.doc.line(line).from;
  view.dispatch({ effects: [setShownLine.of(start), EditorView.scrollIntoView(start)] });
}

function positions(decorations: DecorationSet): number[] {
  const found = [];
  const cursor = decorations.iter();
  while (cursor.value) {
    found.push(cursor.from);
    cursor.next();
  }
  return found;
}

/** Counted from 1. */
export function breakpointLines(state: EditorState): number[] {
  return positions(state.field(breakpoints)).map((start) => state.doc.lineAt(start).number);
}

export function showNextLine(view: EditorView, line: number | null): void {
  const start = line === null ? null : view.state.doc.line(line).from;
  const shown = positions(view.state.field(nextLine))[0] ?? null;
  if (start !== shown) view.dispatch({ effects: setNextLine.of(start) });
}

function toggleAt(view: EditorView, offset: number): boolean {
  view.dispatch({ effects: toggleBreakpoint.of(view.state.doc.lineAt(offset).from) });
  return true;
}

export const marks: Extension = [
  breakpoints,
  nextLine,
  shownLine,
  lineNumbers({ domEventHandlers: { click: (view, line) => toggleAt(view, line.from) } }),
  keymap.of([{ key: "F9", run: (view) => toggleAt(view, view.state.selection.main.head) }]),
];
