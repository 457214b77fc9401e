import { join } from "node:path";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { findProgram } from "../../production/station/harness.js";

export const CHROMIUM = findProgram("chromium");
export const WALL = { width: 1920, height: 1080 };
export const PANEL = { width: 1024, height: 768 };
export const TABLET = { width: 820, height: 1180 };

/** A page that fails the test if it throws, breaks its content policy, or asks anyone but a station for anything. */
export async function openPage(url, viewport = WALL) {
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  const page = await browser.newPage({ viewport, locale: "en-GB" });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.stack));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && problems.push(message.text()));
  page.on(
    "request",
    (request) =>
      [`http://${new URL(url).hostname}:`, "data:"].some((start) => request.url().startsWith(start)) ||
      problems.push(request.url()),
  );
  onTestFinished(async () => {
    await browser.close();
    expect(problems).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export const shows = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();

export function drawn(page, selector) {
  return page.waitForFunction((found) => document.querySelector(found)?.naturalWidth > 0, selector);
}

/**
 * Nothing may run off the side or out of its box, and the foot of the page stays on the screen.
 * Set FORMGAUGE_SCREENSHOTS to a folder to keep the pictures.
 */
export async function look(page, name) {
  const faults = await page.evaluate(() => {
    const boxes = [...document.querySelectorAll("html, main, nav, button, .banner, .figure, .tag, .checks, dialog")];
    const overflowing = boxes.filter((box) => box.scrollWidth > box.clientWidth + 1);
    const isFootOff = document.querySelector("footer").getBoundingClientRect().bottom > innerHeight + 1;
    return [...overflowing.map((box) => `${box.tagName}.${box.className}`), ...(isFootOff ? ["footer"] : [])];
  });
  expect.soft(faults, name).toEqual([]);
  const folder = process.env.FORMGAUGE_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`) });
}
