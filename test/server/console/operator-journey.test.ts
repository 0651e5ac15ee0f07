import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { describeInBrowser, signIn } from "../../support/browser.js";
import { chat, key, ROSTER_CALL, startGateway, task } from "../../support/gateway.js";
import { writeFiles } from "../../support/temp-dir.js";
import { arrive, inspect } from "./inspect.js";
import { KEYS, startConsole } from "./site.js";

const SPLIT_TASK = task("notes_split", "Summarise this note for the next worker: {{NOTE}}", {
  variants: { short: { body: "Summarise in one line: {{NOTE}}", weight: 25 } },
});

describeInBrowser("an operator", (open) => {
  it("finds a failing task from the overview, exports its calls and disables it", { timeout: 240_000 }, async () => {
    const keys = [...KEYS, key("notes", ["module"], { budget: { usd: 5, per: "month" } })];
    const gateway = await startConsole({ config: { keys }, files: SPLIT_TASK });
    const follow = (name) => arrive(page, () => page.getByRole("link", { name }).first().click());
    const press = (name) => arrive(page, () => page.getByRole("button", { name }).click());
    gateway.vendor.reply({ text: "Ask [PERSON_1].", usage: { input: 4_100_000, output: 90 } }, { status: 500 });
    await gateway.as("notes").invoke(chat("Who drives Aroha Ngata?", { style_tokens: ["PLAIN"] }));
    await gateway.as("rostering").invoke(ROSTER_CALL);
    writeFiles(gateway.dir, task("notes_broken", "{{#OPEN}}"));
    await gateway.gateway.live.reload();

    const page = await open(gateway.url);
    await page.goto("/console");
    await page.getByLabel("Your key").fill("wrong");
    await press("Sign in");
    await inspect(page, "sign-in");
    await signIn(page, "operator");
    expect(await page.evaluate(() => document.cookie)).toBe("");
    await inspect(page, "overview");

    await follow("Calls");
    await gateway.as("transport").invoke(chat("Hello"));
    await page.getByRole("cell", { name: "transport" }).waitFor();
    await inspect(page, "calls");
    await follow(/^\d+ \w+, /);
    await inspect(page, "call");

    await follow("Calls");
    await page.getByLabel("Status").selectOption("error");
    await press("Apply");
    expect(page.url()).toContain("status=error");
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Export JSONL").click()]);
    expect(JSON.parse(readFileSync(await download.path(), "utf8")).module).toBe("rostering");
    await follow(/^\d+ \w+, /);
    await inspect(page, "failed-call");

    await follow("Version 1.0");
    await page.getByLabel("Reason").fill("The vendor is failing");
    await press("Disable this task");
    await inspect(page, "task");
    expect((await gateway.as("rostering").invoke(ROSTER_CALL)).body.error.code).toBe("PROMPT_NOT_ACTIVE");
    await follow("Tasks");
    await inspect(page, "tasks");
    await follow("notes.split.v1");
    await inspect(page, "variants");
  });

  it("can pause the live list, and is told when it stops updating", async () => {
    const gateway = await startGateway();
    const page = await open(gateway.url);
    await page.clock.install();
    await page.goto("/console/calls");
    await page.getByRole("button", { name: "Pause" }).click();
    const polls = [];
    page.on("request", (request) => request.resourceType() === "fetch" && polls.push(request));
    await page.clock.runFor(10_000);
    expect([await page.getByRole("status").textContent(), polls]).toEqual(["Paused", []]);
    await gateway.stop();
    await page.getByRole("button", { name: "Resume" }).click();
    await expect.poll(() => page.getByRole("status").textContent()).toMatch(/Not updating.*Check your connection/);
  });

  it("of a new gateway meets accessible empty pages", { timeout: 240_000 }, async () => {
    const page = await open((await startGateway({ offline: true })).url);
    for (const name of ["", "calls", "review", "history", "nowhere"]) {
      await page.goto(`/console/${name}`);
      await inspect(page, `empty-${name || "overview"}`);
    }
  });
});
