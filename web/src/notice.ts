// One message at a time, at the foot of the window.

import { box, button, makeButton } from "./dom.js";
import { Stopped } from "./engine/remote.js";

export interface Action {
  label: string;
  run: () => void;
}

const SHOWN_MILLISECONDS = 15_000;
let timer = 0;

function dismiss(): void {
  box("notice").hidden = true;
}

export function notify(text: string, action?: Action): void {
  const message = box("notice-text");
  box("notice").hidden = false;
  message.replaceChildren(text);
  if (action) {
    const run = (): void => {
      dismiss();
      action.run();
    };
    message.append(" ", makeButton("link", run, action.label));
  }
  button("notice-close").onclick = dismiss;
  clearTimeout(timer);
  timer = window.setTimeout(dismiss, SHOWN_MILLISECONDS);
}

/** An error's message, as a sentence. */
export function sentence(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text.charAt(0).toUpperCase() + text.slice(1).replace(/\.?$/, ".");
}

/** Lets work go on by itself, and tells the visitor if it fails. */
export function launch(work: Promise<unknown>): void {
  work.catch((error: unknown) => {
    if (!(error instanceof Stopped)) notify(sentence(error));
  });
}
