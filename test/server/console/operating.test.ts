import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { chat, key, matrixFor, ROSTER_CALL, startGateway, task, template } from "../../support/gateway.js";
import { writeFiles } from "../../support/temp-dir.js";
import { KEYS, signedIn, startConsole, visitor } from "./site.js";

describe("the overview", () => {
  it("totals spend, calls and errors, and shows budgets and providers", async () => {
    const keys = [...KEYS, key("notes", ["module"], { budget: { usd: 5, per: "month" } })];
    const gateway = await startConsole({ config: { keys } });
    gateway.vendor.reply({ usage: { input: 4_000_000, output: 100_000 } }, { status: 500 });
    await gateway.as("notes").invoke(chat("Hello"));
    await gateway.as("transport").invoke(chat("Hello"));
    const { text } = await (await signedIn(gateway.url, "operator")).get("");
    expect(text).toMatch(/Spend \$4\.20 .* Calls 2 .* Errors 1 50% of calls/);
    expect(text).toContain("Spend by module notes $4.20 1 call transport $0.00 1 call");
    expect(text).toContain("Spend by task chat.general.v1 $4.20 2 calls");
    expect(text).toContain("notes Nearly spent $4.20 of $5.00");
    expect(text).toContain("fake-mini mini · fake In use");
  });

  it("tells operators, and nobody else, of a reload that failed", async () => {
    const { url, dir, gateway } = await startConsole();
    writeFiles(dir, task("notes_broken", "{{#OPEN}}"));
    await gateway.live.reload();
    expect((await (await signedIn(url, "operator")).get("")).text).toMatch(/last reload failed.*notes_broken/);
    expect((await (await signedIn(url, "rostering")).get("")).text).not.toContain("notes_broken");
  });

  it("shows a newcomer with no keys and no vendor what to do next", async () => {
    const { url } = await startGateway({ offline: true });
    const { status, text } = await visitor(url).get("");
    expect(status).toBe(200);
    for (const hint of ["Calls are dry runs", "OPENAI_API_KEY", "Open the playground", `curl ${url}/llm/invoke`]) {
      expect(text).toContain(hint);
    }
  });
});

describe("calls", () => {
  it("are filtered and paged by the address", async () => {
    const gateway = await startConsole();
    const ids = [];
    for (const call of [ROSTER_CALL, chat("One"), chat("Two")]) {
      ids.push((await gateway.as("rostering").invoke(call)).body.id);
    }
    const browser = await signedIn(gateway.url, "operator");
    const idsOn = ({ html }) => ids.filter((id) => html.includes(`/calls/${id}`));
    const first = await browser.get("/calls?task_key=chat.general.v1&status=&limit=1");
    expect(idsOn(first)).toEqual([ids[2]]);
    const older = /id="older"[^>]*href="\/console([^"]*)"/.exec(first.html)[1].replaceAll("&amp;", "&");
    expect(idsOn(await browser.get(older))).toEqual([ids[1]]);
    expect((await browser.get("/calls?status=error")).text).toContain("No call matches these filters");
    expect((await browser.get("/calls?from=soon")).text).toContain("from: expected a date");
  });

  it("of one module are hidden from another's key", async () => {
    const gateway = await startConsole();
    const { id } = (await gateway.as("rostering").invoke(ROSTER_CALL)).body;
    await gateway.as("transport").invoke(chat("Hello"));
    const other = await signedIn(gateway.url, "transport");
    for (const path of ["", "/calls"]) expect((await other.get(path)).html).not.toMatch(/rostering|\$0\.00004/);
    expect((await other.get(`/calls/${id}`)).status).toBe(404);
    expect((await other.get("/calls?module=rostering")).status).toBe(403);
    expect((await (await signedIn(gateway.url, "rostering")).get(`/calls/${id}`)).status).toBe(200);
  });

  it("show the prompt as it was sent, tier by tier, after the template has changed", async () => {
    const gateway = await startGateway({
      files: task("notes_check", "Check the first wording of this task for {{NOTE}}"),
    });
    const payload = { NOTE: "Aroha Ngata. Aroha is well." };
    const { id } = (await gateway.invoke({ task_key: "notes.check.v1", payload, style_tokens: ["PLAIN"] })).body;
    writeFiles(gateway.dir, task("notes_check", "Second wording {{NOTE}}"));
    await gateway.gateway.live.reload();
    const { text, html } = await visitor(gateway.url).get(`/calls/${id}`);
    expect(text).toMatch(/Tier 1 · System You support.*Tier 2 · Situation Check the first.*Tier 3 · Welfare.*Footer/);
    expect(html.match(/(?<=<mark>).*?(?=<)/g)).toEqual(["[PERSON_1]", "[PERSON_1b]"]);
    expect(text).not.toContain("Aroha");
  });

  it("are exported as filtered, and only to those who may read them", async () => {
    const gateway = await startConsole();
    const { id } = (await gateway.as("rostering").invoke(chat("Hello"))).body;
    await gateway.as("transport").invoke(chat("Hello"));
    const operator = await signedIn(gateway.url, "operator");
    const { html, headers } = await operator.get("/calls/export?format=csv&module=rostering");
    expect(headers.get("content-disposition")).toMatch(/^attachment; filename="calls-[\d-]+\.csv"$/);
    expect(parse(html, { columns: true })).toMatchObject([{ id, module: "rostering" }]);
    const own = await (await signedIn(gateway.url, "transport")).get("/calls/export?format=jsonl");
    expect(JSON.parse(own.html).module).toBe("transport");
    expect((await operator.get("/calls/export?format=jsonl&status=error")).html).toBe("");
    expect((await (await signedIn(gateway.url, "clinical_lead")).get("/calls/export")).status).toBe(403);
  });

  it("show each attempt", async () => {
    const gateway = await startGateway({ models: (vendor) => matrixFor(vendor, { retry: { max_retries: 1 } }) });
    gateway.vendor.reply({ status: 503 }, "Fine");
    const { id } = (await gateway.invoke(chat("Hello"))).body;
    expect((await visitor(gateway.url).get(`/calls/${id}`)).text).toMatch(/Fine Attempts .* Error .*503.* OK 15 /);
  });

  it("say so when their content was not kept", async () => {
    const gateway = await startGateway({ config: { calls: { store_content: false } } });
    const { id } = (await gateway.invoke(chat("Hello"))).body;
    expect((await visitor(gateway.url).get(`/calls/${id}`)).text).toContain("The prompt and the answer were not kept");
  });
});

describe("tasks", () => {
  const files = {
    ...task("notes_open", "Wording for all {{NOTE}}", { visibility: "public", tags: ["open"] }),
    ...task("notes_open", "A draft {{NOTE}}", { version: "1.1", status: "draft", visibility: "public" }),
    ...task("notes_split", "Long {{> observations}}", { variants: { short: { body: "Brief {{NOTE}}", weight: 25 } } }),
    ...template("welfare", "kind_words", "Be kind.", { attach: [{ task: "notes.*", priority: 7 }] }),
  };

  it("that are public can be browsed with no key, without their wording or drafts", async () => {
    const browser = visitor((await startConsole({ files })).url);
    expect((await browser.get("/tasks")).text.match(/\w+\.\w+\.v\d/g)).toEqual(["notes.open.v1", "notes.open.v1"]);
    const { status, text } = await browser.get("/tasks/notes.open.v1");
    expect([status, text]).toEqual([200, expect.not.stringMatching(/Wording for all|1\.1|Disable/)]);
    for (const hidden of ["notes.split.v1", "notes.open.v1.1"]) {
      expect((await browser.get(`/tasks/${hidden}`)).location).toContain("/sign-in");
    }
  });

  it("are searched, and show their versions, snippets and variants", async () => {
    const browser = await signedIn((await startConsole({ files })).url, "author");
    const found = (await browser.get("/tasks?q=roster")).text;
    expect(new Set(found.match(/\w+\.\w+\.v\d/g))).toEqual(new Set(["roster.auto_rebalance.v1"]));
    expect((await browser.get("/tasks/notes.open.v1")).text).toMatch(
      /Version 1\.1 Draft .* kind_words v1\.0 Priority 7/,
    );
    const { text } = await browser.get("/tasks/notes.split.v1");
    expect(text).toMatch(/default Meant to get 75% .* Long Keep what was seen .* short .* 25% .* Brief {{NOTE}}/);
  });

  it("have their tests run by an author, and keep the results", async () => {
    const test = (word) =>
      stringify({ task: "notes.open.v1", variables: { NOTE: "Hi" }, checks: [{ contains: word }] });
    const tests = { "prompts/tests/says_ok.yaml": test("OK"), "prompts/tests/says_no.yaml": test("No") };
    const { url } = await startConsole({ files: { ...files, ...tests } });
    const [author, operator] = [await signedIn(url, "author"), await signedIn(url, "operator")];
    expect((await operator.post("/tasks/notes.open.v1/runs")).status).toBe(403);
    const path = (await author.post("/tasks/notes.open.v1/runs")).location.replace("/console", "");
    expect((await operator.get(path)).text).toMatch(/says_no Failed .* says_ok Passed/);
    expect((await operator.get("/tasks/notes.open.v1")).text).toMatch(/Test runs .* 1 of 2 passed author/);
    expect((await visitor(url).get("/tasks/notes.open.v1")).text).not.toContain("Test runs");
    expect((await (await signedIn(url, "rostering")).get(path)).status).toBe(403);
  });

  it("are switched off and on by an operator only", async () => {
    const gateway = await startConsole();
    const status = async () => (await gateway.as("rostering").invoke(chat("Hello"))).status;
    const refused = await (await signedIn(gateway.url, "author")).post("/tasks/chat.general.v1/disable");
    expect(refused.text).toContain("This takes the role of operator or admin");
    expect(await status()).toBe(200);
    const browser = await signedIn(gateway.url, "operator");
    await browser.post("/tasks/chat.general.v1/disable", { reason: "Wrong doses" });
    expect((await browser.get("/tasks/chat.general.v1")).text).toMatch(/operator disabled it on .* Wrong doses/);
    expect(await status()).toBe(409);
    await browser.post("/tasks/chat.general.v1/enable");
    expect(await status()).toBe(200);
  });
});
