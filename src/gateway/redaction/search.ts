import { type DetectorOptions, detect } from "./detect/detect.js";
import { findKnown } from "./detect/known.js";
import type { PhraseIndex } from "./detect/phrase-index.js";
import { Scan } from "./detect/scan.js";
import { alreadyPlain, type FoldedText, foldPassage } from "./folded-text.js";
import { splitWords, type Word } from "./lexicon/words.js";
import { type Pace, STEP, type Work } from "./pace.js";
import { firstIndex, type Mention, type Passage } from "./passage.js";
import { type Finding, KEPT } from "./pii-types.js";

/** Long text is read a window at a time, with a margin on each side so that nothing is cut in two. */
const WINDOW = 16_000;
const MARGIN = 600;
/** Beyond this many characters, words are split again for the second pass instead of being kept for it. */
const MOST_KEPT = 250_000;
const SHORTEST_LEARNT = 5;
const TITLE = /(?<=\b(?:(mr|sir)|mrs|ms|miss)\.? )/iy;

interface Window {
  readonly passage: Passage;
  readonly folded: FoldedText;
  readonly from: number;
  readonly to: number;
  readonly findings: Finding[];
  readonly scan: Scan | undefined;
}

/**
 * Fills in the mentions of each passage. The first pass detects, and adds what it finds to `known`; the second finds
 * those values wherever else they are.
 */
export function* search(passages: readonly Passage[], known: PhraseIndex, options: DetectorOptions, pace: Pace): Work {
  const windows: Window[] = [];
  let read = 0;
  for (const passage of passages) {
    const folded = alreadyPlain(passage) ?? (yield* foldPassage(passage, pace));
    const { text, fields } = folded;
    for (let from = 0; from < text.length; from += WINDOW) {
      const to = Math.min(text.length, from + WINDOW);
      const near = text.length <= WINDOW ? fields : fieldsBetween(folded, from, to);
      const scan = detect(text, Math.max(0, from - MARGIN), Math.min(text.length, to + MARGIN), near, options);
      const findings = settle(scan.findings, folded, from, to);
      for (const finding of findings) learn(known, scan, finding);
      read += to - from + STEP;
      windows.push({ passage, folded, from, to, findings, scan: read < MOST_KEPT ? scan : undefined });
      if (pace.due(to - from + STEP * (1 + findings.length))) yield;
    }
  }
  for (const window of windows) {
    addMentions(window, known.isEmpty() ? window.findings : withKnown(window, known));
    if (pace.due(window.to - window.from + STEP * (1 + window.findings.length))) yield;
  }
}

/** A very long field is read only where it begins, which keeps the work linear. */
function fieldsBetween({ fields }: FoldedText, from: number, to: number) {
  const first = firstIndex(fields, ({ end }) => end > from - MARGIN / 2);
  const last = firstIndex(fields, ({ start }) => start >= to + MARGIN / 2);
  return fields.slice(first, last).filter(({ start }) => start > from - WINDOW);
}

function withKnown({ folded, from, to, findings, scan: kept }: Window, known: PhraseIndex): Finding[] {
  const { text } = folded;
  if (kept?.words.every(({ taken }) => taken)) return findings;
  const words = kept?.words ?? splitWords(text, Math.max(0, from - MARGIN), Math.min(text.length, to + MARGIN));
  const scan = new Scan(text, words);
  findKnown(scan, known);
  return scan.findings.length === 0 ? findings : settle(findings.concat(scan.findings), folded, from, to);
}

/** Puts findings in order, clipped to the value. Where two overlap, the earlier and longer wins. */
function settle(findings: Finding[], folded: FoldedText, from: number, to: number): Finding[] {
  if (findings.length === 0) return findings;
  const settled: Finding[] = [];
  let previous: Finding | undefined;
  if (!isInOrder(findings)) findings.sort((a, b) => a.start - b.start || b.end - a.end);
  for (const finding of findings) {
    if (finding.end <= from || finding.start >= to) continue;
    const floor = previous?.end ?? folded.from;
    const end = Math.min(finding.end, folded.to);
    let start = Math.max(finding.start, floor);
    while (start > finding.start && start < end && /[\s,.-]/.test(folded.text.charAt(start))) start++;
    if (start >= end) continue;
    if (previous && start - floor === 1 && isRestOfName(folded.text, previous, finding)) previous.end = end;
    else {
      previous = { type: finding.type, start, end, owner: finding.owner };
      settled.push(previous);
    }
  }
  return settled;
}

function isInOrder(findings: readonly Finding[]): boolean {
  let last = -1;
  for (const { start } of findings) {
    if (start <= last) return false;
    last = start;
  }
  return true;
}

/** For two findings one character apart, such as a first name that was detected and a last name that was known. */
function isRestOfName(text: string, name: Finding, next: Finding): boolean {
  if (name.type !== "PERSON" || next.type !== "PERSON" || !" -".includes(text.charAt(name.end))) return false;
  if (name.owner && next.owner) return name.owner === next.owner;
  const isOneWord = ({ start, end }: Finding) => !text.slice(start, end).includes(" ");
  return name.end - name.start < 40 && (next.start < name.end || isOneWord(name) || isOneWord(next));
}

function learn(known: PhraseIndex, scan: Scan, { type, start, end }: Finding): void {
  if (type === KEPT || type === "EMAIL" || (type !== "PERSON" && end - start < SHORTEST_LEARNT)) return;
  const words: Word[] = [];
  for (let index = scan.indexAt(start); index < scan.words.length && scan.word(index).end <= end; index++) {
    if (scan.word(index).start >= start) words.push(scan.word(index));
  }
  known.addWords(type, scan.text, words);
}

function addMentions({ passage, folded }: Window, findings: readonly Finding[]): void {
  for (const finding of findings) {
    if (finding.type === KEPT) continue;
    const { type, owner } = finding;
    let start = folded.rawOffset(finding.start);
    const end = folded.rawOffset(finding.end - 1) + 1;
    // Neighbouring windows both see what lies on their border.
    const previous = passage.mentions.at(-1);
    if (previous && previous.end >= end) continue;
    if (previous && previous.end > start)
      start = previous.type === type ? (passage.mentions.pop()?.start ?? start) : previous.end;
    const value = passage.text.slice(start, end);
    const title = type === "PERSON" ? titleBefore(folded.text, finding.start) : "";
    passage.mentions.push({ type, start, end, owner, value, title, replacement: value });
  }
}

function titleBefore(text: string, at: number): Mention["title"] {
  TITLE.lastIndex = at;
  const match = TITLE.exec(text);
  if (!match) return "";
  return match[1] ? "mr" : "ms";
}
