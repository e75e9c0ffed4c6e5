// The visitor's work in this tab. Every change goes through here, is saved, and is told to the panels.
//
// No call but `edit` and `delete` can lose text, because of three rules:
//
// 1. A battle changes only in `#changeBattle`, which first keeps every warrior that it would drop.
// 2. Opening other work leaves the entry of the present work in the library.
// 3. The library never overwrites an entry, and drops none but untouched links.
//
// It knows nothing of the page, so test/store.test.ts can run it in two tabs at once.

import type { Catalogue } from "../tercet/src/boundary.js";
import type { Area } from "./keep/area.js";
import {
  type BattleEntry,
  type Entry,
  type LessonEntry,
  type Origin,
  contentOf,
  isUntouchedLink,
} from "./keep/entries.js";
import { Library } from "./keep/library.js";
import {
  type Project,
  type Settings,
  type Source,
  defaultSettings,
  isSame,
} from "./keep/project.js";
import {
  type Panel,
  type View,
  lastView,
  loadOpenWork,
  saveOpenWork,
  saveView,
} from "./keep/tab.js";
import type { Lesson } from "./learn/lessons.js";

export interface StoreOptions {
  local: Area;
  session: Area;
  catalogue: Catalogue;
  /** The warriors of a first visit. */
  opening: Source[];
  lessons: readonly [Lesson, ...Lesson[]];
}

export class Store {
  readonly catalogue: Catalogue;
  readonly #options: StoreOptions;
  readonly #library: Library;
  readonly #view: View;
  #battle: BattleEntry;
  /** Battles that this tab has left, by id. With the same objects, the editor's undo still works. */
  readonly #leftBattles = new Map<string, BattleEntry>();
  /** The lessons that this tab has opened, by their ids. */
  readonly #attempts: Map<string, LessonEntry>;
  readonly #lessonProjects = new WeakMap<Source, Project>();
  #selectedInLesson = 0;
  readonly #listeners: (() => void)[] = [];

  constructor(options: StoreOptions) {
    const { local, session, catalogue } = options;
    this.catalogue = catalogue;
    this.#options = options;
    const open = loadOpenWork(session, catalogue);
    this.#library = new Library(local, catalogue, open?.waiting ?? []);
    this.#view = open?.view ?? lastView(local, this.#library.version1.view());
    this.#attempts = new Map(open?.lessons.map((entry) => [entry.lesson, entry]));
    this.#battle = open?.battle ?? this.ownBattle() ?? this.#openingBattle();
    if (this.#view.selected >= this.#battle.project.warriors.length) this.#view.selected = 0;
    this.secure();
  }

  /** Calls `listener` now, and after every change. */
  watch(listener: () => void): void {
    this.#listeners.push(listener);
    listener();
  }

  get tab(): Panel {
    return this.#view.tab;
  }

  /** The lesson that is open. */
  get lesson(): Lesson | null {
    const { lessons } = this.#options;
    if (this.tab !== "learn") return null;
    return lessons.find(({ id }) => id === this.#view.lesson) ?? lessons[0];
  }

  /** The battle under Write and Improve, also while a lesson is open. */
  get battle(): Readonly<BattleEntry> {
    return this.#battle;
  }

  /** The open lesson's project, or else that of the battle. */
  get project(): Project {
    const { lesson } = this;
    if (!lesson) return this.#battle.project;
    const { source } = this.#attempt(lesson);
    const project = this.#lessonProjects.get(source) ?? {
      warriors: [source, ...lesson.opponents],
      settings: { ...defaultSettings(this.catalogue), rounds: lesson.rounds },
    };
    this.#lessonProjects.set(source, project);
    return project;
  }

  /** The place of the warrior in the editor. */
  get selected(): number {
    return this.lesson ? this.#selectedInLesson : this.#view.selected;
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

  /** Whether the storage has refused some work, which would go when this tab is closed. */
  get hasUnkeptWork(): boolean {
    return this.#library.waiting.length > 0;
  }

  hasPassed(lesson: Lesson): boolean {
    return this.#view.passed.includes(lesson.id);
  }

  /** The visitor's own battle that was open last, in this tab or else in any. */
  ownBattle(): BattleEntry | undefined {
    const battles = this.#library.entries().filter((entry) => entry.kind === "battle");
    const own = battles.filter((entry) => !isUntouchedLink(entry));
    return own.find(({ id }) => id === this.#view.battle) ?? own[0];
  }

  /** All that is kept, and that neither the battle nor a lesson shows. The latest comes first. */
  earlierWork(): Entry[] {
    const entries = this.#library.entries();
    const attempts = this.#options.lessons.map(
      (lesson) => this.#attempts.get(lesson.id) ?? latestAttempt(lesson, entries),
    );
    const seen = new Set([this.#battle, ...attempts].map(contentOf));
    // Of two with the same content, the one that is never dropped is listed.
    const linksLast = entries.toSorted((a, b) => +isUntouchedLink(a) - +isUntouchedLink(b));
    const distinct = linksLast.filter((entry) => {
      const isNew = !seen.has(contentOf(entry));
      seen.add(contentOf(entry));
      return isNew;
    });
    return entries.filter((entry) => distinct.includes(entry));
  }

  /** What this tab has open, and all that is kept. */
  allWork(): Entry[] {
    const all = [this.#battle, ...this.#library.entries()];
    return [...new Map(all.map((entry) => [contentOf(entry), entry])).values()];
  }

  openTab(tab: Panel): void {
    this.#view.tab = tab;
    this.#publish();
  }

  openLesson(lesson: Lesson): void {
    this.#selectedInLesson = 0;
    this.#view.lesson = lesson.id;
    this.openTab("learn");
  }

  pass(lesson: Lesson): void {
    this.#view.passed.push(lesson.id);
    this.#publish();
  }

  select(place: number): void {
    if (this.lesson) this.#selectedInLesson = place;
    else this.#view.selected = place;
    this.#publish();
  }

  /** The visitor has typed. */
  edit(text: string): void {
    const { lesson } = this;
    if (!this.isEditable || text === this.source.text) return;
    this.source.text = text;
    if (lesson) this.#saveAttempt(lesson, this.#attempt(lesson).id);
    else this.#changeBattle(this.#battle.project);
    this.#publish();
  }

  /** Puts other text into a lesson's warrior. Returns whether the old text was worth keeping. */
  replaceAttempt(lesson: Lesson, text: string): boolean {
    const attempt = this.#attempt(lesson);
    const isWritten = ![lesson.start, lesson.solution, text].includes(attempt.source.text);
    if (isWritten) this.#library.ensure(attempt);
    attempt.source.text = text;
    this.#saveAttempt(lesson, isWritten ? null : attempt.id);
    this.openLesson(lesson);
    return isWritten;
  }

  /** This and the following change the battle, whichever tab is open. */
  changeSettings(changes: Partial<Settings>): void {
    const { project, origin } = this.#battle;
    const settings = { ...project.settings, ...changes };
    this.#changeBattle({ ...project, settings }, origin === "page" ? "page" : "visitor");
    this.#publish();
  }

  /** Adds warriors at the end, and selects the first of them. */
  add(sources: Source[]): void {
    const { project } = this.#battle;
    const most = this.catalogue.most_warriors;
    if (project.warriors.length + sources.length > most) {
      throw new Error(`a core holds at most ${most} warriors; Improve scores against more`);
    }
    this.#view.tab = "write";
    const warriors = [...project.warriors, ...sources];
    this.rearrange({ ...project, warriors }, project.warriors.length);
  }

  /** A battle's only warrior stays. */
  remove(place: number): void {
    const { project } = this.#battle;
    if (project.warriors.length === 1) return;
    const warriors = project.warriors.toSpliced(place, 1);
    this.rearrange({ ...project, warriors }, Math.max(0, place - 1));
  }

  /** Gives the battle other warriors and settings. `origin` says who chose the warriors. */
  rearrange(project: Project, selected: number, origin: Origin = "visitor"): void {
    this.#changeBattle(project, origin);
    this.#view.selected = selected;
    this.#publish();
  }

  /** Opens a link's battle. If that is the very battle that is open, it stays the visitor's. */
  openLink(project: Project): void {
    if (isSame(project, this.#battle.project)) {
      this.openTab("write");
      return;
    }
    const entry: BattleEntry = {
      ...this.#library.stamp(),
      kind: "battle",
      origin: "link",
      project,
    };
    this.#library.saveLink(entry);
    this.#openBattle(entry);
  }

  /** Opens an earlier battle or attempt at a lesson, or adds a removed warrior to the battle. */
  bringBack(entry: Entry): void {
    if (entry.kind === "unreadable") return;
    if (entry.kind === "battle") {
      this.#openBattle(this.#leftBattles.get(entry.id) ?? entry);
      return;
    }
    const lesson = this.#options.lessons.find(({ id }) => "lesson" in entry && id === entry.lesson);
    if (lesson) this.replaceAttempt(lesson, entry.source.text);
    else this.add([{ ...entry.source }]);
  }

  /** Deletes earlier work for good. The page asks the visitor first. */
  delete(entry: Entry): void {
    this.#library.delete(entry);
    this.secure();
    this.#publish();
  }

  /** Sees that the library holds what this tab shows. It is called when another tab has written. */
  secure(): void {
    this.#library.flush();
    this.#ensureBattle();
    for (const lesson of this.#options.lessons) {
      const attempt = this.#attempts.get(lesson.id);
      if (attempt && attempt.source.text !== lesson.start) this.#library.ensure(attempt);
    }
    // The view is not written, or two tabs would answer each other for ever.
    this.#saveTab();
  }

  #openingBattle(): BattleEntry {
    const project = { warriors: this.#options.opening, settings: defaultSettings(this.catalogue) };
    return { id: "opening", saved: 0, kind: "battle", origin: "page", project };
  }

  #ensureBattle(): void {
    const battle = this.#battle;
    if (battle.id !== "opening" && !isUntouchedLink(battle)) this.#library.ensure(battle);
  }

  #openBattle(entry: BattleEntry): void {
    this.#ensureBattle();
    this.#leftBattles.set(this.#battle.id, this.#battle);
    this.#leftBattles.delete(entry.id);
    this.#battle = entry;
    this.#ensureBattle();
    this.#view.selected = 0;
    this.openTab("write");
  }

  #changeBattle(project: Project, origin: Origin = "visitor"): void {
    const before = this.#battle;
    const dropped = before.project.warriors.filter((each) => !project.warriors.includes(each));
    const added = project.warriors.filter((each) => !before.project.warriors.includes(each));
    // The page's own choice of examples follows the hill, and is nobody's work.
    const isPagesChoice = before.origin === "page" && origin === "page";
    for (const source of isPagesChoice ? [] : dropped) {
      const copies = this.#removedEntries([source]);
      this.#library.save({ ...this.#library.stamp(), kind: "removed", source }, null, copies);
    }
    this.#battle = { ...this.#library.stamp(), kind: "battle", origin, project };
    this.#library.save(this.#battle, before.id, this.#removedEntries(added));
  }

  /** The ids of the removed warriors that equal any of these. */
  #removedEntries(sources: Source[]): string[] {
    if (sources.length === 0) return [];
    const removed = this.#library.entries().filter((entry) => entry.kind === "removed");
    const isAmong = (source: Source): boolean => sources.some((each) => isSame(each, source));
    return removed.filter(({ source }) => isAmong(source)).map(({ id }) => id);
  }

  /** Once a tab has opened a lesson, it keeps to its own text of it. */
  #attempt(lesson: Lesson): LessonEntry {
    const attempt = this.#attempts.get(lesson.id) ?? latestAttempt(lesson, this.#library.entries());
    this.#attempts.set(lesson.id, attempt);
    return attempt;
  }

  #saveAttempt(lesson: Lesson, previous: string | null): void {
    const attempt = { ...this.#attempt(lesson), ...this.#library.stamp() };
    this.#attempts.set(lesson.id, attempt);
    this.#library.save(attempt, previous);
  }

  #publish(): void {
    this.#saveTab();
    saveView(this.#options.local, this.#view);
    for (const listener of this.#listeners) listener();
  }

  #saveTab(): void {
    if (!isUntouchedLink(this.#battle)) this.#view.battle = this.#battle.id;
    if (this.lesson) this.#attempt(this.lesson);
    saveOpenWork(this.#options.session, {
      view: this.#view,
      battle: this.#battle,
      lessons: [...this.#attempts.values()],
      waiting: [...this.#library.waiting],
    });
  }
}

/** `entries` has the latest first. Without an attempt there, it is the lesson's start. */
function latestAttempt({ id, start }: Lesson, entries: Entry[]): LessonEntry {
  const attempts = entries.filter((entry) => entry.kind === "lesson");
  const source = { file: `${id}.red`, text: start };
  const fresh: LessonEntry = { id: `start-${id}`, saved: 0, kind: "lesson", lesson: id, source };
  return attempts.find(({ lesson }) => lesson === id) ?? fresh;
}
