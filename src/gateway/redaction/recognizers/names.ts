import { type Finding, finding } from "../pii-types.js";
import type { Scan } from "../scan.js";
import { type Tag, tag } from "../tagger/crf.js";
import { MODEL } from "../tagger/model.js";

/** Less likely words are not reported. This is below the resolver's threshold, so a name keeps a doubtful last word. */
const LEAST_LIKELY = 0.2;
/** Two people under one token are worse than one person under two. */
const LEAST_JOINED = 0.7;
/** The tagger is never as sure as a name field, a dose or a known person. */
const TOP_SCORE = 0.95;

/** People's names in prose, by the learned tagger. */
export function findNames(scan: Scan): Finding[] {
  return namesOf(scan, tag(scan, MODEL), "reads as a name");
}

export function namesOf(scan: Scan, tags: readonly Tag[], reason: string): Finding[] {
  const names: Finding[] = [];
  let last = -2;
  for (const { index, name, joined } of tags) {
    if (name < LEAST_LIKELY) continue;
    const { start, end } = scan.word(index);
    const earlier = last === index - 1 && joined > LEAST_JOINED ? names.pop() : undefined;
    const score = Math.max(Math.min(name, TOP_SCORE), earlier?.score ?? 0);
    names.push(finding("PERSON", earlier?.start ?? start, end, score, reason));
    last = index;
  }
  return names;
}
