import { defineConfig } from "@playwright/test";
import { launchOptions } from "./scripts/chromium.js";

const PORT = 4187;

export default defineConfig({
  testDir: "e2e",
  workers: 1,
  reporter: "list",
  // Nothing here tests speed, so a busy machine is given time.
  timeout: 240_000,
  expect: { timeout: 60_000 },
  use: {
    baseURL: `http://127.0.0.1:${PORT}`,
    viewport: { width: 1280, height: 800 },
    // The battle then waits to be played, which keeps the tests quick.
    contextOptions: { reducedMotion: "reduce" },
    launchOptions,
  },
  webServer: {
    command: `npx vite preview --host 127.0.0.1 --port ${PORT} --strictPort`,
    port: PORT,
  },
});
