import { fold, isInvisible } from "../redaction/fold.js";
import { WINDOW } from "./built-in/grammar.js";
import { firstMatch, isFlagged, type Rule, violation } from "./rules.js";

export interface OutputGuard {
  /** Gives the text that is now safe to pass on. Throws when a block rule matches. */
  push(chunk: string): string;
  end(): string;
  /** The ids of the flag rules that the answer so far matches. */
  flags(): string[];
}

export function createOutputGuard(rules: readonly Rule[]): OutputGuard {
  const blocking = rules.filter(({ action }) => action === "block");
  const flagging = rules.filter(({ action, doubtful }) => action === "flag" || doubtful.length > 0);
  // A judge needs the whole answer, and what has been sent cannot be blocked.
  const awaitsJudge = blocking.some(({ judge }) => judge !== undefined);
  const reach = Math.max(0, ...blocking.flatMap(({ patterns }) => patterns.map((pattern) => pattern.reach)));
  let answer = "";
  let held = "";
  /** The end of what was passed on, which a pattern may look back at. */
  let behind = "";

  /** Judges each match that begins before `cut`. More text cannot change those, so any chunking gives one verdict. */
  function release(cut: number): string {
    if (cut === 0) return "";
    const released = held.slice(0, cut);
    held = held.slice(cut);
    const settled = behind + fold(released);
    const window = settled + fold(held);
    let earliest = { at: settled.length, rule: undefined as Rule | undefined };
    for (const rule of blocking) {
      const at = firstMatch(rule, window, behind.length);
      if (at < earliest.at) earliest = { at, rule };
    }
    if (earliest.rule) throw violation(earliest.rule, "output");
    behind = settled.slice(-Math.max(reach, WINDOW.before));
    return released;
  }

  return {
    push(chunk) {
      if (flagging.length > 0) answer += chunk;
      if (blocking.length === 0) return chunk;
      held += chunk;
      return awaitsJudge ? "" : release(startOfTail(held, reach));
    },
    end: () => release(held.length),
    flags() {
      const text = fold(answer);
      return flagging.filter((rule) => isFlagged(rule, text)).map(({ id }) => id);
    },
  };
}

/** Where the last `count` visible characters begin, never inside a surrogate pair. */
function startOfTail(text: string, count: number): number {
  let at = text.length;
  for (let seen = 0; at > 0 && seen < count; at--) {
    if (text.charCodeAt(at - 1) < 128 || !isInvisible(text.charAt(at - 1))) seen++;
  }
  return at > 0 && (text.charCodeAt(at) & 0xfc00) === 0xdc00 ? at - 1 : at;
}
