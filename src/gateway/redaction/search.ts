import { DecodedText, decode, mayBeEncoded } from "./decode.js";
import { firstIndex, type Mention, type Passage } from "./passage.js";
import type { PhraseIndex } from "./phrase-index.js";
import type { Finding } from "./pii-types.js";
import type { Context } from "./recognizers/configured.js";
import { findKnown } from "./recognizers/known.js";
import { recognize } from "./recognizers/recognize.js";
import { isSure, resolve, spreads, trimmed } from "./resolver.js";
import { Scan } from "./scan.js";
import type { Field } from "./structure/field-names.js";
import { inlineFields } from "./structure/inline-fields.js";

/** Long text is read a window at a time, with a margin on each side so that nothing is cut in two. */
const WINDOW = 16_000;
const MARGIN = 600;
/** Beyond this many characters, words are split again for the second pass instead of being kept for it. */
const MOST_KEPT = 50_000;
/** What a passage counts for besides its characters, since thousands of short ones take room too. */
const PASSAGE_COST = 40;
const TITLE = /(?<=\b(?:(mr|sir)|mrs|ms|miss)\.? )/iy;

interface Window {
  readonly passage: Passage;
  readonly decoded: DecodedText;
  readonly from: number;
  readonly to: number;
  /** What the recognizers found, and what the resolver made of that. */
  findings: readonly Finding[];
  resolved: readonly Finding[];
  scan: Scan | undefined;
}

/**
 * Fills in the mentions of each passage. The first pass decodes, runs the recognizers, and adds their sure findings to
 * `known`. The second finds those values wherever else they are.
 */
export function search(passages: readonly Passage[], known: PhraseIndex, context: Context): void {
  const windows: Window[] = [];
  let read = 0;
  for (const passage of passages) {
    const decoded = mayBeEncoded(passage.text) ? decode(passage.text) : new DecodedText(passage.text);
    const fields = decodedFields(passage, decoded);
    for (let from = 0; from < decoded.text.length; from += WINDOW) {
      const to = Math.min(decoded.text.length, from + WINDOW);
      const window: Window = { passage, decoded, from, to, findings: [], resolved: [], scan: undefined };
      const scan = firstPass(window, fields, known, context);
      read += to - from + PASSAGE_COST;
      if (read < MOST_KEPT) window.scan = scan;
      windows.push(window);
    }
  }
  for (const window of windows) {
    for (const found of secondPass(window, known)) addMention(window, found);
  }
}

function firstPass(window: Window, fields: readonly Field[], known: PhraseIndex, context: Context): Scan {
  const scan = scanOf(window, fields);
  window.findings = recognize(scan, context);
  window.resolved = settle(window.findings, window);
  for (const found of window.resolved)
    if (spreads(found)) known.addWords(found.type, scan.text, scan.between(found.start, found.end));
  return scan;
}

function secondPass(window: Window, known: PhraseIndex): readonly Finding[] {
  const { resolved, decoded } = window;
  // A guess may have the wrong type, and so the wrong action, so only a sure finding settles its stretch.
  const isSettled = (start: number, end: number) => {
    const found = resolved[firstIndex(resolved, (other) => other.end >= end)];
    return found !== undefined && found.start <= start && isSure(found);
  };
  if (known.isEmpty() || isSettled(0, decoded.text.length)) return resolved;
  const more = findKnown(window.scan ?? scanOf(window), known).filter(({ start, end }) => !isSettled(start, end));
  return more.length === 0 ? resolved : settle(more.concat(window.findings), window);
}

function decodedFields({ text, fields }: Passage, decoded: DecodedText): readonly Field[] {
  if (decoded.text === text) return fields;
  return fields.map((field) => ({
    ...field,
    start: decoded.decodedOffset(field.start),
    end: decoded.decodedOffset(field.end),
  }));
}

/** With `fields`, the scan holds those near the window and those that its text declares. */
function scanOf({ decoded: { text }, from: windowFrom, to: windowTo }: Window, fields?: readonly Field[]): Scan {
  const from = Math.max(0, windowFrom - MARGIN);
  const to = Math.min(text.length, windowTo + MARGIN);
  if (!fields) return new Scan(text, [], from, to);
  const inline = inlineFields(text, from, to);
  if (text.length <= WINDOW) return new Scan(text, inline.length === 0 ? fields : fields.concat(inline));
  const first = firstIndex(fields, ({ end }) => end > windowFrom - MARGIN / 2);
  const last = firstIndex(fields, ({ start }) => start >= windowTo + MARGIN / 2);
  // A very long field is read only where it begins, which keeps the work linear.
  const near = fields.slice(first, last).filter(({ start }) => start > windowFrom - WINDOW);
  return new Scan(text, near.concat(inline), from, to);
}

/** The resolved findings that touch a window, less what lies in the wording around the value. */
function settle(findings: readonly Finding[], window: Window): readonly Finding[] {
  if (findings.length === 0) return findings;
  const { passage, decoded, from, to } = window;
  const all = resolve(findings, decoded.text);
  const inWindow = decoded.text.length <= WINDOW ? all : all.filter(({ start, end }) => end > from && start < to);
  if (passage.from === 0 && passage.to === passage.text.length) return inWindow;
  const [valueFrom, valueTo] = [decoded.decodedOffset(passage.from), decoded.decodedOffset(passage.to)];
  return inWindow.flatMap((found) => trimmed(found, valueFrom, valueTo, decoded.text));
}

function addMention({ passage, decoded }: Window, found: Finding): void {
  const { type, score, reason, owner } = found;
  let start = Math.max(passage.from, decoded.writtenOffset(found.start, "start"));
  const end = Math.min(passage.to, decoded.writtenOffset(found.end, "end"));
  // Neighbouring windows both see what lies on their border.
  const previous = passage.mentions.at(-1);
  if (start >= end || (previous && previous.end >= end)) return;
  if (previous && previous.end > start)
    start = previous.type === type ? (passage.mentions.pop()?.start ?? start) : previous.end;
  const value = passage.text.slice(start, end);
  const title = type === "PERSON" ? titleBefore(decoded.text, found.start) : "";
  passage.mentions.push({ type, start, end, score, reason, owner, value, title, replacement: value });
}

function titleBefore(text: string, at: number): Mention["title"] {
  TITLE.lastIndex = at;
  const match = TITLE.exec(text);
  if (!match) return "";
  return match[1] ? "mr" : "ms";
}
