// How the tests and the benchmark start the browser.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { LaunchOptions } from "@playwright/test";

const folders = (process.env.PATH ?? "").split(delimiter);
const onPath = folders.map((folder) => join(folder, "chromium")).find(existsSync);

/** Without a path, Playwright takes the browser that `npx playwright install` has fetched. */
export const launchOptions: LaunchOptions = {
  executablePath: process.env.CHROMIUM ?? onPath,
  args: ["--disable-gpu"],
};
