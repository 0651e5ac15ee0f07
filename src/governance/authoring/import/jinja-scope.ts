import { formatPath } from "../../../gateway/prompts/language/nodes.js";
import { type JinjaPath, NoEquivalent } from "./jinja-expression.js";
import { isRootName } from "./native-text.js";

/** An open section. Mustache looks a name up in the open sections first, whereas Jinja has no such scope. */
export interface Frame {
  /** The name that a loop gives its item. */
  item?: string;
  /** The Jinja path that a condition tests. */
  tested?: string;
  isObject?: boolean;
}

export function isLoopItem([name]: JinjaPath, frames: readonly Frame[]): boolean {
  return frames.some(({ item }) => item === name);
}

/** The name that reaches the same value from inside these sections. */
export function nativePath(path: JinjaPath, frames: readonly Frame[]): string {
  const [name, ...steps] = path;
  const loop = frames.findLastIndex(({ item }) => item === name);
  if (loop === -1) {
    if (name === "loop" && frames.some(({ item }) => item)) throw new NoEquivalent('"loop" has no equivalent');
    return formatPath(frames.length > 0 || isRootName(name) ? ["input", ...path] : path);
  }
  const hides = ({ item, tested, isObject }: Frame) =>
    item !== undefined || (tested !== name && (steps.length === 0 || (isObject && !isWithin(path, tested))));
  if (frames.slice(loop + 1).some(hides)) {
    throw new NoEquivalent(`"${name}" cannot be reached from inside this loop or condition`);
  }
  if (typeof steps[0] === "number" || (isRootName(steps[0]) && steps.length > 1)) {
    throw new NoEquivalent(`this path from "${name}" has no equivalent`);
  }
  return formatPath(steps) || ".";
}

function isWithin(path: JinjaPath, tested: string | undefined): boolean {
  return `${formatPath(path)}.`.startsWith(`${tested}.`);
}
