import { parseExpression } from "../../../gateway/prompts/language/expression.js";
import { type Conversion, describeTag, type ForeignText, refuse, reservedNameFault, type Tag } from "./conversion.js";
import { type Piece, writePieces } from "./native-text.js";

const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g;
const DEFAULT_FILTER = /(?<!\|)\|\s*default:\s*("[^"\\]*"|'[^'\\]*')$/;
const HINTS: Record<string, string> = {
  json: " (without it, a list or an object goes in as JSON on one line)",
  now: " ({{SYS}} is the time now)",
};

/** Primitive's paths and fallbacks are ours too. It has no sections, and of its filters only `default` has a match. */
export function convertPrimitiveText(source: ForeignText, conversion: Conversion): string {
  const { text } = source;
  const pieces: Piece[] = [];
  let at = 0;
  for (let offset = text.indexOf("{{"); offset !== -1; offset = text.indexOf("{{", at)) {
    const end = text.indexOf("}}", offset) + 2;
    if (end < offset + 2) return refuse(conversion, source, { written: "{{", offset }, "the tag is never closed");
    const value = convertTag({ written: text.slice(offset, end), offset }, source, conversion);
    pieces.push({ text: text.slice(at, offset) }, { value });
    at = end;
  }
  return writePieces([...pieces, { text: text.slice(at) }]);
}

function convertTag(tag: Tag, source: ForeignText, conversion: Conversion): string {
  const fail = (cause: string) => refuse(conversion, source, tag, cause);
  const expression = tag.written.slice(2, -2).trim().replace(DEFAULT_FILTER, "|| $1");
  const bare = expression.replace(QUOTED, '""');
  const filter = /(?<!\|)\|\s*(\w+)/.exec(bare)?.[1];
  if (filter) return fail(`the filter "${filter}" has no equivalent${HINTS[filter] ?? ""}`);
  const parsed = parseExpression(expression);
  if (!parsed || /^\d/.test(expression)) return fail("this syntax has no equivalent");

  for (const { root, steps } of parsed.choices) {
    if (root === "payload" || root === "meta") {
      const fault = root === "payload" && reservedNameFault(conversion, steps[0]);
      if (fault) return fail(fault);
      continue;
    }
    const [name] = steps;
    if (name === "steps" || name === "outputs") return fail(`"${name}" belongs to Primitive's workflows`);
    if (name === undefined || name === "input" || name === "selected" || name === "meta") {
      return fail("name one variable, as in {{ input.text }}");
    }
    const fault = reservedNameFault(conversion, name);
    if (fault) return fail(fault);
    const meaning =
      name === "output"
        ? "reads the payload's output. A prompt test gives an evaluator the answer as {{ input.output }}"
        : `is empty in Primitive. Here it reads the payload's ${name}`;
    conversion.notes.add(`${describeTag(source, tag)} ${meaning}.`);
  }
  return `{{ ${expression} }}`;
}
