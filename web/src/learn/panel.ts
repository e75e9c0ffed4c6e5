// Learn: the lesson's text, and whether its goal is met.

import type { BattleResult } from "../../tercet/src/boundary.js";
import { box, button, byId, make, makeButton, setText, withCode } from "../dom.js";
import { type Project, isSame } from "../keep/project.js";
import { notify } from "../notice.js";
import type { Store } from "../store.js";
import { LESSONS, type Lesson } from "./lessons.js";

export class LearnPanel {
  readonly #store: Store;
  #shown: Lesson | null = null;

  constructor(store: Store) {
    this.#store = store;
    const tab = (lesson: Lesson): HTMLElement => makeButton("chip", () => store.openLesson(lesson));
    box("lessons").append(...LESSONS.map(tab));
    const replaceWith = (part: "start" | "solution"): void => {
      const { lesson } = store;
      if (!lesson) return;
      const written = store.project.warriors[0]?.text ?? "";
      if (!store.replaceAttempt(lesson, lesson[part])) return;
      notify("What you wrote is kept under Write, in Add.", {
        topic: "lesson",
        action: { label: "Undo", run: () => void store.replaceAttempt(lesson, written) },
        isTrue: () => store.lesson === lesson,
      });
    };
    button("restart-lesson").onclick = (): void => replaceWith("start");
    button("solve-lesson").onclick = (): void => replaceWith("solution");
    button("next-lesson").onclick = (): void => {
      const next = LESSONS[LESSONS.findIndex((lesson) => lesson === store.lesson) + 1];
      if (next) store.openLesson(next);
      else store.openTab("write");
    };
    store.watch(() => this.#show());
  }

  /** Hears how a battle went, and heeds it if it is that of the open lesson. */
  judge(project: Project, result: BattleResult | null): void {
    const store = this.#store;
    const { lesson } = store;
    if (!lesson || !isSame(project, store.project)) return;
    const verdict = result ? lesson.judge(result) : { isMet: false, text: "it has an error" };
    this.#showVerdict(`${verdict.isMet ? "Done" : "Not yet"}: ${verdict.text}.`, verdict.isMet);
    if (verdict.isMet && !store.hasPassed(lesson)) store.pass(lesson);
  }

  #showVerdict(text: string, isMet: boolean): void {
    setText(box("verdict"), text);
    box("goal").classList.toggle("met", isMet);
    button("next-lesson").hidden = !isMet;
  }

  #show(): void {
    const store = this.#store;
    const { lesson } = store;
    for (const [index, each] of LESSONS.entries()) {
      const tab = box("lessons").children[index];
      if (!tab) continue;
      setText(tab, `${store.hasPassed(each) ? "✓" : index + 1} ${each.title}`);
      tab.ariaPressed = String(each === lesson);
    }
    if (lesson === this.#shown) return;
    this.#shown = lesson;
    if (!lesson) return;
    const paragraphs = lesson.text.map((text) => make("p", "", ...withCode(text)));
    box("lesson-text").replaceChildren(...paragraphs);
    box("goal-text").replaceChildren(...withCode(lesson.goal));
    box("hint-text").replaceChildren(...withCode(lesson.hint));
    byId("hint", HTMLDetailsElement).open = false;
    const isLast = lesson === LESSONS.at(-1);
    setText(button("next-lesson"), isLast ? "Now write your own" : "Next lesson");
    this.#showVerdict("Checking…", false);
  }
}
