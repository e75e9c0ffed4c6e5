// Fills tercet/dist, which is what the npm package holds.

import { execFileSync } from "node:child_process";
import { copyFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";

const at = (path: string): string => resolve(import.meta.dirname, "..", path);

rmSync(at("tercet/dist"), { recursive: true, force: true });
const compiler = [at("node_modules/typescript/bin/tsc"), "-p", at("tercet/tsconfig.build.json")];
execFileSync(process.execPath, compiler, { stdio: "inherit" });
copyFileSync(at("tercet/src/tercet.wasm"), at("tercet/dist/tercet.wasm"));
for (const licence of ["LICENSE-APACHE", "LICENSE-MIT"]) {
  copyFileSync(at(`../${licence}`), at(`tercet/dist/${licence}`));
}
