import { LoadError } from "../../../platform/config/problem.js";
import { type Annotations, formatPath, type Place, referencesOf, type SectionNode, type ValueNode } from "./nodes.js";

const TYPES = ["string", "number", "integer", "boolean", "array", "object"];

export interface Comment extends Place {
  text: string;
  /** How many tags of the same file come before it. */
  position: number;
}

/**
 * An annotation describes the tag before it on its line. On a line of its own it describes the placeholder that it
 * names (`{{! @type AGE integer }}`), or else the next tag.
 */
export function applyAnnotations(comments: readonly Comment[], tags: readonly (ValueNode | SectionNode)[]): void {
  for (const comment of comments) {
    if (!/^@(type|doc|optional)\b/.test(comment.text)) continue;
    const before = tags[comment.position - 1];
    let target = before?.line === comment.line ? before : undefined;
    for (const clause of comment.text.split(/\s+(?=@(?:type|doc|optional)\b)/)) {
      const [keyword = "", ...words] = clause.split(/\s+/);
      const named = tags.find((tag) => referencesOf(tag).some(({ steps }) => formatPath(steps) === words[0]));
      const namesItsTag = named && (keyword === "@optional" || (words.length > 1 && (!target || keyword === "@type")));
      target = namesItsTag ? named : (target ?? tags[comment.position] ?? before);
      if (!target) throw fault(comment, `${keyword} has no placeholder to describe.`, "Put it right after one.");
      Object.assign(target.annotations, read(keyword, words.slice(namesItsTag ? 1 : 0).join(" "), comment));
    }
  }
}

function read(keyword: string, argument: string, place: Place): Annotations {
  if (keyword === "@doc") return { doc: argument };
  if (keyword === "@optional" && argument === "") return { optional: true };
  if (keyword === "@type" && TYPES.includes(argument)) return { type: argument };
  const remedy = `Write @optional, or @type and one of ${TYPES.join(", ")}.`;
  throw fault(place, `"${keyword} ${argument}" is not understood.`, remedy);
}

function fault({ file, line }: Place, message: string, remedy: string): LoadError {
  return new LoadError([{ file, line, rule: "syntax", message, remedy }]);
}
