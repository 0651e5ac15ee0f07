import { type Finding, finding } from "../pii-types.js";
import type { Scan } from "../scan.js";

const JOINER = "(?: (?:is|was|reads|of|number|no\\.?|plates?)){0,3}[ ,:#(\"'-]{1,4}";
const PLATE_LABEL = new RegExp(`(?:rego|reg|registration|plates?)${JOINER}`, "iy");
const VEHICLE = new RegExp(`(?:vehicle|car|van|ute|truck|bus|parked)${JOINER}`, "iy");
const PLATE = /[A-Z\d]{1,7}(?:[ ·-][A-Z\d]{1,5}){0,2}(?![\w:]|[./]\d)|[a-z\d]{3}[ -]?[a-z\d]{3}\b(?<=\d.{0,5})/y;
/** Without spaces and hyphens. "Rego 2026", "rego due 3" and "bus 610" are no plates. */
const AFTER_LABEL = /^(?!\d{4}$|[a-z]{3}\d$|DUE|EXP)\w{4,9}$/;
const AFTER_VEHICLE = /^(?=.*[A-Z].*[A-Z])(?=.*\d)\w{6,9}$/;

/** Number plates, which differ too much between states to be told by their form alone. */
export function findPlates(scan: Scan): Finding[] {
  const found: Finding[] = [];
  for (const index of scan.cues) {
    const labelEnd = scan.match(PLATE_LABEL, scan.word(index).start);
    const start = labelEnd || scan.match(VEHICLE, scan.word(index).start);
    const end = start && scan.match(PLATE, start);
    const characters = scan.text.slice(start, end).replace(/\W/g, "");
    if ((labelEnd ? AFTER_LABEL : AFTER_VEHICLE).test(characters))
      found.push(finding("ID", start, end, labelEnd ? 0.91 : 0.6, "a number plate"));
  }
  return found;
}
