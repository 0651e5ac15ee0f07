import { describe, expect, it } from "vitest";
import { configFile, freshGateway, KEYS, KIND, kinder, published, writeRelocked } from "../../governance/support.js";
import { key, startGateway, task } from "../../support/gateway.js";
import { read } from "../../support/temp-dir.js";
import { EDIT_KIND, startReview } from "./reviewing.js";
import { fieldOf, signedIn, visitor } from "./site.js";

/** As a reviewer would: with the hash that is on the page. */
async function decide(browser, path, verdict, fields = {}) {
  const content_hash = fieldOf((await browser.get(path)).html, "content_hash");
  return browser.post(path, { content_hash, verdict, ...fields });
}

describe("a proposal's page", () => {
  it("says who asked and why, what changes, what the checks found and who must still approve", async () => {
    const { url, propose } = await startReview();
    const path = await propose("Be kind to each inmate.");
    const { html, text } = await (await signedIn(url, "clinical")).get(path);
    expect(html).toContain("Be kind<ins> to each inmate</ins>.");
    for (const said of [
      /Asked by author on .* Why Softer/,
      /Kind · A style of answer \S+ Version 1\.0 to 1\.1/,
      /1 task affected .* Before Tier 1 .* Be kind\. Speak gently\. Footer .* After Tier 1 .* to each inmate/,
      /Banned terms 1 found Kind: "inmate" is a banned term/,
      /Reading level Grade [\d.]+ Kind: school grade [\d.]+, was 0/,
      /Tests 1 of 1 passed/,
      /Technical lead Still needed Clinical lead Still needed/,
    ]) {
      expect(text).toMatch(said);
    }
  });

  it("shows in full what a first approval covers, and pages through many tasks", async () => {
    const files = Object.assign({}, ...Array.from({ length: 21 }, (_, n) => task(`many_t${n + 10}`, `Do ${n}.`)));
    const gateway = await freshGateway({ files });
    const { id } = (await gateway.propose()).body;
    const browser = await signedIn(gateway.url, "clinical");
    const { text } = await browser.get(`/review/${id}`);
    expect(text).toMatch(/Also covered by an approval .*Keep secrets\..*22 tasks affected .* More tasks/);
    expect(text).toContain("banned_terms: [{ term: inmate }]");
    expect(text).not.toContain("many.t30.v1");
    expect((await browser.get(`/review/${id}?from=20`)).text).toContain("many.t30.v1");
  });

  it("names a character that cannot be seen, and unfolds settings that change", async () => {
    const { author, submit } = await startReview();
    const edit = (text) => text.replace("Be kind", "Be \u202Ekind").replace("style_token", "tags: [x]\nstyle_token");
    const { html, text } = await author.get((await submit(edit)).location.replace("/console", ""));
    expect(text).toContain("Be hidden U+202E kind");
    expect(html).not.toContain("\u202E");
    expect(html).toMatch(/<details open=""><summary>Its settings/);
  });
});

describe("a decision", () => {
  it("by each lead makes signed approvals, and both are in the history", async () => {
    const { url, propose, newApprovals } = await startReview();
    const path = await propose();
    const [clinical, tech] = [await signedIn(url, "clinical"), await signedIn(url, "tech")];
    expect((await clinical.get("")).location).toBe("/console/review");
    expect((await clinical.get("/review")).text).toMatch(/Waiting for you Kind Softer/);
    await decide(clinical, path, "approved", { comment: "Reads well" });
    expect((await clinical.get("/review")).text).toMatch(/Waiting for others Kind .* Needs the technical lead/);
    await decide(tech, path, "approved");
    expect((await tech.get(path)).text).toContain("This has every approval that it needs");
    expect(Object.keys(await newApprovals())).toHaveLength(2);
    expect((await tech.get("/history?check=true")).text).toMatch(
      /No sign of tampering .* Approved tech as technical lead .* Approved clinical .* Reads well .* Proposed author/,
    );
  });

  it("is refused for any content but that on the screen, and keeps its comment", async () => {
    const { url, propose, merge, dir, newApprovals } = await startReview();
    const [first, second] = [await propose("Be warm."), await propose("Be cold.")];
    const browser = await signedIn(url, "clinical");
    const content_hash = fieldOf((await browser.get(first)).html, "content_hash");
    const swapped = await browser.post(second, { content_hash, verdict: "approved", comment: "Keep me" });
    expect([swapped.status, swapped.text]).toEqual([409, expect.stringMatching(/was not recorded.*Keep me/)]);
    await merge(published(dir, kinder()));
    const stale = await browser.post(first, { content_hash, verdict: "approved" });
    expect([stale.status, stale.text]).toEqual([409, expect.stringContaining("This is out of date")]);
    expect(await newApprovals()).toEqual({});
  });

  it("to reject needs a comment, and closes the proposal", async () => {
    const { url, propose, author } = await startReview();
    const path = await propose();
    const browser = await signedIn(url, "clinical");
    expect((await decide(browser, path, "rejected")).text).toContain("A rejection needs a comment");
    await decide(browser, path, "rejected", { comment: "Too vague" });
    expect((await author.get(path)).text).toMatch(/This was rejected .* Clinical lead Rejected clinical.* Too vague/);
  });

  it("is for leads other than the proposer, whatever the form says", async () => {
    const gateway = await freshGateway();
    const { id, content_hash } = (await gateway.propose({}, "both")).body;
    for (const name of ["both", "author", "root", "app"]) {
      const browser = await signedIn(gateway.url, name);
      expect((await browser.get(`/review/${id}`)).html).not.toContain('value="approved"');
      expect((await browser.post(`/review/${id}`, { content_hash, verdict: "approved" })).status).toBe(403);
    }
    expect(await gateway.newApprovals()).toEqual({});
  });

  it("on a gateway with no signing key says whom to tell", async () => {
    const gateway = await freshGateway({ env: { TIERGATE_SIGNING_KEY: "" } });
    const { id } = (await gateway.propose()).body;
    const { text } = await decide(await signedIn(gateway.url, "clinical"), `/review/${id}`, "approved");
    expect(text).toContain("pass this on to whoever runs the gateway: TIERGATE_SIGNING_KEY is not set");
  });
});

describe("the editor", () => {
  it.each([
    ["no change", (text) => text, {}, "Nothing has changed"],
    ["no reason", (text) => `${text}More.`, { message: " " }, "Say why"],
    ["a broken template", (text) => `${text}{{#A}} inmate`, {}, /cannot be loaded.* 2 problems Line \d+ Error/],
    ["a character that is not text", (text) => `${text}\0`, {}, "is not text"],
  ])("refuses %s and keeps the text", async (_, edit, fields, advice) => {
    const { submit } = await startReview();
    const { status, text } = await submit(edit, fields);
    expect([status, text]).toEqual([400, expect.stringMatching(advice)]);
    expect(text).toContain(edit("Be kind. {{> tone}}\n").replace(/\s+/g, " ").trim());
  });

  it("does not undo an edit that someone else made meanwhile", async () => {
    const { author, submit, dir, merge } = await startReview();
    const base = fieldOf((await author.get(EDIT_KIND)).html, "base");
    writeRelocked(dir, { [KIND]: `${read(dir, KIND)}Theirs.\n` });
    expect(await merge()).toBe("ok");
    expect((await submit((text) => `${text}Mine.`, { base })).text).toContain("Someone changed this template");
  });

  it("opens templates and no other file", async () => {
    const { author } = await startReview();
    for (const file of ["config/gateway.yaml", "../.env", ""]) {
      expect((await author.get(`/playground/edit?file=${file}`)).status).toBe(404);
    }
  });

  it("lints on a gateway with no keys, and says what a proposal needs", async () => {
    const browser = visitor((await startGateway()).url);
    const { text } = await browser.post("/playground/edit?file=prompts/welfare/plain_language.v1.md", { text: "x" });
    expect(text).toMatch(/tiergate keys create.*has no front matter/);
  });
});

it("keeps proposals and the editor from a module's key, and from one held to some tasks", async () => {
  const { url, propose, merge } = await startReview();
  const path = await propose();
  await merge(configFile({}, [...KEYS, key("narrow", ["author"], { tasks: ["other.*"] })]));
  for (const name of ["app", "narrow"]) {
    const browser = await signedIn(url, name);
    for (const page of ["/review", path, EDIT_KIND]) expect((await browser.get(page)).status).toBe(403);
  }
});

it("reports a history that was altered", async () => {
  const { gateway, author } = await startReview();
  await gateway.store.db.updateTable("audit_log").set({ actor: "other" }).where("seq", "=", 2).execute();
  expect((await author.get("/history?check=true")).text).toContain("tampered with Entry 2 has been altered");
});
