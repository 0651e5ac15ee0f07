import { formatPath } from "../../../gateway/prompts/language/nodes.js";
import { objectOf, stringsOf } from "../../../gateway/prompts/schema-shapes.js";
import type { JsonObject } from "../../../platform/json.js";
import { type Conversion, describeTag, type ForeignText, refuse, reservedNameFault } from "./conversion.js";
import { type JinjaPath, NoEquivalent, readPath, readValue } from "./jinja-expression.js";
import { type Frame, isLoopItem, nativePath } from "./jinja-scope.js";
import type { JinjaTag } from "./jinja-tokens.js";
import { type JinjaBlock, type JinjaNode, parseJinja } from "./jinja-tree.js";
import { type Piece, quote, writePieces } from "./native-text.js";

interface Use {
  /** The text of its `default` filter. */
  default?: string;
  /** It has no fallback of any kind. */
  isNeeded: boolean;
}

export interface JinjaVariables {
  declared: JsonObject;
  /** Filled in by the conversion. */
  uses: Map<string, Use[]>;
}

interface Scope {
  source: ForeignText;
  variables: JinjaVariables;
  conversion: Conversion;
  frames: readonly Frame[];
}

/** Converts the part of Jinja that Mustache can say: values, fallbacks, plain conditions, loops and comments. */
export function convertJinja(source: ForeignText, variables: JinjaVariables, conversion: Conversion): string {
  return writePieces(convertNodes(parseJinja(source, conversion), { source, variables, conversion, frames: [] }));
}

/** A `default` filter becomes the variable's own default, which is the same only if every use has that filter. */
export function defaultsOf({ uses }: JinjaVariables, { refusals }: Conversion): Map<string, string> {
  const defaults = new Map<string, string>();
  for (const [name, all] of uses) {
    const [first, ...others] = new Set(all.map((use) => use.default));
    if (others.length > 0) refusals.add(`The filter "default" must be the same wherever ${name} is used.`);
    else if (first !== undefined) defaults.set(name, first);
  }
  return defaults;
}

function convertNodes(nodes: readonly JinjaNode[], scope: Scope): Piece[] {
  return nodes.flatMap((node): Piece | Piece[] => {
    if (node.kind === "text") return { text: node.text };
    if (node.kind === "comment")
      return { block: `{{! ${node.content.replace(/\}(?=\})/g, "} ").replace(/^@/, "")} }}` };
    try {
      return "tag" in node ? convertBlock(node, scope) : convertValue(node, scope);
    } catch (error) {
      if (!(error instanceof NoEquivalent)) throw error;
      refuse(scope.conversion, scope.source, "tag" in node ? node.tag : node, error.message);
      return "tag" in node ? convertNodes([...node.children, ...(node.otherwise ?? [])], scope) : [];
    }
  });
}

function convertValue(tag: JinjaTag, scope: Scope): Piece {
  const { paths, literal, isDefault } = readValue(tag.content);
  const terms = paths.map((path) => resolvePath(path, tag, scope));
  const types = paths.map((path) => declaredTypes(path, scope));
  if (literal !== undefined && !isDefault) terms.push(quote(literal));
  // Jinja's `or` also skips 0 and false, which our fallbacks do not.
  if (types.slice(0, terms.length - 1).some((type) => type.join() !== "string")) {
    throw new NoEquivalent("this fallback has an equivalent only for variables of type string");
  }
  const [path] = paths;
  if (path && isDefault && (path.length > 1 || isLoopItem(path, scope.frames))) {
    throw new NoEquivalent('the filter "default" has an equivalent only on a whole variable');
  }
  const use = isDefault ? { default: literal, isNeeded: false } : { isNeeded: terms.length === 1 };
  for (const choice of paths) countUse(choice, scope, use);
  if (types.flat().some((type) => type === "array" || type === "object")) note(tag, scope, "goes in as JSON");
  return { value: `{{${terms.join(" || ")}}}` };
}

function convertBlock(block: JinjaBlock, scope: Scope): Piece[] {
  const { name, frame, isNegated } = block.kind === "if" ? readCondition(block, scope) : readLoop(block, scope);
  const section = (nodes: readonly JinjaNode[] | undefined, isInverted: boolean): Piece[] => {
    if (!nodes) return [];
    const inside = isInverted ? scope : { ...scope, frames: [...scope.frames, frame] };
    return [
      { block: `{{${isInverted ? "^" : "#"}${name}}}` },
      ...convertNodes(nodes, inside),
      { block: `{{/${name}}}` },
    ];
  };
  return [...section(block.children, isNegated), ...section(block.otherwise, !isNegated)];
}

function readCondition({ clause, tag }: JinjaBlock, scope: Scope) {
  const written = clause.replace(/^not\s+/, "");
  const path = readPath(written);
  const declared = declaredTypes(path, scope);
  const types = declared.length > 0 ? declared : typesByUse(written, scope.source.text);
  const isList = types.includes("array");
  if (isList && types.length > 1) throw new NoEquivalent("a test of what may or may not be a list has no equivalent");
  if (types.includes("object")) note(tag, scope, "takes an empty object as true");
  if (types.length === 0)
    note(tag, scope, "is right for a text, a number or a boolean, but not for a list or an object");
  countUse(path, scope);
  const name = resolvePath(path, tag, scope);
  if (isList && name === ".") throw new NoEquivalent("a test of an item that is itself a list has no equivalent");
  return {
    // A section on the list itself would repeat for each item.
    name: isList ? `${name}.length` : name,
    frame: { tested: formatPath(path), isObject: types.includes("object") },
    isNegated: written !== clause,
  };
}

function readLoop({ clause, tag }: JinjaBlock, scope: Scope) {
  const [, item, list] = /^(\w+)\s+in\s(.+)$/s.exec(clause) ?? [];
  const path = list === undefined ? undefined : readPath(list);
  if (!path || declaredTypes(path, scope).some((type) => type !== "array")) {
    throw new NoEquivalent("only a loop over the items of a list has an equivalent");
  }
  countUse(path, scope);
  return { name: resolvePath(path, tag, scope), frame: { item }, isNegated: false };
}

function resolvePath(path: JinjaPath, tag: JinjaTag, scope: Scope): string {
  const isItem = isLoopItem(path, scope.frames);
  const name = String(path[isItem ? 1 : 0]);
  const fault = reservedNameFault(scope.conversion, name);
  if (fault) throw new NoEquivalent(fault);
  if (isItem && Object.hasOwn(scope.variables.declared, name)) {
    note(tag, scope, `reads the variable ${name} when an item has no such field`);
  }
  return nativePath(path, scope.frames);
}

/** The declared types other than null. Empty when nothing is declared. */
function declaredTypes(path: JinjaPath, { variables, frames }: Scope): string[] {
  if (path.length > 1 || isLoopItem(path, frames)) return [];
  return stringsOf([objectOf(variables.declared[path[0]]).type].flat()).filter((type) => type !== "null");
}

/** What the template loops over or indexes is a list, and what it reads a field of is an object. */
function typesByUse(path: string, template: string): string[] {
  const name = String.raw`(?<![\w.])${path.replace(/[.[\]]/g, "\\$&")}`;
  if (new RegExp(String.raw`\sin\s+${name}\s*[-+]?%\}|${name}[.[]\d`).test(template)) return ["array"];
  return new RegExp(String.raw`\{[{%][^{}]*${name}(\.\w|\[["'])`).test(template) ? ["object"] : [];
}

function countUse(path: JinjaPath, { variables: { uses }, frames }: Scope, use: Use = { isNeeded: true }): void {
  if (isLoopItem(path, frames)) return;
  const all = uses.get(path[0]) ?? [];
  all.push(use);
  uses.set(path[0], all);
}

function note(tag: JinjaTag, { conversion, source }: Scope, text: string): void {
  conversion.notes.add(`${describeTag(source, tag)} ${text}.`);
}
