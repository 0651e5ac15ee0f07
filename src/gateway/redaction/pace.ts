import { setImmediate as nextTurn } from "node:timers/promises";

/** A computation that yields wherever it may be paused. */
export type Work<Result = void> = Generator<void, Result, void>;

/** About two milliseconds, in units of the time taken to search one character. */
const SLICE = 40_000;
/** The cost of handling one value, finding or cell, in the same units. */
export const STEP = 40;

/** Counts work done, so that a large input pauses for other calls and a small one never does. */
export class Pace {
  private spent = 0;

  due(cost: number): boolean {
    this.spent += cost;
    if (this.spent < SLICE) return false;
    this.spent = 0;
    return true;
  }
}

export async function runPaced<Result>(work: Work<Result>): Promise<Result> {
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    await nextTurn();
  }
}

export function runAtOnce<Result>(work: Work<Result>): Result {
  let step = work.next();
  while (!step.done) step = work.next();
  return step.value;
}
