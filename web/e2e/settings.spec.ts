// Hills, seeds and files that do not suit the battle: each gets a message, and a way on.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Page, expect } from "@playwright/test";
import { strToU8, zipSync } from "fflate";
import { ROOT, example } from "../scripts/command-line.js";
import { chips, link, named, notices, replaceText, test, visit } from "./playground.js";

async function choose(
  page: Page,
  id: string,
  files: Record<string, string | Uint8Array>,
): Promise<void> {
  const chosen = Object.entries(files).map(([name, content]) => ({
    name,
    mimeType: "",
    buffer: Buffer.from(content),
  }));
  await page.locator(id).setInputFiles(chosen);
}

const zipOf = (texts: Record<string, string>): Uint8Array =>
  zipSync(Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, strToU8(text)])));

test("warriors that were chosen stay when the hill changes", async ({ page }) => {
  await visit(page);
  await named(page, "Add").click();
  await named(page, /^Scanner/).click();
  await named(page, /^Hill/).click();
  await page.locator("#preset").selectOption("nano");
  await named(page, "Close").click();
  await expect(page.locator("#trouble")).toContainText("Change to 94");
  await expect(chips(page)).toHaveText(["stone.red", "paper.red", "scanner.red"]);

  await page
    .locator("#trouble")
    .getByText(/^Stay on nano/)
    .click();
  await expect(page.locator("#roster tr")).toHaveCount(2);
  await named(page, "Undo").click();
  await expect(chips(page)).toHaveCount(3);
});

test("one click gives a nano warrior a battle, and the help names the page's controls", async ({
  page,
}) => {
  await visit(page);
  await choose(page, "#open-input", { "mine.red": example("nano/paper.red") });
  await expect(page.locator(".message")).toContainText("the warrior fits the hill nano");
  await page
    .locator("#messages")
    .getByText("Change to nano, without stone.red and paper.red")
    .click();
  await expect(page.locator("#trouble")).toBeHidden();
  await expect(page.locator("#roster tr")).toHaveCount(2);
  await expect(chips(page).first()).toHaveText("mine.red");

  await replaceText(page, ";assert CORESIZE == 8001\njmp 0");
  await expect(page.locator(".message")).toContainText(
    "the core size 8001, which only a choice of hill",
  );
});

test("one click scores nano's archive, and a score says when it is outdated", async ({ page }) => {
  await visit(page, link([example("stone.red"), example("paper.red")]));
  const nano = example("nano/paper.red");
  const archive = zipOf({ "a.red": nano, "b.red": nano, "empty.red": "", "old/c.red": nano });
  await choose(page, "#files-input", { "nano.zip": archive });
  await expect(notices(page)).toContainText("passed over the subfolder old", { ignoreCase: true });
  await named(page, "Score").click();
  await named(page, /^Change to nano.*and score/).click();
  await expect(page.locator("#total")).toContainText("against 2 opponents");
  await expect(page.locator("#matches th")).toHaveText([/\(a.red\)/, /\(b.red\)/]);
  await expect(page.locator("#left-out-list")).toHaveText("empty.red: it has no instructions");
  await expect(page.locator("#outdated")).toBeHidden();

  await page.locator("#opponents").selectOption("examples");
  await expect(page.locator("#outdated")).toBeVisible();
  await page.locator("#opponents").selectOption("brought");
  await expect(page.locator("#outdated")).toBeHidden();
  await choose(page, "#files-input", { "nano.zip": archive });
  await named(page, "Read all").click();
  await expect(page.locator("#brought")).toHaveText("your 4 warriors");
  await expect(page.locator("#outdated")).toBeVisible();
});

test("a refused setting is told in the dialog, and the battle goes on", async ({ page }) => {
  await visit(page, link(["jmp 0", "jmp 0"]));
  await named(page, /^Hill/).click();
  for (const [label, value, message, before] of [
    ["Seed", "42", "at least the distance (100)", ""],
    ["Seed", "99999999999", "below 2^31", ""],
    ["Rounds", "0", "They stay 10", "10"],
  ] as const) {
    await page.getByLabel(label).fill(value);
    await page.keyboard.press("Enter");
    await expect(page.locator("#settings").getByRole("alert")).toContainText(message);
    await expect(page.getByLabel(label)).toHaveValue(before);
  }
  await page.locator("#preset").selectOption("nano");
  await page.getByLabel("Seed").fill("42");
  await page.keyboard.press("Enter");
  await page.locator("#preset").selectOption("94");
  await expect(notices(page)).toContainText("The seed 42 is no position on 94");
  await named(page, "Close").click();
  await expect(page.locator("#trouble")).toBeHidden();

  await page.locator("#round").fill("11");
  await page.keyboard.press("Enter");
  await expect(notices(page)).toContainText("The round must be from 1 to 10");
  await expect(page.locator("#round")).toHaveValue("1");
});

test("files that are no warriors are named, and the others are added", async ({ page }) => {
  await visit(page);
  await choose(page, "#open-input", {
    "a.red": "jmp 0",
    "cut.zip": zipOf({ "x.red": "jmp 0" }).slice(0, 60),
    "long.red": ";".repeat(100_001),
    "picture.png": readFileSync(join(ROOT, "docs/images/playground.png")),
    "z.red": "jmp 0",
  });
  await expect(chips(page)).toHaveText(["stone.red", "paper.red", "a.red", "z.red"]);
  for (const file of ["cut.zip", "long.red", "picture.png"])
    await expect(notices(page)).toContainText(file);
});

test("a server that answers for the module with a page gets the setting named", async ({
  page,
}) => {
  await page.route("**/*.wasm", (route) =>
    route.fulfill({ contentType: "text/html", body: "<!doctype html>" }),
  );
  await page.goto("/");
  await expect(page.locator("#loading")).toContainText('optimizeDeps: { exclude: ["tercet"] }');
});
