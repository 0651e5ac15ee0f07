import { setTimeout as sleep } from "node:timers/promises";
import type { Store } from "../../platform/store/store.js";
import type { Caller } from "../auth/caller.js";
import { type CallEvent, idPrefixAt } from "./event.js";
import { type CallMatch, findCallIds } from "./find-calls.js";
import { mayReadCall, readEvents } from "./read-calls.js";

const POLL_MS = 300;
const MAX_IDS = 100_000;
// Calls are ordered by when they began, so a slow one appears behind those already seen. Each poll looks back for
// these.
const SHORT_LOOKBACK_MS = 10_000;
const LONG_LOOKBACK_MS = 15 * 60_000;
const POLLS_PER_LONG_LOOKBACK = 10;

/** The last few calls, oldest first, and then each as it is recorded, until the signal aborts. */
export async function* followCalls(
  store: Store,
  caller: Caller,
  match: CallMatch,
  lastCount: number,
  signal: AbortSignal,
): AsyncGenerator<CallEvent> {
  const idsWithin = (ms: number) => findCallIds(store, match, { from: idPrefixAt(Date.now() - ms) }, MAX_IDS);
  let seen = new Set(await idsWithin(LONG_LOOKBACK_MS));
  let fresh = await findCallIds(store, match, {}, lastCount);
  let lookedAt = Date.now();
  for (let poll = 1; !signal.aborted; poll++) {
    for (const id of fresh) seen.add(id);
    yield* (await readEvents(store, fresh)).filter((call) => mayReadCall(caller, call)).reverse();
    await sleep(POLL_MS, undefined, { signal }).catch(() => undefined);
    const isLongLookback = poll % POLLS_PER_LONG_LOOKBACK === 0;
    const from = Math.min(Date.now() - (isLongLookback ? LONG_LOOKBACK_MS : 0), lookedAt - SHORT_LOOKBACK_MS);
    lookedAt = Date.now();
    const ids = await idsWithin(lookedAt - from);
    fresh = ids.filter((id) => !seen.has(id));
    if (isLongLookback) seen = new Set(ids);
  }
}
