import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { describeWith } from "./services.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const executablePath =
  process.env.TEST_CHROMIUM ??
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find((path) => existsSync(path));

const STAY_OFF_THE_NETWORK = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-quic",
  "--disable-sync",
  "--no-first-run",
];

/**
 * A suite with one Chromium. It is given `open(url, options)`, which makes a page with cookies of its own. The test
 * fails if that page throws, breaks the content security policy, shows a dialog or asks another host for anything.
 */
export function describeInBrowser(name, suite) {
  describeWith({ Chromium: executablePath !== undefined }, name, () => {
    let browser;
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: ["--disable-gpu", ...STAY_OFF_THE_NETWORK] });
    });
    afterAll(() => browser?.close());

    suite(async (url, options = {}) => {
      const context = await browser.newContext({ baseURL: url, viewport: { width: 1280, height: 800 }, ...options });
      const page = await context.newPage();
      const faults = [];
      page.on("pageerror", (error) => faults.push(error.message));
      page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
      page.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
      page.on("dialog", (dialog) => {
        if (dialog.type() !== "beforeunload") faults.push(dialog.message());
        return dialog.accept();
      });
      onTestFinished(async () => {
        await context.close();
        expect(faults).toEqual([]);
      });
      return page;
    });
  });
}

/** With the key `name-key`, by keyboard. */
export async function signIn(page, name, path = "/console") {
  await page.goto(`/console/sign-in?${new URLSearchParams({ next: path })}`);
  await page.getByLabel("Your key").fill(`${name}-key`);
  await page.keyboard.press("Enter");
  await page.getByRole("button", { name: "Sign out" }).waitFor();
  await page.waitForLoadState();
}
