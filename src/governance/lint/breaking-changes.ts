import { isDeepStrictEqual } from "node:util";
import { mergeInputSchemas, objectOf, stringsOf } from "../../gateway/prompts/schema-shapes.js";
import type { AnyTemplate } from "../../gateway/prompts/template.js";
import type { JsonObject } from "../../platform/json.js";
import { asError, type LintRule } from "./finding.js";

const LOWER_BOUNDS = ["minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties"];
const UPPER_BOUNDS = ["maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties"];

/** Schema keywords whose strictness is not compared, so any change to one counts as breaking. */
const OPAQUE = [
  "const",
  "pattern",
  "format",
  "multipleOf",
  "uniqueItems",
  "anyOf",
  "oneOf",
  "allOf",
  "not",
  "$ref",
  "$defs",
  "definitions",
];

/** Callers ask for a major version, so each minor must stay compatible with the one before it. */
export const breakingChanges: LintRule = ({ library: { templates } }) => {
  const lastOf = new Map<string, AnyTemplate>();
  return templates.toReversed().flatMap((newer) => {
    const line = `${newer.tier} ${newer.id} ${newer.major}`;
    const older = lastOf.get(line);
    const breaks = older ? breaksBetween(older, newer) : [];
    // An archived minor that broke compatibility is skipped, and the next is compared with the one before it.
    if (breaks.length > 0 && newer.frontMatter.status === "archived") return [];
    lastOf.set(line, newer);
    const remedy = `Make it version ${newer.major + 1}.0, or undo that.`;
    return breaks.map((change) =>
      asError(
        newer.problemAt(["version"], "breaking-change", `This breaks callers of ${older?.version}: ${change}.`, remedy),
      ),
    );
  });
};

function breaksBetween(older: AnyTemplate, newer: AnyTemplate): string[] {
  const inputOf = ({ wordings }: AnyTemplate) => mergeInputSchemas(wordings.map(({ inputs }) => inputs.schema));
  const breaks = compare(inputOf(older), inputOf(newer), "payload", "payload");
  if (older.tier === "welfare" && newer.tier === "welfare") {
    const token = older.frontMatter.style_token;
    if (token && token !== newer.frontMatter.style_token) breaks.push(`the style token ${token} is gone`);
  }
  if (older.tier !== "situation" || newer.tier !== "situation") return breaks;
  const before = older.frontMatter;
  const after = newer.frontMatter;
  const isOffered = (configs: typeof before.configs, name: string) => configs[name]?.status === "active";
  breaks.push(
    ...Object.keys(before.variants)
      .filter((name) => !Object.hasOwn(after.variants, name))
      .map((name) => `the variant ${name} is gone`),
    ...Object.keys(before.configs)
      .filter((name) => isOffered(before.configs, name) && !isOffered(after.configs, name))
      .map((name) => `the config ${name} is ${Object.hasOwn(after.configs, name) ? "no longer active" : "gone"}`),
  );
  const [wasJson, isJson] = [before, after].map(
    ({ output_schema, output_format }) => Boolean(output_schema) || output_format === "json",
  );
  if (wasJson !== isJson) return [...breaks, `the answer is now ${isJson ? "JSON" : "text"}`];
  return [...breaks, ...compare(before.output_schema ?? {}, after.output_schema ?? {}, "output", "output")];
}

/** A payload that was accepted must still be. An output must still be one that the old schema allows. */
function compare(older: JsonObject, newer: JsonObject, path: string, side: "payload" | "output"): string[] {
  const [given, accepting] = side === "payload" ? [older, newer] : [newer, older];
  const oldProperties = objectOf(older.properties);
  const newProperties = objectOf(newer.properties);
  return [
    ...stricterKeywords(accepting, given).map((keyword) => `the ${keyword} of ${path} has changed`),
    ...stringsOf(accepting.required)
      .filter((name) => !stringsOf(given.required).includes(name) && (side === "payload" || name in newProperties))
      .map((name) => `${path}.${name} is ${side === "payload" ? "now" : "no longer"} required`),
    ...Object.entries(oldProperties).flatMap(([name, property]) =>
      name in newProperties
        ? compare(objectOf(property), objectOf(newProperties[name]), `${path}.${name}`, side)
        : `${path}.${name} is gone`,
    ),
    ...(older.items || newer.items ? compare(objectOf(older.items), objectOf(newer.items), `${path}[]`, side) : []),
  ];
}

/** The keywords by which `schema` refuses something that `other` allows. */
function stricterKeywords(schema: JsonObject, other: JsonObject): string[] {
  const allowsAll = (keyword: string, allowed: unknown[]) =>
    other[keyword] !== undefined &&
    [other[keyword]].flat().every((value) => allowed.some((item) => isDeepStrictEqual(item, value)));
  return Object.keys(schema).filter((keyword) => {
    const value = schema[keyword];
    if (value === undefined) return false;
    if (keyword === "type")
      return !allowsAll(
        keyword,
        [value].flat().flatMap((type) => (type === "number" ? [type, "integer"] : type)),
      );
    if (keyword === "enum") return !allowsAll(keyword, [value].flat());
    if (keyword === "additionalProperties") return value === false && other[keyword] !== false;
    if (LOWER_BOUNDS.includes(keyword)) return !(Number(other[keyword]) >= Number(value));
    if (UPPER_BOUNDS.includes(keyword)) return !(Number(other[keyword]) <= Number(value));
    return OPAQUE.includes(keyword) && !isDeepStrictEqual(value, other[keyword]);
  });
}
