// Making a link to what is being watched, and following one.

import { box, button, byId, input, setText } from "./dom.js";
import { fromFragment, isLink, toFragment } from "./keep/link.js";
import { type Action, launch, notify, sentence } from "./notice.js";
import type { Store } from "./store.js";
import type { WatchPanel } from "./watch/panel.js";

async function share(watch: WatchPanel): Promise<void> {
  const address = new URL(location.href);
  address.hash = await toFragment(watch.pauseForSharing());
  const field = input("link");
  field.value = address.href;
  setText(box("link-status"), "Copy it, and send it to anyone.");
  byId("sharing", HTMLDialogElement).showModal();
  field.select();
  try {
    await navigator.clipboard.writeText(address.href);
    setText(box("link-status"), "It is copied. Send it to anyone.");
  } catch {
    // The link is selected, and can be copied by hand.
  }
}

async function follow(store: Store, watch: WatchPanel): Promise<void> {
  const fragment = location.hash;
  if (!isLink(fragment)) return;
  // Otherwise a reload would open it again, in place of what was made of it.
  history.replaceState(null, "", location.pathname + location.search);
  try {
    const { project, round, steps } = await fromFragment(fragment, store.catalogue);
    const earlier = store.replace(project);
    watch.showProject(round, steps);
    if (earlier) {
      const back: Action = { label: "Go back to it", run: () => void store.replace(earlier) };
      notify("This is the link's battle. Your earlier work is kept under Add.", back);
    }
  } catch (error) {
    notify(`This link cannot be opened. ${sentence(error)}`);
  }
}

export async function setUpSharing(store: Store, watch: WatchPanel): Promise<void> {
  button("share").onclick = (): void => launch(share(watch));
  addEventListener("hashchange", () => launch(follow(store, watch)));
  await follow(store, watch);
}
