// What the page keeps: through links, removals, tabs, a full storage and a new release.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { strFromU8, unzipSync } from "fflate";
import { ROOT } from "../scripts/command-line.js";
import { chips, editor, link, named, notices, replaceText, test, visit } from "./playground.js";

const released = (file: string): string =>
  readFileSync(join(ROOT, "web/test/released", file), "utf8");

test("the storage and a link of the first release open whole", async ({ page }) => {
  await page.goto("/icon.svg");
  await page.evaluate((json) => {
    const values = JSON.parse(json) as Record<string, string>;
    for (const [key, value] of Object.entries(values)) localStorage.setItem(key, value);
  }, released("storage-1.json"));
  await visit(page);
  await expect(editor(page)).toContainText(";name Café <b>");
  await expect(page.locator("#totals")).toContainText("7 rounds");
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  await named(page, "Learn").click();
  await expect(editor(page)).toContainText("Half a bomber");
  await expect(named(page, "✓ Imp")).toBeVisible();
  await named(page, "Write").click();
  await named(page, "Add").click();
  await expect(page.locator(".earlier")).toHaveCount(3);
  await named(page, /^First draft and Paper/).click();
  await expect(editor(page)).toContainText(";author Zoë 😀");

  await page.goto(`/${released("link-1.txt").trim()}`);
  await expect(page.locator("#roster th")).toHaveText(["Runner", "Gate", "Café <b>"]);
  await expect(page.locator("#scrubber")).toHaveValue("121");
  await expect(page.locator("#round")).toHaveValue("3");
  await expect(named(page, "Hill: 94nop")).toBeVisible();
  await expect(page.locator("#dialect")).toHaveValue("0.9.2");
});

test("own work outlasts twelve links, and the way back leads to it", async ({ page }) => {
  await visit(page);
  await replaceText(page, ";name Mine\njmp 0");
  for (let number = 1; number <= 12; number++) {
    await page.goto(link([`;name Link ${number}\njmp 0`]));
    await expect(editor(page)).toContainText(`Link ${number}`);
  }
  await named(page, "Go back to it").click();
  await expect(editor(page)).toContainText(";name Mine");
  await named(page, "Add").click();
  await expect(named(page, /^Link 12 \d+ \w+ \d{4}/)).toBeVisible();
});

test("whatever is removed or replaced can be brought back, also after a reload", async ({
  page,
}) => {
  await visit(page, link([";name A\njmp 0", ";name B\njmp 0", ";name C\njmp 0"]));
  await named(page, "Remove").dblclick();
  await expect(notices(page)).toContainText("w0.red and w1.red are removed");
  await named(page, "Undo").click();
  await expect(chips(page)).toHaveText(["w0.red", "w1.red", "w2.red"]);

  await named(page, "Remove").click();
  await named(page, "Learn").click();
  await replaceText(page, ";name My try\nmov 0, 3");
  await page.getByText("Hint", { exact: true }).click();
  await named(page, "Show a solution").click();
  await expect(editor(page)).toContainText("My Imp");
  await page.reload();
  for (const [choice, text] of [
    [/^A \d/, ";name A"],
    [/^My try \d/, "mov 0, 3"],
  ] as const) {
    await named(page, "Write").click();
    await named(page, "Add").click();
    await named(page, choice).click();
    await expect(editor(page)).toContainText(text);
  }
});

test("a second tab disturbs nothing in the first", async ({ page, context }) => {
  await visit(page);
  await replaceText(page, ";name First\njmp 0");
  await page.keyboard.press("F9");
  const second = await context.newPage();
  await visit(second);
  await replaceText(second, ";name Second\njmp 0");
  await second.goto(link([";name Linked\njmp 0"]));
  await expect(editor(second)).toContainText("Linked");
  await second.close();

  await expect(editor(page)).toContainText("First");
  await expect(page.locator(".breakpoint")).toHaveCount(1);
  await editor(page).press("ControlOrMeta+z");
  await expect(editor(page)).toContainText(";name Stone");
  await page.reload();
  await expect(editor(page)).toContainText(";name Stone");
  await named(page, "Add").click();
  await expect(named(page, /^Second and Paper/)).toBeVisible();
});

test("a full storage has a lasting sign, and the work can be saved", async ({ page }) => {
  await visit(page);
  await page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size >= 1;) {
      try {
        localStorage.setItem(`filler ${key++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await replaceText(page, ";name Unkept\njmp 0");
  await expect(page.locator("#unkept")).toBeInViewport();
  page.once("dialog", (question) => void question.accept());
  await page.reload();
  await expect(editor(page)).toContainText("Unkept");
  const saving = page.waitForEvent("download");
  await named(page, "Save all my work").click();
  const files = unzipSync(readFileSync(await (await saving).path()));
  expect(strFromU8(files["1-battle/stone.red"] ?? new Uint8Array())).toBe(";name Unkept\njmp 0");

  await page.evaluate(() => localStorage.removeItem("filler 0"));
  await replaceText(page, ";name Kept\njmp 0");
  await expect(page.locator("#unkept")).toBeHidden();
});

test("a link holds the cycle on screen, and a reload stays there", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await visit(page, link(["mov 0, 1", "mov 0, 1"]));
  await expect(named(page, "Play")).toBeVisible();
  await expect(page.getByLabel("Cycle")).toHaveValue("0");

  await named(page, "Play").click();
  await expect(page.getByLabel("Cycle")).toHaveValue(/\d\d\d/);
  await named(page, "Share").click();
  await expect(page.locator("#link-status")).toContainText("It is copied");
  const other = await context.newPage();
  await visit(other, await page.evaluate(() => navigator.clipboard.readText()));
  const steps = await page.locator("#scrubber").inputValue();
  await expect(other.locator("#scrubber")).toHaveValue(steps);
  await other.reload();
  await expect(other.locator("#totals")).toContainText("Wins and points");
  await expect(other.locator("#scrubber")).toHaveValue(steps);
  await expect(named(other, "Play")).toBeVisible();
});
