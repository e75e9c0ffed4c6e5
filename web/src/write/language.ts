// Colours, messages, hover and completion for CodeMirror, from the assembler's own front end.

import { type CompletionResult, autocompletion } from "@codemirror/autocomplete";
import { type Diagnostic as Lint, setDiagnostics } from "@codemirror/lint";
import { type Extension, RangeSetBuilder, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, type Tooltip, hoverTooltip } from "@codemirror/view";
import type { Analysis, Diagnostic, Inspection } from "../../tercet/src/boundary.js";
import { make, withCode } from "../dom.js";

export type Range = [from: number, to: number];

/** It gives null if the text has changed meanwhile. */
export type Inspect = (offset: number) => Promise<Inspection | null>;

const setColours = StateEffect.define<Analysis["highlights"]>();

/** Until the next analysis, colours move with the text. */
const colours = StateField.define({
  create: () => Decoration.none,
  update(decorations, transaction) {
    const effect = transaction.effects.find((each) => each.is(setColours));
    if (!effect) return decorations.map(transaction.changes);
    const builder = new RangeSetBuilder<Decoration>();
    for (const [[from, to], kind] of effect.value) {
      if (from < to) builder.add(from, to, Decoration.mark({ class: `token-${kind}` }));
    }
    return builder.finish();
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** A message, and the help that goes with it. */
export function describe({ message, help }: Diagnostic): (Node | string)[] {
  return withCode(help === null ? message : `${message}: ${help}`);
}

export function showAnalysis(view: EditorView, { messages, highlights }: Analysis): void {
  const lints = messages.map(({ diagnostic, range }): Lint => ({
    from: range[0],
    to: range[1],
    severity: diagnostic.severity,
    message: diagnostic.message,
    renderMessage: () => make("span", "", ...describe(diagnostic)),
  }));
  view.dispatch(setDiagnostics(view.state, lints), { effects: setColours.of(highlights) });
}

export function language(inspect: Inspect): Extension {
  const tooltip = async (_: EditorView, offset: number): Promise<Tooltip | null> => {
    const found = (await inspect(offset))?.hover;
    if (!found) return null;
    const parts = found.paragraphs.map(({ text, is_code }) =>
      make(is_code ? "pre" : "p", "", text),
    );
    const [pos, end] = found.range;
    return { pos, end, above: true, create: () => ({ dom: make("div", "hover", ...parts) }) };
  };
  const completion = autocompletion({
    icons: false,
    // Enter makes a new line, unless the visitor has gone into the list.
    selectOnOpen: false,
    override: [
      async (context): Promise<CompletionResult | null> => {
        if (!context.explicit && !context.matchBefore(/[A-Za-z_.]\w*/)) return null;
        const found = await inspect(context.pos);
        if (!found) return null;
        const options = found.completions.map(({ text, about }) => ({
          label: text,
          detail: about,
        }));
        return { from: found.typed[0], options, validFor: /^\w+$/ };
      },
    ],
  });
  return [colours, hoverTooltip(tooltip, { hideOnChange: true }), completion];
}
