// Starts the playground, and joins its panels.

import "./style/base.css";
import "./style/panels.css";
import "./style/editor.css";
import "./style/watch.css";

import { compile } from "../tercet/src/engine.js";
import { box, button, setText } from "./dom.js";
import { Remote } from "./engine/remote.js";
import { example } from "./examples.js";
import { ImprovePanel } from "./improve/panel.js";
import { Area } from "./keep/area.js";
import { type Chosen, Files, chosenIn } from "./keep/files.js";
import { guardWork } from "./keep/saving.js";
import { LESSONS } from "./learn/lessons.js";
import { LearnPanel } from "./learn/panel.js";
import { launch, notify, reviewNotices, sentence } from "./notice.js";
import { setUpSettings } from "./settings.js";
import { setUpSharing } from "./sharing.js";
import { Store } from "./store.js";
import { setUpTheme } from "./theme.js";
import { WatchPanel } from "./watch/panel.js";
import { WritePanel } from "./write/panel.js";

function setUpTabs(store: Store): void {
  const tabs = ["write", "improve", "learn"] as const;
  for (const tab of tabs) button(`tab-${tab}`).onclick = (): void => store.openTab(tab);
  button("to-lessons").onclick = (): void => {
    store.openTab("learn");
    box("work").scrollIntoView({ block: "nearest" });
  };
  store.watch(() => {
    for (const tab of tabs) button(`tab-${tab}`).ariaPressed = String(tab === store.tab);
    box("learn").hidden = store.tab !== "learn";
    box("write").hidden = store.tab === "improve";
    box("improve").hidden = store.tab !== "improve";
  });
}

/** Single warriors join the battle. Folders and archives, or anything under Improve, are opponents. */
function acceptDrops(store: Store, write: WritePanel, improve: ImprovePanel): void {
  const take = async (entries: (FileSystemEntry | null)[], dropped: File[]): Promise<void> => {
    const all: Chosen[] = [];
    for (const [index, file] of dropped.entries()) {
      const entry = entries[index];
      const folder = entry?.isDirectory ? (entry as FileSystemDirectoryEntry) : null;
      all.push(...(folder ? await chosenIn(folder) : [{ path: file.name, file }]));
    }
    const isCollection = all.some(({ path }) => /\/|\.(zip|tar|gz|tgz)$/i.test(path));
    await (isCollection || store.tab === "improve" ? improve.open(all) : write.open(all));
  };
  const onDrag = (event: DragEvent): void => {
    const data = event.dataTransfer;
    if (!data?.types.includes("Files")) return;
    // Neither the browser nor the editor is to open the file by itself.
    event.preventDefault();
    event.stopPropagation();
    if (event.type !== "drop") return;
    const items = [...data.items].filter((item) => item.kind === "file");
    const entries = items.map((item) => item.webkitGetAsEntry());
    launch(take(entries, [...data.files]));
  };
  addEventListener("dragover", onDrag, { capture: true });
  addEventListener("drop", onDrag, { capture: true });
}

/** The notices and a phone's keyboard cover the foot of the window. The style sheet hears how much. */
function measureFoot(): void {
  const { style } = document.documentElement;
  new ResizeObserver(() => {
    const height = box("notices").offsetHeight;
    style.setProperty("--notices", `${height === 0 ? 0 : height + 20}px`);
  }).observe(box("notices"));
  const viewport = visualViewport;
  if (!viewport) return;
  viewport.onresize = viewport.onscroll = (): void => {
    const covered = Math.max(0, innerHeight - viewport.height - viewport.offsetTop);
    style.setProperty("--covered", `${covered}px`);
  };
}

async function start(): Promise<void> {
  const module = await compile();
  const remote = new Remote(module);
  const catalogue = (await remote.call("catalogue", null)).value;
  setUpTheme(catalogue.most_warriors);
  box("loading").hidden = true;
  box("app").hidden = false;

  const local = new Area(() => localStorage);
  const session = new Area(() => sessionStorage);
  const opening = [example("stone.red"), example("paper.red")];
  const store = new Store({ local, session, catalogue, opening, lessons: LESSONS });
  guardWork(store);
  store.watch(reviewNotices);
  if (store.earlierWork().some(({ kind }) => kind === "unreadable")) {
    notify("Some of your saved work cannot be read. Under Add, you can save it as a file.");
  }
  const files = new Files(module);
  setUpTabs(store);
  setUpSettings(store, remote);
  const write = new WritePanel(store, remote, files);
  const learn = new LearnPanel(store);
  const watch = new WatchPanel({
    store,
    session,
    module,
    remote,
    write,
    onResult: (...news): void => learn.judge(...news),
  });
  const improve = new ImprovePanel(store, module, files, watch);
  measureFoot();
  acceptDrops(store, write, improve);
  await setUpSharing(store, watch);
}

start().catch((error: unknown) => {
  box("loading").hidden = false;
  setText(box("loading"), `The playground cannot start. ${sentence(error)}`);
});
