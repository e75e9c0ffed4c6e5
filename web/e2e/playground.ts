// What the tests do to the page, as a visitor would.

import { deflateRawSync } from "node:zlib";
import { type Locator, type Page, test as base, expect } from "@playwright/test";

/** A test fails if its page throws, or asks another site for anything. */
export const test = base.extend({
  page: async ({ page, baseURL }, use) => {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (!request.url().includes(String(baseURL))) faults.push(request.url());
    });
    await use(page);
    expect(faults).toEqual([]);
  },
});

export function named(page: Page, name: string | RegExp): Locator {
  return page.getByRole("button", { name, exact: true });
}

export const editor = (page: Page): Locator => page.getByRole("textbox", { name: "Redcode" });

export const chips = (page: Page): Locator => page.locator("#warriors button");
export const notices = (page: Page): Locator => page.getByRole("alert");

export async function visit(page: Page, address = "/"): Promise<void> {
  await page.goto(address);
  await expect(page.locator("#totals")).toContainText("Wins and points");
}

export async function replaceText(page: Page, text: string): Promise<void> {
  await editor(page).click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/** A link of version 1, made without the page's own code. */
export function link(texts: string[], changes: object = {}, preset = "94"): string {
  const warriors = texts.map((text, index) => ({ file: `w${index}.red`, text }));
  const project = { warriors, settings: { preset, dialect: "standard", seed: "", rounds: 10 } };
  const json = JSON.stringify({ version: 1, project, round: 1, steps: 0, ...changes });
  return `/#battle=${deflateRawSync(json).toString("base64url")}`;
}
