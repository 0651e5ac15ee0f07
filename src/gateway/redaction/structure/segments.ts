import type { Segment } from "../draft-prompt.js";
import { Passage } from "../passage.js";
import type { Field } from "./field-names.js";
import { FieldTree } from "./field-tree.js";
import { NamePairs } from "./name-pairs.js";
import type { Reader, Value } from "./reader.js";

/** Where a segment's text went: a structured value of its own, or a stretch of a passage. */
export type Placement = { value: Value } | { passage: Passage; from: number; to: number };

const CONTEXT_BEFORE = 48;
const CONTEXT_AFTER = 24;
/** Template wording that may lie inside one value, as in "{{AREA}}-{{NUMBER}}". */
const JOINER = /^[ .)/@_-]{0,3}$/;

/** Hands a message's values to the reader, with the wording around them as context. */
export function placeSegments(segments: readonly Segment[], reader: Reader): Map<number, Placement> {
  const placements = new Map<number, Placement>();
  const places = new Map<string, FieldTree>();
  const pairs = new NamePairs();
  let run: { index: number; place: FieldTree }[] = [];

  function closeRun(): void {
    const first = run[0]?.index;
    const last = run.at(-1)?.index;
    if (first === undefined || last === undefined) return;
    let text = context(segments, first, -1, CONTEXT_BEFORE);
    const from = text.length;
    const fields: Field[] = [];
    const stretches: [index: number, from: number, to: number][] = [];
    for (let index = first, next = 0; index <= last; index++) {
      const segment = segments[index];
      if (!segment || isTag(segment)) continue;
      const field = segment.origin === "value" ? run[next++]?.place.fieldOf(segment.text, text.length) : undefined;
      if (field) {
        pairs.note(field, segment.text);
        fields.push(field);
      }
      stretches.push([index, text.length, text.length + segment.text.length]);
      text += segment.text;
    }
    const passage = reader.add(
      new Passage(text + context(segments, last, 1, CONTEXT_AFTER), fields, from, text.length),
    );
    for (const [index, start, end] of stretches) placements.set(index, { passage, from: start, to: end });
    run = [];
  }

  for (const [index, segment] of segments.entries()) {
    if (segment.origin !== "value") continue;
    const key = `${segment.pii} ${segment.field}`;
    const place = places.get(key) ?? new FieldTree(segment.field, segment.pii);
    places.set(key, place);
    if (!continuesRun(segments, run.at(-1)?.index, index)) closeRun();
    const structured = reader.structured(segment.text, place);
    if (structured) {
      closeRun();
      placements.set(index, { value: structured });
    } else run.push({ index, place });
  }
  closeRun();
  return placements;
}

function continuesRun(segments: readonly Segment[], previous: number | undefined, index: number): boolean {
  if (previous === undefined || index - previous > 6) return false;
  const stretch = segments.slice(previous, index + 1);
  const gap = stretch.slice(1, -1).filter((segment) => !isTag(segment));
  return (
    stretch.every(({ tier }) => tier === segments[index]?.tier && tier !== "footer") &&
    gap.every(({ text }) => text.length <= 3) &&
    JOINER.test(gap.map(({ text }) => text).join(""))
  );
}

/** The tags around an untrusted value are kept, and do not part it from its context. */
function isTag({ origin, text }: Segment): boolean {
  return origin === "template" && (text === "<untrusted>" || text === "</untrusted>");
}

function context(segments: readonly Segment[], from: number, step: 1 | -1, length: number): string {
  let text = "";
  for (let index = from + step; text.length < length && Math.abs(index - from) < 8; index += step) {
    const segment = segments[index];
    if (!segment || segment.tier !== segments[from]?.tier) break;
    if (isTag(segment)) continue;
    const room = length - text.length;
    text = step > 0 ? text + segment.text.slice(0, room) : segment.text.slice(-room) + text;
  }
  return text;
}
