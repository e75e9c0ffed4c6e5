// The visitor's work. Every change goes through here, is saved, and is told to the panels.

import type { Catalogue } from "./engine/catalogue.js";
import { example } from "./examples.js";
import { type Project, type Settings, type Source, USUAL_SETTINGS } from "./keep/project.js";
import { KEY, type Kept, type Tab, load, save } from "./keep/storage.js";
import { LESSONS, type Lesson } from "./learn/lessons.js";

const MOST_SHELVED = 10;

function firstVisit(): Kept {
  const warriors = [example("stone.red"), example("paper.red")];
  const project = { warriors, settings: USUAL_SETTINGS };
  return { project, shelf: [], selected: 0, tab: "write", lesson: "", attempts: {} };
}

export function isSame(one: Project, other: Project): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

export class Store {
  readonly catalogue: Catalogue;
  #kept: Kept;
  /** Each lesson has a project of its own, so that it leaves the visitor's alone. */
  readonly #lessonProjects = new Map<Lesson, Project>();
  #selectedInLesson = 0;
  readonly #listeners: (() => void)[] = [];

  constructor(catalogue: Catalogue) {
    this.catalogue = catalogue;
    this.#kept = load(catalogue) ?? firstVisit();
    // Another tab of the browser has saved. Without this, the next save here would undo that.
    addEventListener("storage", (event) => {
      const saved = event.key === KEY ? load(catalogue) : null;
      if (!saved) return;
      const { project, selected, tab, lesson } = this.#kept;
      const unchanged = isSame(project, saved.project) ? { project, selected } : {};
      this.#kept = { ...saved, ...unchanged, tab, lesson };
      this.#lessonProjects.clear();
      this.#tell();
    });
  }

  /** Calls `listener` now, and after every change. */
  watch(listener: () => void): void {
    this.#listeners.push(listener);
    listener();
  }

  get tab(): Tab {
    return this.#kept.tab;
  }

  get shelf(): readonly Project[] {
    return this.#kept.shelf;
  }

  /** The lesson that is open. */
  get lesson(): Lesson | null {
    if (this.tab !== "learn") return null;
    return LESSONS.find(({ id }) => id === this.#kept.lesson) ?? LESSONS[0];
  }

  /** The open lesson's project, or else the visitor's own. */
  get project(): Project {
    const { lesson } = this;
    if (!lesson) return this.#kept.project;
    let project = this.#lessonProjects.get(lesson);
    if (!project) {
      const text = this.#kept.attempts[lesson.id]?.text ?? lesson.start;
      const warriors = [{ file: `${lesson.id}.red`, text }, ...lesson.opponents];
      project = { warriors, settings: { ...USUAL_SETTINGS, rounds: lesson.rounds } };
      this.#lessonProjects.set(lesson, project);
    }
    return project;
  }

  /** The place of the warrior in the editor. */
  get selected(): number {
    return this.lesson ? this.#selectedInLesson : this.#kept.selected;
  }

  get source(): Source {
    const source = this.project.warriors[this.selected];
    if (!source) throw new Error("no warrior is selected");
    return source;
  }

  /** A lesson's opponents can only be read. */
  get isEditable(): boolean {
    return this.lesson === null || this.selected === 0;
  }

  hasPassed(lesson: Lesson): boolean {
    return this.#kept.attempts[lesson.id]?.isPassed ?? false;
  }

  openTab(tab: Tab): void {
    this.#change({ tab });
  }

  openLesson(lesson: Lesson): void {
    this.#selectedInLesson = 0;
    this.#change({ tab: "learn", lesson: lesson.id });
  }

  pass(lesson: Lesson): void {
    const text = this.#kept.attempts[lesson.id]?.text ?? lesson.start;
    this.#kept.attempts[lesson.id] = { text, isPassed: true };
    this.#change({});
  }

  select(place: number): void {
    if (this.lesson) this.#selectedInLesson = place;
    this.#change(this.lesson ? {} : { selected: place });
  }

  edit(text: string): void {
    const { lesson } = this;
    this.source.text = text;
    if (lesson) this.#kept.attempts[lesson.id] = { text, isPassed: this.hasPassed(lesson) };
    this.#change({});
  }

  /** This and the following change the visitor's own project, whichever tab is open. */
  changeSettings(changes: Partial<Settings>): void {
    const { project } = this.#kept;
    this.#change({ project: { ...project, settings: { ...project.settings, ...changes } } });
  }

  /** Adds warriors at a place, or else at the end, and selects the first of them. */
  add(sources: Source[], place = Infinity): void {
    const { project } = this.#kept;
    const most = this.catalogue.most_warriors;
    if (project.warriors.length + sources.length > most) {
      throw new Error(`a core holds at most ${most} warriors; Improve scores against more`);
    }
    const selected = Math.min(place, project.warriors.length);
    const warriors = project.warriors.toSpliced(selected, 0, ...sources);
    this.#change({ project: { ...project, warriors }, selected, tab: "write" });
  }

  replaceWarriors(warriors: Source[]): void {
    this.#change({ project: { ...this.#kept.project, warriors }, selected: 0 });
  }

  remove(place: number): void {
    const { project } = this.#kept;
    const warriors = project.warriors.toSpliced(place, 1);
    this.#change({ project: { ...project, warriors }, selected: Math.max(0, place - 1) });
  }

  /** Opens another project. Returns the present one if it was worth putting on the shelf. */
  replace(project: Project): Project | null {
    const earlier = this.#kept.project;
    const isWorthKeeping = !isSame(earlier, project) && !isSame(earlier, firstVisit().project);
    const others = this.shelf.filter((each) => !isSame(each, project) && !isSame(each, earlier));
    const shelf = (isWorthKeeping ? [earlier, ...others] : others).slice(0, MOST_SHELVED);
    this.#change({ project, shelf, selected: 0, tab: "write" });
    return isWorthKeeping ? earlier : null;
  }

  #change(changes: Partial<Kept>): void {
    Object.assign(this.#kept, changes);
    save(this.#kept);
    this.#tell();
  }

  #tell(): void {
    for (const listener of this.#listeners) listener();
  }
}
