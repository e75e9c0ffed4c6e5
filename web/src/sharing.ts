// Making a link to what is being watched, and following one.

import { box, button, byId, input, setText } from "./dom.js";
import { isUntouchedLink } from "./keep/entries.js";
import { fromFragment, isLink, toFragment } from "./keep/link.js";
import { dismiss, launch, notify, sentence } from "./notice.js";
import type { Store } from "./store.js";
import type { WatchPanel } from "./watch/panel.js";

/**
 * Returns whether the text was copied. WebKit only allows a copy that starts during the click,
 * before any `await`, so the clipboard is handed the promise of the text.
 */
async function copy(text: Promise<string>): Promise<boolean> {
  const blob = text.then((ready) => new Blob([ready], { type: "text/plain" }));
  // Whoever made the text reports its failure.
  blob.catch(() => undefined);
  try {
    if (typeof ClipboardItem === "undefined") await navigator.clipboard.writeText(await text);
    else await navigator.clipboard.write([new ClipboardItem({ "text/plain": blob })]);
    return true;
  } catch {
    return false;
  }
}

function showStatus(isCopied: boolean): void {
  const status = isCopied ? "It is copied. Send it to anyone." : "Copy it, and send it to anyone.";
  setText(box("link-status"), status);
}

async function share(watch: WatchPanel): Promise<void> {
  const address = toFragment(watch.pauseForSharing()).then(
    (fragment) => new URL(fragment, location.href).href,
  );
  const isCopied = copy(address);
  input("link").value = await address;
  showStatus(false);
  byId("sharing", HTMLDialogElement).showModal();
  input("link").select();
  showStatus(await isCopied);
}

/** It leads to the visitor's own battle, however many links were opened since. */
function offerWayBack(store: Store): void {
  const own = store.ownBattle();
  if (!own || !isUntouchedLink(store.battle)) return;
  const { id } = store.battle;
  notify("This is the link's battle. Your own work is under Add.", {
    topic: "battle",
    action: { label: "Go back to it", run: () => store.bringBack(store.ownBattle() ?? own) },
    isTrue: () => store.battle.id === id && store.lesson === null && !!store.ownBattle(),
  });
}

async function follow(store: Store, watch: WatchPanel): Promise<void> {
  const fragment = location.hash;
  if (!isLink(fragment)) return;
  try {
    const { project, round, steps } = await fromFragment(fragment, store.catalogue);
    store.openLink(project);
    watch.showMoment({ round, steps });
    dismiss("link");
    offerWayBack(store);
  } catch (error) {
    notify(`This link cannot be opened. ${sentence(error)}`, { topic: "link" });
  }
  // Otherwise a reload would open it again, in place of what was made of it.
  if (location.hash === fragment) {
    history.replaceState(null, "", location.pathname + location.search);
  }
}

export async function setUpSharing(store: Store, watch: WatchPanel): Promise<void> {
  button("share").onclick = (): void => launch(share(watch));
  button("copy-link").onclick = (): void => {
    input("link").select();
    launch(copy(Promise.resolve(input("link").value)).then(showStatus));
  };
  addEventListener("hashchange", () => launch(follow(store, watch)));
  await follow(store, watch);
}
