// The page's end of a worker.

import type { Answers, Diagnostic, Requests } from "../../tercet/src/boundary.js";
import type { Extras, Reply } from "../../tercet/src/engine.js";
import { AssemblyError } from "../../tercet/src/errors.js";

export interface Order {
  id: number;
  /** Only a worker's first order has it. */
  module: WebAssembly.Module | undefined;
  name: keyof Requests;
  request: Requests[keyof Requests];
  bytes: Uint8Array | undefined;
}

export type Report = { id: number } & (
  | { played: number }
  | { reply: Reply<unknown> }
  | { diagnostics: Diagnostic[]; warrior: number }
  | { message: string }
);

/** The call was given up on purpose. */
export class Stopped extends Error {}

interface Pending {
  resolve: (reply: Reply<unknown>) => void;
  reject: (error: Error) => void;
  progress: Extras["progress"];
}

/** A worker, which is started when it is first needed. */
export class Remote {
  readonly #module: WebAssembly.Module;
  readonly #pending = new Map<number, Pending>();
  #worker: Worker | undefined;
  #orders = 0;

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  async call<Name extends keyof Requests>(
    name: Name,
    request: Requests[Name],
    { bytes, progress }: Extras = {},
  ): Promise<Reply<Answers[Name]>> {
    const id = this.#orders++;
    const module = this.#worker ? undefined : this.#module;
    const order: Order = { id, module, name, request, bytes };
    this.#worker ??= this.#start();
    this.#worker.postMessage(order);
    const reply = await new Promise<Reply<unknown>>((resolve, reject) => {
      this.#pending.set(id, { resolve, reject, progress });
    });
    return reply as Reply<Answers[Name]>;
  }

  /** Ends the calls that are under way, if there are any. The worker's state goes with them. */
  interrupt(): void {
    if (this.#pending.size > 0) this.close();
  }

  /** Ends the worker, and frees its memory. A later call starts another. */
  close(error: Error = new Stopped()): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const pending of this.#pending.values()) pending.reject(error);
    this.#pending.clear();
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Report>): void => this.#hear(data);
    worker.onerror = (): void => this.close(new Error("a worker failed; reload the page"));
    return worker;
  }

  #hear(report: Report): void {
    const pending = this.#pending.get(report.id);
    if ("played" in report) {
      pending?.progress?.(report.played);
      return;
    }
    this.#pending.delete(report.id);
    if ("reply" in report) pending?.resolve(report.reply);
    else if ("message" in report) pending?.reject(new Error(report.message));
    else pending?.reject(new AssemblyError(report.diagnostics, report.warrior));
  }
}
