import { isObject } from "../../platform/json.js";

/** The path of the first thing expected that is not there, or undefined when all of it is. */
export function firstMismatch(expected: unknown, actual: unknown, path = "$"): string | undefined {
  if (Array.isArray(expected)) return Array.isArray(actual) && holdsItems(expected, actual) ? undefined : path;
  if (!isObject(expected)) return expected === actual ? undefined : path;
  if (!isObject(actual)) return path;
  for (const [key, value] of Object.entries(expected)) {
    const mismatch = firstMismatch(value, Object.hasOwn(actual, key) ? actual[key] : undefined, `${path}.${key}`);
    if (mismatch) return mismatch;
  }
  return undefined;
}

/**
 * Each expected item must match a different actual item, in any order. `[]` would always pass, so it means an empty
 * list.
 */
function holdsItems(expected: readonly unknown[], actual: readonly unknown[]): boolean {
  if (expected.length === 0) return actual.length === 0;
  const fits = expected.map((item) => [...actual.keys()].filter((at) => !firstMismatch(item, actual[at])));
  const holders = new Map<number, number[]>();
  // Bipartite matching: an item that took the only match of a stricter one is moved to another match.
  const place = (places: number[], tried: Set<number>): boolean =>
    places.some((at) => {
      if (tried.has(at)) return false;
      tried.add(at);
      const holder = holders.get(at);
      if (holder && !place(holder, tried)) return false;
      holders.set(at, places);
      return true;
    });
  return fits.every((places) => place(places, new Set()));
}
