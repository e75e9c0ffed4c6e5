// The editor, breakpoints, files, the phone, and what comes from outside.

import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { example } from "../scripts/command-line.js";
import { editor, link, named, replaceText, test, visit } from "./playground.js";

test("hover, completion and go to definition", async ({ page }) => {
  await visit(page, link(["; é😀\nSTEP equ 2*21\nadd #STEP, 1\n"]));
  await page.locator(".token-constant").last().hover();
  await expect(page.locator(".hover")).toContainText("Value: 42");
  await page.locator(".token-constant").last().click();
  await expect(page.locator("#at-cursor")).toContainText("Value: 42");
  await page.keyboard.press("F12");
  await expect(page.locator(".shown-line")).toHaveText("STEP equ 2*21");

  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type("dj");
  await page.getByRole("option", { name: /^djn/ }).click();
  await expect(page.locator(".cm-line").last()).toHaveText("djn");
});

test("runaway text gets a message, and the editor goes on", async ({ page }) => {
  await visit(page);
  await replaceText(page, "for 9999\nfor 9999\nfor 9999\nrof\nrof\nrof\n");
  await expect(page.locator(".message.error")).toBeVisible();
  await replaceText(page, "x".repeat(100_001));
  await expect(page.getByRole("alert")).toContainText("100,000 characters");
  await replaceText(page, ";name Calm\njmp 0\n");
  await expect(page.locator("#roster")).toContainText("Calm");
});

test("breakpoints stop a run both ways, by keyboard alone", async ({ page }) => {
  await visit(page, link(["djn 0, #100\nnop 0\njmp -2"]));
  await editor(page).focus();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("F9");
  await page.locator("#core").focus();
  await page.keyboard.press("Space");
  await expect(page.locator("#story")).toContainText("breakpoint");
  await expect(page.getByLabel("Cycle")).toHaveValue("100");
  await expect(page.locator(".next-line")).toHaveText("nop 0");

  await page.keyboard.press("ArrowRight");
  await expect(page.locator("#cell-written")).toHaveText(
    "Last changed by w0 in cycle 100, from cell 0",
  );
  await named(page, "Break here").press("Enter");
  await named(page, "Play backwards").press("Enter");
  await expect(page.getByLabel("Cycle")).toHaveValue("99");
  await expect(named(page, "Play")).toBeVisible();
});

test("the examples follow the hill, and every hill has a battle", async ({ page }) => {
  await visit(page);
  await named(page, /^Hill/).click();
  await page.getByLabel("Rounds").fill("5");
  await page.keyboard.press("Enter");
  const hills = await page.locator("#preset option").allTextContents();
  expect(hills.length).toBeGreaterThan(10);
  for (const label of hills) {
    await page.locator("#totals").evaluate((totals) => (totals.textContent = ""));
    await page.locator("#preset").selectOption({ label });
    await expect(page.locator("#totals"), label).toContainText("Wins and points");
    await expect(page.locator("#trouble"), label).toBeHidden();
  }
});

test("36 warriors play, and a core that is too small says so", async ({ page }) => {
  await visit(page, link(Array<string>(36).fill("nop 0\nnop 0")));
  await expect(page.locator("#roster tr")).toHaveCount(36);
  await named(page, /^Hill/).click();
  await page.locator("#preset").selectOption("nano");
  await expect(page.locator("#trouble")).toContainText("cannot hold 36 warriors");
});

test("a file is opened in its encoding, and saved", async ({ page }) => {
  await visit(page);
  const buffer = Buffer.from("\ufeff;name Café\r\njmp 0\r\n", "utf16le");
  await page.locator("#open-input").setInputFiles({ name: "a.red", mimeType: "", buffer });
  await expect(page.locator("#roster")).toContainText("Café");
  const saving = page.waitForEvent("download");
  await named(page, "Save").click();
  const saved = await saving;
  expect(saved.suggestedFilename()).toBe("a.red");
  expect(readFileSync(await saved.path(), "utf8")).toBe(";name Café\njmp 0\n");
});

test("a link's text stays text, its size is limited, and earlier work is kept", async ({
  page,
}) => {
  await visit(page);
  await replaceText(page, ";name Mine\njmp 0");
  const refusals = [
    [link(["jmp 0"]).slice(0, -9), "damaged"],
    [link([" ".repeat(5_000_000)]), "too much text"],
    [link([" ".repeat(100_001)]), "100,000 characters"],
    [link(["jmp 0"], { version: 2 }), "later version"],
    [link(["jmp 0"], { steps: -1 }), "not valid"],
    [link(["jmp 0"], {}, "95"), "settings"],
    [link([]), "from 1 to 36"],
  ] as const;
  for (const [address, reason] of refusals) {
    await page.goto(address);
    await expect(page.getByRole("alert")).toContainText(reason);
  }
  await page.goto(link([";name <img src=x>\njmp 0"]));
  await expect(page.locator("#roster")).toContainText("<img src=x>");
  await page.reload();
  await named(page, "Add").click();
  await named(page, /^Mine and Paper/).click();
  await expect(editor(page)).toContainText(";name Mine");
});

test("saved work that cannot be read is told of, and left alone", async ({ page }) => {
  await page.goto("/icon.svg");
  await page.evaluate(() => localStorage.setItem("tercet", '{"version": 1, "pro'));
  await visit(page);
  await expect(page.getByRole("alert")).toContainText("cannot be read");
  await replaceText(page, "jmp 0");
  expect(await page.evaluate(() => localStorage.getItem("tercet"))).toBe('{"version": 1, "pro');
});

test("no tab is wider than a phone, and the theme changes", async ({ page }) => {
  await page.setViewportSize({ width: 340, height: 700 });
  await visit(page, link([example("stone.red"), `;name ${"W".repeat(200)}\njmp 0`]));
  for (const tab of ["Write", "Improve", "Learn"]) {
    await named(page, tab).click();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
  }
  await named(page, "Light or dark").click();
  await page.reload();
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(11, 14, 19)");
});
