import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, it } from "vitest";

/** The parts of `src/`, lowest first. Each may import only those before it, types included. */
const PARTS = `
  errors json sha256 repeat cohort format package logger parse-input
  config storage
  access pii policy providers prompts memory calls limits cache snapshot webhooks codegen client
  invoke jobs evals governance authoring
  reactions gateway http console serving-conditions server cli`
  .trim()
  .split(/\s+/);

const partOf = (path) => path.split(sep)[0].replace(/\.[jt]sx?$/, "");
const sources = readdirSync("src", { recursive: true }).filter((path) => /\.tsx?$/.test(path));

function importsOf(path) {
  const specifiers = [...readFileSync(join("src", path), "utf8").matchAll(/(?:from |import\(? ?)"([^"]+)"/g)];
  return specifiers.map(([, specifier]) => specifier);
}

it("has a place for every part", () => {
  expect([...new Set(sources.map(partOf))].sort()).toEqual(PARTS.toSorted());
});

it("imports one way", () => {
  const upward = sources.flatMap((path) =>
    importsOf(path)
      .filter((specifier) => specifier.startsWith("."))
      .filter((specifier) => PARTS.indexOf(partOf(join(dirname(path), specifier))) > PARTS.indexOf(partOf(path)))
      .map((specifier) => `${path} imports ${specifier}`),
  );
  expect(upward).toEqual([]);
});

it("keeps each vendor's SDK inside its adapter", () => {
  const users = (sdk) =>
    new Set(sources.filter((path) => importsOf(path).some((name) => name.startsWith(sdk))).map(dirname));
  expect([...users("openai"), ...users("@google/")]).toEqual([
    join("providers", "openai"),
    join("providers", "gemini"),
  ]);
});
