// Loads the WebAssembly module, and passes calls to it. crates/browser/src/exports.rs is the other end.

import type { Answers, Failure, Requests } from "./boundary.js";
import { toError } from "./errors.js";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  answer(): number;
  buffer(): number;
}

export interface Extras {
  /** They follow the call's JSON. */
  bytes?: Uint8Array | undefined;
  /** Hears of the rounds played so far. What it throws ends the call. */
  progress?: ((played: number) => void) | undefined;
}

export interface Reply<T> {
  value: T;
  bytes: Uint8Array<ArrayBuffer>;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** The module, which is read and compiled once. */
export function compile(): Promise<WebAssembly.Module> {
  compiled ??= read().then((bytes) => WebAssembly.compile(bytes));
  compiled.catch(() => (compiled = undefined));
  return compiled;
}

async function read(): Promise<BufferSource> {
  const url = new URL("./tercet.wasm", import.meta.url);
  if (url.protocol === "file:") {
    // An import would make every bundler look for the module.
    return process.getBuiltinModule("node:fs/promises").readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url.href}: status ${response.status}`);
  const bytes = await response.arrayBuffer();
  if (new TextDecoder().decode(bytes.slice(0, 4)) === "\0asm") return bytes;
  // Vite 7's dev server moves a package's code, and then answers for the module with index.html.
  throw new Error(
    `${url.href} is not Tercet's WebAssembly module. A bundler must leave tercet.wasm beside the ` +
      'code that loads it: in Vite, set optimizeDeps: { exclude: ["tercet"] }',
  );
}

/** JSON lets half of a surrogate pair through, which is no text. */
function wellFormed(_: string, value: unknown): unknown {
  return typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
}

/** One instance of the module, with a memory of its own. */
export class Engine {
  /** After a trap its memory is in no known state, and it needs replacing. */
  isBroken = false;
  readonly #exports: Exports;
  #hear: (rounds: number) => boolean = () => true;

  private constructor(exports: Exports) {
    this.#exports = exports;
  }

  static async create(module?: WebAssembly.Module): Promise<Engine> {
    const host = { progress: (rounds: number): number => Number(engine.#hear(rounds)) };
    const instance = await WebAssembly.instantiate(module ?? (await compile()), { host });
    const engine: Engine = new Engine(instance.exports as unknown as Exports);
    return engine;
  }

  call<Name extends keyof Requests>(
    name: Name,
    request: Requests[Name],
    { bytes = new Uint8Array(), progress }: Extras = {},
  ): Reply<Answers[Name]> {
    const json = new TextEncoder().encode(JSON.stringify({ [name]: request }, wellFormed));
    const thrown: unknown[] = [];
    let played = 0;
    this.#hear = (rounds): boolean => {
      played += rounds;
      try {
        progress?.(played);
      } catch (error) {
        thrown.push(error);
      }
      return thrown.length === 0;
    };
    const answer = this.#exchange(json, bytes);
    if (thrown.length > 0) throw thrown[0];

    const end = 4 + new DataView(answer.buffer, answer.byteOffset).getUint32(0, true);
    const text = new TextDecoder().decode(answer.subarray(4, end));
    const { ok, error } = JSON.parse(text) as { ok: Answers[Name]; error?: Failure };
    if (error) throw toError(error);
    return { value: ok, bytes: answer.slice(end) };
  }

  /** The answer is a view of the module's memory, which holds until the next call. */
  #exchange(json: Uint8Array, bytes: Uint8Array): Uint8Array {
    const exports = this.#exports;
    if (this.isBroken) throw new Error("the engine has failed before");
    try {
      // Addresses come back signed, and every call may move the memory.
      const start = exports.reserve(4 + json.length + bytes.length) >>> 0;
      const message = new Uint8Array(exports.memory.buffer, start);
      new DataView(exports.memory.buffer).setUint32(start, json.length, true);
      message.set(json, 4);
      message.set(bytes, 4 + json.length);
      const length = exports.answer() >>> 0;
      return new Uint8Array(exports.memory.buffer, exports.buffer() >>> 0, length);
    } catch (cause) {
      this.isBroken = true;
      throw new Error("the engine failed, most likely for want of memory", { cause });
    }
  }
}

/** Makes calls that need no state, on one engine for as long as that works. */
export class SharedEngine {
  readonly #module: WebAssembly.Module | undefined;
  #engine: Engine | undefined;

  constructor(module?: WebAssembly.Module) {
    this.#module = module;
  }

  async call<Name extends keyof Requests>(
    name: Name,
    request: Requests[Name],
    extras?: Extras,
  ): Promise<Reply<Answers[Name]>> {
    if (this.#engine?.isBroken !== false) this.#engine = await Engine.create(this.#module);
    return this.#engine.call(name, request, extras);
  }
}
