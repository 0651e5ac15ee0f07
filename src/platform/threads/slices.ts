import { setImmediate as nextTurn } from "node:timers/promises";

/** Work whose result cannot be copied from another thread, as it holds functions. It yields wherever it may pause. */
export type Steps<Result> = Generator<void, Result, void>;

const SLICE_MS = 3;

export function runAtOnce<Result>(steps: Steps<Result>): Result {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** Lets calls go on between slices of the work. */
export async function runInSlices<Result>(steps: Steps<Result>): Promise<Result> {
  for (;;) {
    await nextTurn();
    const end = performance.now() + SLICE_MS;
    do {
      const step = steps.next();
      if (step.done) return step.value;
    } while (performance.now() < end);
  }
}

/** `flatMap`, with a pause after each item. */
export function* flatMapSteps<Item, Result>(
  items: Iterable<Item>,
  map: (item: Item) => Result | Result[],
): Steps<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(...([map(item)].flat() as Result[]));
    yield;
  }
  return results;
}
