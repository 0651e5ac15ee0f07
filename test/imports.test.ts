import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, it } from "vitest";

/** The layers of `src/`, lowest first. Each may import only those before it, types included. */
const LAYERS = ["platform", "gateway", "governance", "client", "server", "cli"];
/** The same, within `src/gateway/`. */
const GATEWAY_PARTS =
  "auth redaction policy providers prompts memory calls limits cache snapshot webhooks pipeline jobs".split(" ");

const sources = readdirSync("src", { recursive: true }).filter((path) => /\.tsx?$/.test(path));

function importsOf(path) {
  const specifiers = [...readFileSync(join("src", path), "utf8").matchAll(/(?:from |import\(? ?)"([^"]+)"/g)];
  return specifiers.map(([, specifier]) => specifier);
}

function rankOf(path) {
  const [layer, part] = path.split(sep);
  return LAYERS.indexOf(layer) * GATEWAY_PARTS.length + (layer === "gateway" ? GATEWAY_PARTS.indexOf(part) : 0);
}

it("has a place for every part", () => {
  expect(readdirSync("src")).toEqual(LAYERS.toSorted());
  expect(readdirSync("src/gateway")).toEqual(GATEWAY_PARTS.toSorted());
});

it("imports one way", () => {
  const upward = sources.flatMap((path) =>
    importsOf(path)
      .filter((specifier) => specifier.startsWith(".") && rankOf(join(dirname(path), specifier)) > rankOf(path))
      .map((specifier) => `${path} imports ${specifier}`),
  );
  expect(upward).toEqual([]);
});

it("keeps each vendor's SDK inside its adapter", () => {
  const users = (sdk) =>
    new Set(sources.filter((path) => importsOf(path).some((name) => name.startsWith(sdk))).map(dirname));
  expect([...users("openai"), ...users("@google/")]).toEqual([
    join("gateway", "providers", "openai"),
    join("gateway", "providers", "gemini"),
  ]);
});
