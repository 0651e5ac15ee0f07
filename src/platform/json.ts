export type JsonObject = Record<string, unknown>;

/** The deepest JSON accepted from outside, which keeps recursive walks of it within the stack. */
export const MAX_NESTING = 64;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Gives undefined for text that is not JSON. The parser's own error is dropped because it quotes the text. */
export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Models often put JSON in a code fence, and sometimes a sentence before it. */
export function parseJsonAnswer(text: string): unknown {
  const bare = tryParseJson(text);
  const start = text.indexOf("```");
  if (bare !== undefined || start === -1) return bare;
  return tryParseJson(text.slice(start + 3, text.lastIndexOf("```")).replace(/^json/i, ""));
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
  return JSON.stringify(data, null, indent).replace(/[\u007f-\u009f\u2028\u2029]/g, escaped);
}
