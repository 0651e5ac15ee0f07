import Mustache from "mustache";
import { parseExpression } from "../../../gateway/prompts/language/expression.js";
import { messageOf } from "../../../platform/errors.js";
import { type Conversion, type ForeignText, refuse, reservedNameFault } from "./conversion.js";
import { isRootName } from "./native-text.js";

type Span = [type: string, name: string, start: number, end: number, children?: unknown, closingStart?: unknown];

interface MustacheSource extends ForeignText {
  /** A partial may be included inside a section. */
  isPartial?: boolean;
  /** Gives the name that a partial has here, or undefined when the source lacks it. */
  findPartial?(name: string): string | undefined;
}

/** Mustache is our own language, so the text stays as written, but for the few tags that we would read differently. */
export function convertMustache(source: MustacheSource, conversion: Conversion): string {
  const { text } = source;
  const edits: [at: number, old: string, replacement: string][] = [];

  const visit = (spans: readonly Span[], isNested: boolean) => {
    for (const [type, name, start, end, children, closingStart] of spans) {
      if (type === "text" || type === "!" || type === "=") continue;
      const result = renameTag(type, name, isNested, source, conversion);
      if (typeof result !== "string") {
        refuse(conversion, source, { written: text.slice(start, end), offset: start }, result.fault);
      } else if (result !== name) {
        edits.push([text.indexOf(name, start), name, result]);
        if (Array.isArray(children)) edits.push([text.indexOf(name, Number(closingStart)), name, result]);
      }
      if (Array.isArray(children)) visit(children, isNested || type === "#");
    }
  };
  visit(tokenise(source, conversion), source.isPartial ?? false);

  let at = 0;
  const parts = edits
    .sort(([a], [b]) => a - b)
    .map(([offset, old, replacement]) => {
      const part = text.slice(at, offset) + replacement;
      at = offset + old.length;
      return part;
    });
  return parts.join("") + text.slice(at);
}

function renameTag(type: string, name: string, isNested: boolean, source: MustacheSource, conversion: Conversion) {
  if (type === ">") return source.findPartial?.(name) ?? { fault: `there is no partial "${name}" to import` };
  if (type === "name" && /^@(type|doc|optional)\b/.test(name)) return `! ${name}`;
  if (name === "@outputSchema") return name;
  const choices = /^(else|this)(\.|$)/.test(name) ? undefined : parseExpression(name)?.choices;
  if (!choices) return { fault: "this syntax has no equivalent" };
  for (const { root, steps } of choices) {
    const fault = root !== "payload" && root !== "meta" && reservedNameFault(conversion, steps[0]);
    if (fault) return { fault };
  }
  const [first] = name.split(".");
  if (!isRootName(first) || choices[0]?.root === "nearest") return name;
  return isNested ? { fault: `"${first}." has its own meaning here, so rename the variable` } : `input.${name}`;
}

function tokenise(source: ForeignText, conversion: Conversion): Span[] {
  try {
    return new Mustache.Writer().parse(source.text);
  } catch (error) {
    const helper = /\{\{[#^]\s*\w+\s+[^\s}][^}]{0,200}\}\}/.exec(source.text);
    const tag = helper && { written: helper[0], offset: helper.index };
    if (tag) refuse(conversion, source, tag, "a Handlebars helper has no equivalent");
    else conversion.refusals.add(`${source.label}: ${messageOf(error).replace(/ at \d+$/, "")}.`);
    return [];
  }
}
