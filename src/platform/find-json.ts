import { tryParseJson } from "./json.js";

/** An object that begins with a key, or a list that begins with a string, an object or a list. It may be malformed. */
const STRUCTURED = /^(?:\{\s*(?:["'“]|\w+\s*:)|\[\s*(?:["'“{]|\[\s*(?:[^A-Za-z\s]|true|false|null)))/;
/** Prose has these too, as in a footnote's `[1]` or a checklist's `[ ]`. */
const SIMPLE = /^(?:\{\s*\}|\[\s*(?:[\]\d-]|true|false|null))/;
const LITERAL = /^(?:-?\d[\d.eE+-]*|true|false|null)$/;
const FENCE = /^[ \t]*(?:```|~~~)[A-Za-z]*|```[ \t]*$/gm;
/** How far to look around a bracket. The limit keeps the search linear. */
const CONTEXT = 80;
/** An answer with more pieces than this has no one value, and trying to parse them all would be slow. */
const MAX_PIECES = 50;

interface Span {
  start: number;
  end: number;
}

/**
 * The pieces of a model's answer that could be its JSON, unparsed and without repeats. Those on lines of their own or
 * in a code fence are preferred to those inside a sentence. A part of a larger value is never given, even when that
 * value is malformed, because half an answer would pass for a whole one.
 */
export function findJson(text: string): string[] {
  const alone = new Set<string>();
  const inline = new Set<string>();
  const parts = text.split(FENCE);
  for (const [index, part] of parts.entries()) {
    const isWholeOrFenced = parts.length === 1 || index % 2 === 1;
    if (isWholeOrFenced && isScalar(part.trim())) {
      alone.add(part.trim());
      continue;
    }
    for (const { start, end } of outermostBrackets(part)) {
      const source = part.slice(start, end);
      const isStructured = STRUCTURED.test(source);
      if (!isStructured && !SIMPLE.test(source)) continue;
      const before = part.slice(Math.max(0, start - CONTEXT), start);
      const after = part.slice(end, end + CONTEXT);
      // The rest of an object whose own bracket is missing or came too early.
      if (/":\s*$/.test(before) || /^\s*,\s*"[^"\n]*"\s*:/.test(after)) continue;
      const endsLine = /^[ \t`.]*(?:[\r\n]|$)/.test(after);
      const lead = before.slice(before.lastIndexOf("\n") + 1).trim();
      if (endsLine && lead === "") alone.add(source);
      else if (isStructured || (endsLine && /:[ `]*$/.test(lead))) inline.add(source);
    }
  }
  const pieces = alone.size > 0 ? alone : inline;
  return pieces.size > MAX_PIECES ? [] : [...pieces];
}

/** The JSON of a model's answer. Undefined unless there is exactly one value. */
export function parseJsonAnswer(text: string): unknown {
  const values = findJson(text).map(tryParseJson);
  const [value, other] = values.filter((parsed) => parsed !== undefined);
  return other === undefined ? value : undefined;
}

function isScalar(text: string): boolean {
  return text.startsWith('"') ? endOfQuote(text, 0) === text.length - 1 : LITERAL.test(text);
}

/** One pass. A bracket that is never closed is taken for prose, unless it begins JSON, which then runs to the end. */
function outermostBrackets(text: string): Span[] {
  const open: number[] = [];
  const spans: Span[] = [];
  let previous = "";
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character <= " ") continue;
    if (character === "{" || character === "[") open.push(at);
    else if (character === '"' && open.length > 0 && "{[,:".includes(previous)) at = endOfQuote(text, at);
    else if (character === "}" || character === "]") {
      const start = open.pop();
      if (start !== undefined) addOutermost(spans, { start, end: at + 1 });
    }
    previous = character;
  }
  const unclosed = open.find((start) => STRUCTURED.test(text.slice(start, start + CONTEXT)));
  if (unclosed !== undefined) addOutermost(spans, { start: unclosed, end: text.length });
  return spans;
}

function addOutermost(spans: Span[], span: Span): void {
  while ((spans.at(-1)?.start ?? -1) > span.start) spans.pop();
  spans.push(span);
}

/** Where the string's closing quotation mark is or, if it has none, where its line ends. */
function endOfQuote(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"' && text[at] !== "\n") at += text[at] === "\\" ? 2 : 1;
  return at;
}
