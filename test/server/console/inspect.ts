import { join } from "node:path";
import axe from "axe-core";
import { expect } from "vitest";

const STANDARDS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
const LOOKS = [
  ["light", 1280],
  ["dark", 1280],
  ["light", 320],
  ["dark", 320],
];

/**
 * Checks the page as it stands, light and dark, wide and narrow: axe finds nothing and nothing scrolls sideways.
 * With TEST_SCREENSHOTS set to a folder, it leaves a picture of each there.
 */
export async function inspect(page, name) {
  // Evaluated, because the content security policy would rightly refuse a script tag.
  await page.evaluate(axe.source);
  for (const [colorScheme, width] of LOOKS) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    if (process.env.TEST_SCREENSHOTS) {
      const path = join(process.env.TEST_SCREENSHOTS, `${name}-${width}-${colorScheme}.png`);
      await page.screenshot({ path, fullPage: true, caret: "initial" });
    }
    const found = await page.evaluate(async (runOnly) => {
      const closed = [...document.querySelectorAll("details:not([open])")];
      for (const details of closed) details.open = true;
      const resultTypes = ["violations", "incomplete"];
      const { violations, incomplete } = await window.axe.run({ runOnly, resultTypes, preload: false });
      // Text whose contrast axe cannot work out would otherwise pass unchecked. It never can within a chart.
      const unchecked = incomplete.flatMap(({ nodes }) => nodes).filter(({ html }) => !html.startsWith("<text "));
      const { scrollWidth, clientWidth } = document.documentElement;
      for (const details of closed) details.open = false;
      return {
        violations: violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
        unchecked: unchecked.map(({ html, any }) => `${html} ${any[0]?.message}`),
        overflow: scrollWidth - clientWidth,
      };
    }, STANDARDS);
    expect.soft(found, `${name}, ${colorScheme}, ${width} px`).toEqual({ violations: [], unchecked: [], overflow: 0 });
  }
  await page.setViewportSize({ width: 1280, height: 800 });
}

/** Presses Tab until the element has the focus, and checks that the focus can be seen. */
export async function tabTo(locator) {
  await locator.waitFor();
  for (let presses = 0; presses < 80; presses++) {
    if (await locator.evaluate((element) => element === document.activeElement)) break;
    await locator.page().keyboard.press("Tab");
  }
  expect(await locator.evaluate((element) => getComputedStyle(element).outlineStyle)).toBe("solid");
}

/** Does something that loads another page, and waits for that page and its script. */
export async function arrive(page, act) {
  await Promise.all([page.waitForEvent("load"), act()]);
}
