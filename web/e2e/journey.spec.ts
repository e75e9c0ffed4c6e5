// From the first visit to a shared link, with the command line's results.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import { EXAMPLES, ROOT, example, json, tercet } from "../scripts/command-line.js";
import { editor, link, named, replaceText, test, visit } from "./playground.js";

const DWARF = ";name Dwarf\naim add #2924, bomb\nmov bomb, @bomb\njmp aim\nbomb dat #0, #0\n";

test("the first visit shows a running battle, within 1 MB, and works offline", async ({
  page,
  context,
}) => {
  const site = readdirSync(join(ROOT, "web/dist"), { recursive: true, withFileTypes: true });
  const files = site.filter((it) => it.isFile()).map((it) => join(it.parentPath, it.name));
  const bytes = files.reduce((sum, file) => sum + gzipSync(readFileSync(file)).length, 0);
  expect(bytes).toBeLessThan(1_000_000);

  await page.emulateMedia({ reducedMotion: "no-preference" });
  await visit(page);
  const cycle = async (): Promise<number> => Number(await page.getByLabel("Cycle").inputValue());
  await expect.poll(cycle).toBeGreaterThan(50);

  await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
  await context.setOffline(true);
  await visit(page, "/?offline");
  await expect.poll(cycle).toBeGreaterThan(50);
});

test("write, mend, battle, step back, score, explain, reload and share", async ({
  page,
  browser,
}, info) => {
  const file = info.outputPath("dwarf.red");
  writeFileSync(file, DWARF);
  await visit(page);

  await test.step("an error is shown, and mended", async () => {
    await replaceText(page, DWARF.replace("@bomb", "@bmob"));
    await expect(page.locator("#trouble")).toContainText("stone.red has an error in line 3");
    await named(page, /^Line 3 .*did you mean bomb/).click();
    for (const key of ["Delete", "Delete", "Delete", "Delete"]) await page.keyboard.press(key);
    await page.keyboard.insertText("bomb");
    await expect(page.locator("#messages")).toBeEmpty();
  });

  await test.step("the battle's result", async () => {
    const { warriors } = json("battle", file, "paper.red", "--seed=4000");
    const rows = warriors.map(({ wins, score }, at) => `${at ? "Paper" : "Dwarf"}1${wins}${score}`);
    await expect(page.locator("#roster tr")).toHaveText(rows);
  });

  await test.step("forwards and backwards", async () => {
    const story = page.locator("#story");
    for (let step = 0; step < 3; step++) await named(page, "Step forward").click();
    await expect(story).toHaveText("Dwarf copies cell 3 to cell 2927.");
    await named(page, "Step back").click();
    await expect(story).toHaveText("Paper starts a new process at cell 4001.");
    await expect(page.locator("#cell-source")).toHaveText("Dwarf, line 3: mov bomb, @bomb");
  });

  await test.step("the score", async () => {
    await named(page, "Improve").click();
    await named(page, "Score").click();
    const [, total] = /scores (.*), seed/.exec(tercet("score", file, "--against", ".")) ?? [];
    await expect(page.locator("#total")).toHaveText(`stone.red scores ${total ?? "?"}.`);
  });

  await test.step("a cause, and its round", async () => {
    const [cause] = json("explain", file, "stone.red").causes;
    await named(page, "Why, against Stone?").click();
    await page.locator(".cause", { hasText: cause?.description.replaceAll("`", "") }).click();
    await expect(page.getByLabel("Cycle")).toHaveValue(String(cause?.example_cycle));
    await expect(page.locator("#round")).toHaveValue(cause?.command.split(" ").at(-1) ?? "");
    await named(page, "Back to my battle").click();
  });

  await test.step("a reload", async () => {
    await page.reload();
    await named(page, "Write").click();
    await expect(editor(page)).toContainText("aim add #2924, bomb");
  });

  await test.step("a link, in another browser", async () => {
    await named(page, /^Hill/).click();
    await page.getByLabel("Seed").fill("777");
    await named(page, "Close").click();
    const [dwarf] = json("battle", file, "paper.red", "--seed=777").warriors;
    await expect(page.locator("#roster td").nth(2)).toHaveText(String(dwarf?.score));
    await expect(page.locator("#cell-title")).toContainText("cell 0");
    await named(page, "Step forward").click();
    await named(page, "Step forward").click();
    await expect(page.locator("#story")).toHaveText("Paper starts a new process at cell 778.");
    await page.getByLabel("Cycle").fill("200");
    await page.keyboard.press("Enter");
    await expect(page.locator("#scrubber")).toHaveValue("400");
    await named(page, "Share").click();
    await expect(page.getByLabel("The link")).toBeVisible();

    const other = await browser.newPage();
    await visit(other, await page.getByLabel("The link").inputValue());
    await expect(other.getByLabel("Cycle")).toHaveValue("200");
    for (const part of ["#story", "#roster", "#listing", ".cm-content"]) {
      await expect(other.locator(part)).toHaveText((await page.locator(part).textContent()) ?? "");
    }
    await other.close();
  });
});

test("a folder and an archive are opponents, and scoring can be stopped", async ({
  page,
}, info) => {
  const archive = info.outputPath("hill.tar.gz");
  execFileSync("tar", ["czf", archive, "-C", EXAMPLES, "clear.red", "scanner.red", "nano"]);
  await visit(page);

  const bytes = [...readFileSync(archive)];
  const dataTransfer = await page.evaluateHandle((content) => {
    const data = new DataTransfer();
    data.items.add(new File([new Uint8Array(content)], "hill.tar.gz"));
    return data;
  }, bytes);
  await page.dispatchEvent("header", "drop", { dataTransfer });
  await named(page, "Read all").click();
  await expect(page.locator("#brought")).toHaveText("your 4 warriors");
  await named(page, "Score").click();
  const { score } = json("score", "stone.red", "--against", "clear.red", "scanner.red");
  await expect(page.locator("#total")).toContainText(`scores ${score.toFixed(1)} ±`);
  await expect(page.locator("#left-out-count")).toHaveText("2 opponents are left out");

  await page.locator("#folder-input").setInputFiles(EXAMPLES);
  await expect(page.locator("#opponents option:checked")).toHaveText(/your \d\d warriors/);
  await named(page, /^Hill/).click();
  await page.getByLabel("Rounds").fill("10000");
  await named(page, "Close").click();
  await named(page, "Score").click();
  await named(page, "Stop").click();
  await expect(page.locator("#total")).toContainText("Stopped early");
  await expect(named(page, "Score")).toBeEnabled();
});

test("each lesson starts unmet, and its solution meets it", async ({ page }) => {
  await visit(page);
  await named(page, "New here? Take the lessons").click();
  for (let lesson = 1; lesson <= 6; lesson++) {
    await expect(page.locator("#verdict")).toHaveText(/^Not yet: .*\d/);
    await page.getByText("Hint", { exact: true }).click();
    await named(page, "Show a solution").click();
    await expect(page.locator("#verdict")).toContainText("Done");
    await named(page, lesson < 6 ? "Next lesson" : "Now write your own").click();
  }
  await expect(editor(page)).toContainText(";name Stone");
  await page.reload();
  await named(page, "Learn").click();
  await expect(named(page, /^✓/)).toHaveCount(6);
});

test("the text in the editor is compared with its last scored version", async ({ page }, info) => {
  const [before, after] = [info.outputPath("before.red"), info.outputPath("after.red")];
  const better = example("evolved/nano.red");
  writeFileSync(before, "jmp 0");
  writeFileSync(after, better);
  await visit(page, link(["jmp 0", example("nano/clear.red")], {}, "nano"));
  await named(page, "Improve").click();
  await page.locator("#opponents").selectOption("others");
  await named(page, "Score").click();
  await expect(page.locator("#total")).toContainText("scores");
  await expect(named(page, /^Compare/)).toBeHidden();

  await named(page, "Write").click();
  await replaceText(page, better);
  await named(page, "Improve").click();
  await named(page, /^Compare/).click();
  const told = json("compare", before, after, "--preset=nano", "--against", "nano/clear.red");
  await expect(page.locator("#finding")).toContainText(
    `is better: +${told.difference.toFixed(1)} ±`,
  );
  await expect(page.locator("#changes tr")).toHaveCount(1);
  await named(page, "Read the earlier version").click();
  await expect(page.locator("#reader li")).toHaveText(["jmp 0"]);
});
