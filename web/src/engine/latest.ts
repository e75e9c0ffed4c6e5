// Work of which only the latest request matters.

import { launch } from "../notice.js";

/**
 * Returns a function that asks for `work`. That begins once the asking has paused for `delay`
 * milliseconds, and never while it is still running, so requests cannot pile up.
 */
export function latest(delay: number, work: () => Promise<void>): () => void {
  let timer = 0;
  let isRunning = false;
  let isWanted = false;
  const run = async (): Promise<void> => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
  return () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => launch(run()), delay);
  };
}
