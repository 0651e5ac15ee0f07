import Mustache from "mustache";
import { LoadError, lineAt } from "../../../platform/config/problem.js";
import { messageOf } from "../../../platform/errors.js";
import { refOf } from "../../redaction/wording.js";
import { applyAnnotations, type Comment } from "./annotations.js";
import { parseExpression, parseReference } from "./expression.js";
import type { Node, SectionNode, TextNode, ValueNode } from "./nodes.js";

const MAX_DEPTH = 32;
const MAX_TAGS = 20_000;
const MAX_EXPANDED_CHARACTERS = 1024 * 1024;

export interface Source {
  file: string;
  text: string;
  /** The line of the file on which `text` begins. */
  line: number;
}

export interface ParseContext {
  findPartial(name: string): Source | undefined;
  /** Each token that a welfare snippet defines, and whether this template may ask for it. */
  styleTokens: ReadonlySet<string>;
  mayUseStyleTokens: boolean;
  /** The text of `{{@outputSchema}}`. */
  outputSchema?: string;
}

/** Parses one body on its own, with its partials in place, so no section or delimiter reaches into another. */
export function parseTemplate(source: Source, context: ParseContext): Node[] {
  const budget = { tags: MAX_TAGS, characters: MAX_EXPANDED_CHARACTERS };
  return parseSource(source, [source.file], 0, { ...context, budget });
}

type Parsing = ParseContext & { budget: { tags: number; characters: number } };

function parseSource(source: Source, trail: readonly string[], outerDepth: number, parsing: Parsing): Node[] {
  const tags: (ValueNode | SectionNode)[] = [];
  const comments: Comment[] = [];
  const placeAt = createLineCounter(source);
  const fail = (offset: number, message: string, remedy: string, rule = "syntax"): never => {
    throw new LoadError([{ ...placeAt(offset), rule, message, remedy }]);
  };

  const value = (name: string, start: number): Node => {
    if (name === "@outputSchema") {
      return textNode(parsing.outputSchema ?? fail(start, "{{@outputSchema}} has no schema.", "Add output_schema."));
    }
    if (parsing.styleTokens.has(name)) {
      if (parsing.mayUseStyleTokens) return { kind: "style", token: name };
      fail(start, `The style token {{${name}}} works only in a situation template.`, "Remove it from this file.");
    }
    const expression =
      parseExpression(name) ??
      fail(start, `{{${name}}} is not supported syntax.`, 'Write a name, a path such as a.b[0], or a || b || "text".');
    const node: ValueNode = { kind: "value", ...expression, annotations: {}, ...placeAt(start) };
    tags.push(node);
    return node;
  };

  const section = ([type, name, start, , children]: Span, depth: number): Node => {
    const reference =
      parseReference(name) ?? fail(start, `{{${type}${name}}} is not supported syntax.`, "Write one name.");
    const inverted = type === "^";
    const node: SectionNode = {
      kind: "section",
      reference,
      inverted,
      children: [],
      annotations: {},
      ...placeAt(start),
    };
    tags.push(node);
    node.children = convert(children as Span[], depth + 1);
    return node;
  };

  const partial = ([, name, start, end]: Span, depth: number): Node[] => {
    const found =
      parsing.findPartial(name) ??
      fail(start, `There is no partial "${name}".`, `Create prompts/partials/${name}.md.`, "unknown-partial");
    if (trail.includes(found.file)) {
      fail(start, `Partials include each other: ${[...trail, found.file].join(" > ")}.`, "Break the cycle.");
    }
    const indent = standaloneIndent(source.text, start, end);
    const text = indent ? found.text.replace(/^(?=.)/gm, indent) : found.text;
    return parseSource({ ...found, text }, [...trail, found.file], depth + 1, parsing);
  };

  const convert = (spans: readonly Span[], depth: number): Node[] =>
    spans.flatMap((span): Node | Node[] => {
      const [type, name, start] = span;
      if (type === "text") return textNode(name);
      if (depth > MAX_DEPTH) fail(start, `Sections and partials nest deeper than ${MAX_DEPTH}.`, "Flatten them.");
      if (--parsing.budget.tags < 0) fail(start, `The template has over ${MAX_TAGS} tags.`, "Shorten it.");
      if (type === "name" || type === "&") return value(name, start);
      if (type === "#" || type === "^") return section(span, depth);
      if (type === ">") return partial(span, depth);
      if (type === "!") comments.push({ text: name.trim(), position: tags.length, ...placeAt(start) });
      return [];
    });

  parsing.budget.characters -= source.text.length;
  if (parsing.budget.characters < 0) fail(0, "With its partials, the template is over 1 MB.", "Shorten it.");
  const nodes = convert(tokenise(source.text, fail), outerDepth);
  applyAnnotations(comments, tags);
  return nodes;
}

function textNode(text: string): TextNode {
  return { kind: "text", text, ref: refOf(text) };
}

type Span = [type: string, name: string, start: number, end: number, children?: unknown];

function tokenise(text: string, fail: (offset: number, message: string, remedy: string) => never): Span[] {
  // The library's tokeniser makes an object for each character, which plain wording can do without.
  if (!text.includes("{{")) return text ? [["text", text, 0, text.length]] : [];
  try {
    // A writer of its own, because the shared one keeps every text that it has seen.
    return new Mustache.Writer().parse(text);
  } catch (error) {
    const [, cause = messageOf(error), at = "0"] = /^(.*) at (\d+)$/s.exec(messageOf(error)) ?? [];
    const section = /^Unclosed section "(.*)"$/s.exec(cause)?.[1];
    const opening = section ? Math.max(text.lastIndexOf(`#${section}`), text.lastIndexOf(`^${section}`)) : -1;
    const offset = cause === "Unclosed tag" ? text.lastIndexOf("{{", Number(at)) : Number(at);
    return fail(opening >= 0 ? opening : offset, `${cause}.`, "Give each {{ its }}, and each {{#name}} its {{/name}}.");
  }
}

/** A partial that is alone on its line has each of its lines indented alike. */
function standaloneIndent(text: string, start: number, end: number): string {
  const before = text.slice(text.lastIndexOf("\n", start) + 1, start);
  const lineEnd = text.indexOf("\n", end);
  return `${before}${text.slice(end, lineEnd === -1 ? undefined : lineEnd)}`.trim() === "" ? before : "";
}

/** Tags are met in order, so counting on from the last one keeps a long file linear. */
function createLineCounter({ file, text, line }: Source) {
  let last = { offset: 0, line };
  return (offset: number) => {
    const from = offset >= last.offset ? last : { offset: 0, line };
    const between = text.slice(from.offset, offset);
    last = { offset, line: from.line - 1 + lineAt(between, between.length) };
    return { file, line: last.line };
  };
}
