// Counts the pictures of the core that the built site draws, against the frames that the browser offers.

import { chromium } from "@playwright/test";
import { preview } from "vite";
import { launchOptions } from "./chromium.js";

const SECONDS = 10;
/** It is text, since tsx would add its own helpers to a function. */
const COUNT = `new Promise((resolve) => {
  const counts = { pictures: 0, frames: 0 };
  const { prototype } = CanvasRenderingContext2D;
  const put = prototype.putImageData;
  prototype.putImageData = function (...words) {
    counts.pictures++;
    put.apply(this, words);
  };
  const onFrame = () => {
    counts.frames++;
    requestAnimationFrame(onFrame);
  };
  requestAnimationFrame(onFrame);
  setTimeout(() => resolve(counts), ${1000 * SECONDS});
})`;

const server = await preview({ preview: { port: 0 } });
const browser = await chromium.launch(launchOptions);
const page = await browser.newPage({ viewport: { width: 1366, height: 800 } });
await page.goto(server.resolvedUrls?.local[0] ?? "");
await page.getByText("Wins and points").waitFor();
const { pictures, frames } = await page.evaluate<{ pictures: number; frames: number }>(COUNT);
console.log(`${pictures / SECONDS} pictures a second, in ${frames / SECONDS} frames`);
await browser.close();
await server.close();
