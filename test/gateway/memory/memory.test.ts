import { expect, onTestFinished, test } from "vitest";
import { LEXICAL, lexicalVector } from "../../../src/gateway/memory/lexical-embedder.js";
import { createMemory } from "../../../src/gateway/memory/memory.js";
import { GatewayError } from "../../../src/platform/errors.js";
import { describeEachStore } from "../../support/stores.js";
import { redactText, setUp } from "../providers/harness.js";

const HOME = { module: "notes", scope: "house-1" };
const SWIM = "Enjoys swimming lessons";
const NUTS = "Allergic to peanuts";

describeEachStore("memory", ({ open }) => {
  async function start(type = "openai") {
    const store = await open();
    const { vendor, router, matrix, attempts } = await setUp(type);
    const memory = createMemory({ store, router });
    onTestFinished(memory.close);
    const lexical = { model: undefined, redact: redactText, attempts };
    const hosted = { ...lexical, model: matrix.models.get("first") };
    const rows = () => store.db.selectFrom("memory_snippets").selectAll().execute();
    return {
      store,
      router,
      vendor,
      attempts,
      memory,
      lexical,
      hosted,
      remember: (text, embedding = lexical, where = HOME) => memory.remember({ ...where, text, known: [] }, embedding),
      async recall(query, embedding = lexical, more = {}) {
        const search = { ...HOME, query, limit: 5, queryForVendor: async () => query, ...more };
        return (await memory.recall(search, embedding)).map(({ text }) => text);
      },
      countLexical: async () => (await rows()).filter(({ embedder }) => embedder === LEXICAL).length,
    };
  }

  function seed(store, texts) {
    const rows = texts.map((text, index) => ({
      ...HOME,
      id: String(index).padStart(32, "0"),
      text: JSON.stringify(text),
      embedder: LEXICAL,
      vector: lexicalVector(text),
      created_at: "2030-01-01T00:00:00.000Z",
    }));
    return store.db.insertInto("memory_snippets").values(rows).execute();
  }

  test("recalls related snippets, the closest first, with no vendor", async () => {
    const { remember, recall, vendor } = await start();
    for (const text of ["The pool is shut for swimming on public holidays", SWIM, NUTS]) await remember(text);
    expect(await recall("a swim lesson")).toEqual([SWIM, "The pool is shut for swimming on public holidays"]);
    expect(await recall("a swim lesson", undefined, { limit: 1 })).toEqual([SWIM]);
    expect(await recall("what is the weather")).toEqual([]);
    expect(vendor.requests).toEqual([]);
  });

  test("keeps modules and scopes apart, and forgets only for the owner", async () => {
    const { remember, recall, memory, lexical } = await start();
    const id = await remember(SWIM);
    for (const other of [{ module: "roster" }, { scope: "house-2" }, { scope: "house-%" }, { scope: "house-1\0" }]) {
      expect(await recall(SWIM, lexical, other)).toEqual([]);
    }
    expect(await memory.forget({ module: "roster", id })).toBe(false);
    expect(await memory.forget({ module: "notes", id: "\0" })).toBe(false);
    expect(await memory.forget({ module: "notes", id })).toBe(true);
    expect(await recall(SWIM)).toEqual([]);
  });

  test("keeps any text to the letter, also one with no words", async () => {
    const { remember, recall } = await start();
    const text = "swim \0 \ud800 '); -- {{MEM}} 🙂\r\n";
    for (const snippet of [text, "?!"]) await remember(snippet);
    expect(await recall("swim")).toEqual([text]);
  });

  test.each(["openai", "gemini"])("embeds redacted text at %s, and recalls the original by meaning", async (type) => {
    const { remember, recall, vendor, attempts, hosted } = await start(type);
    vendor.always({ embed: (text) => (/swim|pool/.test(text) ? [0.9, -0.1] : [0.1, 0.9]) });
    const text = "Book the swim with jo@example.com";
    for (const snippet of [text, NUTS]) await remember(snippet, hosted);

    expect(await recall("pool, says sam@example.com", hosted)).toEqual([text]);
    expect(JSON.stringify(vendor.requests)).not.toContain("example.com");
    expect(attempts.map(({ kind, cost_usd }) => [kind, cost_usd > 0])).toEqual(Array(3).fill(["embedding", true]));
  });

  test("an empty scope or query costs no vendor call", async () => {
    const { remember, recall, vendor, hosted } = await start();
    expect(await recall("swimming", hosted)).toEqual([]);
    await remember(SWIM);
    expect(await recall(" ", hosted)).toEqual([]);
    expect(vendor.requests).toEqual([]);
  });

  test("a change of embedder loses nothing, either way, and moves a batch at a time", async () => {
    const { store, recall, hosted, countLexical } = await start();
    await seed(store, [SWIM, ...Array.from({ length: 49 }, (_, index) => `Laundry ${index + 10}`)]);

    expect(await recall("swimming lessons", hosted)).toEqual([SWIM]);
    expect(await countLexical()).toBe(18);
    expect(await recall("laundry", hosted, { limit: 50 })).toHaveLength(49);
    expect(await countLexical()).toBe(0);
    expect(await recall("laundry", undefined, { limit: 50 })).toHaveLength(49);
    expect(await recall("swimming lessons")).toEqual([SWIM]);
    expect(await countLexical()).toBe(50);
  });

  test("a vendor that is down loses no snippet and fails no recall", async () => {
    const { remember, recall, vendor, attempts, hosted, countLexical } = await start();
    await remember(NUTS, hosted);
    vendor.always({ status: 503 });
    await remember(SWIM, hosted);
    expect(await recall("peanuts", hosted)).toEqual([NUTS]);
    expect(attempts.map(({ outcome }) => outcome)).toEqual(["ok", "error", "error"]);
    expect(await countLexical()).toBe(1);
  });

  test("a snippet that the policy blocks stays in the gateway, and is still recalled", async () => {
    const { remember, recall, vendor, hosted } = await start();
    await remember(SWIM);
    const blocked = new GatewayError("DIRECTIVE_VIOLATION", "Blocked.");
    const strict = { ...hosted, redact: (text) => (text === SWIM ? Promise.reject(blocked) : redactText(text)) };
    expect(await recall("swimming", strict)).toEqual([SWIM]);
    await expect(remember(SWIM, strict)).rejects.toBe(blocked);
    expect(JSON.stringify(vendor.requests)).not.toContain(SWIM);
  });

  test("a second gateway sees each change at once", async () => {
    const { store, router, remember, recall, lexical } = await start();
    const other = createMemory({ store, router });
    onTestFinished(other.close);
    const id = await remember(SWIM);
    expect(await recall("swim")).toEqual([SWIM]);
    await other.forget({ module: HOME.module, id });
    await other.remember({ ...HOME, text: "Swims on Fridays", known: [] }, lexical);
    expect(await recall("swim")).toEqual(["Swims on Fridays"]);
  });

  test("a large scope is read whole, and a small one does not wait for it", async () => {
    const { store, remember, recall, lexical } = await start();
    await seed(store, [SWIM, ...Array.from({ length: 4000 }, (_, index) => `Laundry ${index + 10}`)]);
    await remember(NUTS, lexical, { ...HOME, scope: "small" });
    const found = [];
    const searches = [recall("swimming"), recall("peanuts", lexical, { scope: "small" })];
    await Promise.all(searches.map(async (search) => found.push(await search)));
    expect(found).toEqual([[NUTS], [SWIM]]);
    expect(await recall("laundry", undefined, { limit: 2 })).toEqual(["Laundry 4009", "Laundry 4008"]);
  });
});
