// A battle and a moment of it, in the fragment of an address, which no server sees.
//
// The fragment is `#battle=`, and then JSON that is deflated and written in base64url.

import { type Limits, type Project, fieldsOf, isWhole, readProject } from "./project.js";

const PREFIX = "#battle=";
const VERSION = 1;
const LONGEST_FRAGMENT = 200_000;
const MOST_UNPACKED_BYTES = 1 << 20;

export interface Shared {
  project: Project;
  round: number;
  /** The instructions executed, which tell the cycle and the turn within it. */
  steps: number;
}

export function isLink(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

export async function toFragment(shared: Shared): Promise<string> {
  const json = new Blob([JSON.stringify({ version: VERSION, ...shared })]);
  const packed = json.stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (json.size > MOST_UNPACKED_BYTES || fragment.length > LONGEST_FRAGMENT) {
    throw new Error("these warriors are too long for a link; save them as files");
  }
  return fragment;
}

export async function fromFragment(fragment: string, limits: Limits): Promise<Shared> {
  if (fragment.length > LONGEST_FRAGMENT) throw new RangeError("it is too long");
  let fields;
  try {
    fields = fieldsOf(JSON.parse(await unpack(fragment.slice(PREFIX.length))));
  } catch (cause) {
    if (cause instanceof RangeError) throw cause;
    throw new Error("it is damaged, or was cut short", { cause });
  }
  const { version, round, steps } = fields;
  if (version !== VERSION) throw new Error("it was made by a later version of this page");
  const project = readProject(fields.project, limits);
  if (!isWhole(round, 1, project.settings.rounds) || !isWhole(steps, 0, Number.MAX_SAFE_INTEGER)) {
    throw new Error("its round or its cycle is not valid");
  }
  return { project, round, steps };
}

async function unpack(base64url: string): Promise<string> {
  const binary = atob(base64url.replaceAll("-", "+").replaceAll("_", "/"));
  const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller): void {
      size += chunk.length;
      if (size > MOST_UNPACKED_BYTES) throw new Error("over the limit");
      controller.enqueue(chunk);
    },
  });
  const unpacked = packed.stream().pipeThrough(new DecompressionStream("deflate-raw"));
  try {
    return await new Response(unpacked.pipeThrough(limit)).text();
  } catch (cause) {
    if (size > MOST_UNPACKED_BYTES) throw new RangeError("it holds too much text", { cause });
    throw cause;
  }
}
