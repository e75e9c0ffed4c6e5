// A short run of the playground, a replay and a hill's site in Firefox and in WebKit. The longer
// tests use Chromium. This needs a built `dist`, and `.ci/steps/browsers` shows how to start it.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { preview } from "vite";
import { ROOT, json, tercet } from "../scripts/command-line.js";
import { BROWSERS, Browser, KEYS } from "./driver.js";

const folder = mkdtempSync(join(tmpdir(), "tercet-browsers-"));
cpSync(join(ROOT, "web/dist"), join(folder, "playground"), { recursive: true });
writeFileSync(join(folder, "paste.html"), "<!doctype html><textarea></textarea>");
tercet("replay", "stone.red", "paper.red", "--seed=4000", "-o", join(folder, "battle.html"));
const hill = join(folder, "open.hill");
tercet("hill", "new", hill, "--open", "--rounds=3", "--seed=4000");
tercet("hill", "add", hill, "stone.red", "paper.red", "scanner.red", "imp.red");
tercet("hill", "remove", hill, "Imp");
tercet("hill", "site", hill, "-o", join(folder, "site"));

const server = await preview({
  configFile: false,
  appType: "mpa",
  build: { outDir: folder },
  preview: { host: "127.0.0.1", port: 0 },
});
const address = server.resolvedUrls?.local[0] ?? assert.fail("the server has no address");

const CYCLE = "$('#cycle').valueAsNumber";
/** An empty core has two colours: that of its cells, and that of the gaps between them. */
const CORE_SHOWS_WARRIORS = `((canvas) => {
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Set(new Uint32Array(data.buffer)).size > 4;
})($("#core"))`;

/** The first round of Stone against Paper, by the command line. */
const firstRound = JSON.parse(
  tercet("battle", "stone.red", "paper.red", "--seed=4000", "--rounds=1", "--format=json"),
) as { instructions: number };
const lastCycle = Math.ceil(firstRound.instructions / 2);

async function replay(browser: Browser): Promise<void> {
  await browser.open(`${pathToFileURL(join(folder, "battle.html")).href}#cycle=300`);
  await browser.expect("$('h1').textContent", "Stone vs Paper");
  await browser.expect(CYCLE, 300);
  await browser.expect(CORE_SHOWS_WARRIORS);
  await browser.click("#play");
  await browser.expect(`${CYCLE} > 300`);
  await browser.press(KEYS.end);
  await browser.expect("$('#result').className", "reached");
  await browser.expect(CYCLE, lastCycle);
}

async function site(browser: Browser): Promise<void> {
  const names = "[...document.querySelectorAll('#standings a')].map((link) => link.textContent)";
  await browser.open(`${address}site/index.html`);
  await browser.click("#standings th.name button");
  await browser.expect(names, ["Paper", "Scanner", "Stone"]);
  await browser.click("a[href='warrior-1.html']");
  await browser.click("#all a[href='replay.html?1-2']");
  await browser.expect("$('#title').textContent", "Stone vs Paper");
  const result = await browser.evaluate("$('#result').textContent");
  await browser.open(`${address}battle.html`);
  await browser.expect("$('#result').textContent", result);

  await browser.open(`${address}site/replay.html?2-3-2#cycle=40`);
  await browser.expect(CYCLE, 40);
  await browser.expect(CORE_SHOWS_WARRIORS);
  await browser.press(" ");
  await browser.expect(`${CYCLE} > 40`);
  await browser.open(`${address}site/replay.html?1-4`);
  await browser.expect("$('#status').textContent.startsWith('Imp has left the hill')");
}

async function playground(browser: Browser): Promise<void> {
  await browser.open(`${address}playground/`);
  const { warriors } = json("battle", "stone.red", "paper.red", "--seed=4000");
  const points = "[...$('#roster').rows].map((row) => Number(row.lastChild.textContent))";
  await browser.expect(
    points,
    warriors.map(({ score }) => score),
  );
  await browser.expect(`${CYCLE} > 20`);
  await browser.expect(CORE_SHOWS_WARRIORS);

  await browser.click("#to-end");
  await browser.expect(CYCLE, lastCycle);
  await browser.click("#share");
  await browser.expect("$('#link-status').textContent.includes('is copied')");
  const link = String(await browser.evaluate("$('#link').value"));
  await browser.open(`${address}paste.html`);
  await browser.click("textarea");
  await browser.press(KEYS.control, "v");
  await browser.expect("$('textarea').value", link);
  await browser.open(link);
  await browser.expect(CYCLE, lastCycle);
}

for (const name of Object.keys(BROWSERS) as (keyof typeof BROWSERS)[]) {
  await test(name, async (context) => {
    const browser = await Browser.start(name);
    context.after(() => browser.quit());
    await context.test("a replay plays from the disk", () => replay(browser));
    await context.test("a hill's site sorts and plays", () => site(browser));
    await context.test("the playground plays, and Share copies its link", () =>
      playground(browser),
    );
  });
}
await server.close();
rmSync(folder, { recursive: true });
