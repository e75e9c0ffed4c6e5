// Messages at the foot of the window.

import { box, make, makeButton, withCode } from "./dom.js";
import { Stopped } from "./engine/remote.js";

export interface Action {
  label: string;
  run: () => void;
}

export interface NoticeOptions {
  /** A notice takes the place of the last one on its topic. */
  topic?: string;
  action?: Action;
  /** Whether the text and the action still hold. The notice goes as soon as they do not. */
  isTrue?: () => boolean;
}

const SHOWN_MILLISECONDS = 15_000;
const shown = new Map<string, { element: HTMLElement; isTrue: () => boolean }>();

export function dismiss(topic: string): void {
  shown.get(topic)?.element.remove();
  shown.delete(topic);
}

export function notify(text: string, options: NoticeOptions = {}): void {
  const { topic = "general", action, isTrue = (): boolean => true } = options;
  const message = make("p", "", ...withCode(text));
  if (action) {
    const run = (): void => {
      dismiss(topic);
      action.run();
    };
    message.append(" ", makeButton("link", run, action.label));
  }
  const close = makeButton("icon", () => dismiss(topic), "×");
  close.ariaLabel = "Dismiss";
  const element = make("div", "notice", message, close);

  dismiss(topic);
  shown.set(topic, { element, isTrue });
  bringToFront();
  box("notices").append(element);
  setTimeout(() => {
    if (shown.get(topic)?.element === element) dismiss(topic);
  }, SHOWN_MILLISECONDS);
}

/** Takes away the notices that are no longer true. */
export function reviewNotices(): void {
  for (const [topic, { isTrue }] of shown) if (!isTrue()) dismiss(topic);
}

/** An open dialog covers the rest of the page, so the notices go into it until it closes. */
function bringToFront(): void {
  const dialog = document.querySelector("dialog[open]");
  const parent = dialog ?? document.body;
  if (box("notices").parentElement === parent) return;
  parent.append(box("notices"));
  dialog?.addEventListener("close", bringToFront, { once: true });
}

/** An error's message, as a sentence. */
export function sentence(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  // A file's name keeps its case.
  const first = /^\S+\.\w/.test(text) ? text.charAt(0) : text.charAt(0).toUpperCase();
  return first + text.slice(1).replace(/[.?]?$/, (end) => end || ".");
}

/** Lets work go on by itself, and tells the visitor if it fails. */
export function launch(work: Promise<unknown>): void {
  work.catch((error: unknown) => {
    if (!(error instanceof Stopped)) notify(sentence(error));
  });
}
