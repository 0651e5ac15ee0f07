import { createJsonPosition } from "./json-position.js";
import type { Restorer } from "./redaction.js";

/** What a model may write for an underscore. Markdown escapes it, and Markdown inside JSON escapes the escape. */
export const SEPARATOR = "(?:\\\\{0,2}_|[ \\u00a0-])";
const TYPE = `[A-Za-z]{1,40}(?:${SEPARATOR}[A-Za-z]{1,40}){0,5}`;
const INSIDE_BRACKETS = ` {0,2}(${TYPE})${SEPARATOR}?(\\d{1,9}[A-Za-z]{0,6}) {0,2}`;
/**
 * A token in its brackets, in any letter case, or as a whole word in capitals when the model has dropped them. A
 * backslash before it is part of it only if the closing bracket has one too: C:\\[PERSON_1] keeps its own.
 */
const TOKEN = new RegExp(
  `(?:(\\\\{1,2})\\[${INSIDE_BRACKETS}\\1|\\[${INSIDE_BRACKETS})\\]` +
    "|(?<![A-Za-z\\d])([A-Z]{1,40}(?:\\\\{0,2}_[A-Z]{1,40}){0,5})\\\\{0,2}_(\\d{1,9}[a-z]{0,6})(?![A-Za-z\\d])",
  "g",
);
const OPEN_TOKEN = /\\{0,2}\[[\w \u00a0\\-]*$|[A-Z][A-Z_\\]*(?:\d+[a-z]*)?$|\\{1,2}$/;
const LONGEST_TOKEN = 96;
const ESCAPED_NAME = /^(?:[\p{L}\d .,'@-]|\\u(?!00[0-7])[\da-fA-F]{4})+$/u;

/** The name under which a token is kept, such as `PERSON_1b`, however it was written. */
export function tokenName(type: string, number: string): string {
  return `${type.toUpperCase().replace(/[^A-Z]+/g, "_")}_${number.toLowerCase()}`;
}

function nameOf(match: RegExpMatchArray): string {
  return tokenName(match[2] ?? match[4] ?? match[6] ?? "", match[3] ?? match[5] ?? match[7] ?? "");
}

/** What an answer holds that is surely meant as a token, as "[Phone 2]" is not. `isExact` is for `[NAME_1]`. */
export function tokensIn(answer: string): { name: string; isExact: boolean }[] {
  if (!/[[_]/.test(answer)) return [];
  TOKEN.lastIndex = 0;
  return [...blankEscapes(answer).matchAll(TOKEN)]
    .filter(([written]) => written.includes("_") || /^\W+[A-Z]{3}/.test(written))
    .map((match) => ({ name: nameOf(match), isExact: /^\[[A-Z_]{3,}_\d/.test(match[0]) }));
}

/** An escape such as \n ends in a letter, yet a word begins after it. */
function blankEscapes(text: string): string {
  return text.includes("\\") ? text.replace(/\\[nrt]/g, "\n\n") : text;
}

/** `values` maps a token's name, such as `PERSON_1b`, to what it stands for. */
export function createRestorer(values: ReadonlyMap<string, string>, json = false): Restorer {
  if (values.size === 0) return { push: (chunk) => chunk, end: () => "" };
  const position = [...values.values()].some((value) => escapeJson(value) !== value)
    ? createJsonPosition(json)
    : undefined;
  let held = "";
  /** The last two characters passed on, which say whether a bare token begins a word. */
  let behind = "";

  function release(cut: number): string {
    const window = behind + held;
    const searched = blankEscapes(window);
    const end = behind.length + cut;
    let restored = "";
    let copied = behind.length;
    TOKEN.lastIndex = copied;
    for (let match = TOKEN.exec(searched); match && match.index < end; match = TOKEN.exec(searched)) {
      const value = values.get(nameOf(match));
      // An answer that is cut off at "[PERSON_1" may have been about to name [PERSON_12].
      const isCutOff = match[6] && window[match.index - 1] === "[" && TOKEN.lastIndex === window.length;
      if (value === undefined || isCutOff) {
        // "[see PERSON_1]" is no token as a whole, but holds one.
        if (!match[6]) TOKEN.lastIndex = match.index + match[0].indexOf("[") + 1;
        continue;
      }
      const before = window.slice(copied, match.index);
      position?.advance(before);
      restored += before + (position?.inString() ? escapeJson(value) : value);
      position?.advance("0");
      copied = match.index + match[0].length;
    }
    const last = Math.max(copied, end);
    const rest = window.slice(copied, last);
    position?.advance(rest);
    behind = window.slice(Math.max(0, last - 2), last);
    held = window.slice(last);
    return restored + rest;
  }

  return {
    push(chunk) {
      held += chunk;
      return release(startOfOpenToken(held));
    },
    end: () => release(held.length),
  };
}

/** Where the text's last characters could be the beginning of a token; its length when they could not. */
function startOfOpenToken(text: string): number {
  const from = Math.max(0, text.length - LONGEST_TOKEN);
  const open = text.slice(from).search(OPEN_TOKEN);
  return open === -1 ? text.length : from + open;
}

/** A name that came as J\u00fcrgen is already as JSON would have it. */
function escapeJson(value: string): string {
  return ESCAPED_NAME.test(value) ? value : JSON.stringify(value).slice(1, -1);
}
