import type { RE2JS } from "re2js";
import { withTimeLimit } from "../../platform/time-limit.js";
import { compileLinearPattern } from "./linear-pattern.js";

/** A few milliseconds' work. A check that needs no more is spared the cost of a time limit. */
const MAX_UNTIMED_STEPS = 100_000;
const NATIVE_MS = 30;
const LINEAR_MS = 200;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** The pattern or format that a check was applying when its time ran out, and to what. */
export interface SlowTest {
  rule: string;
  text: string;
}

export type BoundedResult = { isValid: boolean } | { isValid?: undefined; slowTest: SlowTest | undefined };

interface Run {
  prefersLinear: boolean;
  /** Infinite under a time limit. */
  stepsLeft: number;
  test?: SlowTest | undefined;
}

class NeedsTimeLimit extends Error {}

/** Ajv hands a pattern nothing but the text, so the run in progress is kept here. Checks are synchronous. */
let run: Run | undefined;

/**
 * Runs a check that uses `boundedPattern` and `boundedFormat`, in up to three ways that all give the same verdict:
 *
 * 1. On the linear engine, counting steps. This settles nearly every call.
 * 2. On JavaScript's engine, under a time limit. It has every feature, and is the quicker on long, ordinary text.
 * 3. On the linear engine wherever it can be used, under a longer limit.
 *
 * The first is skipped if `hasUncountedWork`.
 */
export function runBounded(check: () => boolean, hasUncountedWork: boolean): BoundedResult {
  const runTimed = (prefersLinear: boolean, cpuMs: number) =>
    withTimeLimit(cpuMs, () => {
      run = { prefersLinear, stepsLeft: Number.POSITIVE_INFINITY };
      return check();
    })?.result;
  try {
    const isValid =
      (hasUncountedWork ? undefined : runCounted(check)) ?? runTimed(false, NATIVE_MS) ?? runTimed(true, LINEAR_MS);
    return isValid === undefined ? { slowTest: run?.test } : { isValid };
  } catch (error) {
    // JavaScript's engine keeps its places to go back to on a stack, which megabytes of text can overflow.
    if (error instanceof RangeError) return { slowTest: run?.test };
    throw error;
  } finally {
    run = undefined;
  }
}

function runCounted(check: () => boolean): boolean | undefined {
  run = { prefersLinear: true, stepsLeft: MAX_UNTIMED_STEPS };
  try {
    return check();
  } catch (error) {
    if (error instanceof NeedsTimeLimit) return undefined;
    throw error;
  }
}

function runTest(rule: string, text: string, steps: number, test: (text: string) => boolean): boolean {
  // Outside a run, Ajv is checking a schema against its own patterns.
  if (!run) return test(text);
  if (steps > run.stepsLeft) throw new NeedsTimeLimit();
  if (Number.isFinite(run.stepsLeft)) run.stepsLeft -= steps;
  run.test = { rule, text };
  const isMatch = test(text);
  run.test = undefined;
  return isMatch;
}

/** Stands in for `new RegExp(source, "u")`, and throws as that does. */
export function boundedPattern(source: string): { test(text: string): boolean; toString(): string } {
  const native = new RegExp(source, "u");
  const rule = `pattern "${source}"`;
  let linear: RE2JS | undefined;
  let isCompiled = false;
  return {
    // Ajv tells patterns apart by this.
    toString: () => String(native),
    test(text) {
      if (run?.prefersLinear && !LONE_SURROGATE.test(text)) {
        if (!isCompiled) linear = compileLinearPattern(source);
        isCompiled = true;
        const engine = linear;
        if (engine) {
          return runTest(rule, text, (text.length + 1) * engine.programSize(), () => {
            // If the time limit stops it here, its caches may be half written, so it is compiled afresh.
            isCompiled = false;
            const isMatch = engine.test(text);
            isCompiled = true;
            return isMatch;
          });
        }
      }
      return runTest(rule, text, Number.POSITIVE_INFINITY, () => native.test(text));
    },
  };
}

/** Formats are fixed patterns that are quick on short text. The slowest, `url`, is cubic on long text. */
export function boundedFormat(name: string, test: (text: string) => boolean): (text: string) => boolean {
  const rule = `format "${name}"`;
  return (text) => runTest(rule, text, text.length ** 2, test);
}
