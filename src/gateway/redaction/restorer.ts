import { createJsonPosition } from "./json-position.js";
import type { Restorer } from "./redaction.js";

/** A token in its brackets, in any letter case, or as a whole word in capitals when the model has dropped them. */
const TOKEN =
  /\[([A-Za-z][A-Za-z_]{0,63}_\d{1,9})([A-Za-z]{0,6})\]|(?<![A-Za-z\d])([A-Z][A-Z_]{0,63}_\d{1,9}[a-z]{0,6})(?![A-Za-z\d])/g;
const LONGEST_TOKEN = 82;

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
    // An escape such as \n ends in a letter, yet a word begins after it.
    const window = behind + held;
    const searched = window.includes("\\") ? window.replace(/\\[nrt]/g, "  ") : window;
    const end = behind.length + cut;
    let restored = "";
    let copied = behind.length;
    TOKEN.lastIndex = copied;
    for (let match = TOKEN.exec(searched); match && match.index < end; match = TOKEN.exec(searched)) {
      const [token, stem = "", form = "", bare] = match;
      const value = values.get(bare ?? stem.toUpperCase() + form.toLowerCase());
      // An answer that is cut off at "[PERSON_1" may have been about to name [PERSON_12].
      const isCutOff = bare && window[match.index - 1] === "[" && TOKEN.lastIndex === window.length;
      if (value === undefined || isCutOff) continue;
      const before = window.slice(copied, match.index);
      position?.advance(before);
      restored += before + (position?.inString() ? escapeJson(value) : value);
      position?.advance("0");
      copied = match.index + token.length;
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
  const open = text.slice(from).search(/\[\w*$|[A-Z][A-Z_]*(?:\d+[a-z]*)?$/);
  return open === -1 ? text.length : from + open;
}

function escapeJson(value: string): string {
  return JSON.stringify(value).slice(1, -1);
}
