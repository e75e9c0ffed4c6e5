// The inspector, breakpoints, and what must be in view on a phone.

import { expect } from "@playwright/test";
import { editor, link, named, replaceText, test, visit } from "./playground.js";

const PHONE = { width: 360, height: 640 };

test("a key after a click on a cell's source steps, and writes nothing", async ({ page }) => {
  await visit(page, link(["nop 0\njmp -1"]));
  await page.locator("#cell-source").click();
  await expect(page.locator(".shown-line")).toHaveText("nop 0");
  await page.keyboard.press(".");
  await expect(page.getByLabel("Cycle")).toHaveValue("1");
  await expect(page.locator(".cm-line")).toHaveText(["nop 0", "jmp -1"]);
});

test("the inspector tells who bombed a cell from who last changed it", async ({ page }) => {
  const bomber = ";name Bomber\nmov 2, 4002\njmp 0\ndat 7, 7";
  await visit(page, link([bomber, ";name Victim\nnop 0\nnop <1\nnop 0"]));
  await named(page, "Go to the end").click();
  await expect(page.locator("#cell-placed")).toHaveText(
    "Put here by Bomber in cycle 1, from cell 0",
  );
  await named(page, "Last changed by Victim in cycle 2, from cell 4001").click();
  await expect(page.locator("#scrubber")).toHaveValue("4");
  await page.locator("#cell-placed").click();
  await expect(page.locator("#story")).toHaveText("Bomber copies cell 2 to cell 4002.");
});

test("breakpoints hold at the first instruction, after a death, and after an edit", async ({
  page,
}) => {
  await visit(page, link(["dat 0", "nop 0\njmp 0", "jmp 0"]));
  const playsTo = async (steps: string): Promise<void> => {
    await named(page, "Play").click();
    await expect(page.locator("#story")).toContainText("breakpoint");
    await expect(page.locator("#scrubber")).toHaveValue(steps);
  };
  await named(page, "Break here").click();
  await named(page, "Step forward").click();
  await expect(page.locator("#cell-title")).toContainText("for w1");
  await named(page, "Break here").click();
  await replaceText(page, ";name Edited\ndat 1");
  await expect(page.locator("#roster")).toContainText("Edited");
  await playsTo("0");
  await playsTo("1");
});

test("on a phone a mistake and a whole melee are in view, and a tie names its survivors", async ({
  page,
}) => {
  await page.setViewportSize(PHONE);
  await visit(
    page,
    link([...Array<string>(8).fill("dat 0"), ";name Imp\njmp 0", ";name Imp\njmp 0"]),
  );
  await named(page, "Go to the end").click();
  await expect(page.locator("#story")).toContainText("a tie between Imp (9) and Imp (10)");
  await page.locator("#roster").scrollIntoViewIfNeeded();
  await expect(page.locator("#roster")).toBeInViewport({ ratio: 0.99 });

  await replaceText(page, "mvo 0, 1");
  // Only the editor's first lines are on screen.
  await editor(page).evaluate((text) =>
    scrollBy(0, text.getBoundingClientRect().top + 150 - innerHeight),
  );
  await expect(page.locator(".message.error")).toBeInViewport({ ratio: 1 });
});

for (const viewport of [PHONE, { width: 1280, height: 500 }]) {
  test(`"Why?" far down the table keeps its place, ${viewport.width} wide`, async ({ page }) => {
    await page.setViewportSize(viewport);
    const opponents = Array.from({ length: 30 }, (_, at) => `;name Foe ${at}\ndat 7, 7`);
    await visit(page, link(["jmp 0", "jmp 0"]));
    const files = opponents.map((text, at) => ({
      name: `${at}.red`,
      mimeType: "",
      buffer: Buffer.from(text),
    }));
    await page.locator("#files-input").setInputFiles(files);
    await named(page, "Score").click();
    const why = page.locator("#matches button").last();
    await why.scrollIntoViewIfNeeded();
    const place = await why.boundingBox();
    // The progress is measured at once, since it soon goes.
    const progressTop = await why.evaluate((button: HTMLElement) => {
      button.click();
      return document.querySelector("#working")?.getBoundingClientRect().top ?? -1;
    });
    expect(progressTop).toBeGreaterThanOrEqual(0);
    await expect(page.locator("#why-title")).toBeInViewport();

    await named(page, /^Read \d+.red/).click();
    await expect(page.locator("#reader li").nth(1)).toHaveText("dat 7, 7");
    await named(page, "Close").click();
    await page.locator(".cause").first().click();
    await page.locator("#cell-source", { hasText: "Foe" }).click();
    await expect(page.locator("#reader .shown-line")).toHaveText("dat 7, 7");
    await named(page, "Close").click();
    await named(page, "← All opponents").click();
    await expect(why).toBeFocused();
    expect(Math.abs(((await why.boundingBox())?.y ?? NaN) - (place?.y ?? NaN))).toBeLessThan(2);
  });
}
