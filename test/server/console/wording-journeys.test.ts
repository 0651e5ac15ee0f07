import { expect, it } from "vitest";
import { gate } from "../../support/async.js";
import { describeInBrowser, signIn } from "../../support/browser.js";
import { startGateway, task } from "../../support/gateway.js";
import { arrive, inspect, tabTo } from "./inspect.js";
import { EDIT_KIND, startReview } from "./reviewing.js";
import { startConsole } from "./site.js";

describeInBrowser("an author", (open) => {
  it("tries a task, watches the answer stream, edits its wording and proposes it", { timeout: 240_000 }, async () => {
    const gateway = await startConsole();
    const page = await open(gateway.url);
    const follow = (name) => arrive(page, () => page.getByRole("link", { name }).click());
    await signIn(page, "author", "/console/playground");
    await inspect(page, "playground");
    await follow("Summarise a shift note");

    await page.getByLabel("SHIFT_NOTE").fill("Aroha Ngata slept well.");
    await page.getByLabel("PLAIN").check();
    await page.locator("#preview").getByText("Tier 3 · Welfare").waitFor();
    expect(await page.locator("#preview mark").allTextContents()).toEqual(["[PERSON_1]"]);
    const rest = gate();
    gateway.vendor.reply({ chunks: [`[PERSON_1] slept well. ${"All is calm. ".repeat(20)}`, rest.hold, "The end."] });
    await page.getByRole("button", { name: "Run" }).click();
    await page.locator(".streaming").getByText("Aroha Ngata slept well.").waitFor();
    rest.open();
    await page.getByRole("link", { name: "Open the call" }).waitFor();
    expect(await page.locator("#answer").textContent()).toMatch(/The end\.$/);
    await inspect(page, "trial");

    await follow("Edit the wording");
    const editor = page.getByLabel("Template");
    const original = await editor.inputValue();
    await editor.fill(original.replace("Copy times", "Say who is wheelchair-bound. Copy times"));
    await page.getByText('"wheelchair-bound" is a banned term').waitFor();
    await inspect(page, "editor");
    await page.getByRole("link", { name: /^Line/ }).click();
    expect(await editor.evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd))).toContain(
      "bound",
    );
    await editor.fill(original.replace("150 words", "120 words"));
    await page.getByText("No problems").waitFor();
    await page.getByLabel("Why this change?").fill("Handovers run long");
    await arrive(page, () => page.getByRole("button", { name: "Submit for review" }).click());
    expect(await page.locator(".prose :is(del, ins)").allTextContents()).toEqual(["150", "120"]);

    await page.goto("/console/tasks/shift.note_summary.v1");
    await arrive(page, () => page.getByRole("button", { name: "Run 1 test" }).click());
    await inspect(page, "test-run");
    await follow("Summarise a shift note");
    await inspect(page, "tested-task");
  });

  it("can stop an answer, and is not left with part of one that broke", async () => {
    const { url, vendor } = await startGateway();
    const page = await open(url);
    await page.goto("/console/playground/chat.general.v1");
    await page.getByLabel("MESSAGE").fill("Hello");
    const chunks = ["Part of an answer. ".repeat(20)];
    vendor.reply({ chunks, fault: "stall" }, { chunks, fault: "half" });
    await page.getByRole("button", { name: "Run" }).click();
    await page.getByText("Part of an answer").waitFor();
    await page.getByRole("button", { name: "Stop" }).click();
    await expect.poll(() => vendor.requests[0].aborted).toBe(true);
    await page.getByRole("button", { name: "Run" }).click();
    await page.locator("#outcome .notice").waitFor();
    expect(await page.locator("#answer").textContent()).toBe("");
  });
});

describeInBrowser("a clinical reviewer", (open) => {
  it("signs in, reads a proposal and approves it by keyboard alone", { timeout: 240_000 }, async () => {
    const gateway = await startReview();
    await gateway.propose("Be warm, and offer each person a choice.");
    const page = await open(gateway.url);
    const enter = async (role, name) => {
      await tabTo(page.getByRole(role, { name, exact: true }).first());
      await arrive(page, () => page.keyboard.press("Enter"));
    };
    await page.goto("/console");
    await tabTo(page.getByLabel("Your key"));
    await page.keyboard.type("clinical-key");
    await enter("button", "Sign in");
    await inspect(page, "queue");
    await enter("link", "Kind");

    await tabTo(page.locator("summary", { hasText: "notes.tidy.v1" }));
    await page.keyboard.press("Enter");
    await page.getByRole("heading", { name: "After" }).waitFor();
    await inspect(page, "proposal");
    await enter("button", "Reject");
    expect(await page.getByRole("alert").textContent()).toContain("A rejection needs a comment");
    await tabTo(page.getByLabel("Comment"));
    await page.keyboard.type("Kinder and clearer.");
    await enter("button", "Approve");
    await page.getByText("Your approval is recorded").waitFor();
    await inspect(page, "approved");

    await enter("link", "History");
    expect(await page.getByRole("row").nth(1).textContent()).toMatch(/Approved.*clinical.*Kinder and clearer/);
    await inspect(page, "history");
    await enter("button", "Sign out");
    expect(await page.title()).toBe("Sign in · Tiergate");
  });
});

describeInBrowser("markup in what people and models write", (open) => {
  const MARKUP = `</textarea></title>"'><b id=made>bold</b><script>alert(1)</script>`;
  const staysText = async (page) => {
    await page.waitForLoadState();
    expect(await page.locator("#made").count(), page.url()).toBe(0);
    expect(await page.locator("main").textContent(), page.url()).toContain(MARKUP);
  };

  it("stays text in tasks, payloads, answers and filters", async () => {
    const about = {
      display_name: MARKUP,
      description: MARKUP,
      tags: [MARKUP],
      variables: { NOTE: { description: MARKUP } },
    };
    const { url, vendor } = await startGateway({ files: task("notes_markup", `${MARKUP} {{NOTE}}`, about) });
    const page = await open(url);
    const rest = gate();
    vendor.reply({ chunks: [MARKUP + " and so on".repeat(20), rest.hold] });
    await page.goto("/console/playground/notes.markup.v1");
    await page.getByLabel("NOTE").fill(MARKUP);
    await page.getByRole("button", { name: "Run" }).click();
    await page.locator(".streaming").getByText(MARKUP).waitFor();
    rest.open();
    await page.locator("#preview").getByText(`${MARKUP} ${MARKUP}`).waitFor();
    const call = await page.getByRole("link", { name: "Open the call" }).getAttribute("href");
    await staysText(page);
    await arrive(page, () => page.getByRole("button", { name: "Preview" }).click());
    expect(await page.getByLabel("NOTE").inputValue()).toBe(MARKUP);
    const asked = encodeURIComponent(MARKUP);
    for (const path of [call, "/console/tasks", "/console/tasks/notes.markup.v1", `/console/calls?model=${asked}`]) {
      await page.goto(path);
      await staysText(page);
    }
  });

  it("stays text in the editor, proposals, comments and history", async () => {
    const gateway = await startReview();
    const path = await gateway.propose(MARKUP, { message: MARKUP });
    const page = await open(gateway.url);
    await signIn(page, "clinical", `/console${path}`);
    await page.getByLabel("Comment").fill(MARKUP);
    await arrive(page, () => page.getByRole("button", { name: "Reject" }).click());
    await staysText(page);
    for (const name of ["review", "history"]) {
      await page.goto(`/console/${name}`);
      await staysText(page);
    }
    await page.goto(`/console${EDIT_KIND}`);
    await page.getByLabel("Template").fill((await page.getByLabel("Template").inputValue()) + MARKUP);
    await page.locator("#difference ins").first().waitFor();
    await staysText(page);
  });
});
