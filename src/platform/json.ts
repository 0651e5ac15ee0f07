export type JsonObject = Record<string, unknown>;

/** The deepest JSON accepted from outside, which keeps recursive walks of it within the stack. */
export const MAX_NESTING = 64;

const MAX_DIGITS = 300;
/** Sixteen digits where a number could begin. Nearly all JSON has none, and so is parsed only once. */
const LONG_NUMBER = /(?:^|[:,[])\s*-?\d{16}/;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/**
 * `JSON.parse`, except that an integer which a double would round becomes a `bigint`. Throws a RangeError for one of
 * over 300 digits, which would be slow to convert and which no schema could check.
 */
export function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (!LONG_NUMBER.test(text)) return value;
  // Node 20 does not show a reviver the digits, so each such integer is first made a marked string.
  const mark = newMark();
  const marked = markLargeIntegers(text, mark);
  if (marked === text) return value;
  return JSON.parse(marked, (_key, item) =>
    typeof item === "string" && item.startsWith(mark) ? BigInt(item.slice(mark.length)) : item,
  );
}

/** Gives undefined for text that is not JSON. The parser's own error is dropped because it quotes the text. */
export function tryParseJson(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** `JSON.stringify`, except that a `bigint` is written as a number. For any value that `parseJson` may have made. */
export function stringifyJson(value: unknown, indent?: number): string {
  try {
    return JSON.stringify(value, null, indent);
  } catch {
    const mark = newMark();
    const marked = JSON.stringify(value, (_key, item) => (typeof item === "bigint" ? mark + item : item), indent);
    return marked.replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1");
  }
}

/** Random, so that no string in the data can pass for a marked one. */
function newMark(): string {
  return `${crypto.getRandomValues(new Uint32Array(3)).join("x")}n`;
}

function markLargeIntegers(json: string, mark: string): string {
  const token = /"|-?\d[\d.eE+-]*/g;
  let marked = "";
  let copied = 0;
  for (let match = token.exec(json); match; match = token.exec(json)) {
    const [source] = match;
    if (source === '"') token.lastIndex = endOfString(json, match.index) + 1;
    if (!isLargeInteger(source)) continue;
    if (source.length > MAX_DIGITS) throw new RangeError(`An integer has over ${MAX_DIGITS} digits.`);
    marked += `${json.slice(copied, match.index)}"${mark}${source}"`;
    copied = token.lastIndex;
  }
  return marked + json.slice(copied);
}

/** Whether this is how an integer is written that a double cannot be trusted to hold. */
export function isLargeInteger(source: string): boolean {
  return source.length > 15 && /^-?\d+$/.test(source) && !Number.isSafeInteger(Number(source));
}

/** Where the JSON string that opens at `start` has its closing quotation mark. */
export function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

/**
 * For a checker that knows only doubles: each `bigint` becomes a double near it. Integers that differ stay different
 * and in order, so two neighbouring ids are not taken for one. A value with no `bigint` is given back as it is.
 */
export function withDoubles(value: unknown): unknown {
  const magnitudes = new Set<bigint>();
  const collect = (part: unknown): void => {
    if (typeof part === "bigint") magnitudes.add(part < 0 ? -part : part);
    else if (typeof part === "object" && part !== null) Object.values(part).forEach(collect);
  };
  collect(value);
  if (magnitudes.size === 0) return value;

  const doubles = new Map<bigint, number>();
  let last = 0;
  for (const magnitude of [...magnitudes].sort((a, b) => (a < b ? -1 : 1))) {
    last = Math.max(Number(magnitude), last * (1 + Number.EPSILON));
    doubles.set(-magnitude, -last).set(magnitude, last);
  }
  return JSON.parse(JSON.stringify(value, (_key, item) => (typeof item === "bigint" ? doubles.get(item) : item)));
}

export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

export function nestsTooDeeply(value: unknown, depth = 1): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth > MAX_NESTING || Object.values(value).some((item) => nestsTooDeeply(item, depth + 1));
}

/** Whether there are more than `limit` values inside this one, at any depth. It stops counting there. */
export function holdsMoreThan(limit: number, value: unknown): boolean {
  let count = 0;
  const overflows = (part: unknown): boolean =>
    typeof part === "object" &&
    part !== null &&
    (Array.isArray(part) ? part : Object.values(part)).some((item) => ++count > limit || overflows(item));
  return overflows(value);
}

/** JSON leaves these characters as they are, but a terminal obeys some and some readers end a line at others. */
export function harmlessJson(data: unknown, indent?: number): string {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return stringifyJson(data, indent).replace(/[\u007f-\u009f\u2028\u2029]/g, escaped);
}
