import { type Field, holdsName, type Meaning } from "./field-names.js";
import { FieldTree } from "./field-tree.js";
import { NamePairs } from "./name-pairs.js";

const TAG = /<(\/?)(?:\w{1,20}:)?([A-Za-z][\w.-]{0,40})((?:\s[^<>]{0,1000})?)>([^<]{1,300}(?=<\/))?/dg;
const ATTRIBUTE = /([\w.-]{1,40})\s?=\s?["']([^"']{0,300})["']/dg;
/** `"key": "value"` and `key='value'` in any language's quotes, `key=value` in a query or a log, and a line of a form. */
const PAIR =
  /[:=](?<=(?:^|[^\w-])["']?([A-Za-z][\w-]{0,40})["']? ?.)(?: ?"([^"\n]{1,200})"| ?'([^'\n]{1,200})'|(?<==)([^\s"'&,;<>]{1,200}(?:(?: [^\s&=]{1,40}){1,4}(?=&\w))?))|:(?<=^[\s*>-]{0,8}([\w ]{0,24}name)\**:)\** {1,8}([^\n:|]{1,80})$/dgim;
/** HL7's patient segment: identifiers, name, birth date and address are fields 3, 5, 7 and 11. */
const PATIENT_SEGMENT =
  /^PID(?:\|[^|\n]{0,200}){2}\|([^|^\n]{0,40})[^|\n]{0,200}\|[^|\n]{0,200}\|([^|^\n]{0,60})\^?([^|^\n]{0,60})[^|\n]{0,200}\|[^|\n]{0,200}\|(\d{0,8})/dgm;
const PATIENT_FIELDS = ["mrn", "surname", "given_name", "dob"];

/** The fields that a stretch of text names for itself, in XML, in fragments of JSON or code, and in URLs. */
export function inlineFields(text: string, from: number, to: number): Field[] {
  const stretch = text.slice(from, to);
  if (!/[<=|]|:(?!\d)/.test(stretch)) return [];
  const fields: Field[] = [];
  const root = new FieldTree();
  const pairs = new NamePairs();

  function add(meaning: Meaning | undefined, [start, end]: readonly [number, number] = [0, 0], offset = 0): void {
    // Text could name any field, so a field here may hide more but never less.
    if (start === end || !meaning || !(holdsName(meaning) || "type" in meaning)) return;
    const field = { start: from + offset + start, end: from + offset + end, meaning, owner: undefined };
    pairs.note(field, text.slice(field.start, field.end));
    fields.push(field);
  }

  const open = [root];
  for (const { 1: closing, 2: name = "", 3: attributes = "", indices } of stretch.includes("<")
    ? stretch.matchAll(TAG)
    : []) {
    if (closing) {
      if (open.length > 1) open.pop();
      continue;
    }
    const element = (open.at(-1) ?? root).child(name);
    const found = [...attributes.matchAll(ATTRIBUTE)];
    // In <input name="surname" value="…"> the name is a field's, and nobody's.
    const label = /^(?:input|field|param|property)$/i.test(name) && found.find(([, key]) => key === "name")?.[2];
    const place = label ? root.child(label) : element;
    for (const { 1: key = "", indices: within } of found)
      if (key === "value" || !label)
        add((key === "value" ? place : place.child(key)).meaning, within?.[2], indices?.[3]?.[0]);
    add(place.meaning, indices?.[4]);
    if (!attributes.endsWith("/") && open.length < 32) open.push(element);
  }
  for (const { 1: key, 5: label, indices } of stretch.matchAll(PAIR)) {
    const { meaning } = root.child(key ?? label ?? "");
    // A line such as "Display name: …" may name anything, so it is left to the tagger.
    if (key || meaning?.kind !== "any-name") add(meaning, indices?.[2] ?? indices?.[3] ?? indices?.[4] ?? indices?.[6]);
  }
  for (const { indices } of stretch.includes("PID|") ? stretch.matchAll(PATIENT_SEGMENT) : [])
    for (const [index, name] of PATIENT_FIELDS.entries()) add(root.child(name).meaning, indices?.[index + 1]);
  return fields;
}
