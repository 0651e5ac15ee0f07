import { type AST, RegExpParser, visitRegExpAST } from "@eslint-community/regexpp";
import { GatewayError } from "../../platform/errors.js";
import { withTimeLimit } from "../../platform/time-limit.js";

/** `*` and `+` stop here, which keeps every search linear and tells a stream how much to hold back. */
const MAX_REPEAT = 256;
const MAX_STEPS = 10_000;
/** Linear can still mean seconds for a megabyte, so a search that could take more steps than this has a time limit. */
const MAX_UNTIMED_STEPS = 10_000_000;
const SEARCH_MS = 500;
/** Only text that was made to hold the gateway up has this many, so the next one counts as a match. */
export const MAX_NEAR_MISSES = 2000;

export interface Pattern {
  /** Global, so set `lastIndex` before use. */
  readonly regex: RegExp;
  /** How far from its start a match can look, in either direction. */
  readonly reach: number;
  /** For a user's pattern, the most steps that it can take at one position. */
  readonly steps?: number;
  /** Decides from the text around a match whether it counts. */
  confirm?(text: string, match: RegExpExecArray): boolean;
}

/** What follows a point in a pattern: the characters that it can begin with, and the most steps that it can take. */
interface Continuation {
  readonly first: bigint;
  readonly steps: number;
}

/** Compiles a pattern from a policy file, or says what is wrong with it. */
export function compileSafePattern(source: string, flags: string): Pattern | { fault: string } {
  let bounded: string;
  try {
    new RegExp(source, flags);
    bounded = boundRepeats(source);
  } catch (error) {
    return { fault: `is not a regular expression (${String(error).split(": ").at(-1)})` };
  }
  const tree = parse(bounded);
  const { steps } = createCostModel(bounded, flags)(tree.alternatives, { first: 0n, steps: 1 });
  if (steps > MAX_STEPS) return { fault: "can backtrack badly" };
  if (new RegExp(bounded, flags).test("")) return { fault: "matches empty text" };
  return { regex: new RegExp(bounded, `${flags}g`), reach: longest(tree.alternatives) + 1, steps };
}

/** For patterns of our own, whose repeats are all bounded as written. */
export function trustedPattern(source: string): Pattern {
  return { regex: new RegExp(source, "gim"), reach: longest(parse(source).alternatives) + 1 };
}

/** The first match that lies between `from` and `to`. Text that cannot be searched in time is refused, never passed. */
export function findMatch(pattern: Pattern, text: string, from = 0, to = text.length): RegExpExecArray | undefined {
  if ((pattern.steps ?? 0) * (to - from) <= MAX_UNTIMED_STEPS) return search(pattern, text, from, to);
  const finished = withTimeLimit(SEARCH_MS, () => search(pattern, text, from, to));
  if (finished) return finished.result;
  const remedy = "Send less, or ask the operator to shorten the pattern's repeats.";
  throw new GatewayError(
    "PAYLOAD_TOO_LARGE",
    `A rule's pattern in config/policy.yaml takes too long on this text. ${remedy}`,
  );
}

function search({ regex, confirm }: Pattern, text: string, from: number, to: number): RegExpExecArray | undefined {
  const searched = text.slice(0, to);
  regex.lastIndex = from;
  for (let match = regex.exec(searched), misses = 0; match; match = regex.exec(searched), misses++) {
    if (!confirm || misses === MAX_NEAR_MISSES || confirm(text, match)) return match;
    // A match that counts may overlap one that does not.
    regex.lastIndex = match.index + 1;
  }
  return undefined;
}

function parse(source: string): AST.Pattern {
  return new RegExpParser().parsePattern(source, 0, source.length, { unicode: false });
}

function boundRepeats(source: string): string {
  let bounded = "";
  let copied = 0;
  visitRegExpAST(parse(source), {
    onCharacterEnter({ parent, start }) {
      if (parent.type !== "CharacterClassRange" && /^\\[pP]\{/.test(source.slice(start))) {
        throw new Error("\\p{…} is not supported");
      }
    },
    onQuantifierLeave({ min, max, greedy, element, end }) {
      if (max !== Number.POSITIVE_INFINITY) return;
      bounded += `${source.slice(copied, element.end)}{${min},${Math.max(min, MAX_REPEAT)}}${greedy ? "" : "?"}`;
      copied = end;
    },
  });
  return bounded + source.slice(copied);
}

function longest(alternatives: readonly AST.Alternative[]): number {
  const lengthOf = (node: AST.Element): number => {
    if (node.type === "Quantifier") return node.max * lengthOf(node.element);
    return "alternatives" in node ? longest(node.alternatives) : 1;
  };
  return alternatives.reduce(
    (most, { elements }) =>
      Math.max(
        most,
        elements.reduce((sum, node) => sum + lengthOf(node), 0),
      ),
    0,
  );
}

/**
 * Bounds the work of a failing match at one position. Where the next character decides between two branches, only the
 * costlier one counts. Where it does not, their costs add up, which is what explodes in a pattern such as `(a+)+`.
 */
function createCostModel(source: string, flags: string) {
  const latin = Array.from({ length: 256 }, (_, code) => String.fromCharCode(code));
  const escaped = Array.from(source.matchAll(/\\u([\da-f]{4})/gi), ([, hex = ""]) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  const alphabet = [...new Set([...latin, "\u2003", "\u4e00", ...source.split(""), ...escaped])];
  const sets = new Map<string, bigint>();

  function charactersOf(raw: string): bigint {
    let set = sets.get(raw);
    if (set === undefined) {
      const regex = new RegExp(raw, flags);
      set = alphabet.reduce((bits, character) => (bits << 1n) | BigInt(regex.test(character)), 0n);
      sets.set(raw, set);
    }
    return set;
  }

  const either = (a: Continuation, b: Continuation): Continuation => ({
    first: a.first | b.first,
    steps: (a.first & b.first) === 0n ? Math.max(a.steps, b.steps) + 1 : a.steps + b.steps,
  });

  function repeat({ min, max, element }: AST.Quantifier, rest: Continuation): Continuation {
    let cost = rest;
    for (let count = max; count > 0 && cost.steps <= MAX_STEPS; count--) {
      const once = step(element, cost);
      // An empty group costs nothing, so its count alone could keep this loop running.
      if (once === cost) break;
      cost = count > min ? either(once, rest) : once;
    }
    return cost;
  }

  function step(node: AST.Element, rest: Continuation): Continuation {
    if (rest.steps > MAX_STEPS) return rest;
    if (node.type === "Quantifier") return repeat(node, rest);
    if (node.type === "Backreference") return { first: 0n, steps: Number.POSITIVE_INFINITY };
    if (node.type === "Group" || node.type === "CapturingGroup") return choice(node.alternatives, rest);
    if (node.type !== "Assertion") return { first: charactersOf(node.raw), steps: rest.steps + 1 };
    const look = "alternatives" in node ? choice(node.alternatives, { first: 0n, steps: 1 }).steps : 1;
    return { first: rest.first, steps: rest.steps + look };
  }

  function choice(alternatives: readonly AST.Alternative[], rest: Continuation): Continuation {
    return alternatives
      .map(({ elements }) => elements.reduceRight((after, node) => step(node, after), rest))
      .reduce(either);
  }

  return choice;
}
