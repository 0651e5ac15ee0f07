import { compileLibrary } from "../../src/gateway/prompts/compile-library.js";
import { fillTiers } from "../../src/gateway/prompts/fill.js";
import { task, template } from "./gateway.js";

const SYSTEM = template("system", "prime_directives", "Be safe.");

export function libraryOf(files) {
  return compileLibrary(new Map(Object.entries({ ...SYSTEM, ...files })), new Set(["PERSON", "PHONE"]));
}

export const textOf = (segments) => segments.map(({ text }) => text).join("");

/** Fills the task `a.b.v1`, which has this body. */
export function fill({ body, frontMatter = {}, files = {}, payload = {}, meta = {}, MEM = "", styleTokens = [] }) {
  const library = libraryOf({ ...task("a_b", body, frontMatter), ...files });
  const found = library.byKey.get("a.b.v1");
  const gateway = { SYS: "2030-01-31T09:00:00+11:00", MEM };
  return fillTiers({ library, task: found, wording: found.variants[0].wording, styleTokens, payload, meta, gateway });
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown");
}
