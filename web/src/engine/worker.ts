// A worker that makes calls of the module, so that no call can hold the page up.

import { SharedEngine } from "../../tercet/src/engine.js";
import { AssemblyError } from "../../tercet/src/errors.js";
import type { Order, Report } from "./remote.js";

const MILLISECONDS_BETWEEN_REPORTS = 100;

let engine: SharedEngine | undefined;
/** The calls are made in order, also while the engine is being created. */
let queue = Promise.resolve();

function send(report: Report, transfer: Transferable[] = []): void {
  self.postMessage(report, { transfer });
}

async function serve({ id, module, name, request, bytes }: Order): Promise<void> {
  engine ??= new SharedEngine(module);
  let lastReport = performance.now();
  const progress = (played: number): void => {
    if (performance.now() - lastReport < MILLISECONDS_BETWEEN_REPORTS) return;
    lastReport = performance.now();
    send({ id, played });
  };
  try {
    const reply = await engine.call(name, request, { bytes, progress });
    send({ id, reply }, [reply.bytes.buffer]);
  } catch (error) {
    if (error instanceof AssemblyError) {
      send({ id, diagnostics: error.diagnostics, warrior: error.warrior });
    } else {
      send({ id, message: error instanceof Error ? error.message : String(error) });
    }
  }
}

self.onmessage = ({ data }: MessageEvent<Order>): void => {
  queue = queue.then(() => serve(data));
};
