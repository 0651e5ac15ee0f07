// Makes the README's pictures: npm run build && npx vitest run --config scripts/screenshots.config.ts
import { statSync } from "node:fs";
import { expect, it } from "vitest";
import { signingEnv } from "../test/governance/support.js";
import { arrive } from "../test/server/console/inspect.js";
import { describeInBrowser, signIn } from "../test/support/browser.js";
import { startGateway } from "../test/support/gateway.js";
import { writeFiles } from "../test/support/temp-dir.js";
import { answerTo, config, models, sendTraffic } from "./screenshots.traffic.js";

const MAX_BYTES = 200_000;

describeInBrowser("the README", (open) => {
  const visit = async ({ url }, name, path) => {
    const page = await open(url, { viewport: { width: 1360, height: 1010 } });
    await signIn(page, name, path);
    return page;
  };
  const photograph = async (page, name) => {
    const path = `docs/images/${name}.png`;
    await page.evaluate(() => document.fonts.ready);
    await page.screenshot({ path });
    expect(statSync(path).size).toBeLessThan(MAX_BYTES);
  };

  it("shows a month of calls", async () => {
    const gateway = await startGateway({ config, models });
    await sendTraffic(gateway);
    await photograph(await visit(gateway, "operations", "/console"), "overview");
  });

  it("shows a proposal that waits for the clinical lead", async () => {
    const gateway = await startGateway({ config, models, env: signingEnv() });
    gateway.vendor.always(({ body }) => answerTo(JSON.stringify(body)));
    await approveStarter(gateway);

    const editor = "/console/playground/edit?file=prompts/situation/shift_note_summary.v1.md";
    const author = await visit(gateway, "prompt-author", editor);
    const edited = (await author.getByLabel("Template").inputValue())
      .replace("at most 150 words", "at most 120 words")
      .replace("missed medication", "missed or refused medication")
      .replace(
        "Copy times and doses exactly.",
        "Copy times and doses exactly. If the person gave a reason, say what it was.",
      );
    await author.getByLabel("Template").fill(edited);
    await author
      .getByLabel("Why this change?")
      .fill("Refusing a tablet is a choice, not a mistake. The next worker should know that it was refused, and why.");
    await arrive(author, () => author.getByRole("button", { name: "Submit for review" }).click());

    const proposal = new URL(author.url()).pathname;
    const techLead = await visit(gateway, "tech-lead", proposal);
    await arrive(techLead, () => techLead.getByRole("button", { name: "Approve" }).click());
    await photograph(await visit(gateway, "clinical-lead", proposal), "review");
  });
});

/** In the temporary folder only. Otherwise the proposal would ask for a first approval of every file. */
async function approveStarter({ as, dir, gateway }) {
  const { id, content_hash } = (await as("prompt-author").post("/llm/proposals")).body;
  for (const lead of ["tech-lead", "clinical-lead"])
    await as(lead).post(`/llm/proposals/${id}/approve`, { content_hash });
  writeFiles(dir, (await as("prompt-author").get("/llm/prompts")).body.approvals);
  await gateway.live.reload();
}
