import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { compileMatrix } from "../../../src/gateway/providers/matrix.js";
import { modelsConfigSchema } from "../../../src/platform/config/models-config.js";
import { matrixOf } from "./harness.js";

const names = (chain) => chain.map((model) => model.name);
const starter = new Map([["config/models.yaml", readFileSync("config/models.yaml", "utf8")]]);

describe.each([
  ["with no file", new Map()],
  ["with the starter file", starter],
])("%s", (_, files) => {
  test("no key means offline", () => {
    const matrix = compileMatrix(files, { OPENAI_API_KEY: " " });
    expect(matrix.offline).toBe(true);
    expect(matrix.chain("roster.swap.v1.0")).toEqual([]);
  });

  test.each([
    ["OPENAI_API_KEY", "openai"],
    ["GEMINI_API_KEY", "gemini"],
    ["OPENROUTER_API_KEY", "openrouter"],
  ])("%s alone serves every task at a known price, and memory stays lexical", (variable, providerType) => {
    const matrix = compileMatrix(files, { [variable]: "key\r\n" });
    expect(matrix).toMatchObject({ offline: false, embeddings: undefined });
    for (const task of ["roster.swap.v1.0", "transport.route_plan.v2.0"]) {
      expect(matrix.chain(task)).toMatchObject([{ providerType, price: { input: expect.any(Number) } }]);
      expect(matrix.chain(task)[0].apiKey()).toBe("key");
    }
  });
});

describe("routes", () => {
  const config = {
    providers: { local: { type: "openai", base_url: "http://127.0.0.1:1/v1/" }, gemini: { type: "gemini" } },
    models: {
      a: { provider: "local", model: "model-a" },
      b: { provider: "local", model: "model-b" },
      c: { provider: "local", model: "model-c" },
      keyless: { provider: "gemini", model: "models/gemini-2.5-flash" },
    },
    routes: { default: ["a", "keyless", "b"], "roster.*": ["b"], "roster.swap.v2": ["c"], "notes.*": ["keyless"] },
  };
  const matrix = matrixOf(config, { OPENAI_API_KEY: "key" });

  test.each([
    ["other.task.v1.0", [], ["a", "b"]],
    ["roster.swap.v1.0", [], ["b"]],
    ["roster.swap.v2.3", [], ["c"]],
    ["notes.summary.v1.0", [], []],
    ["other.task.v1.0", ["c", "keyless", "model-b"], ["b", "a"]],
  ])("%s, preferring %j", (task, preferred, chain) => {
    expect(names(matrix.chain(task, preferred))).toEqual(chain);
  });

  test("a model is found by either name", () => {
    const found = ["a", "model-b", "models/gemini-2.5-flash", "constructor"].map((name) => matrix.findModel(name));
    expect(found.map((model) => model?.name)).toEqual(["a", "b", "keyless", undefined]);
  });

  test("another address does not get OpenAI's key", () => {
    expect(matrix.models.get("a").apiKey()).toBeUndefined();
  });

  test("without routes, every model but the embedder is tried", () => {
    const open = matrixOf({ ...config, routes: undefined, embeddings: "c" });
    expect(names(open.chain("a.b.v1.0"))).toEqual(["a", "b"]);
    expect(open.embeddings.name).toBe("c");
    expect(matrixOf({ ...config, embeddings: "keyless" }).embeddings).toBeUndefined();
  });
});

describe("a faulty file", () => {
  test.each([
    [
      "routes:\n  default:\n    - mini\n    - maxi",
      ':4: Unknown model "maxi". Add it under "models", or use one of: mini',
    ],
    ["routes:\n  Roster: [mini]", ":2: routes.Roster: expected a task pattern"],
    ["\nembeddings: vectors", ':2: Unknown model "vectors".'],
    ["models:\n  a:\n    model: x\n    provider: acme", ':4: Model "a" names the unknown provider "acme".'],
    ["models:\n  a: { provider: openai, model: x, price: { input: 1 } }", ':2: The price of "a" has no "output".'],
    ["providers:\n  a: { type: openai }", ":1: There are providers but no models."],
    ["providers:\n  a: { type: openai, api_key: sk-secret }", ':2: Unknown key "providers.a.api_key".'],
    ["providers:\n  a: { type: openai, api_key_env: sk-secret }", "and not the key itself"],
    ["providers:\n  a: { type: openai, base_url: 'localhost:1' }", "expected an http or https address"],
    ["providers:\n  a: { type: openai, base_url: 'http://u:secret@localhost' }", "no password"],
    ["retry: { max_retries: -1 }", ":1: retry.max_retries"],
  ])("%j is refused with its line, and quotes no secret", (text, message) => {
    expect(() => matrixOf(text)).toThrow(message);
    expect(() => matrixOf(text)).not.toThrow("secret");
  });

  test("a key that cannot be a header is named by its variable", () => {
    expect(() => matrixOf("", { GEMINI_API_KEY: "“secret”" })).toThrow(/^(?!.*secret).*The key in GEMINI_API_KEY/);
  });
});

test("the schema can be published for editors", () => {
  const { properties } = z.toJSONSchema(modelsConfigSchema, { io: "input" });
  expect(Object.keys(properties).filter((key) => !properties[key].description)).toEqual([]);
});
