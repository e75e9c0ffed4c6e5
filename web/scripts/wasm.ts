// Builds crates/browser, and puts the module beside the code that loads it.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";

const TARGET = "wasm32-unknown-unknown";
const DEBIAN_RUSTC = "/usr/bin/rustc";

const root = resolve(import.meta.dirname, "../..");
const targetFolder = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
const build = [
  "build",
  "--locked",
  "--package=tercet-browser",
  "--profile=web",
  `--target=${TARGET}`,
];

function ask(rustc: string, ...question: string[]): string {
  return execFileSync(rustc, ["--print", ...question], { encoding: "utf8" }).trim();
}

function run(program: string, words: string[], variables: NodeJS.ProcessEnv = {}): void {
  const env = { ...process.env, CARGO_TARGET_DIR: targetFolder, ...variables };
  execFileSync(program, words, { cwd: root, env, stdio: "inherit" });
}

/** Debian's `rustc-web` and `rust-web-src` can build the standard library for any target. */
function hasDebianSources(): boolean {
  if (!existsSync(DEBIAN_RUSTC)) return false;
  return existsSync(join(ask(DEBIAN_RUSTC, "sysroot"), "lib/rustlib/src/rust/library"));
}

function buildWithDebian(): void {
  // Debian's own linker is a further package, so the one that came with rustup goes first.
  const linker = join(ask("rustc", "target-libdir"), "../bin/rust-lld");
  run("/usr/bin/cargo", [...build, "-Zbuild-std=std,panic_abort"], {
    RUSTC: DEBIAN_RUSTC,
    RUSTC_BOOTSTRAP: "1",
    ...(existsSync(linker) && { CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: linker }),
  });
}

try {
  if (existsSync(ask("rustc", "target-libdir", "--target", TARGET))) {
    run("cargo", build);
  } else if (hasDebianSources()) {
    buildWithDebian();
  } else {
    run("rustup", ["target", "add", TARGET]);
    run("cargo", build);
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  console.error(`The WebAssembly module needs Rust, with the target ${TARGET}.`);
  process.exit(1);
}
const module = join(targetFolder, TARGET, "web/tercet_browser.wasm");
copyFileSync(module, join(root, "web/tercet/src/tercet.wasm"));
