import { readFileSync } from "node:fs";

/** Spans of these types must survive. */
const MEDICAL = ["MED", "DOSE"];

/** Reads JSON Lines of `{text, spans}`, or text in which «TYPE:value» marks a span and ⏎ a line break. */
export function readRecords(file) {
  const lines = readFileSync(file, "utf8").split("\n");
  return lines
    .filter((line) => line.trim() && !line.startsWith("# "))
    .map((line) => (file.endsWith(".txt") ? parseMarks(line.replaceAll("⏎", "\n")) : JSON.parse(line)));
}

function parseMarks(line) {
  const spans = [];
  let removed = 0;
  const text = line.replace(/«([A-Z]+):([^»]*)»/g, (mark, type, value, at) => {
    spans.push({ type, value, start: at - removed, end: at - removed + value.length });
    removed += mark.length - value.length;
    return value;
  });
  return {
    text,
    spans: spans.filter(({ type }) => !MEDICAL.includes(type)),
    medical: spans.filter(({ type }) => MEDICAL.includes(type)),
  };
}

/** A word is a case-folded run of three or more letters or digits. Tokens are blanked first. */
function countWords(text) {
  const counts = new Map();
  const blanked = text.replace(/\[[A-Z_]+(?:_\d+[a-z]*)?\]/g, " ").toLowerCase();
  for (const word of blanked.match(/[\p{L}\p{N}]{3,}/gu) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

function outsideSpans({ text, spans }) {
  return spans.reduce((rest, { start, end }) => rest.slice(0, start) + " ".repeat(end - start) + rest.slice(end), text);
}

/**
 * A span is found when none of its words survives more often than it occurs outside all spans.
 * A word outside all spans is lost when it survives less often than it occurs there.
 */
export function scoreRecord(record, redacted) {
  const outside = countWords(outsideSpans(record));
  const survivors = countWords(redacted);
  const spans = record.spans
    .filter(({ type }) => type !== "OTHER")
    .map((span) => ({
      ...span,
      found: [...countWords(span.value).keys()].every((word) => (survivors.get(word) ?? 0) <= (outside.get(word) ?? 0)),
    }));
  let words = 0;
  let lost = 0;
  for (const [word, count] of outside) {
    words += count;
    lost += Math.max(0, count - (survivors.get(word) ?? 0));
  }
  const isLost = ({ value }) => redacted.split(value).length < record.text.split(value).length;
  return { spans, words, lost, lostMedical: (record.medical ?? []).filter(isLost) };
}

/** Recall overall and by type, and over-redaction, as percentages. */
export function summarise(scores) {
  const spans = scores.flatMap((score) => score.spans);
  const recall = (some) => (100 * some.filter(({ found }) => found).length) / some.length;
  const total = (key) => scores.reduce((sum, score) => sum + score[key], 0);
  const types = [...new Set(spans.map(({ type }) => type))].sort();
  return {
    recall: recall(spans),
    over: (100 * total("lost")) / total("words"),
    recordsLosing: (type) => scores.filter(({ lostMedical }) => lostMedical.some((span) => span.type === type)).length,
    byType: Object.fromEntries(types.map((type) => [type, recall(spans.filter((span) => span.type === type))])),
  };
}
