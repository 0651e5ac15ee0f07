import { type AST, RegExpParser } from "@eslint-community/regexpp";
import type * as Re2 from "re2js";

const PLANE_SIZE = 0x10000;
const PLANES = 17;

/** The code points of each escape, such as `\s` or `\p{L}`, as they are written inside an RE2 class. */
const rangesByEscape = new Map<string, string>();

/**
 * Compiles a JavaScript pattern in Unicode mode for RE2, whose time is linear in the text. The two agree on all text
 * that has no lone surrogate. Gives undefined for what RE2 lacks: a look-around, a back-reference or over 1,000 repeats.
 */
export function compileLinearPattern(source: string): Re2.RE2JS | undefined {
  try {
    const { alternatives } = new RegExpParser().parsePattern(source, 0, source.length, { unicode: true });
    const translated = translateChoice(alternatives);
    // It is loaded here because most folders have no pattern, and a schema is checked synchronously.
    const { RE2JS }: typeof Re2 = process.getBuiltinModule("node:module").createRequire(import.meta.url)("re2js");
    return RE2JS.compile(translated);
  } catch {
    return undefined;
  }
}

function translateChoice(alternatives: readonly AST.Alternative[]): string {
  return alternatives.map(({ elements }) => elements.map(translate).join("")).join("|");
}

/** Every character is spelt out, because RE2 has other meanings for `.`, `\s`, `[[:alpha:]]` and more. */
function translate(node: AST.Element): string {
  if (node.type === "Character") return codePoint(node.value);
  if (node.type === "CharacterSet") return `[${ranges(node)}]`;
  if (node.type === "CharacterClass") return `[${node.negate ? "^" : ""}${node.elements.map(ranges).join("")}]`;
  if (node.type === "Quantifier") {
    return `(?:${translate(node.element)}){${node.min},${Number.isFinite(node.max) ? node.max : ""}}`;
  }
  if (node.type === "CapturingGroup" || (node.type === "Group" && !node.modifiers)) {
    return `(?:${translateChoice(node.alternatives)})`;
  }
  if (node.type === "Assertion" && !("alternatives" in node)) return node.raw;
  throw new Error(`RE2 has no ${node.raw}`);
}

function ranges(node: AST.CharacterClassElement | AST.CharacterSet): string {
  if (node.type === "Character") return codePoint(node.value);
  if (node.type === "CharacterClassRange") return `${codePoint(node.min.value)}-${codePoint(node.max.value)}`;
  const known =
    rangesByEscape.get(node.raw) ?? findRanges(node.raw, node.type === "CharacterSet" && node.kind === "property");
  rangesByEscape.set(node.raw, known);
  return known;
}

/** Asks JavaScript itself, so that both engines have one version of Unicode. */
function findRanges(characterSet: string, isProperty: boolean): string {
  const run = new RegExp(`${characterSet}+`, "gu");
  const within = (first: number, last: number) =>
    Array.from(textOf(first, last).matchAll(run), ([text]) => {
      const end = text.codePointAt(text.length - (first < PLANE_SIZE ? 1 : 2));
      return `${hex(text.codePointAt(0))}-${hex(end)}`;
    }).join("");
  let found = within(0, 0xd7ff) + within(0xe000, 0xffff);
  // Only a property tells one character beyond the first plane from another.
  if (!isProperty) return "\u{10000}".match(run) ? `${found}${hex(PLANE_SIZE)}-${hex(PLANES * PLANE_SIZE - 1)}` : found;
  for (let plane = 1; plane < PLANES; plane++) found += within(plane * PLANE_SIZE, (plane + 1) * PLANE_SIZE - 1);
  return found;
}

/** All the code points from `first` to `last`, in order. */
function textOf(first: number, last: number): string {
  const units = new Uint16Array(2 * (last - first + 1));
  let length = 0;
  for (let code = first; code <= last; code++) {
    if (code >= PLANE_SIZE) units[length++] = 0xd7c0 + (code >> 10);
    units[length++] = code >= PLANE_SIZE ? 0xdc00 + (code & 0x3ff) : code;
  }
  return Buffer.from(units.buffer, 0, 2 * length).toString("utf16le");
}

function codePoint(value: number): string {
  // RE2 would find it in half of a pair.
  if (value >= 0xd800 && value <= 0xdfff) throw new Error("RE2 has no lone surrogates");
  return hex(value);
}

function hex(value = 0): string {
  return `\\x{${value.toString(16)}}`;
}
