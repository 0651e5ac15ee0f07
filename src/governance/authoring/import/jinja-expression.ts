import type { Step } from "../../../gateway/prompts/language/nodes.js";

/** Thrown for one tag that has no exact equivalent. */
export class NoEquivalent extends Error {}

export type JinjaPath = [name: string, ...steps: Step[]];

export interface JinjaValue {
  /** The first that is not empty is taken. */
  paths: JinjaPath[];
  literal?: string;
  /** `default("x")`, which stands in for a variable that is absent and for nothing else. */
  isDefault: boolean;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const PATH = new RegExp(String.raw`^${NAME}(?:\.${NAME}|\.\d+|\[\d+\]|\["${NAME}"\]|\['${NAME}'\])*$`, "u");
const STRING = String.raw`"(?:[^"\\]|\\["'\\n])*"|'(?:[^'\\]|\\["'\\n])*'`;
const ENDS_IN_LITERAL = new RegExp(String.raw`^(?:([^"']+\s)or\s+)?(${STRING})$`);
const ENDS_IN_DEFAULT = new RegExp(String.raw`^([^|]+)\|\s*(?:default|d)\(\s*(${STRING})\s*(,\s*true\s*)?\)$`);
const KEYWORDS = /^(true|false|none|True|False|None)$/;
const MAX_EXPRESSION_CHARACTERS = 2000;

export function readValue(expression: string): JinjaValue {
  if (expression.length > MAX_EXPRESSION_CHARACTERS) throw new NoEquivalent("the expression is too long");
  const [, subject, fallback, coversEmpty] = ENDS_IN_DEFAULT.exec(expression) ?? [];
  if (subject && fallback) return { paths: [readPath(subject)], literal: unquote(fallback), isDefault: !coversEmpty };
  const [, before = "", literal] = ENDS_IN_LITERAL.exec(expression) ?? [];
  const choices = literal ? before : expression;
  const paths = literal && !choices ? [] : choices.split(/\sor\s/).map(readPath);
  return { paths, literal: literal && unquote(literal), isDefault: false };
}

export function readPath(expression: string): JinjaPath {
  const text = expression.trim();
  const [name, ...steps] = text.split(/[.[\]"']+/).filter(Boolean);
  if (name === undefined || !PATH.test(text) || KEYWORDS.test(name)) throw new NoEquivalent(causeOf(text));
  return [name, ...steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step))];
}

function unquote(literal: string): string {
  return literal.slice(1, -1).replace(/\\(.)/g, (_, escaped) => (escaped === "n" ? "\n" : escaped));
}

function causeOf(expression: string): string {
  const bare = expression.slice(0, MAX_EXPRESSION_CHARACTERS).replace(new RegExp(STRING, "g"), '""');
  const features = {
    filter: /\|\s*(\w+)/,
    test: /\bis\s+(?:not\s+)?(\w+)/,
    function: /\b(\w+)\(/,
    operator: /([=!<>]=|[<>~+*/%-]|\b(?:and|or|not|in|if)\b)/,
  };
  for (const [feature, pattern] of Object.entries(features)) {
    const name = pattern.exec(bare)?.[1];
    if (name) return `the ${feature} "${name}" has no equivalent`;
  }
  return "this expression has no equivalent";
}
